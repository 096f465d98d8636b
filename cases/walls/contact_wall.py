r"""A wall with generation and contact resistance.

Layer B generates heat between layers A and C, and touches each through a contact resistance. The
outer faces are held at fixed temperatures. Which temperature profiles are possible?

## Assumptions

Steady, one-dimensional conduction with constant $k$. The exam shows sketches without numbers, so
all the data is assumed. The model carries each jump itself, with two temperatures at one place.

## Derivation

In each layer $k T'' + \dot q = 0$: a straight line in A and C, and a concave parabola in B. At a
contact the flux is continuous, and the temperature falls in its direction by $R''_c\, q''$.

Let $R_l = L/k_A + R''_{AB}$ and $R_r = L/k_C + R''_{BC}$. The fluxes out satisfy
$q''_l + q''_r = \dot q L$, and following the temperature across the wall gives

$$q''_l = \frac{T_\text{right} - T_\text{left} + \dot q L\,(R_r + L/2k_B)}{R_l + L/k_B + R_r}.$$
"""

import numpy as np

from verify import (
    Claim,
    Contact,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    assumed,
    case,
    exact,
    shapes,
)

from .._profiles import is_arched, is_straight, slopes


@case("contact-wall", tags=["exam", "wall"], source="Exam D 1e")
def contact_wall(
    thickness: float = assumed(0.02, "m", "of each layer"),
    k_a: float = assumed(20, "W/(m K)", "conductivity of A"),
    k_b: float = assumed(10, "W/(m K)", "conductivity of B"),
    k_c: float = assumed(40, "W/(m K)", "conductivity of C"),
    generation: float = assumed(2e6, "W/m³", "in B", sign="any"),
    contact_ab: float = assumed(2e-4, "m² K/W", "between A and B", sign="non-negative"),
    contact_bc: float = assumed(5e-4, "m² K/W", "between B and C", sign="non-negative"),
    T_left: float = assumed(50, "°C", "face of A"),
    T_right: float = assumed(20, "°C", "face of C"),
) -> Setup:
    problem = Problem(
        shapes.wall(dict.fromkeys("ABC", thickness)),
        {"A": Material(k_a), "B": Material(k_b, generation=generation), "C": Material(k_c)},
        [FixedTemperature("left", T_left), FixedTemperature("right", T_right)],
        interfaces=[Contact("A", "B", contact_ab), Contact("B", "C", contact_bc)],
        scale="°C",
    )

    def jump(s: Solution, other: str) -> float:
        x = thickness if other == "A" else 2 * thickness
        return s.temperature(x, region="B") - s.temperature(x, region=other)

    quantities = [
        Quantity("flux_left", "W/m²", lambda s: s.heat_rate("left"), "out", integral=True),
        Quantity("flux_right", "W/m²", lambda s: s.heat_rate("right"), "out", integral=True),
        Quantity("jump_ab", "K", lambda s: jump(s, "A"), "B's side less A's"),
        Quantity("jump_bc", "K", lambda s: jump(s, "C"), "B's side less C's"),
    ]
    wall = Model(problem, exact.layered(problem), quantities)

    def flux_is_continuous(s: Solution) -> bool:
        in_b = k_b * slopes(s, "B")
        inside = np.array([in_b[0], in_b[-1]])
        outside = np.array([k_a * slopes(s, "A")[-1], k_c * slopes(s, "C")[0]])
        return np.allclose(inside, outside, rtol=0, atol=1e-6 * np.abs(outside).max())

    def jumps_follow_the_heat(s: Solution) -> bool:
        falls = [jump(s, "A") * s.heat_rate("left"), jump(s, "C") * s.heat_rate("right")]
        return min(falls) > 0 and min(contact_ab, contact_bc) > 0

    claims = [
        Claim(
            "The profile is straight without generation, and concave with it",
            lambda s: is_straight(s, "A") and is_arched(s, "B") and is_straight(s, "C"),
        ),
        Claim("The heat flux is continuous at each interface", flux_is_continuous),
        Claim("Each jump falls in the direction of the heat flow", jumps_follow_the_heat),
    ]
    return Setup([wall, wall.in_2d()], claims=claims)
