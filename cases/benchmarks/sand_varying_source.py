r"""SAND2020-3887 R, problem 5: a source that varies with position.

## Assumptions

Steady, one-dimensional conduction with constant $k$. The source falls from $q$ at the centre to
$q\,(1 - f)$ at the surface, which is held at $T_s$. The data is that of MOOSE's public verification
tests, which transcribe the report's problems.

## Derivation

With $m = 0$ in a slab, 1 in a cylinder and 2 in a sphere, $\nabla^2 r^{n+2} = (n + 2)(n + m + 1)\,r^n$.
So each term $c\,(r/R)^n$ of the source adds to the temperature

$$\frac{cR^2}{k}\,\frac{1 - (r/R)^{n+2}}{(n + 2)(n + m + 1)},$$

which has no slope at the centre, and vanishes at the surface.
"""

import numpy as np

from verify import FixedTemperature, Material, Problem, Setup, exact, given, shapes

from ._sand import GENERATION, THICKNESS, K, in_1d_and_2d, sand_case

RADIUS = given(1, "m", "R")
FALL = given(0.1, "", "f, the share of the source that is lost at the surface", sign="any")
T_SURFACE = given(300, "K", "of the held face")


@sand_case("slab", 5)
def slab(
    thickness: float = THICKNESS,
    k: float = K,
    generation: float = GENERATION,
    fall: float = FALL,
    T_surface: float = T_SURFACE,
) -> Setup:
    r"""A slab with a varying source.

    A slab, insulated at $x = 0$, generates $q\,(1 - f\xi)$, where $\xi = x/L$. The profile is

    $$T = T_s + \frac{qL^2}{k}\left(\frac{1 - \xi^2}{2} - f\,\frac{1 - \xi^3}{6}\right).$$
    """

    def temperature(x: np.ndarray) -> np.ndarray:
        shape = (1 - (x / thickness) ** 2) / 2 - fall * (1 - (x / thickness) ** 3) / 6
        return T_surface + generation * thickness**2 / k * shape

    material = Material(k, generation=lambda x: generation * (1 - fall * x / thickness))
    problem = Problem(shapes.wall(thickness), material, [FixedTemperature("right", T_surface)])
    return in_1d_and_2d(exact.formula(problem, temperature))


@sand_case("tube", 5)
def cylinder(
    radius: float = RADIUS,
    k: float = K,
    generation: float = GENERATION,
    fall: float = FALL,
    T_surface: float = T_SURFACE,
) -> Setup:
    r"""A solid cylinder with a varying source.

    A long rod generates $q\,(1 - f\xi)$, where $\xi = r/R$. The profile is

    $$T = T_s + \frac{qR^2}{k}\left(\frac{1 - \xi^2}{4} - f\,\frac{1 - \xi^3}{9}\right).$$
    """

    def temperature(r: np.ndarray) -> np.ndarray:
        shape = (1 - (r / radius) ** 2) / 4 - fall * (1 - (r / radius) ** 3) / 9
        return T_surface + generation * radius**2 / k * shape

    material = Material(k, generation=lambda r: generation * (1 - fall * r / radius))
    problem = Problem(shapes.cylinder(radius), material, [FixedTemperature("outer", T_surface)])
    return in_1d_and_2d(exact.formula(problem, temperature))


@sand_case("sphere", 5)
def sphere(
    radius: float = RADIUS,
    k: float = K,
    generation: float = GENERATION,
    fall: float = FALL,
    T_surface: float = T_SURFACE,
) -> Setup:
    r"""A solid sphere with a varying source.

    A ball generates $q\,(1 - f\xi^2)$, where $\xi = r/R$. The profile is

    $$T = T_s + \frac{qR^2}{k}\left(\frac{1 - \xi^2}{6} - f\,\frac{1 - \xi^4}{20}\right).$$
    """

    def temperature(r: np.ndarray) -> np.ndarray:
        shape = (1 - (r / radius) ** 2) / 6 - fall * (1 - (r / radius) ** 4) / 20
        return T_surface + generation * radius**2 / k * shape

    material = Material(k, generation=lambda r: generation * (1 - fall * (r / radius) ** 2))
    problem = Problem(shapes.sphere(radius), material, [FixedTemperature("outer", T_surface)])
    return in_1d_and_2d(exact.formula(problem, temperature))
