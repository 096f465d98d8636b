"""A wall with k(T), whose face is heated for ten seconds.

A wall, 0.2 m thick, starts at 100 °C, and its back stays there. Its front is at 200 °C for 10 s, and
then at 100 °C again. Its k is 200 + T in W/(m K), with T in °C. Find the temperature at three depths,
at the end of the pulse and 3 s later.

## Assumptions

The data and the published values are those of Code_Aster's test TTNL303, from its public input
file. The thickness and the depths are inferred. The published values are up to 4 K high. The limit
of 0.1 K is our own.

## Derivation

There is no closed form. Each mesh is compared with the one before.
"""

from verify import FixedTemperature, Material, Model, Problem, Published, Table, case, given, shapes

from .._readings import reading

# By depth in mm and time in s: the published value, and the recomputed one.
VALUES = {
    (10, 10): (176.165, 175.61),
    (20, 10): (153.213, 152.26),
    (40, 10): (118.600, 117.86),
    (10, 13): (128.125, 125.47),
    (20, 13): (139.970, 136.00),
    (40, 13): (124.719, 122.95),
}


@case(
    "pulsed-wall",
    tags=["benchmark", "transient", "nonlinear", "wall"],
    source="Code_Aster, test TTNL303",
)
def pulsed_wall(T_pulse: float = given(200, "°C")) -> Model:
    problem = Problem(
        shapes.wall(0.2),
        Material(lambda T: 200 + T, density=8000, specific_heat=1000),
        [
            FixedTemperature("left", Table(t=[10, 10], values=[T_pulse, 100])),
            FixedTemperature("right", 100),
        ],
        T_initial=100,
        duration=13,
        scale="°C",
    )
    quantities = []
    for (mm, time), (T, recomputed) in VALUES.items():
        published = Published(T, 0.1, recomputed=recomputed, own_limit=True)
        quantities.append(reading(f"{mm}mm", (mm / 1000,), time, "s", published))
    return Model(problem, None, quantities, elements=["P2"], refine_time=False)
