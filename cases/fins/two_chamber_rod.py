r"""An endless rod between two gases.

A very long rod passes through a thin wall at $x = 0$, with a cold gas on the left and a hot one on
the right. The hot gas has nine times the heat transfer coefficient. Find the rod's temperature at
the wall, and sketch its profile.

## Assumptions

Steady conduction with constant $k$. The wall has no thickness and takes no heat. The exam gives
only the ratio of the coefficients, so their values are assumed. The models cut the rod off after
thirty decay lengths, which changes nothing above round-off.

## Derivation

Each half is an infinite fin with its base at the wall, and tends to its gas as $e^{-m|x|}$, where
$m^2 = hP/kA$. The heat that the right half collects is the heat that the left half sheds:

$$\sqrt{h_r P k A}\,(T_r - T_w) = \sqrt{h_l P k A}\,(T_w - T_l)
\quad\Rightarrow\quad T_w = \frac{\sqrt{h_l}\,T_l + \sqrt{h_r}\,T_r}{\sqrt{h_l} + \sqrt{h_r}}.$$

The resolved rod has no series, because $h$ changes along it. Its values are extrapolated from the
meshes, and its wall temperature is taken on the axis.
"""

import numpy as np

from verify import (
    Claim,
    Convection,
    Endless,
    Key,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    assumed,
    case,
    exact,
    given,
    shapes,
)

from .._profiles import is_smooth
from ._endless import far_enough


@case("two-chamber-rod", tags=["exam", "fin"], source="Exam B 3")
def two_chamber_rod(
    diameter: float = given(0.02, "m", "of the rod"),
    k: float = given(100, "W/(m K)", "conductivity"),
    T_left: float = given(0, "°C", "of the gas on the left"),
    T_right: float = given(100, "°C", "of the gas on the right"),
    h_left: float = assumed(10, "W/(m² K)", "on the left"),
    h_right: float = assumed(90, "W/(m² K)", "on the right; the exam gives nine times the left"),
) -> Setup:
    lengths = {"left": far_enough(diameter, k, h_left), "right": far_enough(diameter, k, h_right)}
    problem = Problem(
        shapes.pin(lengths, diameter=diameter, start=-lengths["left"]),
        Material(k),
        [
            Convection("left_side", h_left, T_left),
            Convection("right_side", h_right, T_right),
            Endless("left"),
            Endless("right"),
        ],
        scale="°C",
    )
    quantities = [
        Quantity("T_wall", "°C", lambda s: s.temperature(0), "at x = 0", key=Key("75")),
        Quantity(
            "heat_rate", "W", lambda s: s.heat_rate("left_side"), "right to left", integral=True
        ),
    ]
    rod = Model(problem, exact.layered(problem), quantities)

    def decays_exponentially(s: Solution) -> tuple[bool, str]:
        rates = []
        for T_gas, reach in [(T_left, -lengths["left"]), (T_right, lengths["right"])]:
            x = reach * np.linspace(0.01, 0.1, 5)
            rates.append(np.abs(s.gradient(x) / (s.temperature(x) - T_gas)))
        constant = all(np.ptp(rate) < 1e-3 * rate.mean() for rate in rates)
        left, right = (rate.mean() for rate in rates)
        evidence = f"The rates are {left:.4g} and {right:.4g} per metre."
        return constant and right > 1.001 * left, evidence

    def same_heat(s: Solution) -> bool:
        shed, collected = s.heat_rate("left_side"), -s.heat_rate("right_side")
        return bool(np.isclose(shed, collected, rtol=1e-8, atol=0))

    def near_fin_theory(thin: Solution, thick: Solution) -> bool:
        biot = max(h_left, h_right) * diameter / (2 * k)
        return abs(thick.heat_rate("left_side") / thin.heat_rate("left_side") - 1) < biot + 1e-4

    resolved = rod.resolved()
    claims = [
        Claim(
            "Each side tends exponentially to its gas, the right one faster", decays_exponentially
        ),
        Claim(
            "Value and slope are continuous at the wall", lambda s: is_smooth(s, "left", "right")
        ),
        Claim("The rod is above 50 °C at the wall", lambda s: s.temperature(0) > 50.000001),
        Claim("Both fins carry the same heat", same_heat),
        Claim(
            "The resolved rod's heat rate is within Bi of fin theory",
            near_fin_theory,
            [rod, resolved],
        ),
    ]
    return Setup([rod, resolved], claims=claims)
