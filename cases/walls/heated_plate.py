r"""A steel plate on a heater.

A heater lies under a steel plate, at $x = 0$. Air cools the top, whose temperature is measured.
Draw the thermal circuit, and find the heater's flux and the temperature of the bottom.

## Assumptions

Steady, one-dimensional conduction with constant $k$. All the heater's power enters the plate, and
radiation is neglected.

## Derivation

Two resistances lie in series, $R''_\text{cond} = L/k$ and $R''_\text{conv} = 1/h$, and one flux
crosses both:

$$q'' = h\,(T_\text{top} - T_\infty), \qquad T_\text{bottom} = T_\text{top} + q'' L/k.$$

The model is given that flux and the convection, and has to return the measured temperature.
"""

from verify import (
    Convection,
    HeatFlux,
    Key,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    case,
    exact,
    given,
    shapes,
)


@case("heated-plate", tags=["exam", "wall"], source="Exam B 1")
def heated_plate(
    thickness: float = given(0.02, "m", "of the plate"),
    k: float = given(25, "W/(m K)", "conductivity of the steel"),
    h: float = given(10, "W/(m² K)", "on the top"),
    T_ambient: float = given(25, "°C", "of the air"),
    T_top: float = given(125, "°C", "as measured"),
) -> Setup:
    problem = Problem(
        shapes.wall({"plate": thickness}),
        Material(k),
        [HeatFlux("left", h * (T_top - T_ambient)), Convection("right", h, T_ambient)],
        scale="°C",
    )

    def flux(s: Solution) -> float:
        return s.heat_rate("right")

    def R_conduction(s: Solution) -> float:
        return -thickness * s.gradient(thickness / 2) / flux(s)

    def R_convection(s: Solution) -> float:
        return (s.temperature(thickness) - T_ambient) / flux(s)

    quantities = [
        Quantity("R_conduction", "m² K/W", R_conduction, "through the plate", key=Key("0.0008")),
        Quantity("R_convection", "m² K/W", R_convection, "into the air", key=Key("0.1")),
        Quantity("heater_flux", "W/m²", flux, "in, and out again", integral=True, key=Key("1000")),
        Quantity("T_bottom", "°C", lambda s: s.temperature(0), "at the heater", key=Key("125.8")),
        Quantity("T_top", "°C", lambda s: s.temperature(thickness), "the measurement, returned"),
    ]
    plate = Model(problem, exact.layered(problem), quantities)
    slip = "The key labels the resistances K·m/W. Per unit area they are in m²·K/W."
    return Setup([plate, plate.in_2d()], key_notes=[slip], circuit=True)
