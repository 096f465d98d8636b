r"""A warming ring, with variation along its axis.

A short, thick tube is held at its bore, takes a heat flux at the bottom, and is cooled on the top
and outside. Over the duration $\tau$, its temperature is chosen as

$$T = 300\ \mathrm{K} + A\left(1 + \frac{t}{\tau}\right)\left(2 + \sin\frac{r + z}{R}\right).$$

## Derivation

The source is what the heat equation then needs, and each boundary gets the data that $T$ gives it:

$$q = \rho c\,\frac{\partial T}{\partial t}
- \frac{k}{r}\frac{\partial}{\partial r}\left(r\frac{\partial T}{\partial r}\right)
- k\,\frac{\partial^2 T}{\partial z^2}.$$

Every term of the weak form has the weight $2\pi r$, but a profile such as $\ln r$ tests it in the
radial term alone. Here conduction along $z$, the source, storage, the flux and convection are all
of a size, and each acts over a range of radii, so a weight that is missing from any one shows.
$T$ is linear in time, which leaves the error in space to be seen alone.
"""

import numpy as np

from verify import (
    Convection,
    FixedTemperature,
    HeatFlux,
    Material,
    Model,
    Quantity,
    assumed,
    case,
    exact,
    shapes,
)


@case("manufactured-axisymmetric", tags=["manufactured", "axisymmetric", "transient", "smoke"])
def axisymmetric(
    radius: float = assumed(0.05, "m", "R, and the length; the bore's radius is R/4"),
    k: float = assumed(15, "W/(m K)", "conductivity"),
    h: float = assumed(400, "W/(m² K)", "on the top and outside"),
    amplitude: float = assumed(20, "K", "A", difference=True),
    duration: float = assumed(300, "s", "τ"),
) -> Model:
    solution = exact.manufactured(
        lambda r, z, t: 300 + amplitude * (1 + t / duration) * (2 + np.sin((r + z) / radius)),
        shapes.rod(radius, radius, start=radius / 4),
        Material(k, density=8000, specific_heat=500),
        [
            FixedTemperature("inner"),
            HeatFlux("bottom"),
            Convection("top", h, 300),
            Convection("outer", h, 300),
        ],
        duration=duration,
    )
    middle = 5 * radius / 8, radius / 2
    quantities = [
        Quantity("T_middle", "K", lambda s: s.temperature(*middle), "of the section"),
        Quantity("energy_gained", "J", lambda s: s.energy_gained(), "by the end", integral=True),
    ]
    return Model(solution.problem, solution, quantities, elements=("P1", "Q2"), refine_time=False)
