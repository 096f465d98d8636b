r"""A slab whose surroundings change suddenly.

## Assumptions

The slab fills $|x| < L$, has constant properties and starts at $T_i$. Both faces are treated alike.

## Derivation

Let $\theta$ be the excess over the final temperature, and $\text{Fo} = \alpha t/L^2$. Separating
the variables gives the even modes $\cos(\zeta x/L)$, each of which decays as
$e^{-\zeta^2\text{Fo}}$. The faces pick the $\zeta_n$. The modes are orthogonal, so the uniform
start gives their weights:

$$\frac{\theta}{\theta_i} = \sum_n \frac{4\sin\zeta_n}{2\zeta_n + \sin 2\zeta_n}\,
e^{-\zeta_n^2\text{Fo}}\cos\frac{\zeta_n x}{L}.$$
"""

from verify import (
    Convection,
    FixedTemperature,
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


@case("slab-stepped-faces", tags=["transient", "wall"])
def slab_stepped_faces(
    thickness: float = given(0.02, "m", "2L"),
    k: float = given(0.16, "W/(m K)", "conductivity"),
    density: float = given(1100, "kg/m³"),
    specific_heat: float = given(2000, "J/(kg K)"),
    T_initial: float = given(20, "°C", "throughout the slab"),
    T_faces: float = given(150, "°C", "from t = 0 on"),
    time: float = given(200, "s", "since the step"),
) -> Setup:
    r"""A slab with stepped faces.

    A rubber sheet is clamped between two hot platens. Find the temperature at its centre and the
    heat that it takes up. The modes vanish on a held face, so $\zeta_n = (n - \tfrac12)\pi$.
    """
    faces = [FixedTemperature(face, T_faces) for face in ("left", "right")]
    return slab(thickness, Material(k, density, specific_heat), faces, T_initial, time)


@case("slab-convection", tags=["transient", "wall"])
def slab_convection(
    thickness: float = given(0.1, "m", "2L"),
    k: float = given(40, "W/(m K)", "conductivity"),
    density: float = given(7800, "kg/m³"),
    specific_heat: float = given(500, "J/(kg K)"),
    h: float = given(1200, "W/(m² K)", "on both faces"),
    T_initial: float = given(850, "°C", "throughout the slab"),
    T_ambient: float = given(60, "°C", "of the oil"),
    time: float = given(120, "s", "since the quench"),
) -> Setup:
    r"""A slab cooled by convection.

    A steel plate is quenched in oil. Find the temperature at its centre and the heat that it gives
    up. On a face $-k\,\partial\theta/\partial n = h\theta$, so $\zeta_n\tan\zeta_n = hL/k$.
    """
    faces = [Convection(face, h, T_ambient) for face in ("left", "right")]
    return slab(thickness, Material(k, density, specific_heat), faces, T_initial, time)


def slab(thickness: float, solid: Material, faces: list, T_initial: float, time: float) -> Setup:
    half = thickness / 2
    problem = Problem(
        shapes.wall(thickness, start=-half),
        solid,
        faces,
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    series = exact.quench(problem)
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0), "at x = 0"),
        Quantity(
            "heat_flux", "W/m²", lambda s: s.heat_rate("right"), "out of a face", integral=True
        ),
        Quantity("energy_gained", "J/m²", lambda s: s.energy_gained(), integral=True),
    ]
    return Setup(
        [Model(problem, series, quantities, shortcuts=transient_shortcuts(series))],
        formulas=[
            Formula("fourier", "", series.fourier, "αt/L²"),
            Formula("first_eigenvalue", "", series.first_eigenvalue, "ζ₁"),
        ],
    )
