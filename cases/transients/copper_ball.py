r"""A copper ball cooled to a target.

A hot copper ball is cooled in a bath until its surface reaches a target. How long does that take,
and how warm is the centre then? Does it give off more energy than a ball of bismuth?

## Assumptions

Constant properties and $h$, and no radiation.

## Derivation

Here $hR/3k < 0.1$, so the key lumps the ball. With $\theta = T - T_\infty$ and $\tau = \rho c R/3h$,

$$t = \tau \ln\frac{\theta_i}{\theta_\text{target}}.$$

The exact time is the root of the full series at the surface, where $1 - \zeta_n\cot\zeta_n = hR/k$:

$$\frac{\theta_\text{target}}{\theta_i} =
\sum_n C_n\, e^{-\zeta_n^2 \alpha t/R^2}\, \frac{\sin\zeta_n}{\zeta_n},
\qquad C_n = \frac{4(\sin\zeta_n - \zeta_n\cos\zeta_n)}{2\zeta_n - \sin 2\zeta_n}.$$
"""

import numpy as np

from verify import Claim, Formula, Key, Material, Setup, Solution, case, exact, given

from ._ball import BISMUTH, cooled_ball
from ._sphere import may_be_lumped


@case("copper-ball", tags=["exam", "transient", "sphere"], source="Exam D 2")
def copper_ball(
    diameter: float = given(0.2, "m", "of the ball"),
    k: float = given(400, "W/(m K)", "conductivity"),
    density: float = given(9000, "kg/m³"),
    specific_heat: float = given(385, "J/(kg K)"),
    h: float = given(200, "W/(m² K)", "in the bath"),
    T_initial: float = given(500, "K", "throughout the ball"),
    T_ambient: float = given(280, "K", "of the bath"),
    T_target: float = given(300, "K", "wanted at the surface"),
) -> Setup:
    metal = Material(k, density, specific_heat)
    bismuth = cooled_ball(diameter, BISMUTH, h, T_initial, T_ambient, T_target)
    lumped_time = 577.4 * np.log((T_initial - T_ambient) / (T_target - T_ambient))
    key_time = Key("1384.5", lumped_time, "Lumped, with τ = 577.4 s.")
    key_centre = Key("300", T_target, "Lumped.")
    copper = cooled_ball(diameter, metal, h, T_initial, T_ambient, T_target, key_time, key_centre)
    series = exact.quench(copper.problem)

    def gives_off_more(copper: Solution, bismuth: Solution) -> tuple[bool, str]:
        ratio = copper.energy_gained() / bismuth.energy_gained()
        return ratio > 1.000001, f"It gives off {ratio:.3g} times as much."

    return Setup(
        [copper, copper.in_2d()],
        formulas=[
            Formula("biot_lumped", "", series.biot_lumped, "hR/3k", key=Key("0.0166")),
            Formula("time_constant", "s", series.time_constant, "τ = ρcR/3h", key=Key("577.4")),
            Formula("fourier", "", series.fourier, "αt/R², at the target"),
        ],
        claims=[
            Claim("Copper may be lumped", may_be_lumped),
            Claim("Copper gives off more energy than bismuth", gives_off_more, [copper, bismuth]),
        ],
    )
