"""ISO 13791: conduction through four opaque walls.

A room has six equal walls, and air that stores no heat. All is at 20 °C when the outdoor air begins
to rise, evenly, to reach 30 °C an hour later. Find the temperature of the room's air after 2, 6,
12, 24 and 120 hours, for four walls of masonry, insulation and board.

## Assumptions

The room's air follows the inner face, which is therefore insulated. There is no radiation. The
data and the published values come from a public transcription of the standard, not from its own
text. The even rise is inferred from those values. No tolerance could be confirmed, so the limit of
0.1 K is our own.
"""

from verify import (
    Convection,
    Material,
    Model,
    Problem,
    Published,
    Setup,
    Table,
    case,
    exact,
    given,
    shapes,
)

from .._readings import reading

THICKNESS = {"masonry": 0.2, "insulation": 0.1, "board": 0.005}
MATERIALS = {
    "masonry": Material(1.2, density=2000, specific_heat=1000),
    "insulation": Material(0.04, density=50, specific_heat=1000),
    "board": Material(0.14, density=800, specific_heat=1500),
}
HOURS = (2, 6, 12, 24, 120)
# The layers from the inside outwards, and the published temperatures.
WALLS = {
    1: (["masonry"], (20.04, 21.26, 23.48, 26.37, 30.00)),
    2: (["insulation"], (25.09, 29.63, 30.00, 30.00, 30.00)),
    3: (["board", "insulation", "masonry"], (20.00, 20.26, 21.67, 24.90, 29.95)),
    4: (["masonry", "insulation", "board"], (20.00, 20.06, 20.25, 20.63, 23.17)),
}
RECOMPUTED = {(1, 6): 21.308, (1, 120): 29.967}  # by wall and hour


@case(
    "iso-13791",
    tags=["benchmark", "iso", "building", "transient", "wall", "composite"],
    source="ISO 13791, heat conduction through opaque elements",
)
def iso_13791(
    h: float = given(8, "W/(m² K)", "outside"),
    T_initial: float = given(20, "°C"),
    T_outside: float = given(30, "°C", "from the first hour on"),
) -> Setup:
    def wall(number: int) -> Model:
        layers, values = WALLS[number]
        problem = Problem(
            shapes.wall({name: THICKNESS[name] for name in layers}),
            {name: MATERIALS[name] for name in layers},
            [Convection("right", h, Table(t=[0, 3600], values=[T_initial, T_outside]))],
            T_initial=T_initial,
            duration=24 * 3600,  # by the last reading, there is little left to study
            scale="°C",
        )
        quantities = []
        for hour, T in zip(HOURS, values, strict=True):
            value = Published(T, 0.1, recomputed=RECOMPUTED.get((number, hour)), own_limit=True)
            quantities.append(reading(f"wall_{number}", (0,), hour, "h", value))
        return Model(problem, exact.solve(problem), quantities, label=f"wall {number}")

    return Setup([wall(number) for number in WALLS])
