"""The initial condition, approached from later times, since a series may not converge at t = 0."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from verify.arrays import Array
from verify.audit.field import TOLERANCE, Field, Finding
from verify.audit.survey import Surface
from verify.problem.conditions import LumpedMass
from verify.problem.data import evaluate

RATIO = 3  # of each time to the next
RUNGS = 32
# Takes the values at t, t/3 and t/9 along their parabola to t = 0.
TO_ZERO = np.array([1, -12, 27]) / 16
UNFELT = 90  # a face at a distance d has had no effect while d² exceeds this many αt
SHALLOWEST = 0.03  # the least depth examined, as a share of the greatest


def at_start(field: Field) -> Iterator[Finding]:
    if field.problem.is_transient:
        for region in field.survey.interiors:
            yield f"the initial condition in '{region}'", _mismatch(field, region)
        for surface, mass in product(field.survey.surfaces, field.problem.masses):
            if mass.boundary in surface.names:
                yield f"the start of the mass on '{mass.boundary}'", _of_mass(field, surface, mass)


def _of_mass(field: Field, surface: Surface, mass: LumpedMass) -> float:
    """Its temperature leaves its start as √t, or more slowly."""
    problem, points, region = field.problem, surface.spots.points, surface.regions[0]
    start = problem.initial(region) if mass.T_initial is None else mass.T_initial
    initial = evaluate(start, problem.geometry.place(points))
    best, history = np.full(points.shape[1], np.inf), []
    for rung in range(RUNGS // 2):
        history.append(field.raw(points, region, field.times[0] / RATIO ** (2 * rung))[0] - initial)
        if len(history) >= 3:
            best = np.fmin(best, np.abs(TO_ZERO @ history[-3:]))
        found = float(best.max()) / (field.range + field.noise / TOLERANCE)
        if found < TOLERANCE / 10:
            break
    return found


def _mismatch(field: Field, region: str) -> float:
    """Goes back in time until every point has met its initial value, or has settled on another.

    Points near a face need very early times. They count for as long as the central points show
    that the solution still holds, which a series with a fixed number of terms stops doing.
    """
    interior, size = field.survey.interiors[region], field.range + field.noise / TOLERANCE
    depth = interior.reach.min(axis=0)
    chosen = interior.is_central | (depth > SHALLOWEST * depth.max())
    points, is_central = interior.points[:, chosen], interior.is_central[chosen]
    initial = evaluate(field.problem.initial(region), field.problem.geometry.place(points))
    unfelt_until = depth[chosen] ** 2 / (UNFELT * field.diffusivity(region))

    time = min(field.times[0], RATIO**3 * unfelt_until.max())
    best, counts = np.full(points.shape[1], np.inf), is_central.copy()
    history: list[Array] = []
    for _ in range(RUNGS):
        history.append((field.raw(points, region, time)[0] - initial) / size)
        gap = np.abs(history[-1])
        if len(history) >= 3:
            gap = np.fmin(gap, np.abs(TO_ZERO @ history[-3:]))
        best = np.fmin(best, gap)
        if gap[is_central].max() < TOLERANCE / 1000:
            counts |= time * RATIO**2 < unfelt_until
        has_settled = len(history) > 1 and np.ptp(history[-2:], axis=0).max() < TOLERANCE / 10
        is_early = time * RATIO**2 < unfelt_until.min()
        if best.max() < TOLERANCE / 10 or (is_early and (has_settled or np.isnan(gap).any())):
            break
        time /= RATIO
    return float(best[counts].max())
