r"""A wall with a contact, a gap, a mass and a varying heat capacity.

Three layers, each of thickness $d$, warm up together. The first meets the second through a contact
whose resistance falls with the temperature, and the second radiates to the third across a gap. A
lumped mass sits on the right face, where air cools it. The specific heat rises with the temperature,
and the density with $x$. Over the duration $\tau$, layer $n = 0, 1, 2$ is given the temperature

$$T = 300\ \mathrm{K} + A\,(1 - n/4)\,e^{t/2\tau - x/3d}.$$

## Derivation

The source in each layer is what the heat equation then needs. A heater at each joint, and a flux
that the mass absorbs, close the balances there. The temperature jumps at both joints, so a solver
that takes the wrong temperature in either law converges to another answer.
"""

from collections.abc import Callable

import numpy as np

from verify import (
    Contact,
    Convection,
    FixedTemperature,
    Gap,
    LumpedMass,
    Material,
    Model,
    Quantity,
    assumed,
    case,
    exact,
    shapes,
)

TAGS = ["manufactured", "wall", "transient", "nonlinear", "contact", "gap", "lumped-mass", "smoke"]
LAYERS, THICKNESS = ("first", "second", "third"), 0.02


@case("manufactured-jointed-wall", tags=TAGS)
def jointed_wall(
    k: float = assumed(5, "W/(m K)"),
    amplitude: float = assumed(400, "K", "A", difference=True, sign="positive"),
    duration: float = assumed(600, "s", "τ"),
) -> Model:
    def temperature(n: int) -> Callable:
        size = amplitude * (1 - n / 4)
        return lambda x, t: 300 + size * np.exp(t / (2 * duration) - x / (3 * THICKNESS))

    solution = exact.manufactured(
        {layer: temperature(n) for n, layer in enumerate(LAYERS)},
        shapes.wall(dict.fromkeys(LAYERS, THICKNESS)),
        Material(k, density=lambda x: 2000 + 500 * x / THICKNESS, specific_heat=lambda T: 500 + T),
        [FixedTemperature("left"), Convection("right", 25, 300), LumpedMass("right", 40_000)],
        interfaces=[Contact("first", "second", lambda T: 2 / T), Gap("second", "third", 0.9, 0.6)],
        duration=duration,
    )
    quantities = [
        Quantity("T_mass", "K", lambda s: s.temperature(3 * THICKNESS)),
        Quantity("energy_gained", "J/m²", lambda s: s.energy_gained(), "by the end", integral=True),
    ]
    return Model(solution.problem, solution, quantities)
