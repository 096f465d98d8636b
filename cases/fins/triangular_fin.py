r"""A triangular fin.

A straight fin of width $w$ tapers from the thickness $t$ at its base to a sharp edge. Find its heat
rate and efficiency.

## Assumptions

Steady conduction with constant $k$ and $h$, and one temperature across the thickness. The fin is
slender and wide, so its perimeter is $2w$. $x$ runs from the edge to the base at $x = L$.

## Derivation

The section is $wtx/L$. With $\theta = T - T_\infty$ and $m^2 = 2h/kt$, the energy balance is
$(x\theta')' = m^2 L\,\theta$, which $z = 2m\sqrt{Lx}$ turns into the modified Bessel equation. The
edge has no area and takes no condition, except that $\theta$ is finite there. That rules out $K_0$:

$$\frac{\theta}{\theta_b} = \frac{I_0(2m\sqrt{Lx})}{I_0(2mL)}, \qquad
\eta = \frac{q}{2wLh\theta_b} = \frac{I_1(2mL)}{mL\,I_0(2mL)}.$$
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


@case("triangular-fin", tags=["fin", "variable-section"])
def triangular_fin(
    length: float = given(0.05, "m", "L"),
    thickness: float = given(0.004, "m", "t, at the base"),
    width: float = given(0.5, "m", "w"),
    k: float = given(50, "W/(m K)", "conductivity"),
    h: float = given(60, "W/(m² K)", "on both faces"),
    T_base: float = given(150, "°C", "at x = L"),
    T_ambient: float = given(25, "°C", "of the air"),
) -> Setup:
    mL, excess = length * np.sqrt(2 * h / (k * thickness)), T_base - T_ambient

    def bessel(order: int, x: np.ndarray) -> np.ndarray:
        """I(z)/I₀(2mL), from scaled functions, which cannot overflow."""
        z = 2 * mL * np.sqrt(np.abs(x) / length)
        return scipy.special.ive(order, z) / scipy.special.i0e(2 * mL) * np.exp(z - 2 * mL)

    problem = Problem(
        shapes.fin(
            length,
            area=lambda x: width * thickness * x / length,
            perimeter=2 * width,
            # Where the section vanishes, as on an axis, even cells lose a factor of ln h.
            focus=[Focus("x", 0, length, power=2)],
        ),
        Material(k),
        [FixedTemperature("right", T_base), Convection("side", h, T_ambient)],
        scale="°C",
    )
    solution = exact.formula(
        problem,
        lambda x: T_ambient + excess * bessel(0, x),
        # I₀ − I₂ is 2I₁/z, without the division by zero at the edge.
        gradient=lambda x: excess * mL**2 / length * (bessel(0, x) - bessel(2, x)),
    )
    wetted_area = 2 * width * length
    quantities = [
        *rate_and_efficiency("right", "from the base", wetted_area, h, excess),
        Quantity("T_edge", "°C", lambda s: s.temperature(0), "at x = 0"),
    ]
    return Setup(
        [Model(problem, solution, quantities)], formulas=[Formula("mL", "", mL, "L √(2h/kt)")]
    )
