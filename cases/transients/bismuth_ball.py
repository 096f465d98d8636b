r"""A bismuth ball cooled to a target.

A hot bismuth ball is cooled in a bath until its surface reaches a target. How long does that take,
and how warm is the centre then? Does it give off less energy than a ball of copper?

## Assumptions

Constant properties and $h$, and no radiation.

## Derivation

Here $hR/3k > 0.1$, so the ball cannot be lumped. With $\theta = T - T_\infty$ and
$1 - \zeta_n\cot\zeta_n = hR/k$, the time is the root of

$$\frac{\theta_\text{target}}{\theta_i} =
\sum_n C_n\, e^{-\zeta_n^2 \alpha t/R^2}\, \frac{\sin\zeta_n}{\zeta_n},
\qquad C_n = \frac{4(\sin\zeta_n - \zeta_n\cos\zeta_n)}{2\zeta_n - \sin 2\zeta_n}.$$

The key keeps one term, with $\zeta_1$ and $C_1$ interpolated from a table, so that

$$t = \frac{R^2}{\alpha\zeta_1^2} \ln\frac{C_1 \theta_i \sin\zeta_1}{\zeta_1\,\theta_\text{target}},
\qquad \theta_\text{centre} = \theta_\text{target}\,\frac{\zeta_1}{\sin\zeta_1}.$$
"""

import numpy as np

from verify import Claim, Formula, Key, Material, Setup, Solution, case, exact, given

from ._ball import COPPER, cooled_ball
from ._sphere import from_table, may_not_be_lumped


@case("bismuth-ball", tags=["exam", "transient", "sphere"], source="Exam D 2")
def bismuth_ball(
    diameter: float = given(0.2, "m", "of the ball"),
    k: float = given(8, "W/(m K)", "conductivity"),
    density: float = given(9800, "kg/m³"),
    specific_heat: float = given(122, "J/(kg K)"),
    h: float = given(200, "W/(m² K)", "in the bath"),
    T_initial: float = given(500, "K", "throughout the ball"),
    T_ambient: float = given(280, "K", "of the bath"),
    T_target: float = given(300, "K", "wanted at the surface"),
) -> Setup:
    radius, metal = diameter / 2, Material(k, density, specific_heat)
    copper = cooled_ball(diameter, COPPER, h, T_initial, T_ambient, T_target)

    # The key's working.
    zeta, C = np.round(from_table(h * radius / k), 3)
    centre = (T_target - T_ambient) * zeta / np.sin(zeta)
    fourier = np.log(C * (T_initial - T_ambient) / centre) / zeta**2
    how = "One term, with ζ₁ and C₁ interpolated to three decimals."
    key_time = Key("603.8", fourier * radius**2 * density * specific_heat / k, how)
    key_centre = Key("331.9", T_ambient + centre, how)
    bismuth = cooled_ball(diameter, metal, h, T_initial, T_ambient, T_target, key_time, key_centre)
    series = exact.quench(bismuth.problem)

    def gives_off_less(bismuth: Solution, copper: Solution) -> tuple[bool, str]:
        share = bismuth.energy_gained() / copper.energy_gained()
        return share < 0.999999, f"Bismuth gives off {share:.3g} times what copper does."

    return Setup(
        [bismuth, bismuth.in_2d()],
        formulas=[
            Formula("biot_lumped", "", series.biot_lumped, "hR/3k", key=Key("0.8333")),
            Formula("time_constant", "s", series.time_constant, "τ = ρcR/3h"),
            Formula("fourier", "", series.fourier, "αt/R², at the target"),
        ],
        claims=[
            Claim("Bismuth may not be lumped", may_not_be_lumped),
            Claim("Copper gives off more energy than bismuth", gives_off_less, [bismuth, copper]),
        ],
    )
