"""A quenched bar that conducts better across its width than through its thickness.

A long bar of 4 × 2 inches is at 500 °F when a fluid at 100 °F begins to cool it. Find four
temperatures after 3 s. By symmetry, a quarter is modelled.

## Assumptions

Constant properties, with the axes of the conductivity along the sides. The data and the published
values are those of VM113 in the ANSYS verification manual, from its public input file. They are up
to 6 °F off. The limit of 1 °F is our own.
"""

from verify import (
    Convection,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

FOOT, BTU_PER_F = 0.3048, 1055.05585262 * 1.8  # in m, and J/K
K_UNIT = BTU_PER_F / (3600 * FOOT)  # Btu/(h ft °F)
WIDTH, THICKNESS = FOOT / 6, FOOT / 12  # of the quarter


def probe(name: str, x: float, y: float, value: float, recomputed: float | None = None) -> Quantity:
    published = Published(value, 1, recomputed=recomputed, own_limit=True)
    return Quantity(name, "°F", lambda s: 32 + 1.8 * s.temperature(x, y), published=published)


@case(
    "orthotropic-bar",
    tags=["benchmark", "transient", "anisotropic", "2d"],
    source="ANSYS verification manual, VM113",
)
def orthotropic_bar(
    k_x: float = given(20 * K_UNIT, "W/(m K)", "across the width"),
    k_y: float = given(3.6036 * K_UNIT, "W/(m K)", "through the thickness"),
    h: float = given(240 * K_UNIT / FOOT, "W/(m² K)"),
) -> Model:
    problem = Problem(
        shapes.mirrored(shapes.rectangle(WIDTH, THICKNESS), "x", "y"),
        Material([[k_x, 0], [0, k_y]], density=1000, specific_heat=3.6036e-3 * BTU_PER_F / FOOT**3),
        [Convection(side, h, (100 - 32) / 1.8) for side in ("right", "top")],
        T_initial=(500 - 32) / 1.8,
        duration=3,
        scale="°C",
    )
    quantities = [
        probe("T_centre", 0, 0, 459, 462.24),
        probe("T_corner", WIDTH, THICKNESS, 151),
        probe("T_short_side", WIDTH, 0, 279, 285.17),
        probe("T_long_side", 0, THICKNESS, 202, 199.82),
    ]
    solution = exact.solve(problem)
    return Model(problem, solution, quantities, elements=["Q2"], tolerance=1e-4, refine_time=False)
