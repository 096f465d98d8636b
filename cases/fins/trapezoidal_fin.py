r"""A trapezoidal fin.

A straight fin of width $w$ tapers from its base to a blunt tip, which is insulated. Find its heat
rate and efficiency.

## Assumptions

Steady conduction with constant $k$ and $h$, and one temperature across the thickness. The fin is
slender and wide, so its perimeter is $2w$. $x$ runs from where its two faces would meet.

## Derivation

The thickness is $sx$, with the taper $s$. With $\theta = T - T_\infty$, the balance is
$(x\theta')' = (2h/ks)\,\theta$, which $z = \sqrt{8hx/ks}$ turns into the modified Bessel equation.
The fin does not reach $x = 0$, so both of its solutions count. No heat leaves the tip, at $z_t$, if

$$\theta \propto I_0(z)\,K_1(z_t) + K_0(z)\,I_1(z_t).$$
"""

from typing import Any

import numpy as np
import scipy

from verify import (
    Convection,
    FixedTemperature,
    Focus,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

from ._efficiency import rate_and_efficiency


@case("trapezoidal-fin", tags=["fin", "variable-section"])
def trapezoidal_fin(
    length: float = given(0.05, "m"),
    base_thickness: float = given(0.006, "m"),
    tip_thickness: float = given(0.0015, "m"),
    width: float = given(0.5, "m", "w"),
    k: float = given(30, "W/(m K)"),
    h: float = given(100, "W/(m² K)", "on both faces"),
    T_base: float = given(150, "°C"),
    T_ambient: float = given(25, "°C"),
) -> Model:
    if tip_thickness >= base_thickness:
        raise InputError("the tip_thickness must be less than the base_thickness")
    taper, excess = (base_thickness - tip_thickness) / length, T_base - T_ambient
    tip, base = tip_thickness / taper, base_thickness / taper

    def z(x: Any) -> Any:
        return np.sqrt(8 * h * x / (k * taper))

    def terms(order: int, x: Any) -> tuple[Any, Any]:
        """Iₙ(z) K₁(z_t) and Kₙ(z) I₁(z_t), scaled alike so as not to overflow."""
        ive, kve = scipy.special.ive, scipy.special.kve
        growing = ive(order, z(x)) * kve(1, z(tip)) * np.exp(z(x) - z(base))
        fading = kve(order, z(x)) * ive(1, z(tip)) * np.exp(2 * z(tip) - z(x) - z(base))
        return growing, fading

    size = excess / sum(terms(0, base))

    def temperature(x: np.ndarray) -> np.ndarray:
        growing, fading = terms(0, x)
        return T_ambient + size * (growing + fading)

    def gradient(x: np.ndarray) -> np.ndarray:
        growing, fading = terms(1, x)
        return size * (growing - fading) * z(x) / (2 * x)

    problem = Problem(
        shapes.fin(
            length,
            area=lambda x: width * taper * x,
            perimeter=2 * width,
            start=tip,
            focus=[Focus("x", tip, tip)],
        ),
        Material(k),
        [FixedTemperature("right", T_base), Convection("side", h, T_ambient)],
        scale="°C",
    )
    quantities = [
        *rate_and_efficiency("right", "from the base", 2 * width * length, h, excess),
        Quantity("T_tip", "°C", lambda s: s.temperature(tip)),
    ]
    return Model(problem, exact.formula(problem, temperature, gradient=gradient), quantities)
