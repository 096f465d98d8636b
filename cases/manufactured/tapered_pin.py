r"""A tapered pin fin.

A pin narrows from the diameter $D$ at its held base to $D/2$ at its tip, so that
$d = D\,(1 - x/2L)$. A fluid at 300 K cools its side and its tip. Its temperature is chosen as

$$T = 300\ \mathrm{K} + A\,e^{-x/L}.$$

## Assumptions

Fin theory: each section has one temperature. The taper is slight, so the side has the area $\pi d$
for each unit of length.

## Derivation

With the section $S = \pi d^2/4$ and the perimeter $P = \pi d$, the fin equation needs the source

$$q = \frac{hP}{S}\,\theta - \frac{k}{S}\frac{d}{dx}\left(S\frac{d\theta}{dx}\right)
= \left(\frac{4h}{d} - \frac{k}{L^2} - \frac{kD}{L^2 d}\right)\theta,$$

where $\theta = T - 300\ \mathrm{K}$. The last term comes from the change of section, and a solver
that leaves $S$ outside the derivative misses it. The tip absorbs whatever flux closes its balance.
"""

import numpy as np

from verify import (
    Convection,
    FixedTemperature,
    Material,
    Model,
    Quantity,
    assumed,
    case,
    exact,
    shapes,
)


@case("manufactured-tapered-pin", tags=["manufactured", "fin"])
def tapered_pin(
    length: float = assumed(0.08, "m", "L"),
    diameter: float = assumed(0.008, "m", "D"),
    k: float = assumed(200, "W/(m K)", "conductivity"),
    h: float = assumed(150, "W/(m² K)", "on the side and the tip"),
    amplitude: float = assumed(60, "K", "A", difference=True),
) -> Model:
    def d(x: np.ndarray) -> np.ndarray:
        return diameter * (1 - x / (2 * length))

    solution = exact.manufactured(
        lambda x: 300 + amplitude * np.exp(-x / length),
        shapes.fin(length, area=lambda x: np.pi * d(x) ** 2 / 4, perimeter=lambda x: np.pi * d(x)),
        Material(k),
        [FixedTemperature("left"), Convection("side", h, 300), Convection("right", h, 300)],
    )
    quantities = [
        Quantity("T_tip", "K", lambda s: s.temperature(length), "at x = L"),
        Quantity("heat_rate", "W", lambda s: -s.heat_rate("left"), "in at the base", integral=True),
    ]
    return Model(solution.problem, solution, quantities)
