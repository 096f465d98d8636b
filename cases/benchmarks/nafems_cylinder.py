"""NAFEMS, axisymmetric and transient: a steel cylinder whose surface is suddenly heated.

A cylinder, 0.6 m across and 0.4 m high, is at 0 °C when its whole surface is brought to 1000 °C.
Find the temperature 0.1 m from the axis and 0.1 m under the top, after 190 s. Half is modelled.

## Assumptions

Constant properties. The data and the published 186.5 °C come from public transcriptions, not from
NAFEMS's own text. The limit of 0.1 K is our own.
"""

from verify import FixedTemperature, Material, Model, Problem, Published, case, exact, given, shapes

from .._readings import reading


@case(
    "nafems-cylinder",
    tags=["benchmark", "nafems", "cylinder", "transient", "2d"],
    source="NAFEMS, axisymmetric and transient",
)
def nafems_cylinder(
    k: float = given(52, "W/(m K)"),
    density: float = given(7850, "kg/m³"),
    specific_heat: float = given(460, "J/(kg K)"),
) -> Model:
    problem = Problem(
        shapes.mirrored(shapes.rod(0.3, 0.2), "z"),
        Material(k, density, specific_heat),
        [FixedTemperature("outer", 1000), FixedTemperature("top", 1000)],
        T_initial=0,
        duration=190,
        scale="°C",
    )
    probe = reading("probe", (0.1, 0.1), 190, "s", Published(186.5, 0.1, own_limit=True))
    return Model(problem, exact.solve(problem), [probe], elements=["Q2"], refine_time=False)
