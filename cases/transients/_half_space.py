"""What the solutions for endless bodies share."""

from collections.abc import Callable

import numpy as np
import scipy

from verify import Quantity

# From η = depth/2√(αt) and √(αt) to the rise T − T_initial and its slope with η.
Profile = Callable[[np.ndarray, float], tuple[np.ndarray, np.ndarray]]


def far_enough(diffusivity: float, time: float) -> float:
    """The depth 12 √(αt), where a step at the surface has shrunk to erfc 6 = 2e-17 of itself."""
    return 12 * float(np.sqrt(diffusivity * time))


def ierfc(order: int, z: np.ndarray) -> np.ndarray:
    """erfc, integrated `order` times from z to infinity. Order −1 is minus the slope of erfc."""
    before, value = 2 / np.sqrt(np.pi) * np.exp(-(z**2)), scipy.special.erfc(z)
    for n in range(1, order + 1):
        before, value = value, (before / 2 - z * value) / n
    return np.asarray(before if order < 0 else value)


def held_surface(step: float) -> Profile:
    """Under a surface whose temperature has risen by `step`, the rise is step × erfc η."""
    return lambda eta, reach: (step * ierfc(0, eta), -step * ierfc(-1, eta))


def in_x_and_t(
    profile: Profile, T_initial: float, diffusivity: float, side: int = 1
) -> tuple[Callable, Callable]:
    """The temperature and its gradient, in a body that fills x > 0, or x < 0 if `side` is −1."""

    def temperature(x: np.ndarray, t: float) -> np.ndarray:
        reach = np.sqrt(diffusivity * t)
        rise, _ = profile(side * x / (2 * reach), reach)
        return T_initial + rise

    def gradient(x: np.ndarray, t: float) -> np.ndarray:
        reach = np.sqrt(diffusivity * t)
        _, slope = profile(side * x / (2 * reach), reach)
        return side * slope / (2 * reach)

    return temperature, gradient


def probe_and_flux(depth: float) -> list[Quantity]:
    """The temperature at a depth, and the heat flux in through the surface."""
    return [
        Quantity("T_probe", "°C", lambda s: s.temperature(depth), "at the probe"),
        Quantity("heat_flux", "W/m²", lambda s: -s.heat_rate("left"), "inwards", integral=True),
    ]
