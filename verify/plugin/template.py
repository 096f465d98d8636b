"""A lined tube that starts to carry a hot fluid.

The tube and its lining are at the air's temperature when the fluid arrives.
"""

from verify import Contact, Convection, Material, Problem, case, given, shapes


@case("my-case", tags=["cylinder"])
def lined_tube(
    thickness: float = given(0.01, "m", "of the steel"),
    k: float = given(20, "W/(m K)", "of the steel"),
    T_fluid: float = given(300, "°C"),
    duration: float = given(60, "s"),
) -> Problem:
    return Problem(
        shapes.cylinder({"lining": 0.004, "steel": thickness}, start=0.02),
        {"lining": Material(2, 2400, 900), "steel": Material(k, 7800, 480)},
        [Convection("inner", 800, T_fluid), Convection("outer", 15, 25)],
        interfaces=[Contact("lining", "steel", 2e-4)],
        T_initial=25,
        duration=duration,
        scale="°C",
    )
