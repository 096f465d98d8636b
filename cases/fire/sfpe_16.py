r"""SFPE case 16: a thick steel plate, heated on a quarter of one face.

A plate of 1 × 2 × 0.1 m starts at 20 °C. Both faces exchange heat with a room at 20 °C, by
convection and by radiation with an emissivity of 0.8. A radiant heater shines 30 kW/m² on a quarter
of one face. Find the temperatures along two lines at mid-depth, after an hour.

## Assumptions

The properties are constant, and the edges are insulated. That the incident flux takes the place of
the room's radiation is inferred from the published values. Those come from a public transcription
of SFPE S.02, not from its own text. It gives no tolerance, so the limit of 1 K is our own.

## Derivation

There is no closed form. Each mesh is compared with the one before, and the finest with the
published values. Along the heater's edge the flux jumps, and $T$ varies as $r\ln r$.
"""

from verify import (
    STEFAN_BOLTZMANN,
    Focus,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Radiation,
    case,
    given,
    shapes,
)

DEPTH, T_ROOM = 0.1, 20
ALONG_Y = (183, 182, 181, 167, 102, 37, 22, 20, 20)  # at x = 0.25 m, for each 0.25 m
ALONG_X = (194, 181, 111, 39, 25)  # at y = 0.5 m, likewise


def probe(x: float, y: float, published: float) -> Quantity:
    return Quantity(
        f"T_x{100 * x:g}_y{100 * y:g}",
        "°C",
        lambda s: s.temperature(x, y, DEPTH / 2),
        f"at ({x:g}, {y:g}) m",
        published=Published(published, 1, own_limit=True),
    )


@case(
    "sfpe-16",
    tags=["benchmark", "fire", "transient", "radiation", "nonlinear", "3d"],
    source="SFPE S.02, case 16",
)
def sfpe_16(h: float = given(10, "W/(m² K)")) -> Model:
    plate = shapes.tiled(
        {"x": (0, 0.5, 1), "y": (0, 1, 2), "z": (0, DEPTH)},
        boundary=lambda x, y, z: "heated" if z == DEPTH and x < 0.5 and y < 1 else None,
        focus=[Focus("x", 0.5, 4 * DEPTH), Focus("y", 1, 4 * DEPTH)],
    )
    gain = 0.8 * (30e3 - STEFAN_BOLTZMANN * (T_ROOM + 273.15) ** 4)
    problem = Problem(
        plate,
        Material(50, density=7850, specific_heat=500),
        [
            Radiation("heated", 0.8, T_ROOM, h, absorbed=gain),
            Radiation("front", 0.8, T_ROOM, h),
            Radiation("back", 0.8, T_ROOM, h),
        ],
        T_initial=T_ROOM,
        duration=3600,
        scale="°C",
    )
    published = {(0.25, i / 4): T for i, T in enumerate(ALONG_Y)}
    published |= {(i / 4, 0.5): T for i, T in enumerate(ALONG_X)}
    quantities = [probe(*point, T) for point, T in published.items()]
    return Model(problem, None, quantities, elements=["Q1"], tolerance=5e-3, refine_time=False)
