r"""NAFEMS T4: a plate with convection.

The bottom of a plate is held at $T_b$ and its left edge is insulated. A fluid at $T_\infty$ cools
the right edge and the top. Find the temperature on the right edge, a fifth of the way up.

## Assumptions

Steady conduction in two dimensions, with constant $k$. The data and the published 18.3 °C come from
public transcriptions of the benchmark, not from NAFEMS's own text.

## Derivation

The plate is half of a straight fin that is too thick for fin theory. Its modes are
$\cos\lambda_n x$, where $\lambda_n\tan\lambda_n W = h/k$. With $\beta_n = h/k\lambda_n$,

$$\frac{T - T_\infty}{T_b - T_\infty} = \sum_n
\frac{4\sin\lambda_n W\,\cos\lambda_n x}{2\lambda_n W + \sin 2\lambda_n W}\;
\frac{\cosh\lambda_n(H - y) + \beta_n\sinh\lambda_n(H - y)}{\cosh\lambda_n H + \beta_n\sinh\lambda_n H}.$$

Near the bottom the terms fall only as $1/n^2$. The sum is therefore taken as a contour integral
round the eigenvalues, as for every resolved fin, and that converges quickly everywhere.

At the corner $(W, 0)$ the held edge allows no slope along $x$, and the cooled edge demands one.
There $T$ varies as $r\ln r$, which would hold even meshes at order 2. Cells that shrink as the cube
of their number restore the full orders.
"""

from typing import Any

import numpy as np

from verify import (
    Convection,
    FixedTemperature,
    Focus,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    case,
    exact,
    given,
    shapes,
)


@case("nafems-t4", tags=["benchmark", "nafems", "2d"], source="NAFEMS T4")
def nafems_t4(
    width: float = given(0.6, "m", "W"),
    height: float = given(1.0, "m", "H"),
    k: float = given(52, "W/(m K)", "conductivity"),
    h: float = given(750, "W/(m² K)", "on the right edge and the top"),
    T_bottom: float = given(100, "°C", "of the held edge"),
    T_ambient: float = given(0, "°C", "of the fluid"),
) -> Model:
    def posed(body: Any, held: str, cooled: list[str]) -> Problem:
        cooling = [Convection(edge, h, T_ambient) for edge in cooled]
        return Problem(body, Material(k), [FixedTemperature(held, T_bottom), *cooling], scale="°C")

    reach = min(width, height, 4 * k / h)
    corner = [Focus("x", width, reach, power=3), Focus("y", 0, reach, power=3)]
    problem = posed(shapes.rectangle(width, height, focus=corner), "bottom", ["right", "top"])

    # The fin runs along its own x, which is the plate's y.
    fin = posed(shapes.fin(height, area=width, perimeter=1), "left", ["side", "right"])
    series = Model(fin).resolved(thickness=2 * width).exact
    assert series is not None

    def on_fin(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.clip(y, 0, height), np.clip(x, 0, width)

    solution = exact.formula(
        problem,
        lambda x, y: series.temperature(*on_fin(x, y)),
        gradient=lambda x, y: series.gradient(*on_fin(x, y))[::-1],
        heat_rates={
            "bottom": series.heat_rate("left"),
            "right": series.heat_rate("side"),
            "top": series.heat_rate("right"),
        },
    )
    quantities = [
        Quantity(
            "T_probe",
            "°C",
            lambda s: s.temperature(width, height / 5),
            "at (W, H/5)",
            published=Published(18.3, 0.05),
        ),
        Quantity(
            "heat_rate", "W/m", lambda s: -s.heat_rate("bottom"), "in at the bottom", integral=True
        ),
    ]
    return Model(problem, solution, quantities, elements=("Q1", "Q2"))
