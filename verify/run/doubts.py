"""Mistakes in a case on which both sides would agree, so that no study can show them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.plugin.definition import Case, Setup
from verify.plugin.mistaken_units import plain_numbers, unit_doubts
from verify.plugin.model import Model
from verify.plugin.parameters import Value
from verify.plugin.quantity import Quantity
from verify.problem.domain import spread
from verify.problem.features import features
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.problem.vetting import doubt_in
from verify.run.watching import Labelled, Watched
from verify.solution import Solution
from verify.study.scales import Scales
from verify.units import ABSOLUTE_ZERO, convert, has_dimension_of, in_si, usual_spelling


def doubts(
    case: Case, changes: Mapping[str, Value], setup: Setup, scouts: Mapping[Model, Solution]
) -> list[str]:
    """A sentence for each thing that may be wrong. What is certainly wrong is refused."""
    values, problems = case.values(changes), [model.problem for model in setup.models]
    found = list(unit_doubts(case.parameters, values, problems))
    found += [doubt_in(d, p.geometry, p.duration) for p in problems for d in p._all_data()]
    for model, scout in scouts.items():
        found += [_of_quantity(quantity, model, scout) for quantity in model.quantities]
    defaults = case.values() if changes else {}
    for name, default in defaults.items():
        if values[name] != default and _is_idle(case, {**values, name: default}, setup, scouts):
            found.append(
                f"Setting {name} changes no problem, quantity or formula: the case may not use it."
            )
    return list(dict.fromkeys(filter(None, found)))


def _of_quantity(quantity: Quantity, model: Model, scout: Solution) -> str:
    name, asked = quantity.name, list[str]()
    try:
        value = quantity.of(Watched(scout, asked))  # type: ignore[arg-type]
    except Exception:  # it does more with its solution than can be watched
        return _of_unit(quantity)
    if isinstance(value, Labelled):
        return _of_label(quantity, value.unit, scout.problem)
    is_unknown = model.inverse and "problem" in asked  # which each side finds for itself
    if not is_unknown and value == quantity.of(scout):
        return (
            f"The quantity {name} does not depend on its solution, so nothing about it is "
            "verified. A number that needs no solution is a Formula."
        )
    return _of_unit(quantity) or _of_scale(quantity, value, scout)


def _of_label(quantity: Quantity, unit: str, problem: Problem) -> str:
    """The quantity is one of the solution's own answers, which is in `unit`."""
    label = usual_spelling(quantity.unit)
    if label == unit:
        return ""
    fault = f"quantity {quantity.name} is labelled '{quantity.unit}', but its value is in {unit}"
    if has_dimension_of(label, unit):
        with suppress(InputError):
            if (convert([0, 1], label, unit) == [0, 1]).all():
                return ""
    is_rise = (label, unit) == ("K", "°C") and 0 in problem.stated_temperatures
    is_pure = has_dimension_of(label, "")  # as in a problem without dimensions
    if is_rise or is_pure or _of_unit(quantity) or _is_per_unit_size(label, unit):
        return f"The {fault}."
    raise InputError(f"the {fault}: label it so, or convert it")


def _is_per_unit_size(label: str, unit: str) -> bool:
    """W for W/m² is right for a wall of one square metre."""
    sizes = (unit[0] + per for per in ("", "/m", "/m²") if unit[0] in "WJ")
    return any(has_dimension_of(label, size) for size in sizes) and in_si(label) == 1


def _of_scale(quantity: Quantity, value: float, scout: Solution) -> str:
    """A number that is worked out from temperatures has only its size to show its scale."""
    if (usual_spelling(quantity.unit), scout.problem.scale) != ("°C", "K"):
        return ""
    low, high = Scales(scout).extremes
    if high - low < value and low <= value <= high < value - ABSOLUTE_ZERO["°C"]:
        return (
            f"The quantity {quantity.name} is labelled °C, but {value:.5g} lies among the "
            "problem's temperatures in K."
        )
    return ""


def _of_unit(quantity: Quantity) -> str:
    try:
        in_si(quantity.unit)
    except InputError as error:
        return f"The unit of the quantity {quantity.name} cannot be read: {error}."
    return ""


def _is_idle(
    case: Case, values: Mapping[str, Value], setup: Setup, scouts: Mapping[Model, Solution]
) -> bool:
    """Whether the case is the same with these other values."""
    with suppress(Exception):  # values that the case refuses make a difference
        other = case.made_from(values)
        solutions = [scouts.get(model) for model in setup.models]
        pairs = zip_longest(_traits(setup, solutions), _traits(other, solutions))
        return all(np.array_equal(one, two) for one, two in pairs)
    return False


def _traits(setup: Setup, solutions: Sequence[Solution | None]) -> Iterator[Any]:
    """All that can be compared of a case, the cheapest first."""
    yield [formula.value for formula in setup.formulas]
    yield [claim.text for claim in setup.claims]
    for model in setup.models:
        yield repr([model.label, model.tolerance, model.elements, model.singularity, model.solver])
        yield repr([model.refine_time, model.inverse and model.inverse.guess])
        yield from _of_problem(model.problem)
    for model, solution in zip(setup.models, solutions, strict=True):
        yield [q.of(each) for each in (solution, model.exact) if each for q in model.quantities]
        if model.exact:
            yield model.exact._field(model.problem.geometry.bounds.mean(axis=1)[:, None], None)[0]


def _of_problem(problem: Problem) -> Iterator[Any]:
    body = problem.geometry
    if isinstance(body, Meshed):
        yield from (grid.points for grid in body.grids)
    else:
        yield repr([getattr(body, name, None) for name in ("axes", "tiles", "faces", "focus")])
    yield repr([body.bounds.tolist(), body.copies, problem.duration, problem.velocity])
    yield repr([problem.gaps, problem.masses, [problem.material(r).melting for r in body.regions]])
    yield repr(list(plain_numbers(problem)))
    yield repr([(d.what, None if callable(d.data) else d.data) for d in problem._all_data()])
    found = features(problem)
    for domain in found.domains:
        yield np.nan_to_num(domain.values(spread(4096, len(domain.axes))))
    for feature in (f for axis in (*body.coordinates, "t") for f in found.along(axis)):
        yield feature.at
    for earlier in found.earlier:
        yield from _of_problem(earlier)
