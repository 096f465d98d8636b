r"""SAND2020-3887 R, problem 2: a conductivity that rises with temperature.

## Assumptions

Steady, one-dimensional conduction with $k = k_0 + \beta T$ and no source. The data is that of
MOOSE's public verification tests, which transcribe the report's problems.

## Derivation

Kirchhoff's potential $u = \int_0^T k\,dT = k_0 T + \beta T^2/2$ has the gradient $k\nabla T$, so it
obeys $\nabla^2 u = 0$. It therefore runs between its values on the two faces as the temperature
would with constant $k$. Solving the quadratic then gives

$$T = \frac{2u}{k_0 + \sqrt{k_0^2 + 2\beta u}}.$$
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from verify import FixedTemperature, Material, Problem, Setup, exact, given, shapes

from ._sand import (
    K_SLOPE,
    R_INNER,
    SHELL_THICKNESS,
    T_INNER,
    T_OUTER,
    T_RIGHT,
    THICKNESS,
    in_1d_and_2d,
    potential,
    sand_case,
    shell,
    temperature_of,
    tube,
)

K_0 = given(5, "W/(m K)", "conductivity at 0 K")


@sand_case("slab", 2, "nonlinear")
def slab(
    thickness: float = THICKNESS,
    k_0: float = K_0,
    k_slope: float = K_SLOPE,
    T_left: float = given(300, "K", "at x = 0"),
    T_right: float = T_RIGHT,
) -> Setup:
    r"""A slab with k(T).

    Both faces of a slab are held, and its conductivity rises with temperature.
    Kirchhoff's potential, $u = \int_0^T k\,dT$, is

    $$u = u_0 + (u_L - u_0)\,\frac{x}{L}.$$
    """
    u_left, u_right = potential(T_left, k_0, k_slope), potential(T_right, k_0, k_slope)

    def temperature(x: np.ndarray) -> np.ndarray:
        return temperature_of(u_left + (u_right - u_left) * x / thickness, k_0, k_slope)

    faces = [FixedTemperature("left", T_left), FixedTemperature("right", T_right)]
    problem = Problem(shapes.wall(thickness), Material(lambda T: k_0 + k_slope * T), faces)
    return in_1d_and_2d(exact.formula(problem, temperature))


@sand_case("tube", 2, "nonlinear")
def hollow_cylinder(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k_0: float = K_0,
    k_slope: float = K_SLOPE,
    T_inner: float = T_INNER,
    T_outer: float = T_OUTER,
) -> Setup:
    r"""A tube with k(T).

    Both faces of a long tube are held, and its conductivity rises with temperature.
    Kirchhoff's potential, $u = \int_0^T k\,dT$, is

    $$u = u_a + (u_b - u_a)\,\frac{\ln(r/a)}{\ln(b/a)}.$$
    """

    def share(r: np.ndarray) -> np.ndarray:
        return np.log(r / r_inner) / np.log1p(thickness / r_inner)

    return hollow(tube(r_inner, thickness), share, k_0, k_slope, T_inner, T_outer)


@sand_case("sphere", 2, "nonlinear")
def hollow_sphere(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k_0: float = K_0,
    k_slope: float = K_SLOPE,
    T_inner: float = T_INNER,
    T_outer: float = T_OUTER,
) -> Setup:
    r"""A spherical shell with k(T).

    Both faces of a shell are held, and its conductivity rises with temperature.
    Kirchhoff's potential, $u = \int_0^T k\,dT$, is

    $$u = u_a + (u_b - u_a)\,\frac{1/a - 1/r}{1/a - 1/b}.$$
    """

    def share(r: np.ndarray) -> np.ndarray:
        return (1 - r_inner / r) * (r_inner + thickness) / thickness

    return hollow(shell(r_inner, thickness), share, k_0, k_slope, T_inner, T_outer)


def hollow(
    body: Any, share: Callable, k_0: float, k_slope: float, T_inner: float, T_outer: float
) -> Setup:
    """A tube or a shell, in which u has gone `share(r)` of the way from u_a to u_b."""
    u_inner, u_outer = potential(T_inner, k_0, k_slope), potential(T_outer, k_0, k_slope)

    def temperature(r: np.ndarray) -> np.ndarray:
        return temperature_of(u_inner + (u_outer - u_inner) * share(r), k_0, k_slope)

    faces = [FixedTemperature("inner", T_inner), FixedTemperature("outer", T_outer)]
    problem = Problem(body, Material(lambda T: k_0 + k_slope * T), faces)
    return in_1d_and_2d(exact.formula(problem, temperature))
