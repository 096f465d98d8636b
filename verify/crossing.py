"""The first time at which a function of time changes its sign."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np
import scipy

from verify.arrays import Array

Bracket = tuple[float, float]


def first_crossing(excess: Callable[[float], float], start: float, times: Array) -> Bracket | None:
    """Two times with the first zero between them. `start` is the value at the time 0.

    It is sought before the `times`, among them and then beyond them, and on each hump that comes
    near enough to hide one between two samples.
    """
    before = now = float(times[0])
    if start * excess(now) < 0:
        for earlier in now / 4.0 ** np.arange(1, 20):
            if excess(earlier) * excess(now) <= 0:
                return earlier, 4 * earlier
    for later in chain(times[1:].tolist(), _beyond(float(times[-1]))):
        if excess(now) * excess(later) <= 0:
            return now, later
        gaps = [abs(excess(time)) for time in (before, now, later)]
        if gaps[0] > gaps[1] < gaps[2] and gaps[1] < 4 * (max(gaps) - gaps[1]):
            top = _nearest(excess, before, later)
            if excess(top) * excess(before) <= 0:
                return before, top
        before, now = now, later
    return None


def _beyond(end: float) -> Iterator[float]:
    """First just past the end, where an answer that was meant to lie on it may have landed."""
    yield from end * (1 + 4.0 ** np.arange(-7, -1))
    yield from end * 2 ** np.arange(0.25, 4, 0.25)
    yield from end * 2.0 ** np.arange(4, 40)


def _nearest(excess: Callable[[float], float], low: float, high: float) -> float:
    side = np.sign(excess(low))
    found = scipy.optimize.minimize_scalar(
        lambda time: side * excess(time), bounds=(low, high), options={"xatol": 1e-7 * (high - low)}
    )
    return float(found.x)
