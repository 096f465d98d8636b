r"""An eccentric pipe, on a mesh file.

A hot pipe of radius $a$ lies off centre, by $e$, in a round casing of radius $R$, with insulation
between them. Find the heat loss and the conduction shape factor.

## Assumptions

Steady conduction in two dimensions, with constant $k$, and both circles held at their temperatures.
The Gmsh file fixes $a = 0.4R$ and $e = 0.3R$. Refinement puts each new boundary node on its circle.

## Derivation

A line source at $x = p$ and an equal sink at $x = s$ give a temperature that is linear in

$$u = \ln\frac{|\mathbf x - \mathbf s|}{|\mathbf x - \mathbf p|}.$$

Its isotherms are the circles in which the two points are each other's inverses. The casing is one
of them if $ps = R^2$, and the pipe if $(p - e)(s - e) = a^2$. Then

$$\frac{T - T_c}{T_p - T_c} = \frac{u - u_c}{u_p - u_c}, \qquad
S = \frac{q'}{k\,(T_p - T_c)} = \frac{2\pi}{u_p - u_c}
= \frac{2\pi}{\operatorname{arcosh}\dfrac{R^2 + a^2 - e^2}{2Ra}}.$$
"""

from pathlib import Path

import numpy as np

from verify import (
    Circle,
    FixedTemperature,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

MESH = Path(__file__).with_suffix(".msh")


@case("eccentric-pipe", tags=["cylinder", "2d", "mesh-file", "curved"])
def eccentric_pipe(
    radius: float = given(0.1, "m", "R, of the casing"),
    k: float = given(0.05, "W/(m K)", "conductivity of the insulation"),
    T_pipe: float = given(150, "°C"),
    T_casing: float = given(30, "°C"),
) -> Model:
    if T_pipe == T_casing:
        raise InputError("T_pipe equals T_casing, so there is no shape factor")
    a, e, drop = 0.4 * radius, 0.3 * radius, T_pipe - T_casing
    middle = (radius**2 - a**2 + e**2) / (2 * e)  # (p + s)/2
    sink = middle + np.sqrt(middle**2 - radius**2)
    source = radius**2 / sink

    def u(x: np.ndarray | float, y: np.ndarray | float) -> np.ndarray:
        return np.log(np.hypot(x - sink, y) / np.hypot(x - source, y))

    strength = drop / (u(e + a, 0) - u(radius, 0))

    def gradient(x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        to_sink, to_source = np.array([x - sink, y]), np.array([x - source, y])
        return list(strength * (to_sink / sum(to_sink**2) - to_source / sum(to_source**2)))

    curves = {"casing": Circle(radius), "pipe": Circle(a, (e, 0))}
    problem = Problem(
        shapes.from_files(MESH, curves=curves, metres_per_unit=radius),
        Material(k),
        [FixedTemperature("pipe", T_pipe), FixedTemperature("casing", T_casing)],
        scale="°C",
    )
    loss = 2 * np.pi * k * strength
    solution = exact.formula(
        problem,
        lambda x, y: T_casing + strength * (u(x, y) - u(radius, 0)),
        gradient=gradient,
        heat_rates={"casing": loss, "pipe": -loss},
    )
    quantities = [
        Quantity("heat_loss", "W/m", lambda s: s.heat_rate("casing"), integral=True),
        Quantity("shape_factor", "", lambda s: -s.heat_rate("pipe") / (k * drop), integral=True),
        Quantity("T_probe", "°C", lambda s: s.temperature(-radius / 2, 0), "at (−R/2, 0)"),
    ]
    return Model(problem, solution, quantities)
