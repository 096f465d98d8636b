r"""SAND2020-3887 R, problem 1: both faces held.

## Assumptions

Steady, one-dimensional conduction with constant $k$. The data is that of MOOSE's public
verification tests, which transcribe the report's problems.

## Derivation

With $m = 0$ in a slab, 1 in a tube and 2 in a sphere, the heat equation is

$$\frac{1}{r^m}\frac{d}{dr}\left(r^m k\frac{dT}{dr}\right) + q = 0.$$

Integrating twice gives $T = A + B\,g(r) - q r^2/2(m + 1)k$, where $g$ is $r$, $\ln r$ or $1/r$.
The two held temperatures fix $A$ and $B$.
"""

from verify import FixedTemperature, Material, Problem, Setup, exact, given, shapes

from ._sand import (
    GENERATION,
    R_INNER,
    SHELL_THICKNESS,
    T_INNER,
    T_OUTER,
    T_RIGHT,
    THICKNESS,
    in_1d_and_2d,
    sand_case,
    shell,
    tube,
)

K_HOLLOW = given(5, "W/(m K)", "conductivity")


@sand_case("slab", 1)
def slab(
    thickness: float = THICKNESS,
    k: float = given(12, "W/(m K)", "conductivity"),
    generation: float = GENERATION,
    T_left: float = given(100, "K", "at x = 0"),
    T_right: float = T_RIGHT,
) -> Setup:
    r"""A heated slab with held faces.

    A slab generates heat uniformly, and each face is held at its own temperature. The profile is

    $$T = T_0 + (T_L - T_0)\,\frac{x}{L} + \frac{q}{2k}\,x\,(L - x).$$
    """
    faces = [FixedTemperature("left", T_left), FixedTemperature("right", T_right)]
    problem = Problem(shapes.wall(thickness), Material(k, generation=generation), faces)
    return in_1d_and_2d(exact.layered(problem))


@sand_case("tube", 1)
def hollow_cylinder(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k: float = K_HOLLOW,
    T_inner: float = T_INNER,
    T_outer: float = T_OUTER,
) -> Setup:
    r"""A tube with held faces.

    Heat crosses the wall of a long tube, from one held face to the other. The profile is

    $$T = T_a + (T_b - T_a)\,\frac{\ln(r/a)}{\ln(b/a)}.$$
    """
    faces = [FixedTemperature("inner", T_inner), FixedTemperature("outer", T_outer)]
    return in_1d_and_2d(exact.layered(Problem(tube(r_inner, thickness), Material(k), faces)))


@sand_case("sphere", 1)
def hollow_sphere(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k: float = K_HOLLOW,
    T_inner: float = T_INNER,
    T_outer: float = T_OUTER,
) -> Setup:
    r"""A spherical shell with held faces.

    Heat crosses a spherical shell, from one held face to the other. The profile is

    $$T = T_a + (T_b - T_a)\,\frac{1/a - 1/r}{1/a - 1/b}.$$
    """
    faces = [FixedTemperature("inner", T_inner), FixedTemperature("outer", T_outer)]
    return in_1d_and_2d(exact.layered(Problem(shell(r_inner, thickness), Material(k), faces)))
