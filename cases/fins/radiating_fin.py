r"""A fin that radiates to space.

A round rod stands on a hot base at $x = 0$, and loses heat by radiation alone. Find its heat rate,
its efficiency and the temperature of its tip.

## Assumptions

Steady conduction with constant $k$, one temperature across each section, and an insulated tip. The
surface is grey, and sees only surroundings at 0 K.

## Derivation

The energy balance is $kA\,T'' = \varepsilon\sigma P\,T^4$. Multiply it by $T'$, and integrate from
the tip, where $T = T_L$ and $T' = 0$:

$$T'^2 = \frac{m^2}{T_b^3}\,(T^5 - T_L^5), \qquad m^2 = \frac{2\varepsilon\sigma P\,T_b^3}{5kA}.$$

With $w = (T_L/T)^5$, the second integration gives an incomplete beta function:

$$5m\,(L - x)\,w_b^{3/10} = \int_w^1 u^{-7/10}\,(1 - u)^{-1/2}\,du.$$

At the base, $x = 0$, this is one equation for $w_b$, and so for $T_L$. Its inverse is the profile.
The heat rate is $q = kAm\,T_b\sqrt{1 - w_b}$, and the efficiency $q/\varepsilon\sigma PL\,T_b^4$.
"""

import numpy as np
import scipy

from verify import (
    STEFAN_BOLTZMANN,
    FixedTemperature,
    Focus,
    Formula,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    Radiation,
    Setup,
    case,
    exact,
    given,
    shapes,
)


@case("radiating-fin", tags=["fin", "radiation", "nonlinear"])
def radiating_fin(
    diameter: float = given(0.01, "m", "of the rod"),
    length: float = given(0.2, "m", "L"),
    k: float = given(120, "W/(m K)", "conductivity"),
    emissivity: float = given(0.85, "", "of the side"),
    T_base: float = given(600, "K", "at x = 0"),
) -> Setup:
    if T_base == 0:
        raise InputError("T_base = 0 K leaves the fin nothing to radiate")
    emitted = emissivity * STEFAN_BOLTZMANN * T_base**4
    m = np.sqrt(8 * emitted / (5 * k * diameter * T_base))
    whole = scipy.special.beta(0.3, 0.5)  # the derivation's integral, from w = 0

    def w(share: np.ndarray | float) -> np.ndarray:
        """The lower limit at which the integral is this share of the whole."""
        return np.asarray(scipy.special.betainccinv(0.3, 0.5, share))

    at_base = scipy.optimize.brentq(
        lambda share: share * whole - 5 * m * length * w(share) ** 0.3, 0, 1, xtol=1e-300
    )

    def temperature(x: np.ndarray) -> np.ndarray:
        return T_base * (w(at_base) / w(at_base * np.abs(1 - x / length))) ** 0.2

    def gradient(x: np.ndarray) -> np.ndarray:
        # This is 1 − w. Found by subtraction, it would lose its digits near the tip.
        rest = scipy.special.betaincinv(0.5, 0.3, at_base * np.abs(1 - x / length))
        return -m * T_base * (temperature(x) / T_base) ** 2.5 * np.sqrt(rest)

    problem = Problem(
        shapes.pin(length, diameter=diameter, focus=[Focus("x", 0, 1 / m)]),
        Material(k),
        [FixedTemperature("left", T_base), Radiation("side", emissivity, 0)],
    )
    ideal = np.pi * diameter * length * emitted
    quantities = [
        Quantity("heat_rate", "W", lambda s: -s.heat_rate("left"), "from the base", integral=True),
        Quantity("efficiency", "", lambda s: -s.heat_rate("left") / ideal, integral=True),
        Quantity("T_tip", "K", lambda s: s.temperature(length), "at x = L"),
    ]
    model = Model(problem, exact.formula(problem, temperature, gradient=gradient), quantities)
    return Setup([model], formulas=[Formula("mL", "", m * length, "L √(2εσPT³/5kA)")])
