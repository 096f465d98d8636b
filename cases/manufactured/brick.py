r"""A brick, on hexahedra and on tetrahedra.

A brick measures $L \times 0.8L \times 0.6L$. Its left face is held, its right face is cooled
by a fluid at 300 K, and the other faces take a heat flux. Its temperature is chosen as

$$T = 300\ \mathrm{K} + A\,e^{x/L}\cos\frac{y + 0.2L}{L}\,\sin\frac{z + 0.5L}{L}.$$

## Derivation

The three factors add $+1$, $-1$ and $-1$ times $(T - 300\ \mathrm{K})/L^2$ to the Laplacian, so the
source is

$$q = -k\nabla^2 T = \frac{k}{L^2}\,(T - 300\ \mathrm{K}).$$

Each face gets the data that $T$ gives it. The sides differ, the factors differ, and no face is a
plane of symmetry, so two axes or two faces that are mixed up change the answer.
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


@case("manufactured-brick", tags=["manufactured", "3d"])
def brick(
    length: float = assumed(0.1, "m", "L"),
    k: float = assumed(5, "W/(m K)", "conductivity"),
    h: float = assumed(80, "W/(m² K)", "on the right face"),
    amplitude: float = assumed(50, "K", "A", difference=True),
) -> Model:
    def temperature(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        along = amplitude * np.exp(x / length)
        return 300 + along * np.cos(y / length + 0.2) * np.sin(z / length + 0.5)

    sides = length * np.array([1, 0.8, 0.6])
    faces = [FixedTemperature("left"), Convection("right", h, 300)]
    solution = exact.manufactured(temperature, shapes.box(*sides), Material(k), faces)
    quantities = [
        Quantity("T_centre", "K", lambda s: s.temperature(*sides / 2), "of the brick"),
        Quantity("heat_rate", "W", lambda s: s.heat_rate("left"), "out at x = 0", integral=True),
    ]
    return Model(solution.problem, solution, quantities, elements=("Q1", "P2"), tolerance=1e-3)
