"""Richardson's extrapolation, from values on a ladder to their limit."""

import math
from collections.abc import Sequence


def remaining(change: float, ratio: float, order: float) -> float:
    """How much further a value will move, if refining by `ratio` has just moved it by `change`."""
    decay = -order * math.log(ratio)  # change / (ratio^order − 1), safe from overflow
    return change * math.exp(decay) / -math.expm1(decay) if decay else math.nan


def extrapolated(coarse: tuple[float, float], fine: tuple[float, float], order: float) -> float:
    """The limit, from a size and a value at each of two levels."""
    return float(fine[1] + remaining(fine[1] - coarse[1], coarse[0] / fine[0], order))


def lasting(sizes: Sequence[float], values: Sequence[float], order: float) -> float | None:
    """What refinement would leave of the values, if the last levels agree that it is not zero."""
    if len(values) == 1:
        return values[0]
    sized = list(zip(sizes, values, strict=True))
    limit = extrapolated(sized[-2], sized[-1], order)
    earlier = extrapolated(sized[-3], sized[-2], order) if len(sized) > 2 else math.inf
    change = min(abs(limit - earlier), abs(values[-1] - values[-2]))
    return limit if change < 0.2 * min(sizes[-2] / sizes[-1] - 1, 1) * abs(limit) else None
