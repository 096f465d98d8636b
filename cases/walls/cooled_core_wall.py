r"""A heated core, identified from two temperatures.

Layer B generates heat between layers A and C, and a coolant washes both faces. The two interface
temperatures are measured. Find B's generation and conductivity, with $x = 0$ at its middle.

## Assumptions

Steady, one-dimensional conduction with constant $k$, uniform generation and perfect contact.

## Derivation

A and C generate nothing, so each measured temperature drives its flux through two resistances:

$$q''_l = \frac{T_{AB} - T_\infty}{L_A/k_A + 1/h}, \qquad
q''_r = \frac{T_{BC} - T_\infty}{L_C/k_C + 1/h}.$$

Together they carry off what B generates. B's profile is a parabola, so its mean slope is the mean
of the slopes at its ends:

$$\dot q = \frac{q''_l + q''_r}{L_B}, \qquad k_B = \frac{(q''_r - q''_l)\,L_B}{2\,(T_{AB} - T_{BC})}.$$

The numerical side knows neither formula. It varies $\dot q$ and $k_B$ until its own forward model
returns the two measurements.
"""

from verify import Claim, Key, Model, Quantity, Setup, Solution, case, exact

from .._profiles import is_arched, is_smooth, is_straight
from ._core_wall import (
    K_A,
    K_C,
    T_AB_MEASURED,
    T_AMBIENT,
    T_BC_MEASURED,
    THICKNESS_A,
    THICKNESS_B,
    THICKNESS_C,
    CoreWall,
    H,
)


@case("cooled-core-wall", tags=["exam", "wall", "inverse"], source="Exam E 2a, b")
def cooled_core_wall(
    thickness_a: float = THICKNESS_A,
    thickness_b: float = THICKNESS_B,
    thickness_c: float = THICKNESS_C,
    k_a: float = K_A,
    k_c: float = K_C,
    h: float = H,
    T_ambient: float = T_AMBIENT,
    T_ab_measured: float = T_AB_MEASURED,
    T_bc_measured: float = T_BC_MEASURED,
) -> Setup:
    wall = CoreWall(
        thickness_a, thickness_b, thickness_c, k_a, k_c, h, T_ambient, T_ab_measured, T_bc_measured
    )
    problem = wall.problem(*wall.identified())
    quantities = [
        Quantity("flux_left", "W/m²", lambda s: s.heat_rate("left"), "out", key=Key("107273")),
        Quantity("flux_right", "W/m²", lambda s: s.heat_rate("right"), "out", key=Key("132857")),
        Quantity(
            "generation",
            "W/m³",
            lambda s: s.problem.material("B").generation,
            "in B",
            key=Key("4.00e6"),
        ),
        Quantity("k_b", "W/(m K)", lambda s: s.problem.material("B").k, "of B", key=Key("15.3")),
        Quantity("T_max", "°C", lambda s: s.peak("B")[1], "the hottest"),
    ]
    model = Model(problem, exact.layered(problem), quantities, inverse=wall.inverse())

    def lopsided(s: Solution) -> tuple[bool, str]:
        x = s.peak("B")[0]
        return is_arched(s, "B") and abs(x) > 1e-6 * thickness_b, f"Its top is at x = {x:.4g} m."

    claims = [
        Claim(
            "The profile is linear in A and C",
            lambda s: is_straight(s, "A") and is_straight(s, "C"),
        ),
        Claim("In B it is an asymmetric parabola", lopsided),
        Claim(
            "It has a kink at both interfaces",
            lambda s: not (is_smooth(s, "A", "B") or is_smooth(s, "B", "C")),
        ),
        Claim(
            "More heat leaves on the right", lambda s: s.heat_rate("right") > s.heat_rate("left")
        ),
    ]
    return Setup([model, model.in_2d()], claims=claims)
