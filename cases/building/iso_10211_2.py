r"""ISO 10211, case 2: a roof with a thermal bridge.

An aluminium profile and a wooden batten cross the insulation under a concrete slab. Room air warms
the underside, outside air cools the top, and the sides are insulated. Find the heat rate to
0.1 W/m, and nine temperatures to 0.1 K.

## Assumptions

Steady conduction in two dimensions, with perfect contact. The data and the published values come
from public transcriptions of the standard, not from its own text.

## Derivation

There is no closed form. Each mesh is compared with the one before, and the finest with the
published values. Theory still gives the orders. At a point where four quadrants meet, with the
conductivities $k_1$ to $k_4$ in turn, $T$ varies as $r^\lambda$. Temperature and flux are continuous
all the way round if

$$\tan^2\frac{\pi\lambda}{2} = \frac{\sum k_i \,\sum 1/k_i}{(p - 1/p)^2}, \qquad
p^2 = \frac{k_1 k_3}{k_2 k_4}.$$

The least $\lambda$ is about 2/3, at the corners of the aluminium. The cells there shrink as $h^2$,
which allows the order $2\lambda$ in H1 and $4\lambda$ in L2. Two probes lie on corners themselves,
so only $2\lambda$ is asked of the quantities.
"""

import numpy as np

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

MM = 1e-3
BREAKS = {
    "x": [mm * MM for mm in (0, 1.5, 15, 500)],
    "y": [mm * MM for mm in (0, 1.5, 35, 36.5, 41.5, 47.5)],
}
# Each point's x and y in mm, and its published temperature in °C.
POINTS = {
    "a": (0, 47.5, 7.1),
    "b": (500, 47.5, 0.8),
    "c": (0, 41.5, 7.9),
    "d": (15, 41.5, 6.3),
    "e": (500, 41.5, 0.8),
    "f": (0, 36.5, 16.4),
    "g": (15, 36.5, 16.3),
    "h": (0, 0, 16.8),
    "i": (500, 0, 18.3),
}


def material_at(x: float, y: float) -> str:
    x, y = x / MM, y / MM
    if y > 41.5:
        return "concrete"
    if x < 15 and y > 36.5:
        return "wood"
    if y < 1.5 or x < 1.5 or (x < 15 and y > 35):
        return "aluminium"
    return "insulation"


def exponent(x: float, y: float, k: dict[str, float]) -> float:
    """λ at a point where four tiles meet."""
    quadrants = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    around = np.array([k[material_at(x + i * MM, y + j * MM)] for i, j in quadrants])
    p = np.sqrt(around[0] * around[2] / (around[1] * around[3]))
    return 2 / np.pi * np.arctan2(np.sqrt(around.sum() * (1 / around).sum()), abs(p - 1 / p))


def probe(name: str, x: float, y: float, published: float) -> Quantity:
    return Quantity(
        f"T_{name}",
        "°C",
        lambda s: s.temperature(x * MM, y * MM),
        f"at ({x:g}, {y:g}) mm",
        published=Published(published, 0.1),
    )


@case("iso-10211-2", tags=["benchmark", "iso", "building", "2d"], source="ISO 10211, case 2")
def iso_10211_2(
    k_concrete: float = given(1.15, "W/(m K)"),
    k_wood: float = given(0.12, "W/(m K)"),
    k_insulation: float = given(0.029, "W/(m K)"),
    k_aluminium: float = given(230, "W/(m K)"),
    resistance_inside: float = given(0.11, "m² K/W", "of the bottom surface"),
    resistance_outside: float = given(0.06, "m² K/W", "of the top surface"),
    T_inside: float = given(20, "°C", "of the room"),
    T_outside: float = given(0, "°C", "of the outside air"),
) -> Model:
    k = {
        "concrete": k_concrete,
        "wood": k_wood,
        "insulation": k_insulation,
        "aluminium": k_aluminium,
    }
    corners = [Focus(axis, at, 3 * MM, power=2) for axis in BREAKS for at in BREAKS[axis][1:-1]]
    problem = Problem(
        shapes.tiled(BREAKS, region=material_at, focus=corners),
        {name: Material(k[name]) for name in k},
        [
            Convection("bottom", 1 / resistance_inside, T_inside),
            Convection("top", 1 / resistance_outside, T_outside),
        ],
        scale="°C",
    )
    heat_rate = Quantity(
        "heat_rate",
        "W/m",
        lambda s: s.heat_rate("top"),
        "through the roof",
        integral=True,
        published=Published(9.5, 0.1),
    )
    quantities = [heat_rate, *(probe(name, *point) for name, point in POINTS.items())]
    least = min(exponent(x, y, k) for x in BREAKS["x"][1:-1] for y in BREAKS["y"][1:-1])
    reason = f"Where materials meet, T varies as r^{least:.2f}, and the cells there shrink as h²."
    limits = Singularity(reason, L2=4 * least, H1=2 * least, quantities=2 * least)
    return Model(problem, None, quantities, singularity=limits, elements=("Q1", "Q2"))
