"""The order at which a ladder of errors falls, with its uncertainty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# How far the order between two levels may lie from that of levels half their size, for want of
# refinement alone. The next term of the error makes this grow in proportion to the size.
DRIFT = 0.1


@dataclass(frozen=True)
class Trend:
    order: float
    doubt: float  # two standard deviations


def observed_orders(sizes: Sequence[float], errors: Sequence[float]) -> list[float | None]:
    """The order between each level and the one before; None for the first, and for a NaN."""
    orders: list[float | None] = [None] * len(errors)
    for i in range(1, len(errors)):
        if math.isfinite(errors[i - 1] / 2 + errors[i] / 2) and sizes[i - 1] != sizes[i]:
            coarse, fine = (math.log(max(abs(error), 1e-17)) for error in errors[i - 1 : i + 1])
            orders[i] = (coarse - fine) / math.log(sizes[i - 1] / sizes[i])
    return orders


def trend(sizes: Sequence[float], errors: Sequence[float], scatter: float = 0.0) -> Trend:
    """The order at the fine end, by generalised least squares on the orders of all the pairs.

    `scatter` is the relative standard deviation of each error. Without any, the finest pair tells
    all. The more there is, the more the coarser pairs count, although they may drift.
    """
    h = np.array(sizes, dtype=float)
    orders = np.array(observed_orders(sizes, errors)[1:], dtype=float)
    # How each pair's order changes with the logarithm of each error.
    slopes = np.diff(np.eye(len(h)), axis=0) / np.diff(np.log(h))[:, None]
    drifts = DRIFT * (h[1:] / h[-1] - 1)
    covariance = scatter**2 * slopes @ slopes.T + np.diag(drifts**2 + 1e-12)
    weights = np.linalg.solve(covariance, np.ones(len(orders)))
    return Trend(float(weights @ orders / weights.sum()), float(2 / np.sqrt(weights.sum())))


def remainders(sizes: Sequence[float], errors: Sequence[float], order: float) -> list[float]:
    """What is left of each error but the first, once a term in h^order is taken out."""
    h = np.array(sizes, dtype=float) / sizes[0]
    with np.errstate(all="ignore"):  # an overflow has no order, and passes nothing
        constants = np.array(errors) / h**order
        left = np.diff(constants) / np.diff(np.log(h)) * h[1:] ** order
    return [float(remainder) for remainder in left]
