r"""An orthotropic plate.

A laminate conducts better along its plies, in $x$, than across them. Its top edge absorbs the flux
$q''\sin(\pi x/W)$, and its other three edges are held at $T_0$. Find the hottest temperature, and
the heat that reaches the bottom.

## Assumptions

Steady conduction in two dimensions, with constant $k_x$ and $k_y$.

## Derivation

In $k_x T_{xx} + k_y T_{yy} = 0$, a profile $\sin\lambda x$ with $\lambda = \pi/W$ fades in $y$ at
the rate $\mu = \lambda\sqrt{k_x/k_y}$. It must vanish at the bottom, and carry the flux at the top:

$$T = T_0 + \frac{q''}{k_y\mu}\,\frac{\sinh\mu y}{\cosh\mu H}\,\sin\lambda x.$$

The plate acts like an isotropic one with $k = \sqrt{k_x k_y}$, and a height stretched by
$\sqrt{k_x/k_y}$. Of the heat that enters, the share $1/\cosh\mu H$ leaves through the bottom.
"""

import numpy as np

from verify import (
    FixedTemperature,
    Focus,
    HeatFlux,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)


@case("orthotropic-plate", tags=["2d", "anisotropic"])
def orthotropic_plate(
    width: float = given(0.1, "m", "W"),
    height: float = given(0.02, "m", "H"),
    k_x: float = given(8, "W/(m K)", "along the plies"),
    k_y: float = given(1, "W/(m K)", "across the plies"),
    flux: float = given(5000, "W/m²", "q″, in the middle of the top"),
    T_edges: float = given(20, "°C", "T₀"),
) -> Model:
    lam = np.pi / width
    mu = lam * np.sqrt(k_x / k_y)

    def fading(sign: int, y: np.ndarray) -> np.ndarray:
        """sinh μy (−1) or cosh μy (+1) over cosh μH, in a form that cannot overflow."""
        both = np.exp(mu * (y - height)) + sign * np.exp(-mu * (y + height))
        return both / (1 + np.exp(-2 * mu * height))

    problem = Problem(
        shapes.rectangle(width, height, focus=[Focus("y", height, 2 / mu)]),
        Material([[k_x, 0], [0, k_y]]),
        [
            HeatFlux("top", lambda x: flux * np.sin(lam * x)),
            *(FixedTemperature(edge, T_edges) for edge in ("left", "right", "bottom")),
        ],
        scale="°C",
    )
    rise = flux / (k_y * mu)
    solution = exact.formula(
        problem,
        lambda x, y: T_edges + rise * np.sin(lam * x) * fading(-1, y),
        gradient=lambda x, y: [
            rise * lam * np.cos(lam * x) * fading(-1, y),
            rise * mu * np.sin(lam * x) * fading(+1, y),
        ],
    )
    quantities = [
        Quantity("T_max", "°C", lambda s: s.temperature(width / 2, height), "at (W/2, H)"),
        Quantity("heat_rate_bottom", "W/m", lambda s: s.heat_rate("bottom"), "out", integral=True),
    ]
    return Model(problem, solution, quantities)
