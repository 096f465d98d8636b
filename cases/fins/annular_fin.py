r"""An annular fin.

A disc of constant thickness $t$ surrounds a hot tube, from $r_1$ to $r_2$. Find its heat rate and
efficiency.

## Assumptions

Steady conduction with constant $k$ and $h$, one temperature across the thickness, and an insulated
rim. The model is a fin along $x = r$, with the section $2\pi r t$ and the perimeter $4\pi r$.

## Derivation

With $\theta = T - T_\infty$ and $m^2 = 2h/kt$, a ring's energy balance is the modified Bessel
equation $\theta'' + \theta'/r = m^2\theta$. The solution that is flat at the rim is

$$\frac{\theta}{\theta_b} = \frac{K_0(mr)\,I_1(mr_2) + I_0(mr)\,K_1(mr_2)}
{K_0(mr_1)\,I_1(mr_2) + I_0(mr_1)\,K_1(mr_2)}.$$

The heat rate is $q = -2\pi r_1 t k\,\theta'(r_1)$, and the efficiency
$q/2\pi(r_2^2 - r_1^2)\,h\theta_b$.
"""

import numpy as np
import scipy

from verify import (
    Convection,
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

from ._efficiency import rate_and_efficiency


@case("annular-fin", tags=["fin", "variable-section"])
def annular_fin(
    tube_radius: float = given(0.0125, "m", "r₁"),
    length: float = given(0.025, "m", "r₂ − r₁"),
    thickness: float = given(0.0005, "m", "t"),
    k: float = given(200, "W/(m K)", "conductivity"),
    h: float = given(80, "W/(m² K)", "on both faces"),
    T_base: float = given(120, "°C", "of the tube"),
    T_ambient: float = given(25, "°C", "of the air"),
) -> Setup:
    rim, m = tube_radius + length, np.sqrt(2 * h / (k * thickness))

    def terms(order: int, r: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        """Kₙ(mr) I₁(mr₂) and Iₙ(mr) K₁(mr₂), scaled alike so as not to overflow."""
        ive, kve = scipy.special.ive, scipy.special.kve
        outward = kve(order, m * r) * ive(1, m * rim)
        echo = ive(order, m * r) * kve(1, m * rim) * np.exp(-2 * m * (rim - r))
        decay = np.exp(-m * (r - tube_radius))
        return decay * outward, decay * echo

    size = (T_base - T_ambient) / sum(terms(0, tube_radius))

    def temperature(x: np.ndarray) -> np.ndarray:
        outward, echo = terms(0, x)
        return T_ambient + size * (outward + echo)

    def gradient(x: np.ndarray) -> np.ndarray:
        outward, echo = terms(1, x)
        return m * size * (echo - outward)

    problem = Problem(
        shapes.fin(
            length,
            start=tube_radius,
            area=lambda x: 2 * np.pi * x * thickness,
            perimeter=lambda x: 4 * np.pi * x,
            focus=[Focus("x", tube_radius, tube_radius)],  # round a thin tube, T varies as ln r
        ),
        Material(k),
        [FixedTemperature("left", T_base), Convection("side", h, T_ambient)],
        scale="°C",
    )
    solution = exact.formula(problem, temperature, gradient=gradient)
    wetted_area = 2 * np.pi * (rim**2 - tube_radius**2)
    quantities = [
        *rate_and_efficiency("left", "from the tube", wetted_area, h, T_base - T_ambient),
        Quantity("T_rim", "°C", lambda s: s.temperature(rim), "at r₂"),
    ]
    return Setup(
        [Model(problem, solution, quantities)],
        formulas=[Formula("mL", "", m * length, "m (r₂ − r₁)")],
    )
