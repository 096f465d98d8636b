"""The search for the cause of a solver's error, and what is said of its outcome."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from verify.diagnosis import dials, first_order, iterations, symptoms
from verify.diagnosis.bench import Bench, rates
from verify.diagnosis.evidence import FEW_POINTS, Record
from verify.diagnosis.fit import Hypothesis, explanation
from verify.diagnosis.mistakes import mistakes
from verify.diagnosis.readings import miscounted_rates
from verify.diagnosis.remainder import Gauge
from verify.diagnosis.terms import listed
from verify.plugin.model import Model
from verify.solution import Solution
from verify.study.points import Errors, Sampled, errors_of
from verify.workers.pool import Allowance, Lost

SECONDS_EACH, SECONDS_IN_ALL = 5, 60  # of processor time, which other work does not use up
FEWEST_POINTS = 4  # any cause can be made to fit fewer


@dataclass
class Search:
    """Tries hypotheses on one model, and remembers those that had to be given up."""

    model: Model
    right: Solution
    allowance: Allowance = field(default_factory=lambda: Allowance(SECONDS_EACH, SECONDS_IN_ALL))
    given_up: dict[str, None] = field(default_factory=dict)

    def gauges(self, record: Record) -> tuple[Gauge, Gauge]:
        few = replace(record, levels=[level.thinned(FEW_POINTS) for level in record.levels])
        return Gauge(Bench(self.model, self.right, few, 0)), Gauge(
            Bench(self.model, self.right, few, 1)
        )

    def fitting(
        self, hypotheses: Iterable[Hypothesis], rough: Gauge, fine: Gauge
    ) -> dict[Hypothesis, str]:
        # What every trial needs is made here once, but only after it has proved harmless.
        if self.allowance.run(partial(_prepared, rough)) is True:
            _prepared(rough)
        found: dict[Hypothesis, str] = {}
        for hypothesis in hypotheses:
            words = self.allowance.run(partial(_tried, hypothesis, rough, fine))
            if isinstance(words, Lost):
                self.given_up[hypothesis.name] = None
            elif words:
                found[hypothesis] = words
        return found


def diagnose(exact: Solution, levels: Sequence[Sampled], order: float | None = None) -> list[str]:
    """Sentences on levels that did not pass, given from coarse to fine."""
    time = exact.time if exact.problem.is_transient else None
    record = Record(levels=levels[-3:], order=order, time=time)
    return sentences(Search(Model(exact.problem), exact), record, [])


def sentences(search: Search, record: Record, of_the_case: Sequence[Hypothesis]) -> list[str]:
    """The most telling is first. `of_the_case` are its parameters and its other variants."""
    problem = search.model.problem
    if said := list(symptoms.first_order_in_time(record)):
        return said
    errors = [errors_of(level, search.right) for level in record.levels]
    finest = errors[-1]
    if not math.isfinite(sum(each.largest for each in errors)):
        return []
    if record.is_field_right:
        return _of_readings(search, record, of_the_case)
    if finest.largest <= finest.round_off:
        return []
    if said := list(
        symptoms.other_scale(finest, problem.scale, is_from_files=record.is_from_files)
    ):
        return said
    where = symptoms.location(finest, problem)
    trend = list(symptoms.trend(errors, record.order, problem.scale))
    rough, _ = search.gauges(replace(record, readings=()))
    is_fading = rough.sees_the_mesh and rough.vanishes(rough.bench.errors, 0)
    if is_fading or len(finest.values) < FEWEST_POINTS:
        return [where, *trend]
    if causes := _causes(search, record, errors, of_the_case):
        return [_consistent(causes, record), *trend, *_unfinished(search)]
    return [f"none of the causes that were tried fits; {where}", *trend, *_unfinished(search)]


def _causes(
    search: Search, record: Record, errors: Sequence[Errors], of_the_case: Sequence[Hypothesis]
) -> list[str]:
    """Heat rates can tell causes apart, unless they have a mistake of their own."""
    if symptoms.diverges(errors):
        gauges = search.gauges(replace(record, levels=record.levels[-1:], readings=()))
        if found := search.fitting(iterations.linear(gauges[0].bench), *gauges):
            return _distinct(found)
    rough, fine = search.gauges(replace(record, readings=()))
    found = search.fitting(_hypotheses(rough.bench, of_the_case), rough, fine)
    if len(found) > 1 and rates(record.readings):
        rough, fine = search.gauges(replace(record, readings=rates(record.readings)))
        names = {hypothesis.name for hypothesis in found}
        again = [h for h in _hypotheses(rough.bench, of_the_case) if h.name in names]
        found = search.fitting(again, rough, fine) or found
    return _distinct(found)


def _of_readings(search: Search, record: Record, of_the_case: Sequence[Hypothesis]) -> list[str]:
    """The temperatures passed, so a cause has to leave them alone."""
    record = replace(record, readings=rates(record.readings) or record.readings)
    rough, fine = search.gauges(record)
    if not record.readings or rough.vanishes(rough.bench.errors, 0):
        return []
    hypotheses = [*miscounted_rates(rough.bench), *_hypotheses(rough.bench, of_the_case)]
    if causes := _distinct(search.fitting(hypotheses, rough, fine)):
        return [f"the temperatures pass, and {_consistent(causes, record)}", *_unfinished(search)]
    reading, error = rough.worst_reading(rough.bench.errors)
    given = reading.values[-1]
    said = f"the temperatures pass, but {reading} is {given:.6g}, not {given - error:.6g}"
    return [f"none of the causes that were tried fits; {said}", *_unfinished(search)]


def _hypotheses(bench: Bench, of_the_case: Sequence[Hypothesis]) -> Iterator[Hypothesis]:
    """Those with no number to adjust come first, since they are the least likely to fit by chance."""
    for name, pose in mistakes(bench.problem):
        yield Hypothesis(name, lambda bench, _, pose=pose: bench.effect(pose()))  # type: ignore[misc]
    yield from of_the_case
    yield from iterations.nonlinear(bench)
    yield from dials.clock(bench)
    yield from dials.terms(bench)
    yield from dials.offset(bench)
    yield from first_order.in_time(bench)
    yield from first_order.in_space(bench)


def _prepared(gauge: Gauge) -> bool:
    try:
        gauge.vanishes(gauge.bench.baseline, 0)
    except (Exception, SystemExit):  # hypotheses with exact solutions may still work
        return False
    return True


def _tried(hypothesis: Hypothesis, rough: Gauge, fine: Gauge) -> str:
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            return explanation(hypothesis, rough, fine)
    except MemoryError:
        raise
    except (Exception, SystemExit):  # a mistaken problem need not have a solution
        return ""


def _distinct(found: dict[Hypothesis, str]) -> list[str]:
    """A term is not named again after the parameter that stands for it."""
    covered = [hypothesis.stands_for() for hypothesis in found if hypothesis.stands_for]
    return list(dict.fromkeys(words for h, words in found.items() if h.terms not in covered))


def _consistent(causes: Sequence[str], record: Record) -> str:
    first, *others = causes
    is_of_the_method = first.startswith(("a first-order", "a scheme", "one time step"))
    sentence = f"the error is {'that of' if is_of_the_method else 'consistent with'} {first}"
    if others:
        sentence += f"; and equally {'of' if is_of_the_method else 'with'} {'; or '.join(others)}"
    if len(record.levels) == 1:
        sentence += " (on a single level, the mesh's own error can look the same)"
    return sentence


def _unfinished(search: Search) -> Iterator[str]:
    if names := list(search.given_up):
        some = names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} more"]
        yield f"not tried to the end, for lack of time or memory: {listed(some)}"
