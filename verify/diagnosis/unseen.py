"""The parameters that a solver could have had wrong, and still have passed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from verify.arrays import Array
from verify.diagnosis.bench import Bench
from verify.diagnosis.dials import is_temperature, models_of
from verify.diagnosis.terms import differences, listed, terms_of, with_terms
from verify.errors import InputError
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.parameters import Value
from verify.workers.pool import Allowance, Lost

SECONDS_EACH, SECONDS_IN_ALL = 5, 20  # of processor time
FACTOR = 2  # a sizeable mistake; in a temperature it is half of the range
NOISE = 1e-9  # relative, of the solutions that are compared


def unseen(case: Case, changes: Mapping[str, Value], benches: Sequence[Bench]) -> list[str]:
    """A note, if there are any. Each bench holds the finest level of one judged model."""
    values, allowance = case.values(changes), Allowance(SECONDS_EACH, SECONDS_IN_ALL)
    names = [name for name, value in values.items() if not isinstance(value, str)]
    found = {
        name: allowance.run(partial(_is_unseen, case, values, name, benches)) for name in names
    }
    notes = []
    if blind := [name for name in names if found[name] is True]:
        has_readings = any(bench.record.readings for bench in benches)
        notes.append(
            f"This pass says nothing about {listed(blind, 'or')}: a large mistake in "
            f"{'any of them' if len(blind) > 1 else 'it'} would move no judged "
            f"{'value' if has_readings else 'temperature'} by more than the error that passed."
        )
    if lost := [name for name in names if isinstance(found[name], Lost)]:
        notes.append(f"Whether this pass depends on {listed(lost, 'or')} could not be found out.")
    return notes


def _is_unseen(
    case: Case, values: Mapping[str, Value], name: str, benches: Sequence[Bench]
) -> bool:
    """A parameter that is no part of any judged problem is not the solver's to get wrong."""
    value, is_posed = float(values[name]), False
    wrong_values = [value * FACTOR, value / FACTOR]
    if is_temperature(case.parameters[name]):
        shift = max(map(_temperature_range, benches)) / 2
        wrong_values = [value + shift, value - shift]
    for wrong in wrong_values:
        try:
            twins = models_of(case, {**values, name: wrong})
        except InputError:  # such as an emissivity above 1
            continue
        for bench in benches:
            other = twins[bench.model.kind, bench.model.label]
            if differences(bench.model.problem, other.problem):
                is_posed = True
                if _shows(bench, other):
                    return False
    return is_posed


def _temperature_range(bench: Bench) -> float:
    return float(np.ptp([*bench.record.levels[-1].temperature, *bench.problem.stated_temperatures]))


def _shows(bench: Bench, other: Model) -> bool:
    """Where a case derives some data from a parameter, as a manufactured one does, the changes
    cancel in its exact field. A solver's mistake is in one kind of data alone, and does not."""
    problem = bench.model.problem
    changed = differences(problem, other.problem)
    kinds = {term.kind for term in changed}
    if "extent" in kinds or _exceeds(bench, bench.effect_of_model(other)):
        return True
    if len(kinds) == 1:
        return False
    data = terms_of(other.problem)
    for kind in sorted(kinds):
        alone = with_terms(problem, {t: data.get(t, 0) for t in changed if t.kind == kind})
        if kind == "weight":
            alone = replace(problem, geometry=other.problem.geometry)
        if _exceeds(bench, bench.effect(alone)):
            return True
    return False


def _exceeds(bench: Bench, effect: Array) -> bool:
    (moved,), readings = bench.split(np.abs(effect))
    record, (level,) = bench.record, bench.record.levels
    noise = NOISE * np.abs(level.temperature).max()
    if level.norm(moved) > record.passed_L2 + noise or moved.max() > record.passed_max + noise:
        return True
    return any(
        change > abs(reading.error) + max(reading.round_off, NOISE) * reading.scale
        for reading, (change,) in zip(record.readings, readings, strict=True)
    )
