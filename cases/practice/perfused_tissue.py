r"""Living tissue under cooled skin: Pennes' equation.

Blood arrives at the body's core temperature $T_a$, and leaves at that of the tissue. With the
perfusion $w$, in volumes of blood for each volume of tissue and second, and the metabolic heat
$\dot q$,

$$k\,T'' + w \rho_b c_b\,(T_a - T) + \dot q = 0.$$

The skin, at $x = 0$, is cooled by air, and the far side is at $T_a$. Find the skin's temperature
and its heat loss, and how much of that is conducted from the core and not brought by the blood.
"""

from verify import (
    Convection,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

BLOOD = 1085 * 3680  # ρc, in J/(m³ K)


@case("perfused-tissue", tags=["wall", "generation"])
def perfused_tissue(
    depth: float = given(0.03, "m", "from the skin to the core"),
    k: float = given(0.3, "W/(m K)"),
    perfusion: float = given(5e-4, "1/s", "w"),
    metabolism: float = given(700, "W/m³"),
    T_core: float = given(37, "°C", "and of the arriving blood"),
    h: float = given(50, "W/(m² K)"),
    T_air: float = given(20, "°C"),
) -> Model:
    problem = Problem(
        shapes.wall(depth),
        Material(k, generation=lambda T: metabolism + perfusion * BLOOD * (T_core - T)),
        [Convection("left", h, T_air), FixedTemperature("right", T_core)],
        scale="°C",
    )
    quantities = [
        Quantity("T_skin", "°C", lambda s: s.temperature(0)),
        Quantity("heat_loss", "W/m²", lambda s: s.heat_rate("left"), integral=True),
        Quantity("heat_from_core", "W/m²", lambda s: -s.heat_rate("right"), integral=True),
    ]
    return Model(problem, exact.solve(problem), quantities)
