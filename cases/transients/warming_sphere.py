r"""A sphere warming in an oven.

A cold sphere is put into a hot oven. Find its temperature at the centre and at a probe after a
given time, and the energy that it has gained.

## Assumptions

Constant properties and $h$. The exam's statement is lost, and the data follows from its key, which
gives only the product $\rho c$.

## Derivation

With $\theta = T - T_\infty$, $\text{Fo} = \alpha t/R^2$ and $1 - \zeta_n \cot\zeta_n = hR/k$,

$$\frac{\theta}{\theta_i} = \sum_n C_n\, e^{-\zeta_n^2 \text{Fo}}\, \frac{\sin(\zeta_n r/R)}{\zeta_n r/R},
\qquad \frac{Q}{Q_0} = 1 - \sum_n C_n\, e^{-\zeta_n^2 \text{Fo}}\,
\frac{3(\sin\zeta_n - \zeta_n\cos\zeta_n)}{\zeta_n^3},$$

where $C_n = 4(\sin\zeta_n - \zeta_n\cos\zeta_n)/(2\zeta_n - \sin 2\zeta_n)$ and
$Q_0 = \rho c V (T_\infty - T_i)$. The key keeps one term, which is ample here. Its answers are off
because it interpolates $\zeta_1$ linearly between $\text{Bi} = 1$ and $2$.
"""

import numpy as np

from verify import (
    Claim,
    Formula,
    InputError,
    Key,
    Material,
    Model,
    Quantity,
    Setup,
    Solution,
    assumed,
    case,
    exact,
    given,
    transient_shortcuts,
)

from ._sphere import from_table, may_not_be_lumped, quenched


@case("warming-sphere", tags=["exam", "transient", "sphere"], source="Exam C 2")
def warming_sphere(
    diameter: float = given(0.03, "m", "of the sphere"),
    k: float = given(1, "W/(m K)", "conductivity"),
    h: float = given(100, "W/(m² K)", "in the oven"),
    density: float = assumed(1000, "kg/m³", "chosen so that ρc = 1e6, as in the key"),
    specific_heat: float = assumed(1000, "J/(kg K)", "chosen so that ρc = 1e6, as in the key"),
    T_initial: float = given(20, "°C", "throughout the sphere"),
    T_ambient: float = given(300, "°C", "of the oven"),
    time: float = given(300, "s", "in the oven"),
    probe_radius: float = given(0.01, "m", "from the centre", sign="non-negative"),
) -> Setup:
    radius, excess = diameter / 2, T_initial - T_ambient
    if probe_radius > radius:
        raise InputError(
            f"probe_radius = {probe_radius:g} m lies outside a sphere of diameter {diameter:g} m"
        )
    solid = Material(k, density, specific_heat)
    problem = quenched(diameter, solid, h, T_initial, T_ambient, time, "°C")
    series = exact.quench(problem)

    # The key's working: one term, with the table's ζ₁ and C₁.
    zeta, C = from_table(h * radius / k)
    centre = C * np.exp(-(zeta**2) * series.fourier)
    mean = centre * 3 * (np.sin(zeta) - zeta * np.cos(zeta)) / zeta**3
    capacity = density * specific_heat * np.pi * diameter**3 / 6
    key_centre = Key("294.87", T_ambient + excess * centre)
    profile = np.sinc(zeta * probe_radius / radius / np.pi)  # sin(ζr/R)/(ζr/R), even at r = 0
    key_probe = Key("296.015", T_ambient + excess * centre * profile)
    key_zeta = Key("1.7998", zeta, "Interpolated.")
    key_energy = Key("3906", capacity * excess * (mean - 1))
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0), "at r = 0", key=key_centre),
        Quantity(
            "T_probe", "°C", lambda s: s.temperature(probe_radius), "at the probe", key=key_probe
        ),
        Quantity("energy_gained", "J", lambda s: s.energy_gained(), integral=True, key=key_energy),
    ]
    formulas = [
        Formula("biot_lumped", "", series.biot_lumped, "hR/3k", key=Key("0.5")),
        Formula("fourier", "", series.fourier, "αt/R²", key=Key("1.33")),
        Formula("first_eigenvalue", "", series.first_eigenvalue, "ζ₁", key=key_zeta),
    ]

    def one_term_is_enough(s: Solution) -> tuple[bool, str]:
        r = np.linspace(0, radius, 11)
        misfit = np.abs(s.temperature(r) - series.one_term().temperature(r)).max() / abs(excess)
        evidence = f"It is off by at most {misfit:.1e} of the range, at Fo = {series.fourier:.3g}."
        return misfit < 0.01, evidence

    sphere = Model(problem, series, quantities, shortcuts=transient_shortcuts(series))
    return Setup(
        [sphere, sphere.in_2d()],
        formulas=formulas,
        claims=[
            Claim("Lumping is invalid", may_not_be_lumped),
            Claim("One term is enough", one_term_is_enough),
        ],
        key_notes=['The key writes "0.5 < 0.1" where it means "0.5 > 0.1".'],
    )
