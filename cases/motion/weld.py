r"""A laser weld: a source that moves over a thick plate.

A beam puts the power $Q$ into the metal under it, and moves at the speed $v$. In its own frame the
metal streams past along $z$. Find the temperature under the beam and behind it, and compare that
with Rosenthal's point source.

## Assumptions

A steady state, with constant properties and no melting. The power is released in a hemisphere, as a
Gaussian with the standard deviation $s$. The surface is insulated, so the plate and its mirror image
make one endless body with the source $2Q$, which is symmetric about the beam's path. It is cut off
$20s$ from the beam, and held there at its own temperature.

## Derivation

With $\beta = v/2\alpha$, the substitution $T - T_0 = e^{\beta z}\phi$ leaves
$\nabla^2\phi - \beta^2\phi = -\dot q\,e^{-\beta z}/k$. That source is the same Gaussian, moved to
$z = -\beta s^2$. At the distance $R$ from that point,

$$T - T_0 = \frac{Q\,e^{\beta z + \beta^2 s^2}}{4\pi kR}
\left[e^{-\beta R}\,\mathrm{erfc}\frac{\beta s^2 - R}{\sqrt2\,s}
- e^{\beta R}\,\mathrm{erfc}\frac{\beta s^2 + R}{\sqrt2\,s}\right].$$

As $s \to 0$ this becomes Rosenthal's $Q\,e^{\beta(z - R)}/2\pi kR$.
"""

import numpy as np
import scipy

from verify import (
    FixedTemperature,
    Focus,
    Formula,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    case,
    exact,
    given,
    shapes,
)

K, DENSITY, SPECIFIC_HEAT = 30, 7800, 700
SPOT, T_PLATE = 25e-6, 20  # s in m, and T₀ in °C


@case("weld", tags=["moving", "generation", "2d"])
def weld(
    power: float = given(70, "W", "Q, that is absorbed"), speed: float = given(0.5, "m/s", "v")
) -> Setup:
    beta, far = speed * DENSITY * SPECIFIC_HEAT / (2 * K), 20 * SPOT
    lag = beta * SPOT**2

    def generation(r: np.ndarray, z: np.ndarray) -> np.ndarray:
        return 2 * power * np.exp(-(r**2 + z**2) / (2 * SPOT**2)) / (2 * np.pi * SPOT**2) ** 1.5

    def temperature(r: np.ndarray, z: np.ndarray) -> np.ndarray:
        R = np.sqrt(r**2 + (z + lag) ** 2 + (1e-5 * SPOT) ** 2)  # the formula is 0/0 at R = 0
        erfc, width = scipy.special.erfc, np.sqrt(2) * SPOT
        outgoing = np.exp(beta * (z + lag - R)) * erfc((lag - R) / width)
        incoming = np.exp(beta * (z + lag + R)) * erfc((lag + R) / width)
        return T_PLATE + power / (4 * np.pi * K * R) * (outgoing - incoming)

    beam = [Focus("r", 0, SPOT), Focus("z", 0, SPOT), Focus("z", far, 1 / beta)]
    problem = Problem(
        shapes.tiled({"r": (0, far), "z": (-far, 0, far)}, focus=beam),
        Material(K, DENSITY, SPECIFIC_HEAT, generation),
        [FixedTemperature(face, temperature) for face in ("outer", "bottom", "top")],
        velocity=(0, speed),
        scale="°C",
    )
    behind = 8 * SPOT
    quantities = [
        Quantity("T_beam", "°C", lambda s: s.temperature(0, 0), "under its middle"),
        Quantity("T_behind", "°C", lambda s: s.temperature(0, behind), "0.2 mm behind it"),
    ]
    rosenthal = T_PLATE + power / (2 * np.pi * K * behind)
    return Setup(
        [Model(problem, exact.formula(problem, temperature), quantities, elements=["Q2"])],
        formulas=[Formula("T_behind_point_source", "°C", rosenthal, "by Rosenthal's formula")],
    )
