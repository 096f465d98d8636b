"""Derivatives by differences, each with a bound on its own error."""

from collections.abc import Callable

import numpy as np

from verify.arrays import Array, Indices

OFFSETS = np.arange(-3.0, 4.0)
SLOPE = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60
# The fifth and sixth differences, which are small only if the step resolves the function.
ROUGHNESS = np.array([[-1, 4, -5, 0, 5, -4, 1], [1, -6, 15, -20, 15, -6, 1]]) / 30
GOOD_ENOUGH = 1e-6
ROUNDS = 7


def slopes(
    values: Callable[[Array, Indices], Array], at: Array, reach: Array, noise: Array
) -> tuple[Array, Array]:
    """The slopes of some functions at many places, and their errors, each by (function, place).

    `values(offsets, which)` gives them by (function, offset, place) round the chosen places.
    Steps start from a share of `reach`, and shrink until the functions' `noise` forbids it.
    """
    best, doubt = np.full(noise.shape, np.nan), np.full(noise.shape, np.inf)
    which, step = np.arange(len(at)), reach / 24
    for _ in range(ROUNDS):
        h = step[which]
        found = values(np.outer(OFFSETS, h), which)
        found = found - found[:, [3]]
        slope, rough = SLOPE @ found / h, np.abs(ROUGHNESS @ found).sum(axis=1) / h
        rounding = 4 * np.spacing(np.abs(at[which])) * np.abs(slope)
        blur = 2 * (noise[:, which] + rounding) / h
        is_better = ~(rough + blur >= doubt[:, which])  # so is a NaN, which must not be lost
        best[:, which] = np.where(is_better, slope, best[:, which])
        doubt[:, which] = np.where(is_better, rough + blur, doubt[:, which])
        which = which[(rough > 5 * blur + GOOD_ENOUGH * np.abs(slope)).any(axis=0)]
        if not which.size:
            break
        step = step / 6
    return best, 3 * doubt
