"""The physics, stated afresh: if it were the solver's, a mistake there would blame the innocent."""

from typing import Any

import numpy as np
import scipy

from verify.arrays import Array
from verify.problem.conditions import BoundaryLaw, Condition, Convection, Gap, HeatFlux, Radiation
from verify.problem.data import Place, evaluate
from verify.problem.geometry import Geometry
from verify.problem.material import Material


def conductivity(material: Material, place: Place, dimension: int) -> Array:
    """The tensor at each point, with the points along the last axis."""
    zero = np.zeros_like(place["T"])
    rows = np.array([[evaluate(k, place) + zero for k in row] for row in material.k_rows])
    return rows * np.eye(dimension)[:, :, None] if len(rows) == 1 else rows


def capacity(material: Material, place: Place) -> Array:
    """ρc, without any latent heat."""
    product = evaluate(material.density, place) * evaluate(material.specific_heat, place)
    return np.asarray(product + np.zeros_like(place["T"]))


def radiated(gap: Gap, first: Array, second: Array, area_ratio: float, scale: str) -> Array:
    """The flux from the first surface, whose area is so many times the second's."""
    black = _between_black_bodies(first, second, scale)
    one, other = gap.first_emissivity, gap.second_emissivity
    if area_ratio <= 1:
        return np.asarray(black / (1 / one + area_ratio * (1 / other - 1)))
    return np.asarray(black / (1 / other + (1 / one - 1) / area_ratio) / area_ratio)


def _between_black_bodies(T: Any, T_other: Any, scale: str) -> Any:
    shift = scipy.constants.zero_Celsius if scale == "°C" else 0.0
    return scipy.constants.sigma * ((T + shift) ** 4 - (T_other + shift) ** 4)


def girth(body: Geometry, points: Array) -> Array:
    """True volume for each unit of plain length, area or volume."""
    r = points[0]
    if body.section:
        return body.copies * evaluate(body.section.area, body.place(points)) + 0 * r
    around = {"planar": 1 + 0 * r, "cylindrical": 2 * np.pi * r, "spherical": 4 * np.pi * r * r}
    return body.copies * around[body.system]


def perimeter(fin: Geometry, points: Array) -> Any:
    assert fin.section
    return fin.copies * evaluate(fin.section.perimeter, fin.place(points))


def losses(condition: Condition, place: Place, scale: str) -> list[Any]:
    """The parts of the flux that a condition takes out of the solid."""
    if isinstance(condition, HeatFlux):
        return [-evaluate(condition.inflow, place)]
    if not isinstance(condition, Convection | Radiation | BoundaryLaw):
        return []
    parts = [-evaluate(condition.absorbed, place)]
    if isinstance(condition, BoundaryLaw):
        return [*parts, evaluate(condition.flux, place)]
    T, T_ambient = place["T"], evaluate(condition.T_ambient, place)
    parts.append(evaluate(condition.h, place) * (T - T_ambient))
    if isinstance(condition, Radiation):
        black = _between_black_bodies(T, T_ambient, scale)
        parts.append(evaluate(condition.emissivity, place) * black)
    return parts
