r"""ISO 10211, case 1: half of a square column.

The top of a column is held at $T_t$, and its other faces at $T_s$. The half that is modelled has
the height $H = 2W$, and its plane of symmetry at $x = W$. Find the temperature at 28 points of a
grid, each to 0.1 K.

## Assumptions

Steady conduction in two dimensions, with constant $k$. The data and the published values come from
public transcriptions of the standard, not from its own text.

## Derivation

If the column had no bottom, its Fourier series would have a closed form. At the depth $d$ below the
top, with $\lambda = \pi/2W$,

$$S(x, d) = \frac{4}{\pi}\sum_{n\ \mathrm{odd}} \frac{e^{-n\lambda d}\sin n\lambda x}{n}
= \frac{2}{\pi}\arctan\frac{\sin\lambda x}{\sinh\lambda d}.$$

Images of alternate sign then bring the bottom to $T_s$. They fall off as $e^{-n\lambda H}$, however
near the corner the point lies:

$$\frac{T - T_s}{T_t - T_s} = \sum_{n = 1, 3, 5, \dots} S(x, nH - y) - S(x, nH + y).$$

The temperature jumps at the corner $(0, H)$, so its gradient grows as $1/r$. The heat rate through
the top is infinite, and so is the H1 norm: neither is studied. No element can follow the jump, so
the L2 error is in proportion to the width of the corner's cell, and the error that it spreads to
distant points to the square of that. The width is made to shrink as $h^2$, which allows the orders
2 and 4.
"""

import numpy as np

from verify import (
    FixedTemperature,
    Focus,
    Insulated,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Singularity,
    case,
    exact,
    given,
    shapes,
)

# In °C. Row j lies at y = jH/8, and its columns at x = W/4, W/2, 3W/4 and W.
PUBLISHED = {
    7: (9.7, 13.4, 14.7, 15.1),
    6: (5.3, 8.6, 10.3, 10.8),
    5: (3.2, 5.6, 7.0, 7.5),
    4: (2.0, 3.6, 4.7, 5.0),
    3: (1.3, 2.3, 3.0, 3.2),
    2: (0.7, 1.4, 1.8, 1.9),
    1: (0.3, 0.6, 0.8, 0.9),
}


@case("iso-10211-1", tags=["benchmark", "iso", "building", "2d"], source="ISO 10211, case 1")
def iso_10211_1(
    width: float = given(1, "m", "W, half of the column's side"),
    T_top: float = given(20, "°C", "of the top"),
    T_sides: float = given(0, "°C", "of the left face and the bottom"),
) -> Model:
    height, wavenumber = 2 * width, np.pi / (2 * width)
    images = height * np.arange(1, 14, 2)  # the next would add e^(−14π)

    def bottomless(x: np.ndarray, depth: np.ndarray) -> np.ndarray:
        return 2 / np.pi * np.arctan2(np.sin(wavenumber * x), np.sinh(wavenumber * depth))

    def temperature(x: np.ndarray, y: np.ndarray) -> np.ndarray | float:
        terms = [bottomless(x, image - y) - bottomless(x, image + y) for image in images]
        return T_sides + (T_top - T_sides) * sum(terms)

    def probe(i: int, j: int) -> Quantity:
        return Quantity(
            f"T_x{i}_y{j}",
            "°C",
            lambda s: s.temperature(i * width / 4, j * height / 8),
            f"at ({i}W/4, {j}H/8)",
            published=Published(PUBLISHED[j][i - 1], 0.1),
        )

    corner = [Focus("x", 0, width / 300, power=2), Focus("y", height, width / 300, power=2)]
    problem = Problem(
        shapes.rectangle(width, height, focus=corner),
        Material(k=1),  # no temperature depends on it
        [
            FixedTemperature("top", T_top),
            FixedTemperature("left", T_sides),
            FixedTemperature("bottom", T_sides),
            Insulated("right", symmetry=True),
        ],
        scale="°C",
    )
    jump = "T jumps at a corner, so the L2 error falls only as that corner's cell shrinks, as h²."
    return Model(
        problem,
        exact.formula(problem, temperature),
        [probe(i, j) for j in PUBLISHED for i in (1, 2, 3, 4)],
        singularity=Singularity(jump, L2=2, H1=0, quantities=4),
        elements=("Q1", "Q2"),
    )
