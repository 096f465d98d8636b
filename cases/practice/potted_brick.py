"""A potted power module: a steady brick that generates heat.

Electronics cast in a brick of filled resin release their power evenly. Air cools all six faces.
Find the hottest temperature, at the centre, and the coolest, at a corner, and the heat that leaves
through the two largest faces. By symmetry, an eighth is modelled.
"""

from verify import Convection, Focus, Material, Model, Problem, Quantity, case, exact, given, shapes


@case("potted-brick", tags=["3d", "generation"])
def potted_brick(
    length: float = given(0.06, "m"),
    width: float = given(0.04, "m"),
    height: float = given(0.025, "m"),
    k: float = given(1.2, "W/(m K)"),
    power: float = given(10, "W"),
    h: float = given(30, "W/(m² K)"),
    T_air: float = given(30, "°C"),
) -> Model:
    corner = (length / 2, width / 2, height / 2)
    # Along a long side, the temperature changes only near the end.
    near = min(*corner, k / h)
    ends = [Focus(axis, end, near) for axis, end in zip("xyz", corner, strict=True)]
    problem = Problem(
        shapes.mirrored(shapes.box(*corner, focus=ends), "x", "y", "z"),
        Material(k, generation=power / (length * width * height)),
        [Convection(face, h, T_air) for face in ("right", "top", "front")],
        scale="°C",
    )
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0, 0, 0)),
        Quantity("T_corner", "°C", lambda s: s.temperature(*corner)),
        Quantity(
            "heat_rate", "W", lambda s: s.heat_rate("front"), "from lid and base", integral=True
        ),
    ]
    return Model(problem, exact.solve(problem), quantities, elements=["Q1", "Q2"])
