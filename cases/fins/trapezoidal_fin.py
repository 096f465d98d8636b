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

    def bessels(order: int, x: Any) -> Any:
        """θ, or for order 1 its slope with z, from scaled functions, which cannot overflow."""
        growing = (
            scipy.special.ive(order, z(x)) * scipy.special.kve(1, z(tip)) * np.exp(z(x) - z(base))
        )
        fading = (
            scipy.special.kve(order, z(x))
            * scipy.special.ive(1, z(tip))
            * np.exp(2 * z(tip) - z(x) - z(base))
        )
        return growing + (-1) ** order * fading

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
    size = excess / bessels(0, base)
    solution = exact.formula(
        problem,
        lambda x: T_ambient + size * bessels(0, x),
        gradient=lambda x: size * bessels(1, x) * z(x) / (2 * x),
    )
    quantities = [
        *rate_and_efficiency("right", "from the base", 2 * width * length, h, excess),
        Quantity("T_tip", "°C", lambda s: s.temperature(tip)),
    ]
    return Model(problem, solution, quantities)
