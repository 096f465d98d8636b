r"""NAFEMS T2: a bar with a radiating end.

One end of a bar is held at $T_0$. The other radiates to surroundings at $T_\infty$. Find the
temperature $T_L$ of the radiating end.

## Assumptions

Steady, one-dimensional conduction with constant $k$, and a grey surface. The data and the published
927 K come from public transcriptions of the benchmark, not from NAFEMS's own text.

## Derivation

Nothing is generated, so the profile is straight. What is conducted to the end is radiated from it:

$$\frac{k}{L}\,(T_0 - T_L) = \varepsilon\sigma\,(T_L^4 - T_\infty^4).$$

The left side falls with $T_L$ and the right side rises, so there is one root, between $T_\infty$
and $T_0$. The transcriptions round $\sigma$ to $5.67 \times 10^{-8}$ W/(m² K⁴), which raises $T_L$
by 0.004 K.

Every element holds a straight line exactly. What this case tests is the radiation law, and how far
the nonlinear solve is taken.
"""

from dataclasses import replace

import scipy

from verify import (
    STEFAN_BOLTZMANN,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Radiation,
    Setup,
    case,
    exact,
    given,
    shapes,
)


@case("nafems-t2", tags=["benchmark", "nafems", "wall", "nonlinear"], source="NAFEMS T2")
def nafems_t2(
    length: float = given(0.1, "m", "L"),
    k: float = given(55.6, "W/(m K)", "conductivity"),
    emissivity: float = given(0.98, "", "of the radiating end"),
    T_held: float = given(1000, "K", "at x = 0"),
    T_ambient: float = given(300, "K", "of the surroundings"),
) -> Setup:
    problem = Problem(
        shapes.wall(length),
        Material(k),
        [FixedTemperature("left", T_held), Radiation("right", emissivity, T_ambient)],
    )

    def imbalance(T: float) -> float:
        return k / length * (T_held - T) - emissivity * STEFAN_BOLTZMANN * (T**4 - T_ambient**4)

    T_end = scipy.optimize.brentq(imbalance, T_ambient, T_held, xtol=1e-13)
    solution = exact.formula(problem, lambda x: T_held + (T_end - T_held) * x / length)
    quantities = [
        Quantity(
            "T_probe",
            "K",
            lambda s: s.temperature(length),
            "of the radiating end",
            published=Published(927, 0.5),
        ),
        Quantity("heat_flux", "W/m²", lambda s: s.heat_rate("right"), "radiated", integral=True),
    ]
    bar = Model(problem, solution, quantities)
    return Setup([bar, replace(bar.in_2d(), elements=("Q1", "P2"))])
