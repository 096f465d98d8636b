r"""A hot copper plate, laid on stone.

The plate conducts so well that it has one temperature, and it is insulated on top. It touches the
stone perfectly. Find its temperature after ten minutes, and the heat that the stone has taken.

## Assumptions

The plate is a lumped mass with the capacity $C$ for each unit of area. The stone is deep, and is
cut off where no heat arrives.

## Derivation

At the surface, $C\,\partial T/\partial t = k\,\partial T/\partial x$. With $b = \rho c/C$ and
$\eta = x/2\sqrt{\alpha t}$, the Laplace transform gives

$$\frac{T - T_i}{T_p - T_i} = e^{bx + b^2\alpha t}\,\mathrm{erfc}\left(\eta + b\sqrt{\alpha t}\right).$$
"""

import numpy as np
import scipy

from verify import (
    Endless,
    LumpedMass,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)


@case("hot-plate-on-stone", tags=["transient", "wall", "lumped-mass", "smoke"])
def hot_plate_on_stone(
    capacity: float = given(34_000, "J/(m² K)", "C, as of 10 mm of copper"),
    k: float = given(2.8, "W/(m K)", "of the stone"),
    density: float = given(2600, "kg/m³"),
    specific_heat: float = given(800, "J/(kg K)"),
    T_plate: float = given(200, "°C", "at first"),
    T_stone: float = given(20, "°C", "at first"),
    time: float = given(600, "s"),
) -> Model:
    alpha, b = k / (density * specific_heat), density * specific_heat / capacity
    problem = Problem(
        shapes.wall(12 * np.sqrt(alpha * time)),
        Material(k, density, specific_heat),
        [LumpedMass("left", capacity, T_plate), Endless("right")],
        T_initial=T_stone,
        duration=time,
        scale="°C",
    )

    def rise(x: np.ndarray, t: float) -> np.ndarray:
        eta = x / (2 * np.sqrt(alpha * t))
        # With erfcx z = exp(z²) erfc z, no factor can overflow.
        scaled = scipy.special.erfcx(eta + b * np.sqrt(alpha * t))
        return (T_plate - T_stone) * np.exp(-(eta**2)) * scaled

    def gradient(x: np.ndarray, t: float) -> np.ndarray:
        pulse = np.exp(-(x**2) / (4 * alpha * t)) / np.sqrt(np.pi * alpha * t)
        return b * rise(x, t) - (T_plate - T_stone) * pulse

    quantities = [
        Quantity("T_surface", "°C", lambda s: s.temperature(0), "and of the plate"),
        Quantity("heat_flux", "W/m²", lambda s: -s.heat_rate("left"), "inwards", integral=True),
        Quantity(
            "energy_gained", "J/m²", lambda s: s.energy_gained(), "by the stone", integral=True
        ),
    ]
    solution = exact.formula(problem, lambda x, t: T_stone + rise(x, t), gradient=gradient)
    return Model(problem, solution, quantities)
