r"""A quenched cube.

A hot cube, centred on the origin, is cooled on all its faces. Two such cubes have the same size,
$h$ and Biot number. Must they have the same time constant?

## Assumptions

Constant properties and $h$. The exam asks in words, so all the data is assumed. One octant is
modelled.

## Derivation

The lumped time constant is $\tau = \rho c V/hA = \rho c a/6h$ for a side $a$. Size, $h$ and Bi fix
$k$, but say nothing of $\rho c$.

The exact field is the product of three slabs of half-width $L = a/2$. With $\theta = T - T_\infty$,

$$\frac{\theta}{\theta_i} = S(x)\,S(y)\,S(z), \qquad
S(x) = \sum_n \frac{4\sin\zeta_n}{2\zeta_n + \sin 2\zeta_n}\,
e^{-\zeta_n^2 \alpha t/L^2} \cos\frac{\zeta_n x}{L},$$

where $\zeta_n \tan\zeta_n = hL/k$.
"""

from verify import (
    Claim,
    Convection,
    Formula,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    assumed,
    case,
    exact,
    shapes,
    transient_shortcuts,
)


@case("quenched-cube", tags=["exam", "transient", "3d"], source="Exam D 1g")
def quenched_cube(
    side: float = assumed(0.05, "m", "of the cube"),
    k: float = assumed(20, "W/(m K)", "conductivity"),
    density: float = assumed(8000, "kg/m³"),
    specific_heat: float = assumed(500, "J/(kg K)"),
    h: float = assumed(400, "W/(m² K)", "on every face"),
    T_initial: float = assumed(600, "K", "throughout the cube"),
    T_ambient: float = assumed(300, "K", "of the fluid"),
    time: float = assumed(60, "s", "since the quench"),
) -> Setup:
    half = side / 2

    def cube(density: float, time: float) -> Problem:
        return Problem(
            shapes.mirrored(shapes.box(half, half, half), "x", "y", "z"),
            Material(k, density, specific_heat),
            [Convection(face, h, T_ambient) for face in ("right", "top", "front")],
            T_initial=T_initial,
            duration=time,
        )

    def follows_the_capacity(light: Solution, heavy: Solution) -> tuple[bool, str]:
        first, second = (s.temperature(0, 0, 0) for s in (light, heavy))
        sooner = heavy.at(light.time).temperature(0, 0, 0)
        evidence = (
            f"After {light.time:.4g} s the centre is at {first:.5g} K. With twice the density it is "
            f"at {sooner:.5g} K, and needs twice as long to reach {second:.5g} K."
        )
        return abs(second - first) < 1e-3 * abs(sooner - first), evidence

    problem = cube(density, time)
    series = exact.quench(problem)
    quantities = [
        Quantity("T_centre", "K", lambda s: s.temperature(0, 0, 0), "the warmest point"),
        Quantity("T_corner", "K", lambda s: s.temperature(half, half, half), "the coolest point"),
        Quantity(
            "energy_lost", "J", lambda s: -s.energy_gained(), "by the whole cube", integral=True
        ),
    ]
    shortcuts = transient_shortcuts(series)
    model = Model(
        problem, series, quantities, shortcuts=shortcuts, elements=["Q1", "Q2"], tolerance=1e-3
    )
    decay_time = time / series.fourier / (3 * series.first_eigenvalue**2)  # of the first mode
    light, heavy = cube(density, decay_time), cube(2 * density, 2 * decay_time)
    twins = [Model(light, exact.quench(light)), Model(heavy, exact.quench(heavy))]
    return Setup(
        [model],
        formulas=[
            Formula("time_constant", "s", series.time_constant, "τ = ρcV/hA"),
            Formula("biot_lumped", "", series.biot_lumped, "hV/Ak"),
            Formula("fourier", "", series.fourier, "αt/L²"),
        ],
        claims=[
            Claim(
                "Equal size, h and Bi do not fix the time constant, which follows ρc",
                follows_the_capacity,
                twins,
            )
        ],
    )
