"""A plate on a heater that is switched on and off.

A heater lies on the left face of a steel plate, and water cools the right face. The plate starts at
the water's temperature. The heater is on, then off, then on again for as long as before. Find the
state at the end of that second burst, which is hotter than the first, as the plate has not had the
time to cool.
"""

from verify import Convection, HeatFlux, Material, Problem, Table, case, given, shapes


@case("switched-heater", tags=["transient", "wall"])
def switched_heater(
    thickness: float = given(0.012, "m"),
    k: float = given(16, "W/(m K)", "of stainless steel"),
    density: float = given(7900, "kg/m³"),
    specific_heat: float = given(500, "J/(kg K)"),
    flux: float = given(5e4, "W/m²", "while the heater is on"),
    on: float = given(20, "s", "the length of each burst"),
    off: float = given(30, "s", "the pause between them"),
    h: float = given(1500, "W/(m² K)"),
    T_water: float = given(20, "°C"),
) -> Problem:
    heating = Table(t=[on, on, on + off, on + off], values=[flux, 0, 0, flux])
    return Problem(
        shapes.wall(thickness),
        Material(k, density, specific_heat),
        [HeatFlux("left", heating), Convection("right", h, T_water)],
        T_initial=T_water,
        duration=on + off + on,
        scale="°C",
    )
