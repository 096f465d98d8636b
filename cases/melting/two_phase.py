r"""Two-phase Stefan problems.

## Assumptions

The body has no end, and is cut off where no heat arrives. Each phase has its own constant
conductivity and specific heat. Both have one density, so nothing flows.

## Derivation

Phase 1 lies at the wall, and phase 2 beyond the front. With $\eta = x/2\sqrt{\alpha_1 t}$ and
$\nu = \sqrt{\alpha_1/\alpha_2}$, the front stays at $\eta = \lambda$, and

$$T_1 = T_w + (T_m - T_w)\,\frac{\mathrm{erf}\,\eta}{\mathrm{erf}\,\lambda}, \qquad
T_2 = T_i + (T_m - T_i)\,\frac{\mathrm{erfc}\,\nu\eta}{\mathrm{erfc}\,\nu\lambda}.$$

The two fluxes at the front differ by the latent heat that it takes or gives. That fixes $\lambda$:

$$\frac{k_1|T_m - T_w|\,e^{-\lambda^2}}{\sqrt{\pi\alpha_1}\,\mathrm{erf}\,\lambda}
- \frac{k_2|T_i - T_m|\,e^{-\nu^2\lambda^2}}{\sqrt{\pi\alpha_2}\,\mathrm{erfc}\,\nu\lambda}
= \rho L\lambda\sqrt{\alpha_1}.$$
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from verify import (
    Endless,
    FixedTemperature,
    Focus,
    Formula,
    InputError,
    Material,
    Melting,
    Model,
    Problem,
    Published,
    Quantity,
    Setup,
    Table,
    case,
    given,
    shapes,
)

from .._readings import reading
from ._neumann import FRONT, HEAT_FLUX, neumann

TAGS = ["phase-change", "transient", "nonlinear", "wall"]


def two_phases(
    melting: Melting, density: float, k: Sequence[float], specific_heat: Sequence[float]
) -> Material:
    """Each pair is the solid's value and the liquid's."""
    jump = [melting.T, melting.T]
    k_of_T, c_of_T = Table(T=jump, values=k), Table(T=jump, values=specific_heat)
    return Material(k_of_T, density, c_of_T, melting=melting)


def half_space(
    material: Any, T_wall: float, T_initial: float, time: float, asked: list[Quantity]
) -> Setup:
    T_melt = material.melting.T
    if (T_wall - T_melt) * (T_initial - T_melt) >= 0:
        raise InputError(f"T_wall and T_initial must lie on either side of {T_melt:g} °C")
    alpha_1, alpha_2 = (material.k(T) / material.capacity_at({"T": T}) for T in (T_wall, T_initial))
    reach_1, reach_2 = np.sqrt(alpha_1 * time), np.sqrt(alpha_2 * time)
    problem = Problem(
        shapes.wall(12 * max(reach_1, reach_2), focus=[Focus("x", 0, reach_1)]),
        material,
        [FixedTemperature("left", T_wall), Endless("right")],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    solution, lam = neumann(problem, T_wall, T_initial)
    quantities = [FRONT, HEAT_FLUX, *asked]
    model = Model(problem, solution, quantities, elements=["P1"], tolerance=1e-2, refine_time=False)
    return Setup([model], formulas=[Formula("lambda", "", lam)])


@case("stefan-melting-ice", tags=TAGS, source="OpenGeoSys, two-phase Stefan problem")
def melting_ice(T_wall: float = given(35, "°C"), T_initial: float = given(-10, "°C")) -> Setup:
    """Ice that melts from a warm wall.

    Find the depth of the water after ten days. The source lets the ice, which is lighter, move.
    Here it has the water's density, so the source's own front, 0.4% deeper, is not required.
    """
    water = two_phases(Melting(0, 334e3), 1000, k=(2.2, 0.58), specific_heat=(2090, 4190))
    probe = Quantity("T_10cm", "°C", lambda s: s.temperature(0.1))
    return half_space(water, T_wall, T_initial, 10 * 86400, [probe])


@case("stefan-aluminium", tags=["benchmark", *TAGS], source="Code_Aster, test TTNL02")
def aluminium(T_wall: float = given(580, "°C"), T_initial: float = given(740, "°C")) -> Setup:
    """Molten aluminium that freezes on a mould.

    Find four temperatures after 6 s. Their positions are inferred from the published values. Those
    fit λ = 0.292, while the source's data gives 0.273, so they are up to 4 K off. The source accepts
    1%. The limit of 0.5 K is our own.
    """
    density = 2500  # only its products with c and L are given
    metal = two_phases(
        Melting(660, 1.08e9 / density),
        density,
        k=(210, 95),
        specific_heat=(3e6 / density, 2.576e6 / density),
    )
    values = {5: (614.25, 616.45), 10: (647.49, 651.83), 15: (673.22, 675.99), 20: (692.06, 694.03)}
    probes = []
    for mm, (T, recomputed) in values.items():
        published = Published(T, 0.5, recomputed=recomputed, own_limit=True)
        probes.append(reading(f"{mm}mm", (mm / 1000,), 6, "s", published))
    return half_space(metal, T_wall, T_initial, 6, probes)
