"""A brick that takes the same flux on every face.

A brick of 2 × 3.2 × 4 m, with k and ρc both 1 in SI units, starts at 1 °C. Find the temperature of
its centre and of a corner at four times. By symmetry, an eighth is modelled.

## Assumptions

The data and the published values are those of Code_Aster's test TTLV300, from its public input
file. The size is inferred from those values. The limit of 0.001 K is our own.
"""

from verify import HeatFlux, Material, Model, Problem, Published, case, exact, given, shapes

from .._readings import reading

CORNER, TIMES = (1, 1.6, 2), (0.1, 0.5, 1, 10)
PUBLISHED = {
    ("centre", (0, 0, 0)): (1.00398, 1.23086, 1.69979, 11.242),
    ("corner", CORNER): (1.5352, 2.2142, 2.8085, 12.392),
}


@case("heated-brick", tags=["benchmark", "transient", "3d"], source="Code_Aster, test TTLV300")
def heated_brick(heat_flux: float = given(0.5, "W/m²", sign="positive")) -> Model:
    problem = Problem(
        shapes.mirrored(shapes.box(*CORNER), "x", "y", "z"),
        Material(1, density=1, specific_heat=1),
        [HeatFlux(face, heat_flux) for face in ("right", "top", "front")],
        T_initial=1,
        duration=TIMES[-1],
        scale="°C",
    )
    quantities = [
        reading(name, point, time, "s", Published(T, 0.001, own_limit=True))
        for (name, point), row in PUBLISHED.items()
        for time, T in zip(TIMES, row, strict=True)
    ]
    solution = exact.solve(problem)
    return Model(problem, solution, quantities, elements=["Q2"], tolerance=1e-3, refine_time=False)
