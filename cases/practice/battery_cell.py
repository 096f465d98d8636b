"""A cylindrical battery cell on a cold plate.

The wound foils of a cell conduct far better along its axis than across it. The cell generates heat
evenly, under a steady load. It stands on a cold plate, air cools its side, and its top is
insulated. Find the hottest temperature, in the middle of the top, and where the heat goes.
"""

from math import pi

from verify import Convection, Material, Model, Problem, Quantity, case, exact, given, shapes


@case("battery-cell", tags=["cylinder", "axisymmetric", "anisotropic", "generation"])
def battery_cell(
    radius: float = given(0.0105, "m"),
    height: float = given(0.07, "m"),
    k_radial: float = given(1, "W/(m K)"),
    k_axial: float = given(25, "W/(m K)"),
    power: float = given(3, "W"),
    h_plate: float = given(1000, "W/(m² K)", "through the pad under the cell"),
    h_air: float = given(15, "W/(m² K)"),
    T_plate: float = given(20, "°C"),
    T_air: float = given(25, "°C"),
) -> Model:
    problem = Problem(
        shapes.rod(radius, height),
        Material([[k_radial, 0], [0, k_axial]], generation=power / (pi * radius**2 * height)),
        [Convection("bottom", h_plate, T_plate), Convection("outer", h_air, T_air)],
        scale="°C",
    )
    quantities = [
        Quantity("T_top", "°C", lambda s: s.temperature(0, height), "on the axis"),
        Quantity("T_can", "°C", lambda s: s.temperature(radius, height), "beside the top"),
        Quantity("heat_to_plate", "W", lambda s: s.heat_rate("bottom"), integral=True),
        Quantity("heat_to_air", "W", lambda s: s.heat_rate("outer"), integral=True),
    ]
    return Model(problem, exact.solve(problem), quantities)
