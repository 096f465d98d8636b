r"""NAFEMS T3: a bar whose end follows a sine.

A bar starts at 0 °C, and the end $x = 0$ stays there. The end $x = L$ follows $A\sin\omega t$.
Find the temperature 0.02 m from that end, at $x = 0.08$ m, after 32 s.

## Assumptions

One-dimensional conduction with constant properties. The data and the published 36.6 °C come from
public transcriptions of the benchmark, not from NAFEMS's own text.

## Derivation

Take first a half-space whose surface follows the same sine. With $\eta = d/2\sqrt{\alpha t}$ and
$s = \sqrt{i\omega t}$, the Laplace transform gives its temperature at the depth $d$:

$$H(d) = \frac{A}{2}\,\mathrm{Im}\left\{e^{-\eta^2}
\left[\mathrm{erfcx}(\eta + s) + \mathrm{erfcx}(\eta - s)\right]\right\},$$

where $\mathrm{erfcx}\,z = e^{z^2}\mathrm{erfc}\,z$. In the bar this wave is reflected at each end
in turn, and changes sign each time, which keeps both ends at their temperatures:

$$T = \sum_{n = 1, 3, 5, \dots} H(nL - x) - H(nL + x).$$

Reflections from beyond $12\sqrt{\alpha t}$ add less than $10^{-16} A$.
"""

import numpy as np
import scipy

from verify import (
    FixedTemperature,
    Focus,
    InputError,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    case,
    exact,
    given,
    shapes,
)


@case("nafems-t3", tags=["benchmark", "nafems", "wall", "transient"], source="NAFEMS T3")
def nafems_t3(
    length: float = given(0.1, "m", "L"),
    k: float = given(35, "W/(m K)", "conductivity"),
    density: float = given(7200, "kg/m³"),
    specific_heat: float = given(440.5, "J/(kg K)"),
    amplitude: float = given(100, "K", "A", difference=True),
    period: float = given(80, "s", "2π/ω"),
    depth: float = given(0.02, "m", "of the probe, from the driven end"),
    duration: float = given(32, "s", "when the probe is read"),
) -> Model:
    if depth >= length:
        raise InputError(f"depth = {depth:g} m must be less than length = {length:g} m")
    alpha, omega = k / (density * specific_heat), 2 * np.pi / period

    def half_space(d: np.ndarray, t: float) -> np.ndarray:
        """H and dH/dd."""
        eta, s = d / (2 * np.sqrt(alpha * t)), np.sqrt(1j * omega * t)
        plus, minus = scipy.special.erfcx(eta + s), scipy.special.erfcx(eta - s)
        both = np.array([plus + minus, np.sqrt(1j * omega / alpha) * (plus - minus)])
        return amplitude / 2 * np.exp(-(eta**2)) * both.imag

    def reflected(x: np.ndarray, t: float) -> tuple[np.ndarray, np.ndarray]:
        """T and dT/dx."""
        images = np.arange(length, 2 * length + 12 * np.sqrt(alpha * t), 2 * length)
        direct, direct_slope = np.sum([half_space(image - x, t) for image in images], axis=0)
        echo, echo_slope = np.sum([half_space(image + x, t) for image in images], axis=0)
        return direct - echo, -(direct_slope + echo_slope)

    problem = Problem(
        shapes.wall(length, focus=[Focus("x", length, np.sqrt(2 * alpha / omega))]),
        Material(k, density, specific_heat),
        [
            FixedTemperature("left", 0),
            FixedTemperature("right", lambda t: amplitude * np.sin(omega * t)),
        ],
        T_initial=0,
        duration=duration,
        scale="°C",
    )
    solution = exact.formula(
        problem, lambda x, t: reflected(x, t)[0], gradient=lambda x, t: reflected(x, t)[1]
    )
    probe = Quantity(
        "T_probe",
        "°C",
        lambda s: s.temperature(length - depth),
        "at the probe",
        published=Published(36.6, 0.05),
    )
    return Model(problem, solution, [probe])
