"""One finite-element solution, for claims and for scripts."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from verify.checking import checked
from verify.errors import InputError, unknown
from verify.problem.problem import Problem
from verify.problem.vetting import doubt_in

if TYPE_CHECKING:
    from verify.fem.solution import Numerical


class _Unstated(int):
    """A default that can be told from the same number, stated."""


_FIRST_STEPS = _Unstated(64)


@checked
def solve(
    problem: Problem,
    *,
    element: str | None = None,
    cells: int | None = None,
    steps: int = _FIRST_STEPS,
    nodes: Sequence[Sequence[float] | float] = (),
) -> "Numerical":
    """Solve with `cells` along each side or layer, and a node at each point in `nodes`.

    By default the elements are quadratic. The cells and the steps, unless they are stated, are
    doubled until the solution is good to about six digits.
    """
    from verify.fem.control import Control
    from verify.meshing.family import MeshFamily

    if steps < 1 or (cells is not None and cells < 0):  # 0 stands for None
        raise InputError("solve: cells and steps are counts, from 1")
    for datum in problem._all_data():
        if doubt := doubt_in(datum, problem.geometry, problem.duration):
            warnings.warn(doubt, stacklevel=3)
    probes = [problem.geometry.points(np.ravel(node).tolist())[:, 0] for node in nodes]
    elements = MeshFamily(problem).elements
    element = element or elements[-1]
    if element not in elements:
        raise unknown("element for this body", element, elements)
    return Control(element, probes, cells, None if steps is _FIRST_STEPS else steps).solve(problem)
