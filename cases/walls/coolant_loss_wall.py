r"""The heated core after one face loses its coolant.

The wall of `cooled-core-wall` keeps the generation and the conductivity that its measurements gave,
but $h$ falls to zero on A's face. Find the new interface temperatures.

## Assumptions

Steady, one-dimensional conduction with constant $k$, uniform generation and perfect contact.

## Derivation

No heat can leave on the left, so none crosses A, which is isothermal. All of $\dot q L_B$ passes
through C to the coolant, and B's parabola has its top at A:

$$T_{BC} = T_\infty + \dot q L_B \left(\frac{L_C}{k_C} + \frac{1}{h}\right), \qquad
T_{AB} = T_{BC} + \frac{\dot q L_B^2}{2 k_B}.$$

The numerical side first identifies $\dot q$ and $k_B$ with its own model of the cooled wall.
"""

from dataclasses import replace
from functools import partial

from verify import Claim, Key, Model, Quantity, Setup, case, exact

from .._profiles import slopes, steepest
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


@case("coolant-loss-wall", tags=["exam", "wall", "inverse"], source="Exam E 2c")
def coolant_loss_wall(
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
    after_the_loss = partial(wall.problem, left_is_cooled=False)
    problem = after_the_loss(*wall.identified())

    T_ab, T_bc = wall.interfaces(exact.layered(after_the_loss(4.00e6, 15.3)))
    note = "The key's own rounded inputs, 4.00e6 W/m³ and 15.3 W/(m K), do not give this either."
    key_ab, key_bc = Key("835", T_ab, note), Key("360", T_bc, note)
    quantities = [
        Quantity("T_ab", "°C", lambda s: wall.interfaces(s)[0], "between A and B", key=key_ab),
        Quantity("T_bc", "°C", lambda s: wall.interfaces(s)[1], "between B and C", key=key_bc),
    ]
    inverse = replace(wall.inverse(), then=after_the_loss)
    model = Model(problem, exact.layered(problem), quantities, inverse=inverse)
    isothermal = Claim("A is isothermal", lambda s: abs(slopes(s, "A")).max() <= 1e-7 * steepest(s))
    return Setup([model, model.in_2d()], claims=[isothermal])
