"""Mistakes in the structure of a problem. Each is a name, and the problem that it would make."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from verify.diagnosis.terms import (
    KINDS,
    Term,
    altered,
    combined,
    given,
    groups,
    listed,
    scaled,
    terms_of,
    with_terms,
)
from verify.problem.block import Block
from verify.problem.conditions import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Condition,
    Convection,
    Endless,
    FixedTemperature,
    Insulated,
    Periodic,
    Radiation,
)
from verify.problem.data import evaluate
from verify.problem.geometry import Section
from verify.problem.problem import ABSOLUTE_ZERO, Problem

# The problem is made only when it is tried, since it may be refused as unphysical.
Mistakes = Iterator[tuple[str, Callable[[], Problem]]]

ZERO_CELSIUS = -ABSOLUTE_ZERO["°C"]
_SOURCES = ("generation", "inflow", "absorbed", "flux")
_ON_SURFACES = ("h", "emissivity", "inflow", "absorbed", "flux")
_WEIGHTS = {
    ("cylindrical", "planar"): "the factor r left out, as in a plane body",
    ("spherical", "planar"): "the factor r² left out, as in a plane body",
    ("spherical", "cylindrical"): "the factor r in place of r², as in a cylinder",
    ("cylindrical", "spherical"): "the factor r² in place of r, as in a sphere",
    ("planar", "cylindrical"): "a factor r, as in a cylinder, though the body is plane",
}


def mistakes(problem: Problem, resistances: Mapping[str, float]) -> Mistakes:
    """`resistances` are the case's parameters that have the unit of a contact's."""
    for family in (_weights, _sections, _lost_terms, _faces, _storage, _materials, _laws):
        yield from family(problem)
    yield from _contacts(problem, resistances)


def _weights(problem: Problem) -> Mistakes:
    body: Any = problem.geometry

    def weighted(system: str) -> Problem:
        return replace(problem, geometry=replace(body, system=system))

    for (right, wrong), name in _WEIGHTS.items():
        has_radius = body.bounds[0, 0] >= 0 and body.dimension <= (1 if wrong == "spherical" else 2)
        if right == body.system and has_radius and not body.section:
            yield name, partial(weighted, wrong)
    if body.system != "planar":
        power, factor = (2, "r²") if body.system == "spherical" else (1, "r")
        for where, kinds in (("the source", ("generation",)), ("the surface terms", _ON_SURFACES)):
            if terms := [term for term in terms_of(problem) if term.kind in kinds]:
                lost = partial(scaled, problem, terms, lambda r: r**-power)
                yield f"the factor {factor} left out of {where} alone", lost


def _sections(problem: Problem) -> Mistakes:
    fin = problem.geometry
    if not (isinstance(fin, Block) and fin.section and callable(fin.section.area)):
        return
    section, ends = fin.section, fin.place(fin.bounds)
    widest = int(np.argmax(evaluate(section.area, ends)))
    base = {"x": ends["x"][widest]}
    area = float(evaluate(section.area, base))
    uniform = Section(area, float(evaluate(section.perimeter, base)))
    local = Section(area, combined(lambda P, A: P * area / A, section.perimeter, section.area))

    def shaped(section: Section) -> Problem:
        return replace(problem, geometry=replace(fin, section=section))

    yield "the fin's section taken as constant", partial(shaped, uniform)
    yield "the fin's section outside the derivative, so that dA/dx is lost", partial(shaped, local)


def _lost_terms(problem: Problem) -> Mistakes:
    for name, terms in groups(problem, *_SOURCES, "h", "emissivity"):
        yield f"{name} left out", partial(altered, problem, terms, lambda _: 0)
    for name, terms in groups(problem, *_SOURCES, "h"):
        # As a function, since a plain negative h would be refused.
        yield f"the wrong sign of {name}", partial(scaled, problem, terms, lambda: -1)


def _contacts(problem: Problem, resistances: Mapping[str, float]) -> Mistakes:
    data, inverted = terms_of(problem), partial(combined, lambda R: 1 / R)
    for name, terms in groups(problem, "resistance"):
        said = f"{name} left out, which makes the contact perfect"
        zeroed = [p for p, value in resistances.items() if value in [data[t] for t in terms]]
        if len(zeroed) == len(terms):
            said += f" ({listed(f'{parameter} = 0' for parameter in zeroed)})"
        yield said, partial(altered, problem, terms, lambda _: 0)
        yield f"{name} used as a conductance", partial(altered, problem, terms, inverted)


def _faces(problem: Problem) -> Mistakes:
    def with_conditions(*new: Condition) -> Problem:
        changed = {condition.boundary for condition in new}
        kept = [c for c in problem.conditions if c.boundary not in changed or c in problem.masses]
        return replace(problem, conditions=[*kept, *new])

    faces = [problem.condition(name) for name in problem.geometry.boundaries]
    faces = [c for c in faces if c.boundary not in problem.geometry.sides]
    faces = [c for c in faces if not isinstance(c, Periodic)]
    for face in faces:
        name = f"the boundary '{face.boundary}'"
        if isinstance(face, FixedTemperature):
            yield f"{name} left insulated", partial(with_conditions, Insulated(face.boundary))
        if isinstance(face, Convection):
            held = FixedTemperature(face.boundary, face.T_ambient)
            yield f"{name} held at the ambient temperature", partial(with_conditions, held)
    for one, other in combinations([c for c in faces if not isinstance(c, Endless)], 2):
        moved = replace(one, boundary=other.boundary), replace(other, boundary=one.boundary)
        if moved[0] != other and problem.geometry.dimension < 3:
            name = f"the conditions on '{one.boundary}' and '{other.boundary}' swapped"
            yield name, partial(with_conditions, *moved)


def _storage(problem: Problem) -> Mistakes:
    if not problem.is_transient:
        return
    regions = problem.geometry.regions
    for kinds in (["density"], ["specific_heat"], ["density", "specific_heat"]):
        terms = [Term(kind, "in", region) for kind in kinds for region in regions]
        name = " and ".join(KINDS[kind][0] for kind in kinds)
        yield f"{name} left out", partial(altered, problem, terms, lambda _: 1)

    def diffusing(capacity: float) -> Problem:
        """Each region's equation is divided by its own ρc, and fluxes no longer match."""
        changed = problem
        for region in regions:
            terms = [Term(kind, "in", region) for kind in ("k", "density", "generation")]
            terms = [term for term in terms if term in terms_of(problem)]
            changed = scaled(changed, terms, capacity / problem.material(region).heat_capacity)
        return changed

    if any(problem.material(region).capacity_arguments for region in regions):
        return
    capacities = dict.fromkeys(problem.material(region).heat_capacity for region in regions)
    if len(capacities) > 1:
        for capacity in capacities:
            yield "α in place of k across the layers", partial(diffusing, capacity)
    yield "α in place of k in the boundary conditions", partial(diffusing, 1)


def _materials(problem: Problem) -> Mistakes:
    k = {term: data for term, data in terms_of(problem).items() if term.kind == "k"}
    for one, other in combinations(k, 2):
        name = f"the conductivities of '{one.place}' and '{other.place}' swapped"
        yield name, partial(with_terms, problem, {one: k[other], other: k[one]})
    tensors = {term: rows for term, rows in k.items() if isinstance(rows, list) and len(rows) == 2}
    if not tensors:
        return
    slips: dict[str, Callable[..., Any]] = {
        "the axes of the conductivity tensor swapped": lambda a, b, c, d: [[d, c], [b, a]],
        "the conductivity tensor transposed": lambda a, b, c, d: [[a, c], [b, d]],
        "the off-diagonal conductivity left out": lambda a, b, c, d: [[a, 0], [0, d]],
        "the wrong sign of the off-diagonal conductivity": lambda a, b, c, d: [
            [a, combined(np.negative, b)],
            [combined(np.negative, c), d],
        ],
    }
    for name, slip in slips.items():
        slipped = {term: slip(*rows[0], *rows[1]) for term, rows in tensors.items()}
        yield name, partial(with_terms, problem, slipped)


def _laws(problem: Problem) -> Mistakes:
    """Of time and of temperature."""
    data = terms_of(problem)
    if problem.depends_on("t"):
        frozen = partial(altered, problem, data, partial(given, "t", 0.0))
        yield "data that change in time kept at their values for t = 0", frozen
    regions = [r for r in problem.geometry.regions if "T" in problem.material(r).k_arguments]
    if regions:
        unit, shift = ("°C", -ZERO_CELSIUS) if problem.scale == "K" else ("K", ZERO_CELSIUS)
        terms = [Term("k", "in", region) for region in regions]
        misread = partial(given, "T", lambda T: T + shift)
        yield f"k(T) evaluated with T in {unit}", partial(altered, problem, terms, misread)
    if any(isinstance(condition, Radiation) for condition in problem.conditions):
        zero = problem.absolute_zero + ZERO_CELSIUS
        laws = [_in_celsius(c, zero) if isinstance(c, Radiation) else c for c in problem.conditions]
        yield "°C in place of K in the radiation law", partial(replace, problem, conditions=laws)


def _in_celsius(law: Radiation, zero: float) -> Condition:
    def flux(emissivity: Any, h: Any, T: Any, T_ambient: Any) -> Any:
        radiated = STEFAN_BOLTZMANN * ((T - zero) ** 4 - (T_ambient - zero) ** 4)
        return emissivity * radiated + h * (T - T_ambient)

    leaving = combined(flux, law.emissivity, law.h, lambda T: T, law.T_ambient)
    return BoundaryLaw(law.boundary, leaving, law.T_ambient, law.absorbed)
