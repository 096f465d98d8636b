"""What is said of a solver's error: its cause if one fits, and otherwise where it lies."""

import math
from collections.abc import Iterator
from dataclasses import replace

from verify.diagnosis import symptoms
from verify.diagnosis.bench import rates
from verify.diagnosis.evidence import Record
from verify.diagnosis.remainder import Gauge
from verify.diagnosis.search import Causes, Search
from verify.diagnosis.terms import listed
from verify.study.points import errors_of

FEWEST_POINTS = 4  # any cause can be made to fit fewer
NONE_FITS = "none of the causes that were tried fits"
# With one mesh, its own error can only be guessed at: as a share of the range, this times
# (h / size)². Where probes do not show the mesh, the share itself is a guess.
ROUGHNESS, UNKNOWN_MESH = 4, 0.01


def sentences(search: Search, record: Record) -> list[str]:
    """The most telling is first."""
    said = list(symptoms.first_order_in_time(record))
    if said or record.is_against_itself:
        return said
    said = _of_readings(search, record) if record.is_field_right else _of_field(search, record)
    return [*said, *_unfinished(search)]


def _of_field(search: Search, record: Record) -> list[str]:
    problem, gauge = search.model.problem, search.gauge(replace(record, readings=()))
    errors = [errors_of(level, gauge.bench.right) for level in record.levels]
    finest = errors[-1]
    if not math.isfinite(sum(e.largest for e in errors)) or finest.largest <= finest.round_off:
        return []
    if said := list(symptoms.other_scale(finest, problem.scale, record.is_from_files)):
        return said
    where = symptoms.location(finest, problem)
    trend = list(symptoms.trend(errors, record.order, problem.scale))
    if len(finest.values) < FEWEST_POINTS or _may_be_the_meshs_own(gauge):
        return [where, *trend]
    is_diverging = symptoms.diverges(errors, gauge.scales.temperature_range)
    if is_diverging and (causes := search.in_the_linear_solver(record)):
        return [_named(causes, gauge), *trend]
    if causes := search.in_the_field(record):
        return [_named(causes, gauge), *trend]
    return [f"{NONE_FITS}; {where}", *trend]


def _of_readings(search: Search, record: Record) -> list[str]:
    """The temperatures passed, so a cause has to leave them alone."""
    record = replace(record, readings=rates(record.readings) or record.readings)
    gauge = search.gauge(record)
    if not record.readings or gauge.vanishes(gauge.bench.errors, 0):
        return []
    if causes := search.in_the_readings(record):
        return [f"the temperatures pass, and {_named(causes, gauge)}"]
    worst = max(record.readings, key=lambda reading: abs(reading.error) / reading.scale)
    given, right = worst.values[-1], worst.values[-1] - worst.error
    return [f"{NONE_FITS}; the temperatures pass, but {worst} is {given:.6g}, not {right:.6g}"]


def _may_be_the_meshs_own(gauge: Gauge) -> bool:
    bench, record = gauge.bench, gauge.bench.record
    if gauge.sees_the_mesh:
        return gauge.suited_to(bench.errors).vanishes(bench.errors, 0)
    share = ROUGHNESS * (record.h / bench.problem.geometry.size) ** 2
    if record.levels[-1].times is not None:
        share = UNKNOWN_MESH
    return gauge.size(bench.errors) < share * gauge.scales.temperature_range


def _named(causes: Causes, gauge: Gauge) -> str:
    first, *others = dict.fromkeys(explanation.words for explanation in causes.values())
    is_of_method = next(iter(causes)).is_of_method
    sentence = f"the error is {'that of' if is_of_method else 'consistent with'} {first}"
    if others:
        sentence += f"; and equally {'of' if is_of_method else 'with'} {'; or '.join(others)}"
    if not gauge.sees_the_mesh:
        single = "level" if len(gauge.levels) == 1 else "mesh"
        sentence += f" (on a single {single}, the mesh's own error can look the same)"
    return sentence


def _unfinished(search: Search) -> Iterator[str]:
    if names := list(search.given_up):
        some = names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} more"]
        yield f"not tried to the end, for lack of time or memory: {listed(some)}"
