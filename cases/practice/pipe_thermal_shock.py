"""Thermal shock in a thick pipe.

Cold water is let into a hot steel pipe whose outside is lagged. The bore cools at once, while the
rest of the wall lags behind. Find the temperature of each face, and the heat that the water takes.

The hoop stress at the bore is proportional to `shock`: the wall's mean temperature less the bore's.
"""

from math import pi

from verify import (
    Convection,
    Material,
    Model,
    Problem,
    Quantity,
    Solution,
    case,
    exact,
    given,
    shapes,
)


@case("pipe-thermal-shock", tags=["transient", "cylinder"])
def pipe_thermal_shock(
    radius: float = given(0.1, "m", "of the bore"),
    thickness: float = given(0.03, "m", "of the wall"),
    k: float = given(18, "W/(m K)", "of stainless steel"),
    density: float = given(7900, "kg/m³"),
    specific_heat: float = given(530, "J/(kg K)"),
    h: float = given(5000, "W/(m² K)", "in the bore"),
    T_initial: float = given(290, "°C"),
    T_water: float = given(40, "°C"),
    time: float = given(30, "s", "since the water came"),
) -> Model:
    outside = radius + thickness
    problem = Problem(
        shapes.cylinder(thickness, start=radius),
        Material(k, density, specific_heat),
        [Convection("inner", h, T_water)],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )

    def shock(solution: Solution) -> float:
        capacity = density * specific_heat * pi * (outside**2 - radius**2)
        T_mean = T_initial + solution.energy_gained() / capacity
        return float(T_mean - solution.temperature(radius))

    quantities = [
        Quantity("T_bore", "°C", lambda s: s.temperature(radius)),
        Quantity("T_outside", "°C", lambda s: s.temperature(outside)),
        Quantity("shock", "K", shock, "the mean temperature less the bore's"),
        Quantity("heat_rate", "W/m", lambda s: s.heat_rate("inner"), "to the water", integral=True),
    ]
    return Model(problem, exact.solve(problem), quantities)
