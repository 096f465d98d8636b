r"""A slab that starts to generate heat.

A plate $|x| < L$ is at the temperature $T_s$ of its faces when a uniform source $\dot q$ is
switched on. Find the temperature at its centre, and the heat flux out of a face.

## Assumptions

Constant properties. The faces stay at $T_s$. One half is modelled.

## Derivation

Let $\xi = x/L$, $\text{Fo} = \alpha t/L^2$ and $\theta = k\,(T - T_s)/\dot q L^2$. The steady state
is a parabola, and modes with $\zeta_n = (n + \tfrac12)\pi$ cancel it at the start:

$$\theta = \frac{1 - \xi^2}{2} - 2\sum_{n=0}^\infty \frac{(-1)^n}{\zeta_n^3}\,
e^{-\zeta_n^2\text{Fo}}\cos\zeta_n\xi.$$

Early on it is quicker to let the whole slab warm as $\theta = \text{Fo}$, and take away what each
face and its reflections draw off. With $\text{i}^2\text{erfc}$ for erfc integrated twice,

$$\theta = \text{Fo} - 4\,\text{Fo}\sum_{n=0}^\infty (-1)^n
\left(\text{i}^2\text{erfc}\,\frac{2n + 1 - \xi}{2\sqrt{\text{Fo}}} +
\text{i}^2\text{erfc}\,\frac{2n + 1 + \xi}{2\sqrt{\text{Fo}}}\right).$$
"""

import numpy as np

from verify import (
    FixedTemperature,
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

from ._slab import EARLY, TERMS, images, modes


@case("slab-generation", tags=["transient", "wall", "generation"])
def slab_generation(
    thickness: float = given(0.02, "m", "2L"),
    k: float = given(20, "W/(m K)", "conductivity"),
    density: float = given(8000, "kg/m³"),
    specific_heat: float = given(500, "J/(kg K)"),
    generation: float = given(4e7, "W/m³", "from t = 0 on"),
    T_faces: float = given(50, "°C", "and of the whole slab at the start"),
    time: float = given(6, "s", "since the source was switched on"),
) -> Setup:
    half = thickness / 2
    diffusion_time, rise = density * specific_heat * half**2 / k, generation * half**2 / k

    def theta(x: np.ndarray, t: float) -> np.ndarray:
        """θ, and its slope with ξ."""
        xi, fourier = x / half, t / diffusion_time
        if fourier < EARLY:
            drawn_off, slope = images(2, -1, xi, fourier)
            return np.array([fourier - drawn_off, -slope])
        zeta = (TERMS + 1 / 2) * np.pi
        parabola = np.array([(1 - xi**2) / 2, -xi])
        return parabola - modes(zeta, 2 * (-1) ** TERMS / zeta**3, xi, fourier)

    problem = Problem(
        shapes.mirrored(shapes.wall(half), "x"),
        Material(k, density, specific_heat, generation),
        [FixedTemperature("right", T_faces)],
        T_initial=T_faces,
        duration=time,
        scale="°C",
    )
    solution = exact.formula(
        problem,
        lambda x, t: T_faces + rise * theta(x, t)[0],
        gradient=lambda x, t: rise / half * theta(x, t)[1],
    )
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0), "at x = 0"),
        Quantity(
            "heat_flux", "W/m²", lambda s: s.heat_rate("right") / 2, "out of a face", integral=True
        ),
        Quantity("energy_gained", "J/m²", lambda s: s.energy_gained(), integral=True),
    ]
    fourier = Formula("fourier", "", time / diffusion_time, "αt/L²")
    return Setup([Model(problem, solution, quantities)], formulas=[fourier])
