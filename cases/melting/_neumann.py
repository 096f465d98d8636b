"""Neumann's solution: a half-space that melts or freezes from its held face."""

from typing import Any

import numpy as np
import scipy

from verify import Problem, Quantity, exact

FRONT = Quantity("front", "m", lambda s: s.front(), "its distance from the wall")
HEAT_FLUX = Quantity("heat_flux", "W/m²", lambda s: s.heat_rate("left"), "outwards", integral=True)


def neumann(problem: Problem, T_wall: float, T_initial: float) -> tuple[Any, float]:
    """The solution, and λ, as derived in two_phase.py. Phase 1 is at the wall, and 2 beyond."""
    erf, erfc, erfcx = scipy.special.erf, scipy.special.erfc, scipy.special.erfcx
    material: Any = problem.material()
    T_melt, latent = material.melting.T, material.density * material.melting.latent_heat
    excess_1, excess_2 = T_wall - T_melt, T_initial - T_melt
    k_1, k_2 = (float(material.conductivity({"T": T}, ())) for T in (T_wall, T_initial))
    alpha_1 = k_1 / material.capacity_at({"T": T_wall})
    alpha_2 = k_2 / material.capacity_at({"T": T_initial})
    nu = np.sqrt(alpha_1 / alpha_2)

    def unbalanced(lam: float) -> float:
        flux_1 = k_1 * abs(excess_1) * np.exp(-(lam**2)) / erf(lam) / np.sqrt(np.pi * alpha_1)
        flux_2 = k_2 * abs(excess_2) / erfcx(nu * lam) / np.sqrt(np.pi * alpha_2)
        return flux_1 - flux_2 - latent * lam * np.sqrt(alpha_1)

    lam = scipy.optimize.brentq(unbalanced, 1e-9, 10, xtol=1e-16)

    def temperature(x: np.ndarray, t: float) -> np.ndarray:
        eta = x / (2 * np.sqrt(alpha_1 * t))
        T_1 = T_wall - excess_1 * erf(eta) / erf(lam)
        T_2 = T_initial - excess_2 * erfc(nu * eta) / erfc(nu * lam)
        return np.where(eta < lam, T_1, T_2)

    return exact.formula(problem, temperature), lam
