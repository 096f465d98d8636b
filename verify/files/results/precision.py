"""How finely numbers were stored, judged from the numbers themselves.

The type alone does not tell: OpenFOAM prints six digits and then converts them to binary.
Too coarse a guess would excuse a real error, so round numbers such as 300 or 0.125 prove nothing.
"""

import numpy as np

from verify.arrays import Array
from verify.files.dataset import Numbers

SINGLE, DOUBLE = 2.0**-24, 2.0**-53
FEWEST_DIGITS = 5  # ANSYS and ParaView print five; shorter numbers count as exact
MOST_DIGITS = 14  # more cannot be told from a double's own round-off


def printed(digits: int) -> float:
    """The relative round-off of so many significant digits."""
    return 0.5 * 10.0 ** (1 - digits)


def round_off(numbers: Numbers) -> float:
    sizes = np.abs(numbers.astype(float).ravel())
    sizes = sizes[(sizes > 1e-30) & (sizes < 1e30)]
    if numbers.dtype == np.float32 or _were_single(sizes, 0.0):
        return SINGLE + _printing(sizes, SINGLE, most=6)
    printing = _printing(sizes, DOUBLE, MOST_DIGITS)
    if printing < SINGLE / 10 and _were_single(sizes, printing or printed(MOST_DIGITS + 1)):
        return SINGLE + printing
    return max(printing, DOUBLE)


def rounding(numbers: Array, relative: float) -> float:
    """The most that storing has moved any number. Six digits move 999 no more than they do 100."""
    largest = float(np.abs(numbers).max())
    for digits in range(FEWEST_DIGITS, MOST_DIGITS + 1):
        for binary in (0, SINGLE):
            if largest and relative == binary + printed(digits):
                return float(binary * largest + printed(digits) * 10 ** np.floor(np.log10(largest)))
    return relative * largest


def _were_single(sizes: Array, slack: float) -> bool:
    """Whether doubles are all singles, and need a single's last bits."""
    singles = sizes.astype(np.float32)
    close = np.abs(singles - sizes) <= slack * sizes
    return bool(close.all() and np.any(singles.view(np.uint32) & 0b11))


def _printing(sizes: Array, stored: float, most: int) -> float:
    """The round-off of the fewest digits that hold every number, or 0 if none shows."""
    mantissas = sizes / 10.0 ** np.floor(np.log10(sizes))
    slack = stored + 6 * DOUBLE  # the scaling rounds too
    for digits in range(FEWEST_DIGITS, most + 1):
        scale = 10.0 ** (digits - 1)
        # A glance at the first few spares most of the work.
        if _whole(mantissas[:100] * scale, slack) and _whole(mantissas * scale, slack):
            # An exact fraction such as 1/64 ends in 5; a rounded number ends in anything.
            return printed(digits) if np.any(np.rint(mantissas * scale) % 5) else 0.0
    return 0.0


def _whole(numbers: Array, slack: float) -> bool:
    return bool(np.all(np.abs(numbers - np.rint(numbers)) <= slack * numbers))
