r"""Ground that freezes round a pipe.

A pipe of brine draws $q'$ watts from each metre of wet ground, to make a wall of ice for a shaft.
Find the radius of the frozen ground after ten days.

## Assumptions

Frozen and wet ground have the same constant properties. The pipe stands for a line: its surface
passes the heat that a line sink would draw through that radius, and the study starts from the
sink's own field after one day.

## Derivation

With $\eta^2 = r^2/4\alpha t$, the front stays at $\eta = \lambda$. Inside and outside it,

$$T = T_m - \frac{q'}{4\pi k}\left[E_1(\eta^2) - E_1(\lambda^2)\right], \qquad
T = T_i - (T_i - T_m)\,\frac{E_1(\eta^2)}{E_1(\lambda^2)}.$$

The balance at the front fixes $\lambda$:

$$\left[\frac{q'}{4\pi} - \frac{k\,(T_i - T_m)}{E_1(\lambda^2)}\right]e^{-\lambda^2}
= \rho L\alpha\lambda^2.$$
"""

import numpy as np
import scipy

from verify import (
    Endless,
    Focus,
    Formula,
    HeatFlux,
    InputError,
    Material,
    Melting,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)

K, DENSITY, SPECIFIC_HEAT = 2, 2000, 1200
ALPHA = K / (DENSITY * SPECIFIC_HEAT)
RADIUS, DAY = 0.04, 86400


@case("freezing-pipe", tags=["phase-change", "transient", "nonlinear", "cylinder"])
def freezing_pipe(
    heat_rate: float = given(200, "W/m", "q′"),
    latent_heat: float = given(50e3, "J/kg", "L, of the wet ground"),
    T_ground: float = given(8, "°C", "undisturbed; it freezes at 0 °C"),
) -> Setup:
    if T_ground <= 0 or heat_rate <= 0:
        raise InputError("T_ground and heat_rate must be positive")
    E1 = scipy.special.exp1

    def unbalanced(lam_squared: float) -> float:
        drawn = heat_rate / (4 * np.pi) - K * T_ground / E1(lam_squared)
        return drawn * np.exp(-lam_squared) - DENSITY * latent_heat * ALPHA * lam_squared

    lam_squared = scipy.optimize.brentq(unbalanced, 1e-300, 30, xtol=1e-16)
    if 4 * ALPHA * DAY * lam_squared < (1.5 * RADIUS) ** 2:
        raise InputError("the heat_rate is too small to freeze the ground round the pipe in a day")

    def temperature(r: np.ndarray, t: float) -> np.ndarray:
        eta_squared = r**2 / (4 * ALPHA * (t + DAY))
        frozen = -heat_rate / (4 * np.pi * K) * (E1(eta_squared) - E1(lam_squared))
        wet = T_ground * (1 - E1(eta_squared) / E1(lam_squared))
        return np.where(eta_squared < lam_squared, frozen, wet)

    def inflow(t: np.ndarray) -> np.ndarray:
        return -heat_rate / (2 * np.pi * RADIUS) * np.exp(-(RADIUS**2) / (4 * ALPHA * (t + DAY)))

    reach = np.sqrt(ALPHA * 10 * DAY)
    frozen = Focus("r", RADIUS, 2 * reach * np.sqrt(lam_squared))
    problem = Problem(
        shapes.cylinder(12 * reach, start=RADIUS, focus=[frozen]),
        Material(K, DENSITY, SPECIFIC_HEAT, melting=Melting(0, latent_heat)),
        [HeatFlux("inner", inflow), Endless("outer")],
        T_initial=lambda r: temperature(r, 0),
        duration=9 * DAY,
        scale="°C",
    )
    quantities = [
        Quantity("front", "m", lambda s: s.front(), "its radius"),
        Quantity("T_pipe", "°C", lambda s: s.temperature(RADIUS)),
    ]
    solution = exact.formula(problem, temperature)
    model = Model(problem, solution, quantities, elements=["P1"], tolerance=1e-2, refine_time=False)
    return Setup([model], formulas=[Formula("lambda", "", np.sqrt(lam_squared))])
