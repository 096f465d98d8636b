"""DIN Annex CC, example 1: a slab that cools.

A slab, 1 m thick, starts at 1000 °C. Its left face is insulated, and air at 0 °C cools the right
one. Find the temperature of the insulated face at seven times.

## Assumptions

Constant properties. The data and the published values are those of the case `convective_cooling`
in the verification guide of the Fire Dynamics Simulator. That this is the annex's first example
could not be confirmed, and nor could the annex's limits. The limit of 0.1 K is our own.
"""

from verify import Convection, Material, Model, Problem, Published, case, exact, given, shapes

from .._readings import reading

INSULATED_FACE = {
    60: 999.283,
    300: 891.795,
    600: 717.677,
    900: 574.871,
    1200: 460.402,
    1500: 368.724,
    1800: 295.301,
}


@case(
    "din-cc-1",
    tags=["benchmark", "fire", "transient", "wall"],
    source="FDS, convective_cooling, taken as DIN EN 1991-1-2/NA, Annex CC, example 1",
)
def din_cc_1(
    k: float = given(1, "W/(m K)"),
    density: float = given(1000, "kg/m³"),
    h: float = given(1, "W/(m² K)"),
) -> Model:
    problem = Problem(
        shapes.wall(1),
        Material(k, density, specific_heat=1),
        [Convection("right", h, 0)],
        T_initial=1000,
        duration=1800,
        scale="°C",
    )
    quantities = [
        reading("back", (0,), time, "s", Published(T, 0.1, own_limit=True))
        for time, T in INSULATED_FACE.items()
    ]
    return Model(problem, exact.solve(problem), quantities)
