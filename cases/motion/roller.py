r"""The shell of a roller that turns under a heater.

A thin steel shell, cooled by water inside, turns at the surface speed $v$. The flux onto its outside
varies round it as $q\,(1 + \sin\kappa x)$, where $2\pi/\kappa$ is the circumference. Find the
temperature of the surface where the flux is greatest, and a quarter of a turn later.

## Assumptions

A steady state in the heater's frame. The shell is unrolled into a strip of thickness $H$, whose two
ends are one and the same. Its inside, $y = 0$, is at the water's temperature.

## Derivation

The mean flux gives a straight profile. For the wave, try $f(y)\,e^{i\kappa x}$ in
$v\,\partial T/\partial x = \alpha\nabla^2 T$. That gives $f'' = m^2 f$ with
$m^2 = \kappa^2 + i\kappa v/\alpha$, and so

$$T = T_w + \frac{q}{k}\left[y + \mathrm{Im}\,\frac{e^{i\kappa x}\sinh my}{m\cosh mH}\right].$$

The faster the roller turns, the thinner is the skin that feels the wave.
"""

import numpy as np

from verify import (
    FixedTemperature,
    Focus,
    HeatFlux,
    Material,
    Model,
    Periodic,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

K, DENSITY, SPECIFIC_HEAT = 45, 7800, 480
TURN = 0.3  # the circumference, in m


@case("roller", tags=["moving", "periodic", "2d", "smoke"])
def roller(
    speed: float = given(0.005, "m/s", "v"),
    thickness: float = given(0.02, "m", "H"),
    heat_flux: float = given(1e5, "W/m²", "q", sign="positive"),
    T_water: float = given(30, "°C"),
) -> Model:
    kappa, slope = 2 * np.pi / TURN, heat_flux / K
    m = np.sqrt(kappa**2 + 1j * kappa * speed * DENSITY * SPECIFIC_HEAT / K)

    def wave(x: np.ndarray, y: np.ndarray, of: np.ufunc = np.sinh) -> np.ndarray:
        return slope * np.exp(1j * kappa * x) * of(m * y) / (m * np.cosh(m * thickness))

    problem = Problem(
        shapes.rectangle(TURN, thickness, focus=[Focus("y", thickness, 1 / m.real)]),
        Material(K, DENSITY, SPECIFIC_HEAT),
        [
            Periodic("left", "right"),
            FixedTemperature("bottom", T_water),
            HeatFlux("top", lambda x: heat_flux * (1 + np.sin(kappa * x))),
        ],
        velocity=(speed, 0),
        scale="°C",
    )
    solution = exact.formula(
        problem,
        lambda x, y: T_water + slope * y + wave(x, y).imag,
        gradient=lambda x, y: [kappa * wave(x, y).real, slope + (m * wave(x, y, np.cosh)).imag],
    )
    quantities = [
        Quantity("T_under_heater", "°C", lambda s: s.temperature(TURN / 4, thickness)),
        Quantity("T_later", "°C", lambda s: s.temperature(TURN / 2, thickness), "a quarter turn"),
    ]
    return Model(problem, solution, quantities, elements=["Q1", "Q2"], tolerance=1e-4)
