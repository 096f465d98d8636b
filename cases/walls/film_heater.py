r"""A film heater between two layers.

A thin film releases heat between layers A and B, whose outer faces are held at fixed temperatures.
Draw the thermal circuit, and find the film's temperature.

## Assumptions

Steady, one-dimensional conduction with constant $k$. The film has no thickness and no resistance.

## Derivation

The film is a node of the circuit, and its heat leaves through two resistances:

$$q''_h = \frac{T_h - T_\text{left}}{L/k_A} + \frac{T_h - T_\text{right}}{L/k_B}
\quad\Rightarrow\quad T_h = \frac{q''_h L + k_A T_\text{left} + k_B T_\text{right}}{k_A + k_B}.$$
"""

from verify import (
    FixedTemperature,
    Heater,
    Key,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)


@case("film-heater", tags=["exam", "wall"], source="Exam C 1")
def film_heater(
    thickness: float = given(0.01, "m", "of each layer"),
    k_a: float = given(20, "W/(m K)", "conductivity of A"),
    k_b: float = given(5, "W/(m K)", "conductivity of B"),
    heater_flux: float = given(1e6, "W/m²", "released by the film", sign="non-negative"),
    T_left: float = given(100, "°C", "face of A"),
    T_right: float = given(20, "°C", "face of B"),
) -> Setup:
    problem = Problem(
        shapes.wall({"A": thickness, "B": thickness}),
        {"A": Material(k_a), "B": Material(k_b)},
        [FixedTemperature("left", T_left), FixedTemperature("right", T_right)],
        interfaces=[Heater("A", "B", heater_flux)],
        scale="°C",
    )
    quantities = [
        Quantity(
            "T_heater", "°C", lambda s: s.temperature(thickness), "of the film", key=Key("484")
        ),
        Quantity("flux_left", "W/m²", lambda s: s.heat_rate("left"), "out", integral=True),
        Quantity("flux_right", "W/m²", lambda s: s.heat_rate("right"), "out", integral=True),
    ]
    wall = Model(problem, exact.layered(problem), quantities)
    return Setup([wall, wall.in_2d()], circuit=True)
