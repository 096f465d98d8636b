"""The orders of an error norm on several grids. Its limit is known to be zero."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from verify.arrays import Array
from verify.result.grids import Convergence, GridConvergence
from verify.study.gci import finest_first, grid_convergence

LEAST_ORDER = 0.25  # below this, a fall cannot be told from scatter
SLOW_ORDER = 0.75
MAY_BE_ROUND_OFF = 1e-11


def error_convergence(sizes: ArrayLike, errors: ArrayLike) -> GridConvergence:
    """Whether errors fall to zero. The uncertainty of the finest grid is its error."""
    h, signed = finest_first(sizes, errors, at_least=3)
    norms, finest = np.abs(signed), float(signed[0])
    grids = list(zip(h, norms, strict=True))
    orders = tuple(_order(coarse, fine) for coarse, fine in pairwise(grids[::-1]))
    fitted = float(np.polyfit(np.log(h), np.log(norms), 1)[0]) if norms.all() else None
    convergence, note = _trend(h, norms, orders)
    if convergence == "divergent" and norms[0] < MAY_BE_ROUND_OFF:
        note += "; errors this small may be round-off, which has no order"
    falls = convergence != "divergent"
    return GridConvergence(
        convergence,
        finest,
        order=orders[-1] if falls else None,
        extrapolated=0.0 if falls else None,
        uncertainty=abs(finest) if falls else None,
        notes=(note,) if note else (),
        orders=orders,
        fitted_order=fitted,
    )


def _order(coarse: tuple[float, float], fine: tuple[float, float]) -> float | None:
    if not (coarse[1] and fine[1]):
        return None
    return (math.log(coarse[1]) - math.log(fine[1])) / math.log(coarse[0] / fine[0])


def _trend(h: Array, norms: Array, orders: tuple[float | None, ...]) -> tuple[Convergence, str]:
    """By the three finest grids, which come first."""
    before, last = orders[-2:]
    if norms[0] == 0:
        note = "the finest error is 0: if it is measured against that grid, it proves nothing"
        return "converged", note if norms.any() else ""
    if last is None or last <= 1e-9:
        return "divergent", "the error does not fall between the two finest grids"
    if before is None or before <= 0:
        overall = _order((h[2], norms[2]), (h[0], norms[0]))
        if overall is None or min(overall, last) < LEAST_ORDER:
            return "divergent", "the error rises and falls, and is hardly smaller in the end"
        return "oscillatory", "the error rises and then falls, so the orders are only a guide"
    limit = grid_convergence(h[:3], norms[:3]).extrapolated
    if limit is not None and limit > norms[0] / 2:
        if last < SLOW_ORDER:
            return "divergent", f"the error levels off near {limit:.3g}, and does not go to zero"
        return "monotone", "the order is falling: a finer grid would show if the error levels off"
    if last < LEAST_ORDER:
        return "divergent", "the error falls too slowly to tell that it goes to zero"
    return "monotone", ""
