r"""A fuel rod with gap and cladding.

A nuclear fuel pellet of radius $R$ releases $q'$ per length. The heat crosses a gas gap and the
cladding, into the coolant. Find the temperature on the axis, and on each side of the gap.

## Assumptions

Steady radial conduction with constant $k$ and uniform generation. The gap is so thin that it is
only a conductance $h_g$, at $r = R$.

## Derivation

All of $q'$ crosses the gap, the cladding out to $R_c$, and the coolant's film, so their drops add:

$$T(R^-) = T_\infty + \frac{q'}{2\pi}
\left(\frac{1}{h_g R} + \frac{\ln(R_c/R)}{k_c} + \frac{1}{hR_c}\right).$$

Within the pellet, the share $r^2/R^2$ of the heat crosses the radius $r$. That makes a parabola,
whose height does not depend on $R$:

$$T = T(R^-) + \frac{q'}{4\pi k_f}\left(1 - \frac{r^2}{R^2}\right).$$
"""

from dataclasses import replace

import numpy as np

from verify import (
    Contact,
    Convection,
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


@case("fuel-rod", tags=["cylinder", "composite", "contact", "generation"])
def fuel_rod(
    radius: float = given(0.0041, "m", "R, of the pellet"),
    cladding: float = given(0.0006, "m", "thickness of the cladding"),
    power: float = given(2e4, "W/m", "q′"),
    k_fuel: float = given(3, "W/(m K)", "conductivity of the pellet"),
    k_cladding: float = given(17, "W/(m K)", "conductivity of the cladding"),
    h_gap: float = given(6000, "W/(m² K)", "conductance of the gap"),
    h: float = given(3e4, "W/(m² K)", "in the coolant"),
    T_coolant: float = given(300, "°C"),
) -> Setup:
    problem = Problem(
        shapes.cylinder({"fuel": radius, "cladding": cladding}),
        {
            "fuel": Material(k_fuel, generation=power / (np.pi * radius**2)),
            "cladding": Material(k_cladding),
        },
        [Convection("outer", h, T_coolant)],
        interfaces=[Contact("fuel", "cladding", 1 / h_gap)],
        scale="°C",
    )
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0), "on the axis"),
        Quantity(
            "T_pellet", "°C", lambda s: s.temperature(radius, region="fuel"), "inside the gap"
        ),
        Quantity(
            "T_cladding", "°C", lambda s: s.temperature(radius, region="cladding"), "outside it"
        ),
        Quantity(
            "heat_rate", "W/m", lambda s: s.heat_rate("outer"), "to the coolant", integral=True
        ),
    ]
    rod = Model(problem, exact.layered(problem), quantities)
    return Setup([rod, replace(rod.in_2d(), elements=["Q1", "Q2"])], circuit=True)
