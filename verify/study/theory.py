"""The orders that theory gives, and the errors that the finest level may have."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from verify.arrays import Array
from verify.plugin.model import Model
from verify.problem.conditions import Condition
from verify.problem.data import arguments, evaluate
from verify.problem.fronts import has_front
from verify.problem.problem import Problem

# Norms of a field; norms over a solver's points; a quantity of either kind; another code's number.
Kind = Literal["L2", "H1", "points", "max", "point", "integral", "rate"]

ROUND_OFF = 1e-10  # of the scale; also what an exact solution is good to
QUASI_STEADY = 4  # a Fourier number beyond which a study's steps outlast diffusion


@dataclass(frozen=True)
class Target:
    """What one kind of error must do. Without an order, only its finest value is judged."""

    order: float | None
    tolerance: float
    note: str = ""
    allows_logarithm: bool = False  # whether theory lets the error go as h^p (a + b ln h)
    scatter: float = 0.0  # how much the error varies between meshes of one size, as a share
    least: float = 0.0  # the lowest order of meshes that resolve the field
    corner: str = ""  # the singular one that may hold those meshes back
    avoids: tuple[tuple[float, ...], ...] = ()  # corners beside which points hardly count
    is_bound: bool = False  # whether theory gives only a bound, under which the error may wander
    is_stated: bool = False  # whether the tolerance is the user's own


Targets = Mapping[Kind, Target]  # a kind that is left out is not judged


def of_elements(degree: int, model: Model) -> Targets:
    """Heat rates from the residual, and energies, are as good as the energy norm squared."""
    orders: dict[Kind, float] = {
        "L2": degree + 1,
        "H1": degree,
        "point": degree + 1,
        "integral": 2 * degree,
    }
    if model.problem.velocity and _has_curved_enthalpy(model.problem):
        orders["integral"] = degree + 1  # the enthalpy that moves is interpolated
    is_logarithmic = degree == 1 and model.problem.geometry.dimension > 1
    targets = {}
    for kind, full in orders.items():
        order, note = _beside_singularity(kind, full, model)
        # A singularity or a front leaves quadratic elements no better than linear ones.
        is_rough = note or has_front(model.problem)
        tolerance = space_tolerance(kind, 1 if is_rough else degree, model.tolerance)
        if order > 0:
            targets[kind] = Target(order, tolerance, note, is_logarithmic and kind == "point")
    return targets


def of_scheme(order: int, stage_order: int, model: Model) -> Targets:
    targets = {}
    kind: Kind
    for kind in ("L2", "H1", "point", "integral"):
        reduced, note = time_order(kind, order, stage_order, model.problem)
        as_good_as = min(order, 2) if has_front(model.problem) else order
        targets[kind] = Target(reduced, time_tolerance(kind, as_good_as, model.tolerance), note)
    return targets


def _has_curved_enthalpy(problem: Problem) -> bool:
    return bool({"varying heat capacity", "melting"} & {*problem.needs})


def _beside_singularity(kind: Kind, order: float, model: Model) -> tuple[float, str]:
    if (singularity := model.singularity) is None:
        return order, ""
    most = {"L2": singularity.L2, "H1": singularity.H1}.get(kind, singularity.quantities)
    return (most, singularity.reason) if most < order else (order, "")


def space_tolerance(kind: Kind, degree: int, for_quantities: float) -> float:
    """`for_quantities` holds for quadratic elements. Linear ones would need millions of cells."""
    linear, quadratic = {"L2": (1e-3, 1e-4), "H1": (1e-1, 1e-2)}.get(kind, (1e-3, 0))
    usual = linear if degree == 1 else quadratic
    return max(usual, for_quantities * (10 if kind == "H1" else 1))


def time_order(kind: Kind, order: int, stage_order: int, problem: Problem) -> tuple[float, str]:
    """A Runge–Kutta scheme loses order when the data changes with time, and says so here.

    What is then assured is the stage order plus one, and half an order less for a gradient. The
    heat through a held boundary holds the rate of its temperature, and so has the stage order.
    A face that is cooled hard is nearly held, and its temperature follows the gradient there.
    """
    if problem.is_linear and not problem.depends_on("t"):
        return order, ""
    if stage_order < order and max([_fourier_number(problem), *_draining(problem)]) > QUASI_STEADY:
        return stage_order, (
            "The data changes far more slowly than the body can follow. In that stiff limit a scheme "
            "has its stage order."
        )
    reduced: float = stage_order + 1
    if kind == "integral" and (problem.held or problem.masses):
        reduced = stage_order
    elif kind == "H1" or (kind != "L2" and _is_cooled_hard(problem)):
        reduced = stage_order + 0.5
    if reduced >= order:
        return order, ""
    return reduced, (
        f"With data that changes in time, a scheme of order {order} and stage order {stage_order} "
        "loses order at the boundary."
    )


def time_tolerance(kind: Kind, order: int, for_quantities: float) -> float:
    tolerance = max({1: 1e-2, 2: 1e-3}.get(order, 0), for_quantities)
    return 10 * tolerance if kind == "H1" else tolerance


def _is_cooled_hard(problem: Problem) -> bool:
    """Whether a face follows its surroundings within a small part of the duration: Bi² Fo > 1."""
    body = problem.geometry
    faces = [c for c in problem.conditions if c.boundary not in body.sides]
    h = max((slope for face in faces for slope in _slopes(problem, face)), default=0)
    return h**2 * (problem.duration or 0) > min(k * capacity for k, capacity in _materials(problem))


def _slopes(problem: Problem, law: Condition) -> Iterator[float]:
    """Of the flux with the temperature, roughly: its h, whatever kind of law it is."""
    body, zero = problem.geometry, problem.absolute_zero
    middle, _ = _typical(problem)
    place = body.place(middle, t=problem.duration or 0.0, n=np.ones_like(middle))
    with suppress(Exception), np.errstate(all="ignore"):  # the law need not hold at this place
        start = problem.initial()
        found = [evaluate(data, place) for data in (start, law.data.get("T_ambient", start))]
        for T in [*problem.stated_temperatures, *np.hstack(found)]:
            below, above = (law.outflow(np.array([step]), T, zero, place) for step in (-0.5, 0.5))
            yield float(np.nan_to_num(above - below)[0])


def _typical(problem: Problem) -> tuple[Array, float]:
    """A point and a temperature at which to take the data."""
    middle = problem.geometry.bounds.mean(axis=1)[:, None]
    return middle, max(problem.stated_temperatures, default=300 + problem.absolute_zero)


def _materials(problem: Problem) -> Iterator[tuple[float, float]]:
    """The k and ρc of each, roughly."""
    middle, T = _typical(problem)
    place = problem.geometry.place(middle, T=T)
    for material in map(problem.material, problem.geometry.regions):
        k = material.conductivity(place, (1,)).max()
        yield float(k), float(np.max(material.capacity_at(place)))


def _fourier_number(problem: Problem) -> float:
    """Of the quickest material, across the body's least extent."""
    diffusivity = max(k / capacity for k, capacity in _materials(problem))
    extent = np.ptp(problem.geometry.bounds, axis=1).min()
    return float(diffusivity * (problem.duration or 0) / extent**2)


def _draining(problem: Problem) -> Iterator[float]:
    """Like a Fourier number, for a fin's side and for a source that falls as the body warms."""
    body = problem.geometry
    middle, T = _typical(problem)
    for region, (_, capacity) in zip(body.regions, _materials(problem), strict=True):
        generation, loss = problem.material(region).generation, 0.0
        if "T" in arguments(generation):
            cool, warm = (
                evaluate(generation, body.place(middle, t=0.0, T=T + np.array([step])))
                for step in (0, 1)
            )
            loss = float(np.max(cool - warm))
        if side := body.side_of(region):
            exposure = np.max(body.side_weight(middle) / body.weight(middle))
            loss += exposure * max(_slopes(problem, problem.condition(side)), default=0)
        yield loss / capacity * (problem.duration or 0) / 4
