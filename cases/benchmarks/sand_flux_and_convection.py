r"""SAND2020-3887 R, problem 4: a source, a heat flux and convection.

## Assumptions

Steady, one-dimensional conduction with constant $k$ and a uniform source $q$. A flux $q''$ enters
one face, and a fluid at $T_\infty$ cools the other. The data is that of MOOSE's public verification
tests, which transcribe the report's problems.

## Derivation

The heat that crosses any surface is what enters at the first face plus what is generated up to
there. At the cooled face that flux equals $h\,(T_s - T_\infty)$, which gives $T_s$. Integrating
Fourier's law back from there gives the profile.
"""

from verify import Convection, HeatFlux, Material, Problem, Setup, exact, given, shapes

from ._sand import (
    GENERATION,
    R_INNER,
    SHELL_THICKNESS,
    THICKNESS,
    K,
    in_1d_and_2d,
    sand_case,
    shell,
    tube,
)

INNER_INFLOW = given(100, "W/m²", "at r = a", sign="non-negative")
H = given(10, "W/(m² K)", "on the cooled face")
T_AMBIENT = given(100, "K", "of the fluid")


@sand_case("slab", 4)
def slab(
    thickness: float = THICKNESS,
    k: float = K,
    generation: float = GENERATION,
    inflow: float = given(200, "W/m²", "at x = 0", sign="non-negative"),
    h: float = H,
    T_ambient: float = T_AMBIENT,
) -> Setup:
    r"""A heated slab with a flux and convection.

    A slab generates heat, takes in more at $x = 0$, and is cooled at $x = L$. The profile is

    $$T = T_\infty + \frac{q'' + qL}{h} + \frac{q''}{k}\,(L - x) + \frac{q}{2k}\,(L^2 - x^2).$$
    """
    faces = [HeatFlux("left", inflow), Convection("right", h, T_ambient)]
    problem = Problem(shapes.wall(thickness), Material(k, generation=generation), faces)
    return in_1d_and_2d(exact.layered(problem))


@sand_case("tube", 4)
def hollow_cylinder(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k: float = K,
    generation: float = GENERATION,
    inflow: float = INNER_INFLOW,
    h: float = H,
    T_ambient: float = T_AMBIENT,
) -> Setup:
    r"""A heated tube with a flux and convection.

    A long tube generates heat, takes in more at its bore, and is cooled outside. With
    $C = q''a - qa^2/2$, the profile is

    $$T = T_\infty + \frac{C/b + qb/2}{h} + \frac{C}{k}\ln\frac{b}{r} + \frac{q}{4k}\,(b^2 - r^2).$$
    """
    faces = [HeatFlux("inner", inflow), Convection("outer", h, T_ambient)]
    problem = Problem(tube(r_inner, thickness), Material(k, generation=generation), faces)
    return in_1d_and_2d(exact.layered(problem))


@sand_case("sphere", 4)
def hollow_sphere(
    r_inner: float = R_INNER,
    thickness: float = SHELL_THICKNESS,
    k: float = K,
    generation: float = GENERATION,
    inflow: float = INNER_INFLOW,
    h: float = H,
    T_ambient: float = T_AMBIENT,
) -> Setup:
    r"""A heated spherical shell with a flux and convection.

    A shell generates heat, takes in more from its cavity, and is cooled outside. With
    $C = q''a^2 - qa^3/3$, the profile is

    $$T = T_\infty + \frac{C/b^2 + qb/3}{h} + \frac{C}{k}\left(\frac{1}{r} - \frac{1}{b}\right)
    + \frac{q}{6k}\,(b^2 - r^2).$$
    """
    faces = [HeatFlux("inner", inflow), Convection("outer", h, T_ambient)]
    problem = Problem(shell(r_inner, thickness), Material(k, generation=generation), faces)
    return in_1d_and_2d(exact.layered(problem))
