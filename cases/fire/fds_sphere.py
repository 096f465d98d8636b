"""FDS: a sphere that heats itself.

A solid sphere starts to generate heat evenly, while its surface stays at the starting temperature.
Find how its centre warms, and the heat that leaves it. The data is that of `ht3d_sphere` in the
verification guide of the Fire Dynamics Simulator, which compares with the exact series.
"""

from verify import FixedTemperature, Material, Problem, case, given, shapes


@case(
    "fds-sphere",
    tags=["benchmark", "fire", "transient", "sphere", "generation"],
    source="FDS verification guide, ht3d_sphere",
)
def fds_sphere(
    radius: float = given(0.1, "m"),
    k: float = given(1, "W/(m K)"),
    generation: float = given(2e5, "W/m³"),
    T_surface: float = given(20, "°C", "and of the start"),
    time: float = given(180, "s"),
) -> Problem:
    return Problem(
        shapes.sphere(radius),
        Material(k, density=1000, specific_heat=1000, generation=generation),
        [FixedTemperature("outer", T_surface)],
        T_initial=T_surface,
        duration=time,
        scale="°C",
    )
