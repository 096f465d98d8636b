r"""A two-layer wall, one layer of which generates heat.

Layer A fills $-L \le x \le 0$ and layer B fills $0 \le x \le L$. B generates heat, and both faces
are cooled by the same fluid. Find the profile, the fluxes and the hottest point.

## Assumptions

Steady, one-dimensional conduction with constant $k$ and perfect contact.

## Derivation

A carries one flux $q''_l$ to the left, so its profile is straight. In B, $k_B T'' = -\dot q$:

$$T_A = T_0 + \frac{q''_l}{k_A} x, \qquad T_B = T_0 + \frac{q''_l}{k_B} x - \frac{\dot q}{2 k_B} x^2.$$

Convection on the left gives $T_0 = T_\infty + q''_l\,(1/h + L/k_A)$, and on the right

$$q''_l = \frac{\dot q L\,(1/h + L/2k_B)}{2/h + L/k_A + L/k_B}, \qquad q''_r = \dot q L - q''_l.$$

The maximum lies where the flux changes direction, at $x = q''_l/\dot q$. With the exam's data,
$T = 301 + 2x/3$ in A, and that less $x^2$ in B.
"""

from verify import (
    Claim,
    Convection,
    Key,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)

from .._profiles import is_arched, is_smooth, is_straight


@case("generating-wall", tags=["exam", "wall"], source="Exam A 2")
def generating_wall(
    thickness: float = given(1, "m", "of each layer"),
    k_a: float = given(0.5, "W/(m K)", "conductivity of A"),
    k_b: float = given(0.5, "W/(m K)", "conductivity of B"),
    generation: float = given(1, "W/m³", "in B"),
    h: float = given(1, "W/(m² K)", "on both faces"),
    T_ambient: float = given(300, "K", "of the fluid"),
) -> Setup:
    problem = Problem(
        shapes.wall({"A": thickness, "B": thickness}, start=-thickness),
        {"A": Material(k_a), "B": Material(k_b, generation=generation)},
        [Convection("left", h, T_ambient), Convection("right", h, T_ambient)],
    )
    third = Key("0.333333", note="Printed as 1/3.")
    two_thirds = Key("0.666667", note="Printed as 2/3.")
    quantities = [
        Quantity(
            "flux_left", "W/m²", lambda s: s.heat_rate("left"), "out", integral=True, key=third
        ),
        Quantity(
            "flux_right",
            "W/m²",
            lambda s: s.heat_rate("right"),
            "out",
            integral=True,
            key=two_thirds,
        ),
        Quantity("T_interface", "K", lambda s: s.temperature(0), "at x = 0", key=Key("301")),
        Quantity("T_max", "K", lambda s: s.peak("B")[1], "the hottest", key=Key("301.11")),
        Quantity("x_max", "m", lambda s: s.peak("B")[0], "where it is hottest", key=third),
    ]
    wall = Model(problem, exact.layered(problem), quantities)
    claims = [
        Claim("The profile is linear in A", lambda s: is_straight(s, "A")),
        Claim("The profile is parabolic in B", lambda s: is_arched(s, "B")),
        Claim("The profile is smooth at the interface", lambda s: is_smooth(s, "A", "B")),
        Claim("The maximum lies inside B", lambda s: 0 < s.peak("B")[0] < thickness),
    ]
    return Setup([wall, wall.in_2d()], claims=claims)
