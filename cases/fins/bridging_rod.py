r"""A rod that bridges two walls.

A rod joins two walls at one temperature, and a fluid cools it between them. Find the heat that it
takes from the walls.

## Assumptions

Steady conduction with constant $k$ and $h$. The exam's data is lost, so all of it is assumed.

## Derivation

By symmetry no heat crosses the middle, so the rod is two fins of length $L/2$ with adiabatic tips.
With $m^2 = hP/kA$ and $\theta = T - T_\infty$,

$$\frac{\theta}{\theta_w} = \frac{\cosh m(x - L/2)}{\cosh (mL/2)}, \qquad
q = 2\sqrt{hPkA}\;\theta_w \tanh\frac{mL}{2}.$$

The resolved rod is a Bessel series, each term of which has this profile with $m = \zeta_n/R$.
"""

import numpy as np

from verify import (
    Claim,
    Convection,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    assumed,
    case,
    exact,
    shapes,
)


@case("bridging-rod", tags=["exam", "fin"], source="Exam C 3")
def bridging_rod(
    diameter: float = assumed(0.01, "m", "of the rod"),
    length: float = assumed(0.2, "m", "from wall to wall"),
    k: float = assumed(200, "W/(m K)", "conductivity"),
    h: float = assumed(50, "W/(m² K)", "along the rod"),
    T_wall: float = assumed(100, "°C", "of both walls"),
    T_ambient: float = assumed(20, "°C", "of the fluid"),
) -> Setup:
    def rod(span: float, *held: str) -> Problem:
        walls = [FixedTemperature(end, T_wall) for end in held]
        conditions = [Convection("side", h, T_ambient), *walls]
        return Problem(shapes.pin(span, diameter=diameter), Material(k), conditions, scale="°C")

    def heat_rate(s: Solution) -> float:
        return -s.heat_rate("left") - s.heat_rate("right")

    def two_halves(whole: Solution, half: Solution) -> tuple[bool, str]:
        x = np.linspace(0, length / 2, 9)
        misfit = np.abs(whole.temperature([x, length - x]) - half.temperature(x)).max()
        same_heat = np.isclose(heat_rate(whole), 2 * heat_rate(half), rtol=1e-6, atol=0)
        holds = bool(same_heat and misfit < 1e-5 * abs(T_wall - T_ambient))
        return holds, f"One half takes {heat_rate(half):.6g} W."

    problem, half = rod(length, "left", "right"), rod(length / 2, "left")
    quantities = [
        Quantity("heat_rate", "W", heat_rate, "from both walls", integral=True),
        Quantity("T_middle", "°C", lambda s: s.temperature(length / 2), "half way"),
    ]
    whole = Model(problem, exact.layered(problem), quantities)
    pair = [whole, Model(half, exact.layered(half))]
    return Setup(
        [whole, whole.resolved()],
        claims=[Claim("The whole rod equals two half rods with adiabatic tips", two_halves, pair)],
        key_notes=[
            "The key's 11.75 W a half and 23.5 W in all rest on lost data, and cannot be checked."
        ],
    )
