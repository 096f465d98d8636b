"""From a ladder of errors to a verdict, with its reason."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from verify.result import Verdict
from verify.study.trend import Trend, observed_orders, remainders, trend

SLACK = 0.1  # how far under theory an order may lie
APPROACH = 0.5  # the same without the finest level, so that one lucky level cannot pass
MOST_DOUBT = 0.3  # the most that uncertainty may add to an order
FEWEST_LEVELS = 3  # which give two orders
COARSEST_ROUND_OFF = 1e-3  # above this, round-off could hide a wrong coefficient
# How much faster than theory's term the remainder must fall: at all, or nearly as fast.
FASTER, LOGARITHMIC = 0.25, -0.16
SETTLED = 0.05  # orders this close count as one


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    reason: str
    order: float | None = None
    final: bool = True  # whether more levels would leave it as it is
    expected: float | None = None  # where the meshes allow less than theory


@dataclass(frozen=True)
class _Ladder:
    sizes: Sequence[float]
    errors: Sequence[float]
    scatter: float
    round_off: float  # 0, unless the errors go on to sink into it

    @cached_property
    def orders(self) -> list[float]:
        return [order or 0.0 for order in observed_orders(self.sizes, self.errors)[1:]]

    @cached_property
    def noise(self) -> float:
        """How far round-off may have moved the finest order."""
        share = self.round_off / max(abs(self.errors[-1]), self.round_off, 1e-300)
        return share / math.log(self.sizes[-2] / self.sizes[-1])

    @cached_property
    def trend(self) -> Trend:
        found = trend(self.sizes, self.errors, self.scatter)
        return replace(found, doubt=found.doubt + self.noise)

    @cached_property
    def before(self) -> Trend:
        """The trend without the finest level."""
        if len(self.errors) < FEWEST_LEVELS:
            return self.trend
        return replace(self, sizes=self.sizes[:-1], errors=self.errors[:-1]).trend

    def reaches(self, expected: float) -> bool:
        doubt = min(self.trend.doubt, MOST_DOUBT)
        if self.trend.order + doubt < expected - SLACK:
            return False
        earlier = self.before.order + min(self.before.doubt, MOST_DOUBT)
        # Errors that sink into round-off cannot owe their order to one lucky level.
        return earlier >= expected - APPROACH or self.round_off > 0

    def remainder_orders(self, expected: float) -> list[float]:
        """Of what is left of the errors, once theory's term is taken out."""
        left = remainders(self.sizes, self.errors, expected)
        return [order or 0.0 for order in observed_orders(self.sizes[1:], left)[1:]]

    def leaps(self, expected: float) -> bool:
        """Whether the finest order lies well above both theory and the order before."""
        return self.orders[-1] > max(expected + APPROACH, self.orders[-2] + 0.3) + self.trend.doubt


def judge(
    sizes: Sequence[float],
    errors: Sequence[float],
    expected: float,
    tolerance: float,
    round_off: float,
    *,
    scatter: float = 0.0,
    allows_logarithm: bool = False,
) -> Judgement:
    """Judge errors from coarse to fine against the order from theory and the tolerance.

    A quantity's errors keep their sign. `scatter` is how much an error varies between meshes of
    one size, as a share of it.
    """
    if unfit := _unfit(sizes, errors, tolerance, round_off):
        return unfit
    finest = abs(errors[-1])
    # After the first `clear` levels, round-off may be half of each error. It may take over at any
    # of the later levels, so the ladder may end at any of them.
    clear = 1 + max((i for i, error in enumerate(errors) if abs(error) > 2 * round_off), default=0)
    sinks = clear < len(errors)
    noise = round_off if sinks else 0
    for end in range(max(clear, 2), len(errors) + 1):
        ladder = _Ladder(sizes[:end], errors[:end], scatter, noise)
        if reached := _reaching(ladder, expected, allows_logarithm):
            order, found = reached
            if finest > tolerance:
                reason = f"{found}, but the finest error, {finest:.1e}, is above {tolerance:.0e}"
                return Judgement("fail", f"{reason}: refine further", order, final=False)
            # A mistake may be cancelling the error of the mesh, and another level would tell.
            is_final = sinks or not ladder.leaps(expected)
            reason = f"{found}, and the finest error is {finest:.1e}"
            return Judgement("pass", reason, order, is_final)
    end = max(clear, FEWEST_LEVELS)
    ladder = _Ladder(sizes[:end], errors[:end], scatter, noise)
    judgement = _short_of(ladder, expected, can_go_on=clear > len(errors) - 3)
    if not allows_logarithm:
        return judgement
    # The order of h² ln h creeps up so slowly that it seems to have settled.
    if ladder.remainder_orders(expected)[-1] >= expected + LOGARITHMIC:
        reason = f"the order is {ladder.trend.order:.2f}, which may yet be h^{expected:g} ln h"
        return Judgement("inconclusive", reason, ladder.trend.order, final=False)
    return replace(judgement, final=judgement.final and ladder.trend.order < expected / 2)


def _unfit(
    sizes: Sequence[float], errors: Sequence[float], tolerance: float, round_off: float
) -> Judgement | None:
    """The verdict on a ladder that can show no order."""
    if not all(map(math.isfinite, errors)):
        return Judgement("error", "the error is NaN or infinite, so nothing can be judged")
    if len(errors) < FEWEST_LEVELS:
        reason = f"an order needs {FEWEST_LEVELS} levels to be judged, and there are {len(errors)}"
        return Judgement("inconclusive" if errors else "error", reason, final=False)
    if any(coarse == fine for coarse, fine in pairwise(sizes)):
        return Judgement("error", "two levels have the same size, so there is no order")
    if round_off > COARSEST_ROUND_OFF and sum(abs(error) > round_off for error in errors) < 2:
        reason = f"round-off, {round_off:.1e} of the scale, hides the error: write more digits"
        return Judgement("inconclusive", reason)
    if (largest := max(map(abs, errors))) <= min(round_off, tolerance):
        return Judgement("exact", f"the error is round-off at every level (at most {largest:.1e})")
    return None


def _reaching(ladder: _Ladder, expected: float, allows_logarithm: bool) -> tuple[float, str] | None:
    """The order and a phrase, if the errors keep to the law of theory: a h^p, and a remainder."""
    if ladder.orders[-1] + ladder.trend.doubt < expected / 2:  # it has stalled
        return None
    against = f"against {expected:g} in theory"
    if ladder.reaches(expected):
        return ladder.trend.order, f"the order is {_shown(ladder.trend)} {against}"
    # Where the two terms cancel, the errors dip at random, as if they were scattered.
    dipping = replace(ladder, sizes=ladder.sizes[-5:], errors=ladder.errors[-5:], scatter=1)
    if min(dipping.errors) < 0 < max(dipping.errors) and dipping.reaches(expected):
        order = dipping.trend.order
        return order, f"the order is {order:.2f}, where the error changes sign, {against}"
    # A lower order or a lasting error shows in the remainder before it shows anywhere else.
    left = ladder.remainder_orders(expected)
    needed = expected + (LOGARITHMIC if allows_logarithm else FASTER)
    if not ladder.scatter and len(left) > 1 and min(left[-2:]) >= needed:
        order = ladder.trend.order
        return order, f"the order is {order:.2f} and heads for the {expected:g} of theory"
    return None


def levelling_off(error: float) -> str:
    return f"the error levels off at {error:.1e}, so the two sides solve different problems"


def _shown(found: Trend) -> str:
    return f"{found.order:.2f}" if found.doubt < 0.01 else f"{found.order:.2f} ± {found.doubt:.2f}"


def _short_of(ladder: _Ladder, expected: float, *, can_go_on: bool) -> Judgement:
    """A failure, if the order is too low and no longer on its way up."""
    now, orders, finest = ladder.trend, ladder.orders, abs(ladder.errors[-1])
    is_level = abs(orders[-1]) < 0.1 + now.doubt
    if is_level and abs(orders[-2]) < 0.3 + now.doubt:
        return Judgement("fail", levelling_off(finest), orders[-1])
    if max(orders[-2:]) < -0.5:
        return Judgement("fail", f"the error grows under refinement, to {finest:.1e}", orders[-1])
    changes = [abs(fine - coarse) for coarse, fine in pairwise(orders[-3:])]
    is_settling = changes[-1] < SETTLED + 2 * now.doubt or changes[-1] < changes[0]
    # If each change of the order is half the last, those to come add up to it. Allow thrice that.
    to_come = 3 * max(abs(now.order - ladder.before.order) - SETTLED, 0)
    if is_settling and now.order + now.doubt + to_come < expected - SLACK:
        how = "at" if changes[-1] < SETTLED else "near"
        reason = f"the order settles {how} {_shown(now)}, under the {expected:g} of theory"
        # Two orders may agree by chance on their way up, so climb on until three do, far below.
        is_steady = len(changes) > 1 and changes[-1] < SETTLED and sum(changes) < 3 * SETTLED
        is_final = is_steady and now.order < expected - 4 * SLACK
        return Judgement("fail", levelling_off(finest) if is_level else reason, now.order, is_final)
    seen = ", ".join(f"{order:.2f}" for order in orders[-3:])
    reason = f"the orders ({seen}) have not settled at {expected:g}, so the study is not asymptotic"
    return Judgement("inconclusive", reason, now.order, final=not can_go_on)
