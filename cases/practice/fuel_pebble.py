"""A fuel pebble that is brought to power.

A pebble of a gas-cooled reactor has a fuelled core inside a shell of plain graphite. It is at the
helium's temperature when the core starts to release its power, evenly. Find the temperatures at
the centre and the surface, the heat that reaches the helium, and the energy that is stored.
"""

from math import pi

from verify import Convection, Material, Problem, case, given, shapes


@case("fuel-pebble", tags=["transient", "sphere", "composite", "generation"])
def fuel_pebble(
    radius: float = given(0.025, "m", "of the core"),
    thickness: float = given(0.005, "m", "of the shell"),
    k_core: float = given(25, "W/(m K)"),
    k_shell: float = given(35, "W/(m K)"),
    power: float = given(1500, "W", "of one pebble"),
    h: float = given(2000, "W/(m² K)"),
    T_helium: float = given(600, "°C"),
    time: float = given(20, "s", "at power"),
) -> Problem:
    generation = power / (4 / 3 * pi * radius**3)
    return Problem(
        shapes.sphere({"core": radius, "shell": thickness}),
        {
            "core": Material(k_core, density=1850, specific_heat=1600, generation=generation),
            "shell": Material(k_shell, density=1750, specific_heat=1700),
        },
        [Convection("outer", h, T_helium)],
        T_initial=T_helium,
        duration=time,
        scale="°C",
    )
