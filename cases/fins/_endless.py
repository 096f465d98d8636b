"""Where to cut off a rod that has no end."""

import numpy as np


def far_enough(diameter: float, k: float, h: float) -> float:
    """Thirty decay lengths, beyond which 1e-13 of the excess temperature is left.

    The length is 1/m in a thin rod. In a thick one it tends to R/2.4, which the second term adds.
    """
    return 30 * float(np.sqrt(k * diameter / (4 * h) + (diameter / 4.8) ** 2))
