"""From a ladder of errors to a verdict, with its reason."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from verify.result import Verdict

SLACK = 0.1  # how far under theory an order may lie
APPROACH = 0.5  # the same for the order before it, so that one lucky pair cannot pass
FEWEST_LEVELS = 3  # which give those two orders
DIVE = 0.3  # a rise from one order to the next that is suspect, far above theory
COARSEST_ROUND_OFF = 1e-3  # above this, "exact" could hide a wrong coefficient
SETTLED = 0.05  # orders this close count as one


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    reason: str
    order: float | None = None
    final: bool = True  # whether more levels would leave it as it is


def observed_orders(sizes: Sequence[float], errors: Sequence[float]) -> list[float | None]:
    """The order between each level and the one before; None for the first, and for a NaN."""
    return [_order(sizes, errors, i - 1, i) if i else None for i in range(len(errors))]


def judge(
    sizes: Sequence[float],
    errors: Sequence[float],
    expected: float,
    tolerance: float,
    round_off: float,
) -> Judgement:
    """Judge errors from coarse to fine against the order from theory and the tolerance.

    A quantity's errors keep their sign.
    """
    if not all(map(math.isfinite, errors)):
        return Judgement("error", "the error is NaN or infinite, so nothing can be judged")
    if len(errors) < FEWEST_LEVELS:
        reason = f"an order needs {FEWEST_LEVELS} levels to be judged, and there are {len(errors)}"
        return Judgement("inconclusive" if errors else "error", reason, final=False)
    orders = [order for order in observed_orders(sizes, errors) if order is not None]
    if len(orders) < len(errors) - 1:
        return Judgement("error", "two levels have the same size, so there is no order")
    largest, finest = max(map(abs, errors)), abs(errors[-1])
    if largest <= min(round_off, tolerance):
        if round_off > COARSEST_ROUND_OFF:
            reason = f"round-off, {round_off:.1e} of the scale, hides the error at every level"
            return Judgement("inconclusive", f"{reason}: write more digits")
        return Judgement("exact", f"the error is round-off at every level (at most {largest:.1e})")
    last = max((i for i, e in enumerate(errors) if abs(e) > round_off), default=len(errors) - 1)
    failure = _failure(orders, finest, expected) if last == len(errors) - 1 else None
    if failure and failure.final:
        return failure
    for order, how, doubt in _candidates(sizes, errors, orders, max(last, 1), expected, round_off):
        if order + doubt >= expected - SLACK:
            found = f"the order is {order:.2f}{how} against {expected:g} in theory"
            if finest > tolerance:
                reason = f"{found}, but the finest error, {finest:.1e}, is above {tolerance:.0e}"
                return Judgement("fail", f"{reason}: refine further", order, final=False)
            # A mistake may be cancelling the error of the mesh. Another level would tell.
            is_diving = finest > round_off and orders[-1] > max(
                expected + APPROACH, orders[-2] + DIVE
            )
            reason = f"{found}, and the finest error is {finest:.1e}"
            return Judgement("pass", reason, order, final=not is_diving)
    if failure:
        return failure
    seen = ", ".join(f"{order:.2f}" for order in orders[-3:])
    reason = f"the orders ({seen}) have not settled at {expected:g}, so the study is not asymptotic"
    return Judgement("inconclusive", reason, orders[max(last, 1) - 1], final=last < len(errors) - 3)


def _order(sizes: Sequence[float], errors: Sequence[float], coarse: int, fine: int) -> float | None:
    if not math.isfinite(errors[coarse] / 2 + errors[fine] / 2) or sizes[coarse] == sizes[fine]:
        return None
    start, end = (math.log(max(abs(errors[i]), 1e-17)) for i in (coarse, fine))
    return (start - end) / math.log(sizes[coarse] / sizes[fine])


def _candidates(
    sizes: Sequence[float],
    errors: Sequence[float],
    orders: list[float],
    last: int,
    expected: float,
    round_off: float,
) -> Iterator[tuple[float, str, float]]:
    """The orders that may speak for a study, whose finest level above round-off is `last`.

    Each comes with how it was taken, and how much of it round-off may have hidden.
    """
    for fine in range(last, len(errors)):  # an error may go on falling cleanly below round-off
        if fine == 1 or orders[fine - 2] >= expected - APPROACH:
            yield orders[fine - 1], "", 0
    # An error that passes through zero dips and recovers, and the orders beside the dip mean
    # nothing. One that has sunk into round-off cannot show more orders. Both are judged end to end.
    has_sunk, has_recovered = last < len(errors) - 1, orders[-1] >= expected / 2
    fine = last + has_sunk
    for coarse in range(fine - 2, max(fine - 5, -1), -1):
        window = errors[coarse : fine + 1]
        if has_sunk or (has_recovered and min(window) < 0 < max(window)):
            why = "sinks into round-off" if has_sunk else "changes sign"
            how = f" over {len(window)} levels, where the error {why},"
            yield _order(sizes, errors, coarse, fine) or 0.0, how, 0
    # There, too, an order is only as sure as its finer error: to a fifth of it, at the worst.
    for fine in range(last, len(errors) if has_sunk else 0):
        share = round_off / max(abs(errors[fine]), 5 * round_off)
        doubt = -math.log(1 - share) / math.log(sizes[fine - 1] / sizes[fine])
        yield orders[fine - 1], f" ± {doubt:.2f}, so close to round-off,", doubt


def _failure(orders: list[float], error: float, expected: float) -> Judgement | None:
    """What the finest orders show to be wrong, if they agree on it."""
    before, order = orders[-2:]
    if abs(order) < 0.1 and abs(before) < 0.3:
        reason = f"the error levels off at {error:.1e}, so the two sides solve different problems"
        return Judgement("fail", reason, order)
    if order < -0.5 and before < -0.5:
        return Judgement("fail", f"the error grows under refinement, to {error:.1e}", order)
    if abs(order - before) < SETTLED and order < expected - SLACK:
        # Two orders may agree by chance on their way up, so climb on until three do, far below.
        steady = len(orders) > 2 and abs(orders[-3] - order) < 2 * SETTLED
        reason = f"the order settles at {order:.2f}, under the {expected:g} of theory"
        return Judgement("fail", reason, order, final=steady and order < expected - 4 * SLACK)
    return None
