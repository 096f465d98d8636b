r"""A lagged steam pipe with k(T) and radiation.

Steam heats a steel pipe from within. Its mineral wool conducts better as it gets hotter, by
$k = k_0\,(1 + \beta T)$ with $T$ in °C. The jacket loses heat by convection and by radiation. Find
the loss from each metre, and the jacket's temperature, which decides whether it is safe to touch.
"""

from verify import Convection, Material, Problem, Radiation, case, given, shapes


@case("radiating-pipe", tags=["cylinder", "composite", "radiation", "nonlinear"])
def radiating_pipe(
    radius: float = given(0.05, "m", "of the bore"),
    steel: float = given(0.007, "m", "its thickness"),
    wool: float = given(0.05, "m", "its thickness"),
    k_0: float = given(0.035, "W/(m K)", "of the wool at 0 °C"),
    beta: float = given(0.005, "1/K", "β"),
    h_steam: float = given(800, "W/(m² K)"),
    h_air: float = given(5, "W/(m² K)"),
    emissivity: float = given(0.8, "", "of the jacket"),
    T_steam: float = given(450, "°C"),
    T_air: float = given(20, "°C", "and of the surroundings"),
) -> Problem:
    return Problem(
        shapes.cylinder({"steel": steel, "wool": wool}, start=radius),
        {"steel": Material(40), "wool": Material(lambda T: k_0 * (1 + beta * T))},
        [Convection("inner", h_steam, T_steam), Radiation("outer", emissivity, T_air, h_air)],
        scale="°C",
    )
