r"""A circular inclusion, on a mesh file.

A fibre of radius $a$ lies in the middle of a disc of another material. The disc's rim, at $r = R$,
is held at $\bar T + Gx$, which would be the whole field without the fibre. Find how the fibre bends
it.

## Assumptions

Steady conduction in two dimensions, with constant $k$ in each material and perfect contact. The
Gmsh file fixes $R = 3a$, and names the interface, so that refinement keeps it round.

## Derivation

The rim excites only the harmonics $r\cos\varphi$ and $\cos\varphi/r$, and the second has no place
in the fibre. Temperature and radial flux carry on across $r = a$ if

$$T - \bar T = \begin{cases} B\,(1 + \beta)\,x & r < a
\\ B\,(1 + \beta a^2/r^2)\,x & r > a \end{cases}
\qquad \beta = \frac{k_m - k_i}{k_m + k_i},$$

and the rim sets $B = G/(1 + \beta a^2/R^2)$. The gradient in the fibre is uniform, and however poor
a conductor the fibre is, that gradient stays under $2B$.
"""

from pathlib import Path

import numpy as np

from verify import (
    Circle,
    Claim,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    case,
    exact,
    given,
    shapes,
)

MESH = Path(__file__).with_suffix(".msh")


@case("circular-inclusion", tags=["2d", "mesh-file", "curved", "composite", "smoke"])
def circular_inclusion(
    radius: float = given(0.01, "m", "a, of the inclusion"),
    k_inclusion: float = given(10, "W/(m K)", "conductivity"),
    k_matrix: float = given(2, "W/(m K)", "conductivity"),
    T_right: float = given(80, "°C", "of the rim, at x = R"),
    T_left: float = given(20, "°C", "of the rim, at x = −R"),
) -> Setup:
    rim = 3 * radius
    mean, G = (T_right + T_left) / 2, (T_right - T_left) / (2 * rim)
    beta = (k_matrix - k_inclusion) / (k_matrix + k_inclusion)
    B = G / (1 + beta * radius**2 / rim**2)

    def in_matrix(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return mean + B * x * (1 + beta * radius**2 / (x**2 + y**2))

    def matrix_gradient(x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        dipole = B * beta * radius**2 / (x**2 + y**2) ** 2
        return [B + dipole * (y**2 - x**2), -2 * dipole * x * y]

    curves = {"interface": Circle(radius), "rim": Circle(rim)}
    problem = Problem(
        shapes.from_files(MESH, curves=curves, metres_per_unit=radius),
        {"inclusion": Material(k_inclusion), "matrix": Material(k_matrix)},
        [FixedTemperature("rim", lambda x: mean + G * x)],
        scale="°C",
    )
    solution = exact.formula(
        problem,
        {"inclusion": lambda x: mean + B * (1 + beta) * x, "matrix": in_matrix},
        gradient={"inclusion": lambda: [B * (1 + beta), 0], "matrix": matrix_gradient},
        heat_rates={"rim": 0},
    )
    pole = Quantity("T_interface", "°C", lambda s: s.temperature(radius, 0), "at (a, 0)")

    def is_uniform(s: Solution) -> tuple[bool, str]:
        stations = radius * np.linspace(-0.6, 0.6, 5)
        along, across = s.gradient(*np.meshgrid(stations, stations))
        spread = np.hypot(along - along.mean(), across).max() / abs(along.mean())
        return spread < 1e-3, f"It is {along.mean() / G:.4g} G, to within {spread:.1e} of itself."

    claim = Claim("The gradient in the inclusion is uniform, and along x", is_uniform)
    return Setup([Model(problem, solution, [pole])], claims=[claim])
