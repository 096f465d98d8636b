r"""A plate whose conductivity varies with position.

A square plate has its left edge held, its right edge cooled by a fluid at 300 K, and a heat flux on
the other two. With $\xi = x/L$ and $\eta = y/L$, its conductivity is
$k = k_0\,[1 + g\,(\xi + 2\eta^2)]$, and its temperature is chosen as

$$T = 300\ \mathrm{K} + A\,e^{-\xi}\sin(1 + \eta).$$

## Derivation

This $T$ is harmonic, so the source comes from the variation of $k$ alone:

$$q = -\nabla k\cdot\nabla T
= \frac{k_0 g A}{L^2}\,e^{-\xi}\left[\sin(1 + \eta) - 4\eta\cos(1 + \eta)\right].$$

Each edge gets the data that $T$ gives it. A solver that takes one $k$ for each cell keeps its order
with linear elements, but loses it with quadratic ones.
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


@case("manufactured-graded-plate", tags=["manufactured", "2d"])
def graded_plate(
    side: float = assumed(0.2, "m", "L"),
    k_0: float = assumed(10, "W/(m K)", "conductivity at the origin"),
    grading: float = assumed(1, "", "g", sign="non-negative"),
    h: float = assumed(100, "W/(m² K)", "on the right edge"),
    amplitude: float = assumed(80, "K", "A", difference=True),
) -> Model:
    solution = exact.manufactured(
        lambda x, y: 300 + amplitude * np.exp(-x / side) * np.sin(1 + y / side),
        shapes.rectangle(side, side),
        Material(lambda x, y: k_0 * (1 + grading * (x / side + 2 * (y / side) ** 2))),
        [FixedTemperature("left"), Convection("right", h, 300)],
    )
    quantities = [
        Quantity("T_centre", "K", lambda s: s.temperature(side / 2, side / 2), "at (L/2, L/2)"),
        Quantity("heat_rate", "W/m", lambda s: -s.heat_rate("left"), "in at x = 0", integral=True),
    ]
    return Model(solution.problem, solution, quantities, elements=("Q1", "P2"))
