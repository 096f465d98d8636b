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
    """The exact solution. `passed` is the heat rate between the faces, from their temperatures.

    A layer between the shells conducts in parallel with that.
    """
    body = problem.geometry
    T_inner, T_outer = (problem.condition(face).data["T"] for face in ("inner", "outer"))
    first, *between, last = body.regions
    resistance = {}
    for region in body.regions:
        start, end = spread(problem, body.span(region))
        resistance[region] = (end - start) / problem.material(region).k

    def facing(rate: float) -> tuple[float, float]:
        return T_inner - rate * resistance[first], T_outer + rate * resistance[last]

    def unbalanced(rate: float) -> float:
        T_1, T_2 = facing(rate)
        conducted = sum((T_1 - T_2) / resistance[region] for region in between)
        return passed(T_1, T_2) + conducted - rate

    if T_inner == T_outer:
        rate = 0.0
    else:
        if_touching = (T_inner - T_outer) / (resistance[first] + resistance[last])
        rate = scipy.optimize.brentq(unbalanced, 0, if_touching, xtol=1e-300)
    T_1, T_2 = facing(rate)

    def profile(region: str, T_start: float, T_end: float) -> Callable:
        start, end = spread(problem, body.span(region))
        return lambda r: T_start + (T_end - T_start) * (spread(problem, r) - start) / (end - start)

    temperature = {region: profile(region, T_1, T_2) for region in between}
    temperature[first] = profile(first, T_inner, T_1)
    temperature[last] = profile(last, T_2, T_outer)
    return exact.formula(problem, temperature)
