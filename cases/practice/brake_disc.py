"""A brake disc in a single stop.

A car slows evenly, so the heat that friction puts into each face of a disc falls linearly to
nothing. The stop is too short for cooling to matter. Half of the thickness is modelled, from the
rubbed face to the middle. The face is hottest well before the car stands still: find its temperature
halfway through the stop, and the temperatures of the face and the middle at the end.
"""

from verify import (
    HeatFlux,
    Insulated,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)


@case("brake-disc", tags=["transient", "wall"])
def brake_disc(
    thickness: float = given(0.024, "m", "of the whole disc"),
    k: float = given(50, "W/(m K)", "of cast iron"),
    density: float = given(7200, "kg/m³"),
    specific_heat: float = given(500, "J/(kg K)"),
    flux: float = given(2e6, "W/m²", "into each face, at first"),
    stop: float = given(4, "s", "the time that it takes"),
    T_initial: float = given(60, "°C"),
) -> Model:
    problem = Problem(
        shapes.wall(thickness / 2),
        Material(k, density, specific_heat),
        [HeatFlux("left", lambda t: flux * (1 - t / stop)), Insulated("right", symmetry=True)],
        T_initial=T_initial,
        duration=stop,
        scale="°C",
    )
    quantities = [
        Quantity("T_face_halfway", "°C", lambda s: s.at(stop / 2).temperature(0)),
        Quantity("T_face", "°C", lambda s: s.temperature(0), "at the end"),
        Quantity("T_middle", "°C", lambda s: s.temperature(thickness / 2), "at the end"),
    ]
    return Model(problem, exact.solve(problem), quantities)
