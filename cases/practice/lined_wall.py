"""A lined wall under hot gas.

A steel casing has a ceramic lining, with a contact resistance between the two. Both are at the
air's temperature when hot gas starts to flow along the lining. Find how hot each face gets, how
far the temperature falls across the joint, and how much heat the wall has soaked up.
"""

from verify import (
    Contact,
    Convection,
    Material,
    Model,
    Problem,
    Quantity,
    Solution,
    case,
    exact,
    given,
    shapes,
)


@case("lined-wall", tags=["transient", "wall", "composite", "contact"])
def lined_wall(
    lining: float = given(0.006, "m", "its thickness"),
    casing: float = given(0.01, "m", "its thickness"),
    k_lining: float = given(2, "W/(m K)"),
    k_casing: float = given(40, "W/(m K)"),
    resistance: float = given(5e-4, "m² K/W", "of the joint"),
    h_gas: float = given(600, "W/(m² K)"),
    h_air: float = given(15, "W/(m² K)"),
    T_gas: float = given(1200, "°C"),
    T_air: float = given(25, "°C"),
    time: float = given(60, "s", "since the gas came"),
) -> Model:
    problem = Problem(
        shapes.wall({"lining": lining, "casing": casing}),
        {
            "lining": Material(k_lining, density=5600, specific_heat=500),
            "casing": Material(k_casing, density=7850, specific_heat=480),
        },
        [Convection("left", h_gas, T_gas), Convection("right", h_air, T_air)],
        interfaces=[Contact("lining", "casing", resistance)],
        T_initial=T_air,
        duration=time,
        scale="°C",
    )

    def T_casing(solution: Solution) -> float:
        return float(solution.temperature(lining, region="casing"))

    def drop(solution: Solution) -> float:
        return float(solution.temperature(lining, region="lining")) - T_casing(solution)

    quantities = [
        Quantity("T_hot_face", "°C", lambda s: s.temperature(0)),
        Quantity("T_casing", "°C", T_casing, "at the joint"),
        Quantity("drop", "K", drop, "across the joint"),
        Quantity("T_cold_face", "°C", lambda s: s.temperature(lining + casing)),
        Quantity("energy", "J/m²", lambda s: s.energy_gained(), "stored", integral=True),
    ]
    return Model(problem, exact.solve(problem), quantities)
