r"""A wire that cools on its way from a die.

A copper wire leaves a die at $T_0$, and runs at the speed $v$ through air to a spool. Find its
temperature there, and the heat that it gives to the air.

## Assumptions

A steady state in the frame of the die, with constant properties and one temperature across the
wire. No heat is conducted into the spool, though the wire carries heat into it.

## Derivation

With $\theta = T - T_\infty$ and $m^2 = 4h/kD$, the balance is
$\theta'' - (v/\alpha)\,\theta' - m^2\theta = 0$. Its two rates are

$$\mu_\pm = \frac{v}{2\alpha} \pm \sqrt{\frac{v^2}{4\alpha^2} + m^2},$$

and with $\theta' = 0$ at $x = L$,

$$\theta \propto e^{\mu_- x} - \frac{\mu_-}{\mu_+}\,e^{\mu_- L + \mu_+ (x - L)}.$$

The second term is a thin layer at the spool, so the cells are crowded there.
"""

from typing import Any

import numpy as np

from verify import (
    Convection,
    FixedTemperature,
    Focus,
    Formula,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)

K, DENSITY, SPECIFIC_HEAT = 390, 8900, 385


@case("drawn-wire", tags=["fin", "moving"])
def drawn_wire(
    speed: float = given(0.01, "m/s", "v"),
    length: float = given(0.5, "m", "L"),
    diameter: float = given(0.002, "m", "D"),
    h: float = given(50, "W/(m² K)"),
    T_die: float = given(400, "°C", "T₀"),
    T_air: float = given(25, "°C"),
) -> Setup:
    drift, m = speed * DENSITY * SPECIFIC_HEAT / (2 * K), np.sqrt(4 * h / (K * diameter))
    rising = drift + np.hypot(drift, m)
    falling = -(m**2) / rising

    def shape(x: Any) -> Any:
        layer = np.exp(falling * length + rising * (x - length))
        return np.exp(falling * x) - falling / rising * layer

    ends = [Focus("x", 0, -1 / falling), Focus("x", length, 1 / rising)]
    problem = Problem(
        shapes.pin(length, diameter=diameter, focus=ends),
        Material(K, DENSITY, SPECIFIC_HEAT),
        [FixedTemperature("left", T_die), Convection("side", h, T_air)],
        velocity=speed,
        scale="°C",
    )
    quantities = [
        Quantity("T_spool", "°C", lambda s: s.temperature(length)),
        Quantity("heat_rate", "W", lambda s: s.heat_rate("side"), "to the air", integral=True),
    ]
    solution = exact.formula(problem, lambda x: T_air + (T_die - T_air) * shape(x) / shape(0.0))
    return Setup(
        [Model(problem, solution, quantities)],
        formulas=[Formula("Pe", "", 2 * drift * length, "vL/α")],
    )
