"""SFPE case 6: a square section that cools.

A long bar, 2 m square, starts at 1000 °C, and air at 0 °C cools its four sides. Find the
temperature of its centre at six times. By symmetry, a quarter is modelled.

## Assumptions

Constant properties, with ρc = 1 J/(m³ K). The data and the published values come from a public
transcription of SFPE S.02, not from its own text. It gives no tolerance, so the limit of 1 K is our
own. The published values are up to 0.5 K from the exact ones.
"""

from verify import Convection, Material, Model, Problem, Published, case, exact, given, shapes

from .._readings import reading

# By the time in s: the published temperature, and that from a series of our own.
CENTRE = {
    0.1: (986.4, 986.264),
    0.2: (903.8, 903.720),
    0.4: (690.2, 690.479),
    0.6: (514.7, 515.060),
    0.8: (382.7, 383.195),
    1.0: (284.5, 285.006),
}


@case("sfpe-6", tags=["benchmark", "fire", "transient", "2d"], source="SFPE S.02, case 6")
def sfpe_6(k: float = given(1, "W/(m K)"), h: float = given(1, "W/(m² K)")) -> Model:
    problem = Problem(
        shapes.mirrored(shapes.rectangle(1, 1), "x", "y"),
        Material(k, density=1, specific_heat=1),
        [Convection("right", h, 0), Convection("top", h, 0)],
        T_initial=1000,
        duration=1,
        scale="°C",
    )
    quantities = [
        reading("centre", (0, 0), time, "s", Published(T, 1, recomputed=ours, own_limit=True))
        for time, (T, ours) in CENTRE.items()
    ]
    return Model(problem, exact.solve(problem), quantities, elements=["Q1", "Q2"])
