r"""Nodes of a plate with one insulated edge.

A plate is covered by a square grid. Find the temperature of an inner node, and of a node on its
insulated edge, from those of their neighbours.

## Assumptions

Steady conduction in two dimensions, with constant $k$. The exam's figure is lost, so a problem is
assumed: the edges $x = 0$ and $y = 0$ are at $T_e$, the edge $x = W$ is insulated, and the top is at
$T_e + a\sin(\pi x/2W)$.

## Derivation

An energy balance on a node's cell, or on its half cell at the insulated edge, gives

$$T = \frac{T_\text{left} + T_\text{right} + T_\text{above} + T_\text{below}}{4}, \qquad
T = \frac{2T_\text{inside} + T_\text{above} + T_\text{below}}{4}.$$

Separation of variables leaves a single mode. With $\lambda = \pi/2W$,

$$T = T_e + a \sin\lambda x\; \frac{\sinh\lambda y}{\sinh\lambda H}.$$
"""

from dataclasses import replace

import numpy as np

from verify import (
    Claim,
    FixedTemperature,
    Focus,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    assumed,
    case,
    exact,
    shapes,
    solve,
)

from ._nodes import assembled_row


@case("plate-nodes", tags=["exam", "2d"], source="Exam D 1f")
def plate_nodes(
    width: float = assumed(0.1, "m", "W"),
    height: float = assumed(0.1, "m", "H"),
    k: float = assumed(10, "W/(m K)", "conductivity"),
    T_edge: float = assumed(10, "°C", "of the left and bottom edges"),
    amplitude: float = assumed(40, "K", "a", sign="any", difference=True),
) -> Setup:
    wavenumber = np.pi / (2 * width)

    def rising(y: np.ndarray, sign: int) -> np.ndarray:
        """a sinh λy (−1) or a cosh λy (+1) over sinh λH, in a form that cannot overflow."""
        waves = np.exp(wavenumber * (y - height)) + sign * np.exp(-wavenumber * (y + height))
        return waves * (-amplitude / np.expm1(-2 * wavenumber * height))

    def temperature(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return T_edge + np.sin(wavenumber * x) * rising(y, -1)

    def gradient(x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        phase = wavenumber * x
        return [
            wavenumber * np.cos(phase) * rising(y, -1),
            wavenumber * np.sin(phase) * rising(y, 1),
        ]

    near_the_top = [Focus("y", height, width)] if height > 2 * width else []
    problem = Problem(
        shapes.rectangle(width, height, focus=near_the_top),
        Material(k),
        [
            FixedTemperature("left", T_edge),
            FixedTemperature("bottom", T_edge),
            FixedTemperature("top", lambda x: T_edge + amplitude * np.sin(wavenumber * x)),
        ],
        scale="°C",
    )
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(width / 2, height / 2), "at (W/2, H/2)"),
        Quantity(
            "T_insulated_middle", "°C", lambda s: s.temperature(width, height / 2), "at (W, H/2)"
        ),
    ]

    def obeys(node: str, weights: list[float]) -> tuple[bool, str]:
        """In scikit-fem's matrix, and in the model's solution on a square plate with 4 × 4 cells."""
        square = replace(problem, geometry=shapes.rectangle(width, width))
        solution = solve(square, element="P1", cells=4)
        x = width / 2 if node == "inner" else width
        y, step = width / 2, width / 4
        right = min(x + step, width)  # an edge node has no neighbour there, and its weight is 0
        around = solution.temperature([x, x, x - step, right], [y + step, y - step, y, y])
        T, T_by_rule = solution.temperature(x, y), around @ weights
        row, _ = assembled_row(node, step, k)
        holds = np.allclose(row, weights) and abs(T - T_by_rule) <= 1e-10 * abs(amplitude)
        return holds, f"The node is at {T:.6g} °C, and its neighbours give {T_by_rule:.6g} °C."

    start = "With linear right triangles,"
    claims = [
        Claim(
            f"{start} an inner node is the mean of its four neighbours",
            lambda: obeys("inner", [0.25] * 4),
        ),
        Claim(
            f"{start} an insulated node is (2 inside + above + below)/4",
            lambda: obeys("edge", [0.25, 0.25, 0.5, 0]),
        ),
    ]
    model = Model(problem, exact.formula(problem, temperature, gradient=gradient), quantities)
    lost = "The key's 35 and 17.5 rest on a lost figure, and cannot be checked."
    return Setup([model], claims=claims, key_notes=[lost])
