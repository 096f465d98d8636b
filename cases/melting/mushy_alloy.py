r"""An alloy that freezes over a range of temperature.

A deep melt of an aluminium alloy meets a cold mould. Between the liquidus $T_l$ and the solidus
$T_s$ it is mushy, and gives up its latent heat evenly. Find where half of it has frozen.

## Assumptions

Constant $k$, $\rho$ and $c$, and no flow. The melt is cut off where no heat leaves it.

## Derivation

In the mushy zone the latent heat acts as a further specific heat, so the diffusivity there is
$\alpha/\mu^2$, with $\mu^2 = 1 + L/c(T_l - T_s)$. With $\eta = x/2\sqrt{\alpha t}$, the three zones
have

$$T_w + A\,\mathrm{erf}\,\eta, \qquad
T_s + B\,(\mathrm{erfc}\,\mu\lambda_s - \mathrm{erfc}\,\mu\eta), \qquad
T_i - C\,\mathrm{erfc}\,\eta.$$

The temperature and its slope are continuous at both ends of the mushy zone, $\eta = \lambda_s$ and
$\lambda_l$. A trial $\lambda_s$ thus gives $A$, $B$, $\lambda_l$ and $C$ in turn. The true
$\lambda_s$ is the one that leads to the melt's own $T_i$.
"""

import numpy as np
import scipy

from verify import (
    Endless,
    FixedTemperature,
    Formula,
    InputError,
    Material,
    Melting,
    Model,
    Problem,
    Setup,
    case,
    exact,
    given,
    shapes,
)

from ._neumann import FRONT, HEAT_FLUX

K, DENSITY, SPECIFIC_HEAT = 150, 2700, 1000
T_WALL, T_SOLID, T_LIQUID = 400, 550, 640


@case("mushy-alloy", tags=["phase-change", "transient", "nonlinear", "wall", "smoke"])
def mushy_alloy(
    latent_heat: float = given(390e3, "J/kg", "L"),
    superheat: float = given(60, "K", "above the liquidus of 640 °C", difference=True),
    time: float = given(60, "s"),
) -> Setup:
    if superheat <= 0:
        raise InputError("the superheat must be positive")
    alpha, T_initial = K / (DENSITY * SPECIFIC_HEAT), T_LIQUID + superheat
    mu = np.sqrt(1 + latent_heat / (SPECIFIC_HEAT * (T_LIQUID - T_SOLID)))
    erf, erfc = scipy.special.erf, scipy.special.erfc

    def zones(solidus: float) -> tuple[float, float, float]:
        """A, B and λ_l, which is infinite if the mushy zone never warms up to the liquidus."""
        A = (T_SOLID - T_WALL) / erf(solidus)
        B = A / mu * np.exp((mu**2 - 1) * solidus**2)
        erfc_at_liquidus = max(erfc(mu * solidus) - (T_LIQUID - T_SOLID) / B, 0)
        return A, B, scipy.special.erfcinv(erfc_at_liquidus) / mu

    def too_warm(solidus: float) -> float:
        _, B, liquidus = zones(solidus)
        return B * mu * np.exp(-((mu * liquidus) ** 2)) * scipy.special.erfcx(liquidus) - superheat

    solidus = scipy.optimize.brentq(too_warm, 1e-6, 6 / mu, xtol=1e-16)
    A, B, liquidus = zones(solidus)

    def temperature(x: np.ndarray, t: float) -> np.ndarray:
        eta = x / (2 * np.sqrt(alpha * t))
        solid = T_WALL + A * erf(eta)
        mushy = T_SOLID + B * (erfc(mu * solidus) - erfc(mu * eta))
        liquid = T_initial - superheat * erfc(eta) / erfc(liquidus)
        return np.where(eta < solidus, solid, np.where(eta < liquidus, mushy, liquid))

    problem = Problem(
        shapes.wall(12 * np.sqrt(alpha * time)),
        Material(K, DENSITY, SPECIFIC_HEAT, melting=Melting(T_SOLID, latent_heat, T_LIQUID)),
        [FixedTemperature("left", T_WALL), Endless("right")],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    solution = exact.formula(problem, temperature)
    return Setup(
        [Model(problem, solution, [FRONT, HEAT_FLUX], elements=["P1"], tolerance=1e-3)],
        formulas=[Formula("lambda_s", "", solidus), Formula("lambda_l", "", liquidus)],
    )
