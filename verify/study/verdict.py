"""From a ladder of errors to a verdict, with its reason."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from verify.result import Verdict

SLACK = 0.1  # how far under theory an order may lie
APPROACH = 0.5  # the same for the order before it, so that one lucky pair cannot pass
FEWEST_LEVELS = 3  # which give those two orders
SETTLED = 0.03  # two orders this close will not change with further levels


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    reason: str
    order: float | None = None
    final: bool = True  # whether more levels would leave it as it is


def observed_orders(sizes: Sequence[float], errors: Sequence[float]) -> list[float | None]:
    """The order between each level and the one before; None for the first, and for a NaN."""
    orders: list[float | None] = [None] * len(errors)
    for i in range(1, len(errors)):
        if math.isfinite(errors[i - 1] + errors[i]) and sizes[i - 1] != sizes[i]:
            fall = max(errors[i - 1], 1e-17) / max(errors[i], 1e-17)
            orders[i] = math.log(fall) / math.log(sizes[i - 1] / sizes[i])
    return orders


def judge(
    sizes: Sequence[float],
    errors: Sequence[float],
    expected: float,
    tolerance: float,
    round_off: float,
) -> Judgement:
    """Judge errors from coarse to fine against the order from theory and the tolerance."""
    if not all(map(math.isfinite, errors)):
        return Judgement("error", "the error is NaN or infinite, so nothing can be judged")
    if len(errors) < FEWEST_LEVELS:
        reason = f"an order needs {FEWEST_LEVELS} levels to be judged, and there are {len(errors)}"
        return Judgement("inconclusive" if errors else "error", reason, final=False)
    orders = observed_orders(sizes, errors)
    if None in orders[1:]:
        return Judgement("error", "two levels have the same size, so there is no order")
    if max(errors) <= min(round_off, tolerance):
        return Judgement(
            "exact", f"the error is round-off at every level (at most {max(errors):.1e})"
        )
    last = max((i for i, error in enumerate(errors) if error > round_off), default=len(errors) - 1)
    return _by_order(errors, [order or 0.0 for order in orders], last, expected, tolerance)


def _by_order(
    errors: Sequence[float], orders: list[float], last: int, expected: float, tolerance: float
) -> Judgement:
    """`last` is the finest level above round-off. An error may go on falling cleanly below it."""
    finest = errors[-1]
    for i in range(max(last, 1), len(errors)):
        if orders[i] >= expected - SLACK and (i == 1 or orders[i - 1] >= expected - APPROACH):
            found = f"the order is {orders[i]:.2f} against {expected:g} in theory"
            if finest <= tolerance:
                return Judgement(
                    "pass", f"{found}, and the finest error is {finest:.1e}", orders[i]
                )
            reason = (
                f"{found}, but the finest error, {finest:.1e}, is above {tolerance:.0e}: refine"
            )
            return Judgement("fail", reason, orders[i], final=False)
    last = max(last, 1)
    order, before = orders[last], orders[last - 1] if last > 1 else math.nan
    if last == len(errors) - 1 and (reason := _settled_fault(order, before, finest, expected)):
        return Judgement("fail", reason, order)
    seen = ", ".join(f"{order:.2f}" for order in orders[1:][-3:])
    reason = f"the orders ({seen}) have not settled at {expected:g}, so the study is not asymptotic"
    return Judgement("inconclusive", reason, order, final=last < len(errors) - 3)


def _settled_fault(order: float, before: float, error: float, expected: float) -> str:
    if abs(order) < 0.1 and abs(before) < 0.3:
        return f"the error levels off at {error:.1e}, so the two sides solve different problems"
    if order < -0.5 and before < -0.5:
        return f"the error grows under refinement, to {error:.1e}"
    if abs(order - before) < SETTLED and order < expected - SLACK:
        return f"the order settles at {order:.2f}, under the {expected:g} of theory"
    return ""
