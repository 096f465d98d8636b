"""A power cable under an overload.

A copper conductor in plastic insulation has carried its rated current for a long time, in still
air. The current then rises. The loss goes as its square, and the resistance is taken as constant.
Find how hot the conductor is before the overload and some minutes into it: the cable's heat capacity
lets it carry, for a while, a current that would ruin it in the end.
"""

from math import pi

from verify import Convection, Formula, Material, Model, Problem, Setup, case, exact, given, shapes

RESISTIVITY = 2.1e-8  # of warm copper, in Ω m


@case("cable-overload", tags=["transient", "cylinder", "composite", "generation"])
def cable_overload(
    radius: float = given(0.0055, "m", "of the conductor"),
    thickness: float = given(0.003, "m", "of the insulation"),
    k: float = given(0.29, "W/(m K)", "of the insulation"),
    rated: float = given(300, "A", "the current before"),
    overload: float = given(600, "A", "the current from t = 0"),
    h: float = given(12, "W/(m² K)", "with radiation"),
    T_air: float = given(30, "°C"),
    time: float = given(240, "s", "into the overload"),
) -> Setup:
    def materials(current: float) -> dict[str, Material]:
        generation = RESISTIVITY * (current / (pi * radius**2)) ** 2
        return {
            "copper": Material(390, density=8900, specific_heat=385, generation=generation),
            "insulation": Material(k, density=920, specific_heat=2600),
        }

    cable = shapes.cylinder({"copper": radius, "insulation": thickness})
    cooling = [Convection("outer", h, T_air)]
    before = exact.solve(Problem(cable, materials(rated), cooling, scale="°C"))
    problem = Problem(
        cable, materials(overload), cooling, T_initial=before, duration=time, scale="°C"
    )
    return Setup(
        [Model.solved(problem)],
        formulas=[Formula("T_centre_before", "°C", float(before.temperature(0)))],
    )
