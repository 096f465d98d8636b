"""Two round shells, whose far faces are held, with something that passes heat between them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from verify import Problem, exact


def spread(problem: Problem, r: np.ndarray) -> np.ndarray:
    """Between two radii, the difference of this is k times the thermal resistance."""
    if problem.geometry.system == "spherical":
        return -1 / (4 * np.pi * r)
    return np.log(r) / (2 * np.pi)


def in_series(problem: Problem, passed: Callable[[float, float], float]) -> Any:
    """The exact solution. `passed` is the heat rate between the faces, from their temperatures."""
    body, held = problem.geometry, {c.boundary: c.data["T"] for c in problem.conditions}
    first, *between, last = body.regions
    ends = {region: spread(problem, body.span(region)) for region in body.regions}
    resistance = {r: (ends[r][1] - ends[r][0]) / problem.material(r).k for r in body.regions}

    def faces(rate: float) -> tuple[float, float]:
        return held["inner"] - rate * resistance[first], held["outer"] + rate * resistance[last]

    def unbalanced(rate: float) -> float:
        one, other = faces(rate)
        return passed(one, other) + sum((one - other) / resistance[r] for r in between) - rate

    most = (held["inner"] - held["outer"]) / (resistance[first] + resistance[last])
    rate = scipy.optimize.brentq(unbalanced, 0, most, xtol=1e-300) if most else 0.0
    one, other = faces(rate)

    def profile(region: str, T_start: float, T_end: float) -> Callable:
        start, end = ends[region]
        return lambda r: T_start + (T_end - T_start) * (spread(problem, r) - start) / (end - start)

    temperature = {region: profile(region, one, other) for region in between}
    temperature[first] = profile(first, held["inner"], one)
    temperature[last] = profile(last, other, held["outer"])
    return exact.formula(problem, temperature)
