"""The one test that every hypothesis takes: solve the mistaken problem, and see what is left."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from verify.arrays import Array
from verify.diagnosis.bench import Bench
from verify.diagnosis.remainder import Gauge
from verify.diagnosis.terms import Term

MOST_TRIALS = 16
NEAR = 0.12  # a rough trial that leaves more than this share of its effect gets no fine one
CLEAR = 6  # how many times an effect must exceed the doubt, for its shape to mean anything


@dataclass(frozen=True)
class Dial:
    """The number that a hypothesis leaves open: where the search starts, and its physical range."""

    start: float
    nudge: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """`effect` and `words` take the value of the dial. `words` also takes the doubt in that value."""

    name: str
    effect: Callable[[Bench, float], Array]
    dial: Dial | None = None
    words: Callable[[float, float], str] | None = None
    terms: frozenset[Term] | None = None  # if it is a wrong value of just these terms
    is_of_method: bool = False  # an error of the discretisation, and not of the problem
    stands_for: Callable[[], frozenset[Term]] | None = None  # the terms that a parameter sets


@dataclass(frozen=True)
class Explanation:
    """What a cause leaves of the error: in the limit, on the finest level, and by round-off."""

    words: str
    lasting: float
    finest: float
    noise: float
    is_fitted: bool

    def is_as_good_as(self, other: "Explanation") -> bool:
        if other.is_fitted and not self.is_fitted:  # a dial also absorbs some of the mesh's error
            return True
        slack = 0.1 * max(self.finest, other.finest) + self.noise
        return self.lasting <= 3 * other.lasting + slack


def explanation(hypothesis: Hypothesis, rough: Gauge, fine: Gauge) -> Explanation | None:
    """If the hypothesis explains the error down to the mesh's own."""
    dial = hypothesis.dial
    first, draft, slope = _fitted(hypothesis, rough, dial.start if dial else 0)
    left = rough.bench.errors - draft
    allowed = 2 * rough.doubt(left) + NEAR * _length(rough.limit(draft))
    if not (_length(rough.limit(left)) <= allowed and _stands_out(draft, rough, 0)):
        return None
    fine = fine.suited_to(left)
    value, effect, _ = _fitted(hypothesis, fine, first, slope)
    left = fine.bench.errors - effect
    # The fine trial's own error is a fraction of its change from the rough one.
    noise = 0.3 * fine.size(effect - draft - (value - first) * slope) + 1e-6 * fine.size(effect)
    leeway = 0 if dial else fine.doubt(left)  # with no dial, a fit by chance is far less likely
    if not (fine.vanishes(left, noise + leeway) and _stands_out(effect, fine, noise)):
        return None
    if dial and not dial.low < value < dial.high:
        return None
    words, noise = hypothesis.name, noise + fine.round_off
    if hypothesis.words:
        words = hypothesis.words(value, (fine.doubt(left) + noise) / _length(fine.limit(slope)))
    return Explanation(words, _length(fine.limit(left)), fine.size(left), noise, dial is not None)


def _stands_out(effect: Array, gauge: Gauge, noise: float) -> bool:
    """Any shape would do for an effect that is lost in the doubt of the extrapolation."""
    left = gauge.bench.errors - effect
    doubt = max(gauge.doubt(left), gauge.gap(left) / 4) + noise + gauge.round_off
    return _length(gauge.limit(effect)) > CLEAR * doubt


def _fitted(
    hypothesis: Hypothesis, gauge: Gauge, value: float, slope: Array | None = None
) -> tuple[float, Array, Array]:
    """The best value by least squares and secants, with its effect and the effect's slope."""
    bench, dial = gauge.bench, hypothesis.dial
    effect = hypothesis.effect(bench, value)
    if dial is None:
        return value, effect, 0 * effect
    if slope is None:
        slope = (hypothesis.effect(bench, value + dial.nudge) - effect) / dial.nudge
    for _ in range(MOST_TRIALS):
        left, direction = gauge.limit(bench.errors - effect), gauge.limit(slope)
        if not _length(direction) * abs(dial.nudge) > 1e-9 * gauge.size(bench.errors):
            break
        step = _within(dial, value, float(left @ direction / (direction @ direction)))
        gain = abs(step) * _length(direction)
        if gain <= 0.03 * _length(left) + 1e-8 * gauge.size(effect):
            break
        step, moved = _tried(hypothesis, bench, value, step)
        value, effect, slope = value + step, moved, (moved - effect) / step
    return value, effect, slope


def _within(dial: Dial, value: float, step: float) -> float:
    """A positive number changes fourfold at most in a step, so no trial lands far from the last."""
    target = value + step
    if dial.low > 0:
        target = min(max(target, value / 4), value * 4)
    return min(max(target, dial.low), dial.high) - value


def _tried(hypothesis: Hypothesis, bench: Bench, value: float, step: float) -> tuple[float, Array]:
    for _ in range(3):
        try:
            return step, hypothesis.effect(bench, value + step)
        except (Exception, SystemExit):  # a case may refuse any value: step back from it
            step /= 3
    return step, hypothesis.effect(bench, value + step)


def rounded(value: float, doubt: float, right: float = 0) -> float:
    """With no more digits in its change from the right value than the fit can bear."""
    change = value - right
    for digits in range(4):
        short = float(f"{change:.{digits}e}")
        if math.isclose(short, change, rel_tol=1e-3, abs_tol=min(doubt, 0.03 * abs(change))):
            break
    return right + short


def _length(vector: Array) -> float:
    return float(np.linalg.norm(vector))
