"""Neumann's solution: a half-space that melts or freezes from its held face."""

from typing import Any

import numpy as np
import scipy

from verify import Problem, Quantity, exact

FRONT = Quantity("front", "m", lambda s: s.front(), "its distance from the wall")
HEAT_FLUX = Quantity("heat_flux", "W/m²", lambda s: s.heat_rate("left"), "outwards", integral=True)


def neumann(problem: Problem, T_wall: float, T_initial: float) -> tuple[Any, float]:
    """The solution, and λ. Each phase has the properties that the material has on its side."""
    material: Any = problem.material()
    T_melt = material.melting.T
    near, far = T_wall - T_melt, T_initial - T_melt
    k_near, k_far = (float(material.conductivity({"T": T}, ())) for T in (T_wall, T_initial))
    alpha_near = k_near / material.capacity_at({"T": T_wall})
    alpha_far = k_far / material.capacity_at({"T": T_initial})
    latent, nu = material.density * material.melting.latent_heat, np.sqrt(alpha_near / alpha_far)

    def unbalanced(lam: float) -> float:
        arriving = (
            k_near
            * abs(near)
            * np.exp(-(lam**2))
            / scipy.special.erf(lam)
            / np.sqrt(np.pi * alpha_near)
        )
        leaving = k_far * abs(far) / scipy.special.erfcx(nu * lam) / np.sqrt(np.pi * alpha_far)
        return arriving - leaving - latent * lam * np.sqrt(alpha_near)

    lam = scipy.optimize.brentq(unbalanced, 1e-9, 10, xtol=1e-16)

    def temperature(x: np.ndarray, t: float) -> np.ndarray:
        eta = x / (2 * np.sqrt(alpha_near * t))
        behind = T_wall - near * scipy.special.erf(eta) / scipy.special.erf(lam)
        ahead = T_initial - far * scipy.special.erfc(nu * eta) / scipy.special.erfc(nu * lam)
        return np.where(eta < lam, behind, ahead)

    return exact.formula(problem, temperature), lam
