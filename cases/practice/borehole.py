r"""A borehole that puts heat into the ground.

A ground-source heat pump rejects a steady $q'$ watts through each metre of a deep borehole. The
ground has no end, so the wall never stops warming. Find its temperature after a season, and that
of the ground one $\sqrt{\alpha t}$ further out.

Designers often take the borehole for a line, which gives the rise
$\frac{q'}{4\pi k} E_1\left(\frac{r^2}{4\alpha t}\right)$. That is `T_wall_line_source`, which is too
low in the first hours. The model is cut off $12\sqrt{\alpha t}$ from the wall, where no heat arrives.
"""

from math import pi, sqrt

import scipy

from verify import (
    Endless,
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


@case("borehole", tags=["transient", "cylinder"])
def borehole(
    radius: float = given(0.075, "m"),
    k: float = given(2, "W/(m K)", "of the ground"),
    density: float = given(1950, "kg/m³"),
    specific_heat: float = given(1500, "J/(kg K)"),
    heat_rate: float = given(35, "W/m", "q′"),
    T_ground: float = given(10, "°C", "undisturbed"),
    time: float = given(120 * 86400, "s", "120 days"),
) -> Setup:
    reach = sqrt(k / (density * specific_heat) * time)
    problem = Problem(
        shapes.cylinder(12 * reach, start=radius),
        Material(k, density, specific_heat),
        [HeatFlux("inner", heat_rate / (2 * pi * radius)), Endless("outer")],
        T_initial=T_ground,
        duration=time,
        scale="°C",
    )
    quantities = [
        Quantity("T_wall", "°C", lambda s: s.temperature(radius)),
        Quantity("T_beyond", "°C", lambda s: s.temperature(radius + reach), "√(αt) from the wall"),
    ]
    line_rise = heat_rate / (4 * pi * k) * scipy.special.exp1(radius**2 / (4 * reach**2))
    return Setup(
        [Model(problem, exact.solve(problem), quantities)],
        formulas=[
            Formula("reach", "m", reach, "√(αt)"),
            Formula("T_wall_line_source", "°C", T_ground + line_rise),
        ],
    )
