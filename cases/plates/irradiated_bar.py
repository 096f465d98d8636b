r"""A bar with an irradiated, cooled face.

The face $x = W$ of a long bar is cooled by convection and absorbs irradiation $G$. Write the
finite-difference equation of a node on that face, for $\Delta x = \Delta y = \Delta$.

## Assumptions

Steady conduction in two dimensions, with constant $k$. The exam asks for the equation alone, so a
problem is assumed to try it on: the top and bottom are insulated, and the left face is held at
$T_l + a\cos(\pi y/H)$.

## Derivation

An energy balance on the node's half cell gives

$$T = \frac{k\,(T_\text{above} + 2T_\text{inside} + T_\text{below})
+ 2h\Delta\, T_\infty + 2G\Delta}{4k + 2h\Delta}.$$

The exact field is a straight line for the mean, and one cosine mode. With $\lambda = \pi/H$ and
$\beta = h/k\lambda$,

$$T = T_l + \frac{G - h\,(T_l - T_\infty)}{k + hW}\,x
+ a\,\frac{\cosh\lambda(W - x) + \beta\sinh\lambda(W - x)}
{\cosh\lambda W + \beta\sinh\lambda W}\cos\lambda y.$$
"""

import numpy as np

from verify import (
    Claim,
    Convection,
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
)

from ._nodes import assembled_row, energy_balance_scheme


@case("irradiated-bar", tags=["exam", "2d"], source="Exam A 1c")
def irradiated_bar(
    width: float = assumed(0.1, "m", "W"),
    height: float = assumed(0.1, "m", "H"),
    k: float = assumed(15, "W/(m K)", "conductivity"),
    h: float = assumed(50, "W/(m² K)", "on the right face", sign="non-negative"),
    irradiation: float = assumed(5000, "W/m²", "G, all absorbed", sign="non-negative"),
    T_ambient: float = assumed(300, "K", "of the fluid"),
    T_left: float = assumed(350, "K", "the left face's mean"),
    amplitude: float = assumed(20, "K", "a", sign="any", difference=True),
) -> Setup:
    wavenumber = np.pi / height
    slope = (irradiation - h * (T_left - T_ambient)) / (k + h * width)
    echo = (k * wavenumber - h) / (k * wavenumber + h)

    def temperature(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        # Decaying exponentials, since cosh would overflow in a wide bar.
        fading = np.exp(-wavenumber * x) + echo * np.exp(-wavenumber * (2 * width - x))
        mode = fading / (1 + echo * np.exp(-2 * wavenumber * width)) * np.cos(wavenumber * y)
        return T_left + slope * x + amplitude * mode

    near_the_held_face = [Focus("x", 0, height / np.pi)] if width > height else []
    problem = Problem(
        shapes.rectangle(width, height, focus=near_the_held_face),
        Material(k),
        [
            FixedTemperature("left", lambda y: T_left + amplitude * np.cos(wavenumber * y)),
            Convection("right", h, T_ambient, absorbed=irradiation),
        ],
    )
    quantities = [
        Quantity("T_corner", "K", lambda s: s.temperature(width, 0), "at (W, 0)"),
        Quantity("heat_rate_left", "W/m", lambda s: s.heat_rate("left"), "out", integral=True),
    ]

    def is_the_assembled_row() -> tuple[bool, str]:
        spacing, inflow = height / 4, h * T_ambient + irradiation
        weights, constant = assembled_row("edge", spacing, k, h, inflow)
        by_key = np.array([k, k, 2 * k, 0, 2 * inflow * spacing]) / (4 * k + 2 * h * spacing)
        evidence = "Above, below and inside weigh {:.4f}, {:.4f} and {:.4f}.".format(*weights)
        return np.allclose([*weights, constant], by_key, rtol=1e-10, atol=1e-12), evidence

    def converges_at_second_order() -> tuple[bool, str]:
        errors = []
        for cells in (16, 32, 64):
            x, y, T = energy_balance_scheme(problem, cells)
            errors.append(np.abs(T - temperature(x, y)).max())
        orders = np.log2(np.divide(errors[:-1], errors[1:]))
        is_round_off = max(errors) < 1e-9 * T_left  # as it is without the cosine
        evidence = "The largest errors fall at orders {:.3f} and {:.3f}.".format(*orders)
        return is_round_off or orders.min() > 1.9, evidence

    claims = [
        Claim(
            "The nodal equation is the row of linear right triangles, with a lumped boundary term",
            is_the_assembled_row,
        ),
        Claim(
            "The energy-balance scheme built on it converges at second order",
            converges_at_second_order,
        ),
    ]
    model = Model(problem, exact.formula(problem, temperature), quantities)
    return Setup(
        [model], claims=claims, key_notes=["One line of the key drops a k. Its result is right."]
    )
