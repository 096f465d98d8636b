r"""SAND2020-3887 R, problem 3: a source, and a conductivity that rises with temperature.

## Assumptions

Steady, one-dimensional conduction with $k = k_0 + \beta T$ and a uniform source $q$. The data is
that of MOOSE's public verification tests, which transcribe the report's problems.

## Derivation

Kirchhoff's potential $u = k_0 T + \beta T^2/2$ has the gradient $k\nabla T$, so it obeys the linear
equation $\nabla^2 u = -q$. Integrate that twice, with $u = u_s$ on each held face and no slope on
an insulated one. Solving the quadratic then gives

$$T = \frac{2u}{k_0 + \sqrt{k_0^2 + 2\beta u}}.$$

Where $k$ rises manyfold, $T$ climbs as a square root from each held face, so the cells crowd there.
"""

from collections.abc import Callable

import numpy as np

from verify import FixedTemperature, Focus, Material, Problem, Setup, exact, given, shapes

from ._sand import (
    GENERATION,
    K_SLOPE,
    R_INNER,
    SHELL_THICKNESS,
    THICKNESS,
    in_1d_and_2d,
    potential,
    sand_case,
    temperature_of,
)

K_0 = given(1, "W/(m K)", "conductivity at 0 K")
T_SURFACE = given(0, "K", "of each held face")


def skin(thickness: float, k_0: float, k_slope: float, generation: float) -> float:
    """Roughly the depth at which k has doubled, if that lies within the body."""
    return thickness / (1 + k_slope * generation * (thickness / k_0) ** 2 / 3)


@sand_case("slab", 3, "nonlinear")
def slab(
    thickness: float = THICKNESS,
    k_0: float = K_0,
    k_slope: float = K_SLOPE,
    generation: float = GENERATION,
    T_surface: float = T_SURFACE,
) -> Setup:
    r"""A heated slab with k(T).

    A slab generates heat. It is insulated at $x = 0$ and held at $x = L$.
    Kirchhoff's potential, $u = \int_0^T k\,dT$, is

    $$u = u_s + \frac{q}{2}\,(L^2 - x^2).$$
    """

    def temperature(x: np.ndarray) -> np.ndarray:
        rise = generation / 2 * (thickness**2 - x**2)
        return temperature_of(potential(T_surface, k_0, k_slope) + rise, k_0, k_slope)

    material = Material(lambda T: k_0 + k_slope * T, generation=generation)
    crowded = [Focus("x", thickness, skin(thickness, k_0, k_slope, generation))]
    problem = Problem(
        shapes.wall(thickness, focus=crowded), material, [FixedTemperature("right", T_surface)]
    )
    return in_1d_and_2d(exact.formula(problem, temperature))


@sand_case("tube", 3, "nonlinear")
def hollow_cylinder(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k_0: float = K_0,
    k_slope: float = K_SLOPE,
    generation: float = GENERATION,
    T_surface: float = T_SURFACE,
) -> Setup:
    r"""A heated tube with k(T).

    A long tube generates heat, and both its faces are held at one temperature.
    Kirchhoff's potential, $u = \int_0^T k\,dT$, is

    $$u = u_s + \frac{q}{4}\left[a^2 - r^2 + (b^2 - a^2)\,\frac{\ln(r/a)}{\ln(b/a)}\right].$$
    """
    a, b = r_inner, r_inner + thickness

    def rise(r: np.ndarray) -> np.ndarray:
        return generation / 4 * (a**2 - r**2 + (b**2 - a**2) * np.log(r / a) / np.log(b / a))

    return hollow(shapes.cylinder, rise, a, thickness, k_0, k_slope, generation, T_surface)


@sand_case("sphere", 3, "nonlinear")
def hollow_sphere(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k_0: float = K_0,
    k_slope: float = K_SLOPE,
    generation: float = GENERATION,
    T_surface: float = T_SURFACE,
) -> Setup:
    r"""A heated spherical shell with k(T).

    A shell generates heat, and both its faces are held at one temperature.
    Kirchhoff's potential, $u = \int_0^T k\,dT$, is

    $$u = u_s + \frac{q}{6r}\,(r - a)(b - r)(r + a + b).$$
    """
    a, b = r_inner, r_inner + thickness

    def rise(r: np.ndarray) -> np.ndarray:
        return generation / (6 * r) * (r - a) * (b - r) * (r + a + b)

    return hollow(shapes.sphere, rise, a, thickness, k_0, k_slope, generation, T_surface)


def hollow(
    shape: Callable,
    rise: Callable,
    a: float,
    thickness: float,
    k_0: float,
    k_slope: float,
    generation: float,
    T_surface: float,
) -> Setup:
    """A tube or a shell with the inner radius a, in which u − u_s is `rise(r)`."""

    def temperature(r: np.ndarray) -> np.ndarray:
        return temperature_of(potential(T_surface, k_0, k_slope) + rise(r), k_0, k_slope)

    material = Material(lambda T: k_0 + k_slope * T, generation=generation)
    faces = [FixedTemperature("inner", T_surface), FixedTemperature("outer", T_surface)]
    b, depth = a + thickness, skin(thickness, k_0, k_slope, generation)
    crowded = [Focus("r", a, depth * a / b), Focus("r", b, depth)]
    problem = Problem(shape(thickness, start=a, focus=crowded), material, faces)
    return in_1d_and_2d(exact.formula(problem, temperature))
