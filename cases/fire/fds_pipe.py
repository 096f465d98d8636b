"""FDS: an insulated steel pipe in a hot room.

A steel pipe is lagged inside and outside. Air at 20 °C flows through it, and the room is at 480 °C.
Find the steady temperature at each face of each layer.

## Assumptions

Perfect contact, and no radiation. The data and the published values are those of
`insulated_steel_pipe` in the verification guide of the Fire Dynamics Simulator. The limit of
0.01 K, a unit of their last digit, is our own.
"""

from verify import (
    Convection,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)

PUBLISHED = {10: 259.67, 30: 391.33, 40: 391.46, 60: 440.05}  # by the radius in mm


def probe(mm: int) -> Quantity:
    published = Published(PUBLISHED[mm], 0.01, own_limit=True)
    return Quantity(f"T_{mm}mm", "°C", lambda s: s.temperature(mm / 1000), published=published)


@case(
    "fds-pipe",
    tags=["benchmark", "fire", "cylinder", "composite"],
    source="FDS verification guide, insulated_steel_pipe",
)
def fds_pipe(
    k_lagging: float = given(0.2, "W/(m K)"),
    k_steel: float = given(50, "W/(m K)"),
    h: float = given(10, "W/(m² K)", "on both sides"),
) -> Setup:
    problem = Problem(
        shapes.cylinder({"lining": 0.02, "steel": 0.01, "jacket": 0.02}, start=0.01),
        {"lining": Material(k_lagging), "steel": Material(k_steel), "jacket": Material(k_lagging)},
        [Convection("inner", h, 20), Convection("outer", h, 480)],
        scale="°C",
    )
    model = Model(problem, exact.solve(problem), [probe(mm) for mm in PUBLISHED])
    return Setup([model], circuit=True)
