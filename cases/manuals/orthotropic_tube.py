r"""An orthotropic tube in fluids that warm along it.

A tube conducts far better along its axis than across its wall. A flux $q$ enters its top and leaves
its bottom. The fluids inside and outside both warm by $q/k_z$ for each metre of height. Find the
temperatures of the two faces at the bottom, and the heat that crosses the wall.

## Assumptions

Steady conduction. The data are those of Code_Aster's test TPLA07, but for the radii, which are our
own choice. So no published value is required.

## Derivation

The axial flux is uniform, and takes nothing from the radial one. Two films and the wall are
therefore in series at every height, and the heat through each metre is

$$Q' = \frac{2\pi\,(T_i - T_o)}{1/h_i r_i + \ln(r_o/r_i)/k_r + 1/h_o r_o}.$$

The temperature is linear in $z$ and in $\ln r$.
"""

from typing import Any

import numpy as np

from verify import (
    Convection,
    HeatFlux,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

BORE, OUTSIDE, LENGTH = 0.03, 0.05, 0.4  # two radii and the length, in m
T_INSIDE, T_OUTSIDE = 130, 20  # of the fluids at the bottom, in °C


@case("orthotropic-tube", tags=["cylinder", "anisotropic", "2d"], source="Code_Aster, test TPLA07")
def orthotropic_tube(
    k_r: float = given(2.89, "W/(m K)"),
    k_z: float = given(40, "W/(m K)"),
    h_inside: float = given(377, "W/(m² K)"),
    h_outside: float = given(339.3, "W/(m² K)"),
    heat_flux: float = given(500, "W/m²", "q"),
) -> Model:
    slope = heat_flux / k_z
    problem = Problem(
        shapes.rod(OUTSIDE, LENGTH, start=BORE),
        Material([[k_r, 0], [0, k_z]]),
        [
            Convection("inner", h_inside, lambda z: T_INSIDE + slope * z),
            Convection("outer", h_outside, lambda z: T_OUTSIDE + slope * z),
            HeatFlux("top", heat_flux),
            HeatFlux("bottom", -heat_flux),
        ],
        scale="°C",
    )

    def resistance(r: Any) -> Any:
        """From the inner fluid to a radius, times 2π."""
        return 1 / (h_inside * BORE) + np.log(r / BORE) / k_r

    rate = (T_INSIDE - T_OUTSIDE) / (resistance(OUTSIDE) + 1 / (h_outside * OUTSIDE))  # Q′/2π
    solution = exact.formula(problem, lambda r, z: T_INSIDE + slope * z - rate * resistance(r))
    quantities = [
        Quantity("T_inner", "°C", lambda s: s.temperature(BORE, 0)),
        Quantity("T_outer", "°C", lambda s: s.temperature(OUTSIDE, 0)),
        Quantity("heat_rate", "W", lambda s: s.heat_rate("outer"), integral=True),
    ]
    return Model(problem, solution, quantities, elements=["Q1", "Q2"])
