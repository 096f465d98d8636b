r"""A plate whose conductivity tensor is not symmetric.

In a magnetic field, heat flows partly across the temperature gradient: the thermal Hall effect.
The flux is $-K\nabla T$, with

$$K = \begin{pmatrix} k_x & k_H \\ -k_H & k_y \end{pmatrix}.$$

A square plate of such a material has its left edge held, its top cooled by a fluid at 300 K, and a
heat flux on the other two edges. Its temperature is chosen as

$$T = 300\ \mathrm{K} + A\,e^{x/L}\sin\left(\frac{1}{2} + \frac{y}{L}\right).$$

## Derivation

The two terms in $k_H$ cancel in the heat equation, which leaves the source

$$q = -k_x\frac{\partial^2 T}{\partial x^2} - k_y\frac{\partial^2 T}{\partial y^2}
= \frac{k_y - k_x}{L^2}\,(T - 300\ \mathrm{K}).$$

With every edge held, then, $K$ and its transpose would give the same temperatures. But the flux
through an edge holds $k_H$ times the slope along it. Flux and convection boundaries therefore tell
the two apart, and expose a solver that transposes the tensor or makes it symmetric.
"""

import numpy as np

from verify import (
    Convection,
    FixedTemperature,
    Material,
    Model,
    Quantity,
    assumed,
    case,
    exact,
    shapes,
)


@case("manufactured-skew-conductivity", tags=["manufactured", "2d", "anisotropic", "smoke"])
def skew_conductivity(
    side: float = assumed(0.1, "m", "L"),
    k_x: float = assumed(12, "W/(m K)", "conductivity along x"),
    k_y: float = assumed(8, "W/(m K)", "conductivity along y"),
    k_hall: float = assumed(1, "W/(m K)", "the skew part", sign="any"),
    h: float = assumed(100, "W/(m² K)", "on the top"),
    amplitude: float = assumed(30, "K", "A", difference=True),
) -> Model:
    solution = exact.manufactured(
        lambda x, y: 300 + amplitude * np.exp(x / side) * np.sin(0.5 + y / side),
        shapes.rectangle(side, side),
        Material([[k_x, k_hall], [-k_hall, k_y]]),
        [FixedTemperature("left"), Convection("top", h, 300)],
    )
    quantities = [
        Quantity("T_centre", "K", lambda s: s.temperature(side / 2, side / 2), "at (L/2, L/2)"),
    ]
    return Model(solution.problem, solution, quantities, elements=("P1", "Q2"))
