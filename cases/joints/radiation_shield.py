r"""A heated plate behind a radiation shield.

A ceramic plate generates heat, and is insulated behind. Across a vacuum it faces a shield, which
faces a cooled wall across another. Find the temperatures of the shield and of the plate's back.

## Assumptions

The surfaces are parallel, wide and grey. The shield is bright on both sides, and the others have an
emissivity of 0.8.

## Derivation

All the plate's heat, the flux $q$, crosses each layer and each gap. Going back from the cooled wall,
a layer of thickness $d$ adds $qd/k$ to the temperature, and a gap adds to its fourth power:

$$T_1^4 = T_2^4 + \frac{q}{\sigma}\left(\frac{1}{\varepsilon_1} + \frac{1}{\varepsilon_2} - 1\right).$$

In the plate itself, the profile is a parabola.
"""

from verify import (
    STEFAN_BOLTZMANN,
    FixedTemperature,
    Gap,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

PLATE, SHIELD, WALL = 0.02, 0.002, 0.005  # thicknesses
K_PLATE, K_STEEL = 2, 15
DULL = 0.8  # the emissivity of the plate and the wall


@case("radiation-shield", tags=["wall", "gap", "radiation", "nonlinear", "composite", "generation"])
def radiation_shield(
    heat_flux: float = given(3000, "W/m²", "q", sign="positive"),
    emissivity: float = given(0.1, "", "of the shield"),
    T_wall: float = given(300, "K", "of its cooled face"),
) -> Model:
    problem = Problem(
        shapes.wall({"plate": PLATE, "shield": SHIELD, "wall": WALL}),
        {
            "plate": Material(K_PLATE, generation=heat_flux / PLATE),
            "shield": Material(K_STEEL),
            "wall": Material(K_STEEL),
        },
        [FixedTemperature("right", T_wall)],
        interfaces=[
            Gap("plate", "shield", DULL, emissivity),
            Gap("shield", "wall", emissivity, DULL),
        ],
    )

    def across_gap(T_cold: float) -> float:
        return (T_cold**4 + heat_flux / STEFAN_BOLTZMANN * (1 / DULL + 1 / emissivity - 1)) ** 0.25

    slope = heat_flux / K_STEEL
    T_shield = across_gap(T_wall + slope * WALL)
    T_plate = across_gap(T_shield + slope * SHIELD)
    temperature = {
        "plate": lambda x: T_plate + heat_flux * (PLATE**2 - x**2) / (2 * K_PLATE * PLATE),
        "shield": lambda x: T_shield + slope * (PLATE + SHIELD - x),
        "wall": lambda x: T_wall + slope * (PLATE + SHIELD + WALL - x),
    }
    quantities = [
        Quantity("T_back", "K", lambda s: s.temperature(0), "of the plate"),
        Quantity("T_shield", "K", lambda s: s.temperature(PLATE, region="shield"), "its hot side"),
    ]
    return Model(problem, exact.formula(problem, temperature), quantities)
