"""Parameters that reach a problem in other units than SI. Both sides would agree on the mistake."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.plugin.parameters import Parameter, Value, temperature_scales
from verify.problem.block import Block
from verify.problem.problem import Problem
from verify.units import ABSOLUTE_ZERO, convert, has_dimension_of, in_si

Pose = Callable[[Mapping[str, Value]], Sequence[Problem]]

NUDGE = 1.001  # of a parameter, to tell its own value from an equal one
_PURE = ("", "deg", "%")


def require_converted(
    parameters: Mapping[str, Parameter], values: Mapping[str, Value], pose: Pose
) -> None:
    """Refuse a value that is found as it was declared, in a place that takes another unit."""
    for name, parameter, value in _foreign(parameters, values):
        found = _misplaced(value, parameter, pose(values))
        if not found:
            continue
        nudged = NUDGE * value
        with suppress(InputError):
            if not _misplaced(nudged, parameter, pose({**values, name: nudged})):
                continue  # the number that was found only happens to be equal
        what, unit = found
        right = float(convert(value, parameter.unit, unit))
        raise InputError(
            f"{name} is declared as {value:g} {parameter.unit}, and reaches {what} as "
            f'{value:g} {unit}. Declare it as given({right:g}, "{unit}"), or convert it: '
            "--set takes any unit either way"
        )


def unit_doubts(
    parameters: Mapping[str, Parameter], values: Mapping[str, Value], problems: Sequence[Problem]
) -> Iterator[str]:
    """The values that are not in SI units, and that cannot be seen to have been converted."""
    for name, parameter, value in _foreign(parameters, values):
        if parameter.unit in ABSOLUTE_ZERO:
            continue
        numbers = (n for problem in problems for n in plain_numbers(problem))
        alike = [(x, unit) for _, x, unit in numbers if has_dimension_of(parameter.unit, unit)]
        ratios = (convert(value, parameter.unit, unit) / (x or 1) for x, unit in alike)
        if not any(np.isclose(ratio, [1, 2]).any() for ratio in ratios):  # it may be halved
            yield (
                f"{name} is declared in '{parameter.unit}', which is no SI unit, and the case gets "
                f"it as {value:g}. A problem is in SI units, so check that the case converts it."
            )


def _foreign(
    parameters: Mapping[str, Parameter], values: Mapping[str, Value]
) -> Iterator[tuple[str, Parameter, float]]:
    """Those that need converting: not in SI units, or temperatures on one of two scales."""
    scales = temperature_scales(parameters)
    for name, parameter in parameters.items():
        value, unit = values[name], parameter.unit
        if isinstance(value, str) or not value or unit in _PURE:
            continue
        if not _is_si(unit) or (len(scales) > 1 and unit in scales and not parameter.difference):
            yield name, parameter, value


def _is_si(unit: str) -> bool:
    try:
        return in_si(unit) == 1
    except InputError:
        return False


def _misplaced(
    value: float, parameter: Parameter, problems: Sequence[Problem]
) -> tuple[str, str] | None:
    for what, number, unit in (n for problem in problems for n in plain_numbers(problem)):
        is_there = np.isclose(number, value, rtol=1e-12, atol=0)
        if is_there and unit != parameter.unit and has_dimension_of(parameter.unit, unit):
            return what, unit
    return None


def plain_numbers(problem: Problem) -> Iterator[tuple[str, float, str]]:
    """Each plain number of a problem, with what it is and its unit."""
    body = problem.geometry
    yield from ((d.what, d.data, d.unit) for d in problem._all_data() if not callable(d.data))
    yield from ((what, x, unit) for what, x, unit in _others(problem) if x and not callable(x))
    axes = body.axes if isinstance(body, Block) else {}
    for axis, breaks in axes.items():
        yield from (("a length of the body", x, "m") for x in (*breaks, *np.diff(breaks)))
        if axis == "r":
            yield from (("a diameter", 2 * r, "m") for r in breaks)
    if body.section and not callable(body.section.perimeter):
        yield "the fin's diameter", body.section.perimeter / np.pi, "m"


def _others(problem: Problem) -> Iterator[tuple[str, Any, str]]:
    yield from (("a contact's resistance", c.resistance, "m² K/W") for c in problem.contacts)
    yield from (("the velocity", abs(v), "m/s") for v in np.ravel(problem.velocity or 0))
    yield "the duration", problem.duration, "s"
    for mass in problem.masses:
        yield "a mass's capacity", mass.capacity, "J/(m² K)"
        yield "a mass's T_initial", mass.T_initial, problem.scale
    if not problem._stores_heat:
        return
    for material in map(problem.material, problem.geometry.regions):
        yield "density", material.density, "kg/m³"
        yield "specific_heat", material.specific_heat, "J/(kg K)"
        if melting := material.melting:
            yield "latent_heat", melting.latent_heat, "J/kg"
            yield from (("the melting", T, problem.scale) for T in (melting.T, melting.T_liquid))
