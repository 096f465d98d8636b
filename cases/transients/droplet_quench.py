r"""A quenched metal droplet.

A hot metal sphere falls into a cold bath. Find its lumped time constant, and its temperature and
the energy that it has lost at twice that time. May it be lumped?

## Assumptions

Constant properties and $h$, no change of phase, and no radiation.

## Derivation

The lumped model is $\theta/\theta_i = e^{-t/\tau}$, with $\theta = T - T_\infty$ and
$\tau = \rho c R/3h$. It needs $hR/3k < 0.1$. The full solution is

$$\frac{\theta}{\theta_i} = \sum_n C_n\, e^{-\zeta_n^2 \text{Fo}}\, \frac{\sin(\zeta_n r/R)}{\zeta_n r/R},
\qquad C_n = \frac{4(\sin\zeta_n - \zeta_n\cos\zeta_n)}{2\zeta_n - \sin 2\zeta_n},$$

where $1 - \zeta_n \cot\zeta_n = hR/k$ and $\text{Fo} = \alpha t/R^2$. Its first term is enough
once $\text{Fo} > 0.2$.
"""

import numpy as np

from verify import (
    Claim,
    Formula,
    Key,
    Material,
    Model,
    Quantity,
    Setup,
    case,
    exact,
    given,
    transient_shortcuts,
)

from ._sphere import from_table, may_not_be_lumped, quenched


@case("droplet-quench", tags=["exam", "transient", "sphere"], source="Exam A 3")
def droplet_quench(
    diameter: float = given(0.02, "m", "of the droplet"),
    k: float = given(60, "W/(m K)", "conductivity"),
    density: float = given(9000, "kg/m³"),
    specific_heat: float = given(400, "J/(kg K)"),
    h: float = given(6000, "W/(m² K)", "in the bath"),
    T_initial: float = given(1500, "K", "throughout the droplet"),
    T_ambient: float = given(300, "K", "of the bath"),
) -> Setup:
    radius = diameter / 2
    time_constant = density * specific_heat * radius / (3 * h)
    metal = Material(k, density, specific_heat)
    problem = quenched(diameter, metal, h, T_initial, T_ambient, 2 * time_constant)
    series = exact.quench(problem)

    zeta, C = from_table(h * radius / k)
    centre = (T_initial - T_ambient) * C * np.exp(-(zeta**2) * 0.667)
    one_term = Key("487.6", T_ambient + centre * np.sin(zeta) / zeta, "One term, at Fo = 0.667.")
    quantities = [
        Quantity("T_surface", "K", lambda s: s.temperature(radius), "at t = 2τ", key=one_term),
        Quantity("T_centre", "K", lambda s: s.temperature(0), "at t = 2τ"),
        Quantity("energy_lost", "J", lambda s: -s.energy_gained(), "by t = 2τ", integral=True),
    ]
    slip = Key("2.5", time_constant, "The transcription has 2.5, but the key's later steps use 2.")
    lumped = series.lumped()
    formulas = [
        Formula("time_constant", "s", time_constant, "τ = ρcR/3h", key=slip),
        Formula("biot_lumped", "", series.biot_lumped, "hR/3k", key=Key("0.333")),
        Formula("fourier", "", series.fourier, "αt/R²", key=Key("0.667")),
        Formula("T_lumped", "K", lumped.temperature(0), "lumped, at t = 2τ", key=Key("462.4")),
        Formula(
            "energy_lumped", "J", -lumped.energy_gained(), "lost, if lumped", key=Key("1.565e4")
        ),
    ]
    droplet = Model(problem, series, quantities, shortcuts=transient_shortcuts(series))
    return Setup(
        [droplet, droplet.in_2d()],
        formulas=formulas,
        claims=[Claim("Lumping is invalid", may_not_be_lumped)],
        key_notes=['The key writes "0.333 > 1" where it means "0.333 > 0.1".'],
    )
