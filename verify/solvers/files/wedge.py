"""A wedge that is one cell wide, as finite-volume codes model a body of revolution.

Its outer face is flat. If the corners lie at the true radius R, the face lies at R cos(θ/2), and the
code solves a body that is thinner by that factor: 0.1% for the usual five degrees.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from verify.problem.block import Block
from verify.problem.problem import Problem
from verify.solution import Solution
from verify.solvers.files.frames import Frame
from verify.solvers.files.reading import Reading
from verify.solvers.files.spacing import stations
from verify.solving import solve
from verify.study.points import Sampled, errors_of

WIDEST = np.pi / 6


def flattening(reading: Reading, frame: Frame) -> float:
    """The factor by which flat faces shrink the radii; 1 for anything but such a wedge."""
    mesh, body = reading.snapshot.mesh, frame.body
    if mesh is None or mesh.dimension != 3 or reading.snapshot.location != "cells":
        return 1.0
    if not isinstance(body, Block) or body.system != "cylindrical":
        return 1.0
    first, others = frame.sources[0][0], "".join(frame.sources[1:])
    for second in (axis for axis in frame.columns if axis not in first + others):
        across = mesh.points[:, [frame.columns.index(first), frame.columns.index(second)]] @ [1, 1j]
        radii, outer = np.abs(across), body.bounds[0, 1]
        angles = stations(np.angle(across[radii > 0.05 * outer]), 1e-4)[0]
        if len(angles) == 2 and np.ptp(angles) < WIDEST:
            factor = float(np.cos(np.ptp(angles) / 2))
            is_inscribed = abs(radii.max() / outer - 1) < (1 - factor) / 2
            return round(factor, 7) if is_inscribed else 1.0
    return 1.0


def as_round(level: Sampled, factor: float, reference: Solution) -> Sampled:
    """The level as it would be on the true body.

    What the thinner body changes is the difference of two finite-element solutions on like meshes,
    whose own errors cancel.
    """
    problem = reference.problem
    true, thinner = (_solved(problem, f, reference.time) for f in (1.0, factor))
    points = level.points.copy()
    points[0] /= factor
    moved = replace(level, points=points)
    change = errors_of(moved, true).values - errors_of(level, thinner).values
    return replace(moved, temperature=level.temperature - change)


@lru_cache(maxsize=4)
def _solved(problem: Problem, factor: float, time: float) -> Solution:
    body = problem.geometry
    assert isinstance(body, Block)
    axes = {**body.axes, "r": tuple(factor * r for r in body.axes["r"])}
    focus = tuple(replace(f, at=factor * f.at) if f.coordinate == "r" else f for f in body.focus)
    scaled = replace(body, axes=axes, focus=focus)
    return solve(replace(problem, geometry=scaled, duration=time or None), steps=32)
