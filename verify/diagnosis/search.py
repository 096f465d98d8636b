"""Trying every hypothesis on one model, each within limits of its own."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from verify.arrays import Array
from verify.diagnosis import dials, first_order, iterations
from verify.diagnosis.bench import Bench, rates
from verify.diagnosis.evidence import FEW_POINTS, Record
from verify.diagnosis.fit import Explanation, Hypothesis, explanation
from verify.diagnosis.mistakes import mistakes
from verify.diagnosis.readings import miscounted_rates
from verify.diagnosis.remainder import Gauge
from verify.plugin.model import Model
from verify.problem.problem import Problem
from verify.workers.pool import Allowance, Lost

SECONDS_EACH, SECONDS_IN_ALL = 5, 60  # of processor time, which other work does not use up
FEW_TIMES = 12

Causes = dict[Hypothesis, Explanation]


@dataclass
class Search:
    """`of_the_case` are its parameters and variants, and `resistances` the values of some."""

    model: Model
    of_the_case: Sequence[Hypothesis] = ()
    resistances: Mapping[str, float] = field(default_factory=dict)
    allowance: Allowance = field(default_factory=lambda: Allowance(SECONDS_EACH, SECONDS_IN_ALL))
    given_up: dict[str, None] = field(default_factory=dict)  # names, as a set that keeps its order

    def gauge(self, record: Record, fineness: int = 0) -> Gauge:
        return Gauge(Bench(self.model, record.thinned(FEW_POINTS, FEW_TIMES), fineness))

    def in_the_field(self, record: Record) -> Causes:
        """Heat rates can tell causes apart, unless they have a mistake of their own."""
        causes = self._fitting(replace(record, readings=()), self._hypotheses)
        if len(causes) > 1 and rates(record.readings):
            names = {hypothesis.name for hypothesis in causes}

            def again(bench: Bench) -> Iterator[Hypothesis]:
                return (each for each in self._hypotheses(bench) if each.name in names)

            return self._fitting(replace(record, readings=rates(record.readings)), again) or causes
        return causes

    def in_the_readings(self, record: Record) -> Causes:
        return self._fitting(record, lambda b: (*miscounted_rates(b), *self._hypotheses(b)))

    def in_the_linear_solver(self, record: Record) -> Causes:
        """It leaves an error of another size on each level, so only the finest is fitted."""
        finest = replace(record, levels=record.levels[-1:], readings=())
        return self._fitting(finest, iterations.linear)

    def _hypotheses(self, bench: Bench) -> Iterator[Hypothesis]:
        """Those with no number to adjust come first, as the least likely to fit by chance."""
        for name, pose in mistakes(bench.problem, self.resistances):
            yield Hypothesis(name, partial(_effect, pose))
        yield from self.of_the_case
        yield from iterations.nonlinear(bench)
        yield from dials.clock(bench)
        yield from dials.terms(bench)
        yield from dials.offset(bench)
        yield from first_order.in_time(bench)
        yield from first_order.in_space(bench)

    def _fitting(self, record: Record, offered: Callable[[Bench], Iterable[Hypothesis]]) -> Causes:
        rough, fine = self.gauge(record), self.gauge(record, 1)
        # What every trial needs is made here once, but only after it has proved harmless.
        if self.allowance.run(partial(_prepared, rough)) is True:
            _prepared(rough)
        found: Causes = {}
        for hypothesis in offered(rough.bench):
            outcome = self.allowance.run(partial(_tried, hypothesis, rough, fine))
            if isinstance(outcome, Lost):
                self.given_up[hypothesis.name] = None
            elif outcome:
                found[hypothesis] = outcome
        return _best(found)


def _effect(pose: Callable[[], Problem], bench: Bench, _: float) -> Array:
    return bench.effect(pose())


def _prepared(gauge: Gauge) -> bool:
    try:
        gauge.vanishes(gauge.bench.baseline, 0)
    except (Exception, SystemExit):  # hypotheses with exact solutions may still work
        return False
    return True


def _tried(hypothesis: Hypothesis, rough: Gauge, fine: Gauge) -> Explanation | None:
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return explanation(hypothesis, rough, fine)
    except MemoryError:
        raise
    except (Exception, SystemExit):  # a mistaken problem need not have a solution
        return None


def _best(found: Causes) -> Causes:
    """Those that no other clearly beats. A term is not named after the parameter that sets it."""
    unbeaten = {h: e for h, e in found.items() if all(map(e.is_as_good_as, found.values()))}
    best = unbeaten or found
    covered = [hypothesis.stands_for() for hypothesis in best if hypothesis.stands_for]
    return {hypothesis: e for hypothesis, e in best.items() if hypothesis.terms not in covered}
