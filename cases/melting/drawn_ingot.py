r"""An ingot that freezes as it is drawn from a furnace.

A bar of tin moves at a steady speed $v$ through an insulated zone of length $H$. It enters molten,
at $T_0$, and leaves solid, at $T_1$. Find where the front stands, and the heat that the cold end
has to conduct away.

## Assumptions

A steady state in the furnace's frame, with the same constant properties in both phases.

## Derivation

With the enthalpy $h$, the energy that passes each section, $\rho v h - k\,T'$, is the same
everywhere. With $\ell = \alpha/v$ and the front at $x = s$, each phase therefore has

$$T = A + (T_m - A)\,e^{(x - s)/\ell}.$$

The liquid carries the latent heat too, so the solid's $A$ is $L/c$ above the liquid's. The
temperature at $x = 0$ fixes the liquid's, and that at $x = H$ then fixes $s$.
"""

import numpy as np
import scipy

from verify import (
    FixedTemperature,
    Formula,
    Material,
    Melting,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)

K, DENSITY, SPECIFIC_HEAT = 45, 7200, 240
T_HOT, T_MELT, T_COLD = 280, 232, 150


@case("drawn-ingot", tags=["phase-change", "moving", "nonlinear", "wall", "smoke"])
def drawn_ingot(
    speed: float = given(1e-4, "m/s", "v"),
    length: float = given(0.1, "m", "H"),
    latent_heat: float = given(59e3, "J/kg", "L"),
) -> Setup:
    reach = K / (DENSITY * SPECIFIC_HEAT * speed)

    def levels(front: float) -> tuple[float, float]:
        """A, in the liquid and in the solid."""
        liquid = T_MELT - (T_HOT - T_MELT) / np.expm1(-front / reach)
        return liquid, liquid + latent_heat / SPECIFIC_HEAT

    def too_warm(front: float) -> float:
        solid = levels(front)[1]
        return T_MELT - solid + (solid - T_COLD) * np.exp((front - length) / reach)

    front = scipy.optimize.brentq(too_warm, 1e-9 * length, length, xtol=1e-16 * length)

    def temperature(x: np.ndarray) -> np.ndarray:
        level = np.where(x < front, *levels(front))
        return level + (T_MELT - level) * np.exp((x - front) / reach)

    problem = Problem(
        shapes.wall(length),
        Material(K, DENSITY, SPECIFIC_HEAT, melting=Melting(T_MELT, latent_heat)),
        [FixedTemperature("left", T_HOT), FixedTemperature("right", T_COLD)],
        velocity=speed,
        scale="°C",
    )
    quantities = [
        Quantity("front", "m", lambda s: s.front(), "from the hot end"),
        Quantity("heat_flux", "W/m²", lambda s: s.heat_rate("right"), "conducted", integral=True),
    ]
    return Setup(
        [Model(problem, exact.formula(problem, temperature), quantities, tolerance=1e-3)],
        formulas=[Formula("Pe", "", length / reach, "vH/α")],
    )
