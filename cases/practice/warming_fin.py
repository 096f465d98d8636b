"""A pin fin whose base is suddenly heated.

An aluminium pin is at the air's temperature until its base, the left end, is held at a higher one.
The air cools its side and its tip. At first the base gives more heat than the air takes, and the
pin stores the difference. Find those heat rates, the stored energy and the tip's temperature.
"""

from verify import Convection, FixedTemperature, Material, Problem, case, given, shapes


@case("warming-fin", tags=["transient", "fin"])
def warming_fin(
    length: float = given(0.08, "m"),
    diameter: float = given(0.005, "m"),
    k: float = given(180, "W/(m K)"),
    density: float = given(2700, "kg/m³"),
    specific_heat: float = given(900, "J/(kg K)"),
    h: float = given(60, "W/(m² K)"),
    T_base: float = given(90, "°C"),
    T_air: float = given(25, "°C"),
    time: float = given(20, "s", "since the base was heated"),
) -> Problem:
    return Problem(
        shapes.pin(length, diameter=diameter),
        Material(k, density, specific_heat),
        [
            FixedTemperature("left", T_base),
            Convection("side", h, T_air),
            Convection("right", h, T_air),
        ],
        T_initial=T_air,
        duration=time,
        scale="°C",
    )
