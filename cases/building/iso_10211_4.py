r"""ISO 10211, case 4: an iron bar through insulation.

An iron bar of 100 × 50 mm crosses a square metre of insulation, 200 mm thick. It ends flush with
the cold side, and stands 400 mm into the warm room. Find the heat rate to 1%, and the warmest
point of the cold side to 0.005 K. By symmetry, a quarter is modelled.

## Assumptions

Steady conduction in three dimensions, with perfect contact. The cut edges of the insulation are
insulated. The data and the published values come from public transcriptions of the standard, not
from its own text.

## Derivation

There is no closed form. Each mesh is compared with the one before, and the finest with the
published values. The bar conducts 500 times better than the insulation, which therefore sees it as
nearly isothermal. Round such a square edge, $T$ varies as $r^{2/3}$. The cells there shrink as
$h^2$, which allows the order 4/3 in H1, and twice that for everything else.
"""

from verify import (
    Convection,
    Focus,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Singularity,
    case,
    given,
    shapes,
)

BREAKS = {"x": (0, 0.05, 0.5), "y": (0, 0.2, 0.6), "z": (0, 0.025, 0.5)}  # from the bar's axis
EDGES = Singularity(
    "Round the bar's edges T varies as r^(2/3), and the cells there shrink as h².",
    L2=8 / 3,
    H1=4 / 3,
    quantities=8 / 3,
)


def part_at(x: float, y: float, z: float) -> str | None:
    if x < 0.05 and z < 0.025:
        return "iron"
    return "insulation" if y < 0.2 else None


def air_at(x: float, y: float, z: float) -> str | None:
    if x in (0, 0.5) or z in (0, 0.5):
        return None
    return "outside" if y == 0 else "inside"


@case("iso-10211-4", tags=["benchmark", "iso", "building", "3d"], source="ISO 10211, case 4")
def iso_10211_4(
    T_inside: float = given(1, "°C", "of the room"),
    T_outside: float = given(0, "°C", "of the outside air"),
) -> Model:
    edges = [Focus(axis, BREAKS[axis][1], 0.05, power=2) for axis in "xyz"]
    edges.append(Focus("y", 0, 0.05, power=2))
    quarter = shapes.tiled(BREAKS, region=part_at, boundary=air_at, focus=edges)
    problem = Problem(
        shapes.mirrored(quarter, "x", "z"),
        {"iron": Material(50), "insulation": Material(0.1)},
        [Convection("inside", 1 / 0.1, T_inside), Convection("outside", 1 / 0.1, T_outside)],
        scale="°C",
    )
    quantities = [
        Quantity(
            "heat_rate",
            "W",
            lambda s: s.heat_rate("outside"),
            "through the whole square metre",
            integral=True,
            published=Published(0.540, 0.0054),
        ),
        Quantity(
            "T_warmest",
            "°C",
            lambda s: s.temperature(0, 0, 0),
            "in the middle of the bar's cold end",
            published=Published(0.805, 0.005, recomputed=0.804),
        ),
    ]
    return Model(problem, None, quantities, singularity=EDGES, elements=["Q1"], tolerance=2e-3)
