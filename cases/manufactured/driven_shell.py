r"""A spherical shell whose boundary data varies in time.

The inner face of a shell, at $r = R/2$, follows a held temperature. Outside, a fluid at
$T_\infty = 300\ \mathrm{K} + A\sin(t/\tau)$ cools it with the coefficient $h = h_0\,(1 + t/4\tau)$.
Over the duration $\tau$, its temperature is chosen as

$$T = 300\ \mathrm{K} + A\,\frac{R}{r}\left[2 + \sin\left(\frac{t}{2\tau} - \frac{r}{R}\right)\right].$$

## Derivation

In a sphere $\nabla^2 T = \frac{1}{r}\frac{\partial^2 (rT)}{\partial r^2}$. With the phase
$\varphi = t/2\tau - r/R$, the source is therefore

$$q = \frac{AR}{r}\left(\frac{\rho c}{2\tau}\cos\varphi + \frac{k}{R^2}\sin\varphi\right).$$

The outer face absorbs whatever flux closes its balance. The source, the held temperature, $h$ and
$T_\infty$ all change, so a scheme that reads any of them at the wrong time falls to first order.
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


@case("manufactured-driven-shell", tags=["manufactured", "sphere", "transient"])
def driven_shell(
    radius: float = assumed(0.1, "m", "R"),
    k: float = assumed(15, "W/(m K)", "conductivity"),
    h_0: float = assumed(200, "W/(m² K)", "outside, at the start"),
    amplitude: float = assumed(25, "K", "A", difference=True),
    duration: float = assumed(200, "s", "τ"),
) -> Model:
    fluid = Convection(
        "outer",
        h=lambda t: h_0 * (1 + t / duration / 4),
        T_ambient=lambda t: 300 + amplitude * np.sin(t / duration),
    )
    solution = exact.manufactured(
        lambda r, t: 300 + amplitude * radius / r * (2 + np.sin(t / duration / 2 - r / radius)),
        shapes.sphere(radius / 2, start=radius / 2),
        Material(k, density=8000, specific_heat=500),
        [FixedTemperature("inner"), fluid],
        duration=duration,
    )
    quantities = [
        Quantity("T_surface", "K", lambda s: s.temperature(radius), "of the outer face"),
        Quantity("heat_rate", "W", lambda s: -s.heat_rate("inner"), "in at R/2", integral=True),
    ]
    return Model(solution.problem, solution, quantities)
