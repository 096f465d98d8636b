r"""A radiating wall with k(T), warming up.

A wall takes a heat flux at $x = 0$, and radiates from $x = L$ to a room at 20 °C. Its conductivity
is $k = k_0\,(1 + \beta T)$, with $T$ in °C. Over the duration $\tau$, its temperature is chosen as

$$T = 20\ °\mathrm{C} + A\,e^{t/4\tau - x/L}.$$

## Derivation

The source is what the heat equation then needs:

$$q = \rho c\,\frac{\partial T}{\partial t} - k\,\frac{\partial^2 T}{\partial x^2}
- k_0\beta\left(\frac{\partial T}{\partial x}\right)^2.$$

The radiating face absorbs a flux $G(t)$ that closes its balance,

$$G = \varepsilon\sigma\left[(T + 273.15)^4 - 293.15^4\right] + k\,\frac{\partial T}{\partial x}.$$

The problem is posed in °C on purpose. A solver that raises °C to the fourth power converges to
another answer, and one that takes $k$ from the step before falls to first order in time.
"""

import numpy as np

from verify import HeatFlux, Material, Model, Quantity, Radiation, assumed, case, exact, shapes


@case(
    "manufactured-radiating-wall", tags=["manufactured", "wall", "transient", "nonlinear", "smoke"]
)
def radiating_wall(
    thickness: float = assumed(0.05, "m", "L"),
    k_0: float = assumed(2, "W/(m K)", "conductivity at 0 °C"),
    beta: float = assumed(0.002, "1/K", "β", sign="non-negative"),
    emissivity: float = assumed(0.8, "", "of the right face"),
    amplitude: float = assumed(600, "K", "A", difference=True),
    duration: float = assumed(600, "s", "τ"),
) -> Model:
    solution = exact.manufactured(
        lambda x, t: 20 + amplitude * np.exp(t / (4 * duration) - x / thickness),
        shapes.wall(thickness),
        Material(lambda T: k_0 * (1 + beta * T), density=2500, specific_heat=900),
        [HeatFlux("left"), Radiation("right", emissivity, T_ambient=20)],
        duration=duration,
        scale="°C",
    )
    quantities = [
        Quantity("T_surface", "°C", lambda s: s.temperature(thickness), "of the radiating face"),
        Quantity("energy_gained", "J/m²", lambda s: s.energy_gained(), "by the end", integral=True),
    ]
    return Model(solution.problem, solution, quantities)
