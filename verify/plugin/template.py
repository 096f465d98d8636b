r"""A wall with a source that fades with depth.

The face $x = 0$ is insulated, and the face $x = L$ is held at $T_s$. Heat is generated at the rate
$\dot q \cos(\pi x / 2L)$.

## Derivation

Integrating $k T'' + \dot q \cos(\pi x / 2L) = 0$ twice, with $T'(0) = 0$ and $T(L) = T_s$, gives

$$T = T_s + \frac{4 \dot q L^2}{\pi^2 k} \cos\frac{\pi x}{2L}.$$
"""

import numpy as np

from verify import FixedTemperature, Material, Model, Problem, Quantity, case, exact, given, shapes


@case("my-case", tags=["wall"])
def heated_wall(
    thickness: float = given(0.05, "m"),
    k: float = given(20, "W/(m K)", "conductivity"),
    generation: float = given(1e6, "W/m³", "at the insulated face"),
    T_surface: float = given(25, "°C"),
) -> Model:
    wavenumber = np.pi / (2 * thickness)
    problem = Problem(
        shapes.wall(thickness),
        Material(k, generation=lambda x: generation * np.cos(wavenumber * x)),
        [FixedTemperature("right", T_surface)],
        scale="°C",
    )
    rise = generation / (k * wavenumber**2)
    solution = exact.formula(problem, lambda x: T_surface + rise * np.cos(wavenumber * x))
    quantities = [
        Quantity("T_insulated", "°C", lambda s: s.temperature(0)),
        Quantity("heat_flux", "W/m²", lambda s: s.heat_rate("right"), integral=True),
    ]
    return Model(problem, solution, quantities)
