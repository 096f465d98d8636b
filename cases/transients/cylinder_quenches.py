r"""A cylinder whose surroundings change suddenly.

## Assumptions

Constant properties, one $h$ on every surface, and a uniform start at $T_i$.

## Derivation

With $\theta = T - T_\infty$, the modes of a long cylinder that are finite on the axis are
$J_0(\zeta r/R)$. Convection picks those with $\zeta_n J_1(\zeta_n) = (hR/k)\,J_0(\zeta_n)$. They
are orthogonal with the weight $r$, so a uniform start decays as

$$C(r, t) = \sum_n \frac{2J_1(\zeta_n)}{\zeta_n\left(J_0^2(\zeta_n) + J_1^2(\zeta_n)\right)}\,
e^{-\zeta_n^2\alpha t/R^2}\,J_0\!\left(\frac{\zeta_n r}{R}\right).$$
"""

from verify import (
    Convection,
    Formula,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
    transient_shortcuts,
)


@case("long-cylinder", tags=["transient", "cylinder"])
def long_cylinder(
    radius: float = given(0.05, "m", "R"),
    k: float = given(17, "W/(m K)", "conductivity"),
    density: float = given(7900, "kg/m³"),
    specific_heat: float = given(520, "J/(kg K)"),
    h: float = given(600, "W/(m² K)", "on the surface"),
    T_initial: float = given(600, "°C", "throughout the shaft"),
    T_ambient: float = given(30, "°C", "of the bath"),
    time: float = given(180, "s", "since the quench"),
) -> Setup:
    r"""A long cylinder cooled by convection.

    A steel shaft is quenched in a bath. Find the temperatures of its axis and its surface, and the
    heat that it gives up. Far from its ends, $\theta/\theta_i = C(r, t)$, as derived below.
    """
    problem = Problem(
        shapes.cylinder(radius),
        Material(k, density, specific_heat),
        [Convection("outer", h, T_ambient)],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    series = exact.quench(problem)
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0), "on the axis"),
        Quantity("T_surface", "°C", lambda s: s.temperature(radius), "at r = R"),
        Quantity("energy_lost", "J/m", lambda s: -s.energy_gained(), integral=True),
    ]
    return Setup(
        [Model(problem, series, quantities, shortcuts=transient_shortcuts(series))],
        formulas=[
            Formula("biot", "", h * radius / k, "hR/k"),
            Formula("fourier", "", series.fourier, "αt/R²"),
            Formula("first_eigenvalue", "", series.first_eigenvalue, "ζ₁"),
        ],
    )


@case("short-cylinder", tags=["transient", "cylinder", "axisymmetric"])
def short_cylinder(
    radius: float = given(0.04, "m", "R"),
    length: float = given(0.06, "m", "2L"),
    k: float = given(17, "W/(m K)", "conductivity"),
    density: float = given(7900, "kg/m³"),
    specific_heat: float = given(520, "J/(kg K)"),
    h: float = given(500, "W/(m² K)", "on the side and the ends"),
    T_initial: float = given(600, "°C", "throughout the billet"),
    T_ambient: float = given(30, "°C", "of the bath"),
    time: float = given(90, "s", "since the quench"),
) -> Setup:
    r"""A short cylinder cooled by convection.

    A steel billet $|z| < L$ is quenched in a bath. Find the temperatures of its centre and its rim,
    and the heat that it gives up. The upper half is modelled.

    The billet is what a long cylinder and a slab have in common, and the product of their solutions
    meets the equation and every condition. With $\mu_n\tan\mu_n = hL/k$,

    $$\frac{\theta}{\theta_i} = C(r, t)\sum_n \frac{4\sin\mu_n}{2\mu_n + \sin 2\mu_n}\,
    e^{-\mu_n^2\alpha t/L^2}\cos\frac{\mu_n z}{L}.$$
    """
    problem = Problem(
        shapes.mirrored(shapes.rod(radius, length / 2), "z"),
        Material(k, density, specific_heat),
        [Convection(face, h, T_ambient) for face in ("outer", "top")],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    series = exact.quench(problem)
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0, 0), "at r = 0, z = 0"),
        Quantity("T_rim", "°C", lambda s: s.temperature(radius, length / 2), "at r = R, z = L"),
        Quantity("energy_lost", "J", lambda s: -s.energy_gained(), integral=True),
    ]
    shortcuts = transient_shortcuts(series)
    return Setup(
        [Model(problem, series, quantities, shortcuts=shortcuts, elements=["Q1", "Q2"])],
        formulas=[Formula("biot_lumped", "", series.biot_lumped, "hV/Ak")],
    )
