"""One finite-element solution, for claims and for scripts."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from verify.errors import unknown
from verify.problem.problem import Problem

if TYPE_CHECKING:
    from verify.fem.solution import Numerical


def solve(
    problem: Problem,
    *,
    element: str | None = None,
    cells: int | None = None,
    steps: int = 64,
    nodes: Sequence[Sequence[float]] = (),
) -> "Numerical":
    """Solve with `cells` along each side or layer, and a node at each point in `nodes`.

    By default the elements are quadratic, on a mesh that is good to about six digits.
    """
    from verify.fem.solution import solve_on
    from verify.fem.space import Space
    from verify.meshing.family import MeshFamily, degree

    family = MeshFamily(problem, [np.array(node, dtype=float) for node in nodes])
    element = element or family.elements[-1]
    if element not in family.elements:
        raise unknown("element for this body", element, family.elements)
    space = Space(problem, family.grid(cells or family.ample, element), degree(element))
    return solve_on(space, problem, steps=steps)
