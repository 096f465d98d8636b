"""What the solutions for endless bodies share."""

import numpy as np
import scipy


def far_enough(diffusivity: float, time: float) -> float:
    """The depth 12 √(αt), where a step at the surface has shrunk to erfc 6 = 2e-17 of itself."""
    return 12 * float(np.sqrt(diffusivity * time))


def ierfc(order: int, z: np.ndarray) -> np.ndarray:
    """erfc, integrated `order` times from z to infinity. Order −1 is minus the slope of erfc."""
    before, value = 2 / np.sqrt(np.pi) * np.exp(-(z**2)), scipy.special.erfc(z)
    for n in range(1, order + 1):
        before, value = value, (before / 2 - z * value) / n
    return np.asarray(before if order < 0 else value)
