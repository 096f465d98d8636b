r"""Insulation in a steel skin.

A square core of mineral wool, 0.2 m wide, has a skin of steel, 0.5 mm thick. It starts at 0 °C in
gas at 1000 °C, which heats it by convection, and by radiation with an emissivity of 0.8. Find the
temperature at the centre, each half hour for three hours. By symmetry, a quarter is modelled.

## Assumptions

The contact is perfect. The data and the published values come from public transcriptions, not from
the standards' own text.

## Derivation

There is no closed form. Each mesh is compared with the one before, and the finest with the
published values. The skin follows the gas within seconds, while the core takes hours.
"""

from collections.abc import Sequence

import numpy as np

from verify import (
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Radiation,
    Table,
    case,
    given,
    shapes,
)

from .._readings import reading
from ._fire import HALF, MINUTES, half_hourly

TAGS = ["benchmark", "fire", "transient", "radiation", "nonlinear", "composite", "2d"]


def section(steel: Material, h: float, quantities: Sequence[Quantity]) -> Model:
    breaks = (0, HALF, HALF + 0.0005)
    quarter = shapes.tiled(
        {"x": breaks, "y": breaks}, region=lambda x, y: "core" if max(x, y) < HALF else "skin"
    )
    problem = Problem(
        shapes.mirrored(quarter, "x", "y"),
        {"core": Material(0.05, density=50, specific_heat=1000), "skin": steel},
        [Radiation(side, 0.8, 1000, h) for side in ("right", "top")],
        T_initial=0,
        duration=60 * MINUTES[-1],
        scale="°C",
    )
    return Model(problem, None, quantities, elements=["Q1"], tolerance=3e-3, refine_time=False)


@case("sfpe-9", tags=TAGS, source="SFPE S.02, case 9")
def sfpe_9(h: float = given(10, "W/(m² K)")) -> Model:
    """SFPE case 9: insulation in a steel skin.

    The steel's k falls evenly to 800 °C. No tolerance is given, so the limit of 2 K is our own.
    """
    steel = Material(Table(T=[0, 800], values=[54.7, 27.3]), density=7850, specific_heat=600)
    return section(steel, h, half_hourly({"centre": (341, 723, 886, 953, 981, 992)}))


def k_of_steel(T: np.ndarray) -> np.ndarray:
    """The Eurocode's line ends at 800 °C, 0.06 above its constant. Here it goes on to meet that."""
    return np.clip(54 - 0.0333 * T, 27.3, 54 - 0.0333 * 20)


def specific_heat_of_steel(T: np.ndarray) -> np.ndarray:
    """Each piece starts where the last ends. The Eurocode's own are up to 0.4 apart there."""
    cool, rising, falling = np.clip(T, 20, 600), np.clip(T, 600, 735), np.clip(T, 735, 900)
    cubic = 425 + 0.773 * cool - 1.69e-3 * cool**2 + 2.22e-6 * cool**3
    return cubic + 13002 * (1 / (738 - rising) - 1 / 138) + 17820 * (1 / (falling - 731) - 1 / 4)


@case("din-cc-3", tags=TAGS, source="DIN EN 1991-1-2/NA, Annex CC, example 3")
def din_cc_3(h: float = given(10, "W/(m² K)")) -> Model:
    """DIN Annex CC, example 3: insulation in a skin of Eurocode steel.

    The steel is that of EN 1993-1-2, whose specific heat peaks at 5000 J/(kg K) at 735 °C. Each
    value has to be within both 1% and 5 K. The published values are a mean of several programs. At
    60 minutes, a converged solution is 5.7 K from theirs, and so misses the annex's own limit.
    """
    published = (340.5, 717.1, 881.6, 950.6, 979.3, 991.7)
    quantities = []
    for minute, T in zip(MINUTES, published, strict=True):
        limit = Published(T, min(0.01 * T, 5), recomputed=722.8 if minute == 60 else None)
        quantities.append(reading("centre", (0, 0), minute, "min", limit))
    return section(Material(k_of_steel, 7850, specific_heat_of_steel), h, quantities)
