"""The two sums that describe a slab: modes, quick at late times, and images, quick early on.

Both are for 0 ≤ ξ ≤ 1, even about ξ = 0, and return a value and its slope with ξ.
"""

import numpy as np

from ._half_space import ierfc

EARLY = 0.1  # the Fourier number below which the images are summed, and above which the modes
TERMS = np.arange(8)  # either sum's ninth term is then below 1e-27


def modes(zeta: np.ndarray, weights: np.ndarray, xi: np.ndarray, fourier: float) -> np.ndarray:
    """Σ weight exp(−ζ² Fo) cos ζξ."""
    amplitudes, phases = weights * np.exp(-(zeta**2) * fourier), np.outer(xi, zeta)
    return np.array([np.cos(phases) @ amplitudes, -np.sin(phases) @ (zeta * amplitudes)])


def images(order: int, sign: int, xi: np.ndarray, fourier: float) -> np.ndarray:
    """Half-space solutions iⁿerfc from ξ = ±1, ±3, ...; each echo is `sign` times the last."""
    faces, signs = 2 * TERMS[:, None] + 1, sign**TERMS
    spread = 2 * np.sqrt(fourier)
    near, far = (faces - xi) / spread, (faces + xi) / spread
    value = signs @ (ierfc(order, near) + ierfc(order, far))
    slope = signs @ (ierfc(order - 1, near) - ierfc(order - 1, far)) / spread
    return spread**order * np.array([value, slope])
