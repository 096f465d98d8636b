r"""Three layers in series.

A wall has three equally thick layers, A, B and C, and its faces are held at fixed temperatures.
From the temperature profile alone, rank the layers' heat fluxes, conductivities and resistances.

## Assumptions

Steady, one-dimensional conduction with constant $k$ and perfect contact. The exam shows a sketch
without numbers, so all the data is assumed.

## Derivation

Nothing is generated or stored, so one flux $q''$ crosses every layer, and resistances add:

$$q'' = \frac{T_\text{left} - T_\text{right}}{L/k_A + L/k_B + L/k_C}.$$

By Fourier's law each layer's profile is straight, with the slope $-q''/k$. The steepest layer
therefore has the least conductivity and the greatest resistance.
"""

import numpy as np

from verify import (
    Claim,
    FixedTemperature,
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
)


@case("three-layer-wall", tags=["exam", "wall"], source="Exam A 1a, exam D 1a")
def three_layer_wall(
    thickness: float = assumed(0.04, "m", "of each layer"),
    k_a: float = assumed(2, "W/(m K)", "conductivity of A"),
    k_b: float = assumed(0.5, "W/(m K)", "conductivity of B"),
    k_c: float = assumed(8, "W/(m K)", "conductivity of C"),
    T_left: float = assumed(100, "°C", "face of A"),
    T_right: float = assumed(20, "°C", "face of C"),
) -> Setup:
    k = {"A": k_a, "B": k_b, "C": k_c}
    problem = Problem(
        shapes.wall(dict.fromkeys(k, thickness)),
        {layer: Material(k[layer]) for layer in k},
        [FixedTemperature("left", T_left), FixedTemperature("right", T_right)],
        scale="°C",
    )
    quantities = [
        Quantity("heat_flux", "W/m²", lambda s: s.heat_rate("right"), "along x", integral=True),
        Quantity("T_ab", "°C", lambda s: s.temperature(thickness), "between A and B"),
        Quantity("T_bc", "°C", lambda s: s.temperature(2 * thickness), "between B and C"),
    ]
    wall = Model(problem, exact.layered(problem), quantities)

    def slopes(s: Solution) -> dict[str, float]:
        return {layer: s.gradient((i + 0.5) * thickness) for i, layer in enumerate(k)}

    def same_flux(s: Solution) -> bool:
        fluxes = [-k[layer] * slope for layer, slope in slopes(s).items()]
        return np.allclose(fluxes, s.heat_rate("right"), rtol=1e-7, atol=0)

    def ranking(s: Solution) -> tuple[bool, str]:
        a, b, c = map(abs, slopes(s).values())
        holds = b > 1.000001 * a and a > 1.000001 * c and k_c > k_a > k_b
        return holds, f"The slopes of A, B and C are {a:.4g}, {b:.4g} and {c:.4g} K/m."

    claims = [
        Claim("The heat flux is the same in each layer", same_flux),
        Claim("The slopes rank B > A > C, as do the resistances, so k ranks C > A > B", ranking),
    ]
    return Setup([wall, wall.in_2d()], claims=claims, circuit=True)
