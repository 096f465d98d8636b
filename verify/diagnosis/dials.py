"""One wrong number: a parameter of the case, one term of its problem, or the time."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial

import numpy as np

from verify.arrays import Array
from verify.diagnosis.bench import Bench
from verify.diagnosis.fit import Dial, Hypothesis, rounded
from verify.diagnosis.terms import (
    KINDS,
    TEMPERATURES,
    Term,
    altered,
    combined,
    differences,
    groups,
    scaled,
    terms_of,
)
from verify.errors import InputError
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.parameters import Parameter, Value
from verify.problem.conditions import Endless
from verify.problem.problem import ABSOLUTE_ZERO
from verify.study.richardson import extrapolated

NUDGE = 1e-3
FACTOR = Dial(1, NUDGE, 1 / 100, 100)
LENGTH_FACTOR = 4
DEGREES = 2000  # how far a temperature may be out


def models_of(case: Case, values: Mapping[str, Value]) -> dict[tuple[str, str], Model]:
    """By kind and label, which a model keeps when the parameters change."""
    return {(model.kind, model.label): model for model in case.setup(values).models}


def is_temperature(parameter: Parameter) -> bool:
    return parameter.unit in ABSOLUTE_ZERO and not parameter.difference


def parameters(case: Case, changes: Mapping[str, Value], model: Model) -> Iterator[Hypothesis]:
    values = case.values(changes)

    @cache
    def posed(name: str, value: float) -> Model:
        if value == values[name]:
            return model
        return models_of(case, values | {name: value})[model.kind, model.label]

    def effect(name: str, bench: Bench, value: float) -> Array:
        other = posed(name, value)
        if bench.fineness:
            _require_same_body(bench, other)
        return bench.effect_of_model(other)

    def changed(name: str, value: float) -> frozenset[Term]:
        """Without the extent, as the cut-off of a half-space follows its data."""
        terms = differences(model.problem, posed(name, value).problem)
        return frozenset(term for term in terms if term.kind != "extent")

    for name, value in values.items():
        if not isinstance(value, str):
            parameter = case.parameters[name]
            words = partial(restated, name, value, parameter.unit)
            dial = _range(parameter, value)
            stands_for = partial(changed, name, value + dial.nudge)
            yield Hypothesis(name, partial(effect, name), dial, words, stands_for=stands_for)


def _range(parameter: Parameter, value: float) -> Dial:
    if is_temperature(parameter):
        return _temperature_range(value, ABSOLUTE_ZERO[parameter.unit])
    size = abs(value) or 1
    factor = LENGTH_FACTOR if parameter.unit == "m" else FACTOR.high
    least = {"positive": value / factor, "non-negative": 0, "any": -size * factor}
    return Dial(value, -NUDGE * value or NUDGE, least[parameter.sign], size * factor)


def _temperature_range(value: float, absolute_zero: float) -> Dial:
    return Dial(value, 0.1, max(value - DEGREES, absolute_zero), value + DEGREES)


def _require_same_body(bench: Bench, other: Model) -> None:
    """The points show how large the solver's body was. A half-space may be cut off anywhere."""
    right, tried = bench.problem.geometry.bounds, other.problem.geometry.bounds
    is_endless = any(isinstance(condition, Endless) for condition in bench.problem.conditions)
    if is_endless or np.array_equal(right, tried):
        return
    levels = bench.record.levels
    ends = [np.column_stack([each.points.min(axis=1), each.points.max(axis=1)]) for each in levels]
    shown = ends[-1]
    if len(levels) > 1 and bench.record.refines == "space":  # cell centres stop short of the faces
        reach = extrapolated((levels[-2].size, 0), (levels[-1].size, 1), 1)
        shown = ends[-2] + reach * (ends[-1] - ends[-2])
    moved = right != tried
    if np.abs(tried - shown)[moved].max() > np.abs(right - shown)[moved].max():
        raise InputError("the solver's points do not fit a body of that size")


def terms(bench: Bench) -> Iterator[Hypothesis]:
    """These find what no parameter can: one face's data, or k behind a manufactured source."""
    problem, data = bench.problem, terms_of(bench.problem)

    def scaling(group: list[Term], bench: Bench, factor: float) -> Array:
        return bench.effect(scaled(problem, group, factor))

    def shifting(group: list[Term], bench: Bench, shift: float) -> Array:
        return bench.effect(altered(problem, group, partial(combined, lambda T: T + shift)))

    for name, group in groups(problem, *KINDS):
        kind, first = group[0].kind, data[group[0]]
        is_one_number = all(np.isscalar(first) and data[term] == first for term in group)
        words: Callable[[float, float], str]
        effect: Callable[[list[Term], Bench, float], Array]
        if kind in TEMPERATURES:
            effect, dial = shifting, _temperature_range(0, -DEGREES)
            words = partial(_offset, f"{name} off by", problem.scale)
            if is_one_number:
                words = partial(_shifted, name, first, problem.scale)
        else:
            effect, dial = scaling, FACTOR
            words = partial(restated, _factor_of(name), 1, "")
            if is_one_number and name != KINDS["k"][0]:
                words = partial(_multiplied, name, first, KINDS[kind][1])
        yield Hypothesis(name, partial(effect, group), dial, words, frozenset(group))


def clock(bench: Bench) -> Iterator[Hypothesis]:
    time = bench.record.time
    if not time:
        return

    def effect(bench: Bench, other: float) -> Array:
        return bench.errors - bench.misfit(bench.right.at(other))

    def words(other: float, doubt: float) -> str:
        said, steps = restated("t", time, "s", other, doubt), time / abs(other - time)
        if steps > 8 and abs(steps - round(steps)) < 0.002 * max(steps, 10):
            return f"{said} ({miscounted(other - time, time, bench.record.levels[-1].dt)})"
        return said

    yield Hypothesis("t", effect, Dial(time, -NUDGE * time, time / 100, time * 100), words)


def miscounted(shift: float, time: float, dt: float | None) -> str:
    said = f"one time step too {'many' if shift > 0 else 'few'}"
    if dt and abs(abs(shift) / dt - 1) < 0.15:
        return said
    return f"{said}, if the finest level takes about {abs(time / shift):.0f} steps"


def offset(bench: Bench) -> Iterator[Hypothesis]:
    def effect(bench: Bench, shift: float) -> Array:
        fields, readings = bench.split(0 * bench.errors)
        return np.concatenate([*(field + shift for field in fields), readings.ravel()])

    words = partial(_offset, "a constant offset of", bench.problem.scale)
    yield Hypothesis("an offset", effect, _temperature_range(0, -DEGREES), words)


def restated(name: str, right: float, unit: str, value: float, doubt: float) -> str:
    """'k = 50.5, not 50 W/(m K)'. A far smaller value needs digits of its own."""
    if doubt > abs(value - right) / 3:  # beyond some value, all give the same field
        return f"{name} far {'under' if value < right else 'over'} {right:.8g} {unit}".strip()
    value = rounded(value, doubt, 0 if abs(value) < abs(right) / 2 else right)
    return f"{name} = {value:.8g}, not {right:.8g} {unit}".strip()


def _factor_of(name: str) -> str:
    return f"the factor on {name}" if "'" in name else f"{name}'s factor"


def _multiplied(name: str, right: float, unit: str, factor: float, doubt: float) -> str:
    return restated(name, right, unit, factor * right, doubt * abs(right))


def _shifted(name: str, right: float, unit: str, shift: float, doubt: float) -> str:
    return restated(name, right, unit, right + shift, doubt)


def _offset(opening: str, unit: str, shift: float, doubt: float) -> str:
    return f"{opening} {rounded(shift, doubt):+g} {unit}"
