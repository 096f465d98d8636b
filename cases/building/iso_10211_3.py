r"""ISO 10211, case 3: a corner with two rooms and a balcony.

Two insulated outer walls meet at a corner. A concrete slab parts the lower room, α, from the upper
one, β, and goes on through one wall as a balcony. Outdoors is γ. Find the heat that each room
loses, to 1%, and the temperature of its coldest corner, to 0.1 K.

## Assumptions

Steady conduction in three dimensions, with perfect contact. The planes that cut the building off
are insulated. The data and the published values come from public transcriptions of the standard,
not from its own text. One of them allows 2% on the heat rates, so the stricter 1% is our own limit.

## Derivation

There is no closed form. Each mesh is compared with the one before, and the finest with the
published values. The problem is linear, so a temperature is a weighted mean of the three airs:

$$T = g_\alpha T_\alpha + g_\beta T_\beta + g_\gamma T_\gamma.$$

Each weight $g$ is the temperature when that air is at 1 °C and the others are at 0 °C.

Along the edges of the rooms and of the slab, $T$ varies as $r^\lambda$ with $\lambda$ near 2/3.
The cells there shrink as $h^2$, which allows the order $2\lambda$ in H1. The coldest points lie on
such edges themselves, so only $2\lambda$ is asked of the quantities.
"""

from verify import (
    Convection,
    Focus,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Setup,
    Singularity,
    case,
    given,
    shapes,
)

BREAKS = {
    "x": (-0.1, 0, 0.05, 0.2, 1.2),
    "y": (-0.7, -0.1, 0, 0.05, 0.2, 1.2),
    "z": (0, 1.0, 1.15, 1.2, 2.15),
}
K = {"outer leaf": 1.0, "insulation": 0.04, "inner leaf": 0.7, "floor": 1.0, "slab": 2.5}
COLDEST = {"alpha": (0.2, 0.2, 1.0), "beta": (0.2, 0.2, 1.2)}
# The published weight of each air at the coldest points of α and of β.
WEIGHTS = {"alpha": (0.399, 0.214), "beta": (0.223, 0.455), "gamma": (0.378, 0.331)}
RESISTANCES = {"alpha": 0.2, "beta": 0.2, "gamma": 0.05}  # of the surfaces, in m² K/W
EDGES = Singularity(
    "Along the edges T varies as about r^(2/3), and the cells there shrink as h².",
    L2=8 / 3,
    H1=4 / 3,
    quantities=4 / 3,
)


def part_at(x: float, y: float, z: float) -> str | None:
    if x > 0.05 and 1.0 < z < 1.15:
        return "slab"
    if y < -0.1:
        return None
    if min(x, y) > 0.2:
        return "floor" if 1.15 < z < 1.2 else None
    if min(x, y) > 0.05:
        return "inner leaf"
    return "insulation" if min(x, y) > 0 else "outer leaf"


def air_at(x: float, y: float, z: float) -> str:
    if max(x, y) == 1.2 or z in (0, 2.15):
        return "cut"
    if min(x, y) >= 0.2:
        return "alpha" if z < 1.1 else "beta"
    return "gamma"


def coldest(name: str, room: str, published: Published) -> Quantity:
    about = f"in the coldest corner of room {room}"
    return Quantity(name, "°C", lambda s: s.temperature(*COLDEST[room]), about, published=published)


def heat_rate(name: str, air: str, sign: int, published: float) -> Quantity:
    limit = Published(published, 0.01 * published, own_limit=True)
    return Quantity(name, "W", lambda s: sign * s.heat_rate(air), integral=True, published=limit)


@case("iso-10211-3", tags=["benchmark", "iso", "building", "3d"], source="ISO 10211, case 3")
def iso_10211_3(
    T_alpha: float = given(20, "°C", "of the lower room"),
    T_beta: float = given(15, "°C", "of the upper room"),
    T_gamma: float = given(0, "°C", "outdoors"),
) -> Setup:
    edges = [Focus(axis, at, 0.1, power=2) for axis in BREAKS for at in BREAKS[axis][1:-1]]
    body = shapes.tiled(BREAKS, region=part_at, boundary=air_at, focus=edges)

    def model(label: str, airs: dict[str, float], quantities: list[Quantity]) -> Model:
        films = [Convection(air, 1 / R, airs.get(air, 0)) for air, R in RESISTANCES.items()]
        problem = Problem(body, {part: Material(k) for part, k in K.items()}, films, scale="°C")
        return Model(
            problem,
            None,
            quantities,
            label=label,
            singularity=EDGES,
            elements=["Q1"],
            tolerance=5e-3,
        )

    def weights(air: str) -> Model:
        quantities = [
            coldest(f"g_{air}_at_{room}", room, Published(g, 0.005, own_limit=True))
            for room, g in zip(COLDEST, WEIGHTS[air], strict=True)
        ]
        return model(f"weight of {air}", {air: 1}, quantities)

    quantities = [
        coldest("T_coldest_alpha", "alpha", Published(11.32, 0.1)),
        coldest("T_coldest_beta", "beta", Published(11.11, 0.1)),
        heat_rate("heat_from_alpha", "alpha", -1, 46.09),
        heat_rate("heat_from_beta", "beta", -1, 13.89),
        heat_rate("heat_to_gamma", "gamma", 1, 59.98),
    ]
    airs = {"alpha": T_alpha, "beta": T_beta, "gamma": T_gamma}
    return Setup([model("", airs, quantities), *map(weights, WEIGHTS)])
