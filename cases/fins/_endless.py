"""Where to cut off a rod that has no end."""

import numpy as np


def far_enough(diameter: float, k: float, h: float) -> float:
    """Thirty decay lengths, beyond which 1e-13 of the excess temperature is left.

    A thick rod decays more slowly than 1/m says, but by less than the second term allows for.
    """
    return 30 * float(np.sqrt(k * diameter / (4 * h) + (diameter / 4.8) ** 2))
