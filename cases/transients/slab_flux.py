r"""A slab heated by a constant flux.

A plate is insulated at $x = 0$, and from $t = 0$ on absorbs $q''$ at $x = L$. Find the temperature
of each face.

## Assumptions

Constant properties, a uniform start at $T_i$, and no losses. There is therefore no steady state.

## Derivation

Let $\xi = x/L$, $\text{Fo} = \alpha t/L^2$ and $\theta = k\,(T - T_i)/q''L$. In the end a parabola
carries the flux in, and rises at the rate that the energy balance sets. Cosine modes cancel it at
the start:

$$\theta = \text{Fo} + \frac{\xi^2}{2} - \frac16 -
2\sum_{n=1}^\infty \frac{(-1)^n}{n^2\pi^2}\,e^{-n^2\pi^2\text{Fo}}\cos n\pi\xi.$$

Early on that sum is slow. It is quicker to add the half-space's solution to its reflections in the
two faces, with $\operatorname{ierfc} z = \int_z^\infty \operatorname{erfc}$:

$$\theta = 2\sqrt{\text{Fo}}\sum_{n=0}^\infty
\left(\operatorname{ierfc}\frac{2n + 1 - \xi}{2\sqrt{\text{Fo}}} +
\operatorname{ierfc}\frac{2n + 1 + \xi}{2\sqrt{\text{Fo}}}\right).$$
"""

import numpy as np

from verify import (
    Formula,
    HeatFlux,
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


@case("slab-flux", tags=["transient", "wall"])
def slab_flux(
    thickness: float = given(0.02, "m", "L"),
    k: float = given(16, "W/(m K)", "conductivity"),
    density: float = given(8000, "kg/m³"),
    specific_heat: float = given(500, "J/(kg K)"),
    flux: float = given(1e5, "W/m²", "into the right face"),
    T_initial: float = given(20, "°C", "throughout the slab"),
    time: float = given(20, "s", "since the heating began"),
) -> Setup:
    diffusion_time, rise = density * specific_heat * thickness**2 / k, flux * thickness / k

    def theta(x: np.ndarray, t: float) -> np.ndarray:
        """θ, and its slope with ξ."""
        xi, fourier = x / thickness, t / diffusion_time
        if fourier < EARLY:
            return images(1, +1, xi, fourier)
        zeta = (TERMS + 1) * np.pi
        parabola = np.array([fourier + xi**2 / 2 - 1 / 6, xi])
        return parabola + modes(zeta, 2 * (-1) ** TERMS / zeta**2, xi, fourier)

    problem = Problem(
        shapes.wall(thickness),
        Material(k, density, specific_heat),
        [HeatFlux("right", flux)],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    solution = exact.formula(
        problem,
        lambda x, t: T_initial + rise * theta(x, t)[0],
        gradient=lambda x, t: rise / thickness * theta(x, t)[1],
    )
    quantities = [
        Quantity("T_heated", "°C", lambda s: s.temperature(thickness), "at x = L"),
        Quantity("T_insulated", "°C", lambda s: s.temperature(0), "at x = 0"),
        Quantity("energy_gained", "J/m²", lambda s: s.energy_gained(), "q″t", integral=True),
    ]
    fourier = Formula("fourier", "", time / diffusion_time, "αt/L²")
    return Setup([Model(problem, solution, quantities)], formulas=[fourier])
