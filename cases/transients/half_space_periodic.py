r"""A half-space under a periodic temperature.

The surface of the ground swings between a daily high and low. Find the temperature at a probe, and
the heat flux at the surface, some time after the high.

## Assumptions

Constant properties. The swing has gone on for ever, so the model starts from the periodic state.
It is cut off 34 damping depths beyond the probe, where the wave is below round-off.

## Derivation

Put $T = \bar T + A\operatorname{Re} e^{i\omega t - \kappa x}$ into the heat equation. That gives
$\kappa^2 = i\omega/\alpha$, and the root that decays is $\kappa = (1 + i)/\delta$, with the damping
depth $\delta = \sqrt{2\alpha/\omega}$:

$$T = \bar T + A\,e^{-x/\delta}\cos(\omega t - x/\delta), \qquad
q''_s = \frac{\sqrt2\,kA}{\delta}\cos(\omega t + \pi/4).$$

The wave shrinks by $e$ and falls a radian behind in each $\delta$, and the flux leads the surface
temperature by an eighth of a period.
"""

import numpy as np

from verify import (
    Endless,
    FixedTemperature,
    Focus,
    Formula,
    Material,
    Model,
    Problem,
    Setup,
    case,
    exact,
    given,
    shapes,
)

from ._half_space import probe_and_flux


@case("half-space-periodic", tags=["transient", "half-space", "periodic"])
def half_space_periodic(
    k: float = given(0.9, "W/(m K)", "conductivity"),
    density: float = given(1600, "kg/m³"),
    specific_heat: float = given(1100, "J/(kg K)"),
    T_high: float = given(30, "°C", "of the surface, at t = 0"),
    T_low: float = given(10, "°C", "of the surface, half a period later"),
    period: float = given(86400, "s", "of the swing"),
    time: float = given(36000, "s", "since the high"),
    depth: float = given(0.1, "m", "of the probe"),
) -> Setup:
    mean, amplitude = (T_high + T_low) / 2, (T_high - T_low) / 2
    omega = 2 * np.pi / period
    delta = np.sqrt(2 * k / (density * specific_heat * omega))
    kappa = (1 + 1j) / delta

    def wave(x: np.ndarray, t: float) -> np.ndarray:
        return amplitude * np.exp(1j * omega * t - kappa * x)

    problem = Problem(
        shapes.wall(depth + 34 * delta, focus=[Focus("x", 0, delta)]),
        Material(k, density, specific_heat),
        [
            FixedTemperature("left", lambda t: mean + amplitude * np.cos(omega * t)),
            Endless("right"),
        ],
        T_initial=lambda x: mean + wave(x, 0).real,
        duration=time,
        scale="°C",
    )
    solution = exact.formula(
        problem,
        lambda x, t: mean + wave(x, t).real,
        gradient=lambda x, t: (-kappa * wave(x, t)).real,
    )
    formulas = [
        Formula("damping_depth", "m", delta, "δ = √(2α/ω)"),
        Formula("lag", "s", depth / (delta * omega), "of the probe behind the surface"),
    ]
    return Setup([Model(problem, solution, probe_and_flux(depth))], formulas=formulas)
