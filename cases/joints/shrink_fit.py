r"""A shrink fit that conducts better as it warms.

A steel liner sits in an aluminium sleeve. The conductance of their contact is
$h = h_0\,(1 + \beta\bar T)$, where $\bar T$ is the mean of its two faces in °C. The bore and the
outside are held. Find the heat rate, and the step in temperature across the contact.

## Derivation

Each tube is a plain resistance, $\ln(r_o/r_i)/2\pi k$. A trial heat rate $Q$ therefore gives the
temperatures $T_1$ and $T_2$ of the two faces. The true $Q$ also crosses the contact, of radius $r$:

$$Q = 2\pi r\,h_0\left(1 + \beta\,\frac{T_1 + T_2}{2}\right)(T_1 - T_2).$$
"""

from typing import Any

import numpy as np

from verify import (
    Contact,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    case,
    given,
    shapes,
)

from ._shells import in_series

BORE, FIT, OUTSIDE = 0.02, 0.03, 0.05  # radii


@case("shrink-fit", tags=["cylinder", "composite", "contact", "nonlinear"])
def shrink_fit(
    h_0: float = given(800, "W/(m² K)", "h₀"),
    beta: float = given(0.005, "1/K", "β", sign="non-negative"),
    T_bore: float = given(400, "°C"),
    T_outside: float = given(40, "°C"),
) -> Setup:
    def h(T: Any) -> Any:
        return h_0 * (1 + beta * T)

    problem = Problem(
        shapes.cylinder({"liner": FIT - BORE, "sleeve": OUTSIDE - FIT}, start=BORE),
        {"liner": Material(25), "sleeve": Material(170)},
        [FixedTemperature("inner", T_bore), FixedTemperature("outer", T_outside)],
        interfaces=[Contact("liner", "sleeve", lambda T: 1 / h(T))],
        scale="°C",
    )

    def step(s: Solution) -> float:
        return s.temperature(FIT, region="liner") - s.temperature(FIT, region="sleeve")

    solution = in_series(problem, lambda T1, T2: 2 * np.pi * FIT * h((T1 + T2) / 2) * (T1 - T2))
    quantities = [
        Quantity("heat_rate", "W/m", lambda s: s.heat_rate("outer"), integral=True),
        Quantity("step", "K", step, "across the contact"),
    ]
    model = Model(problem, solution, quantities)
    return Setup([model, model.in_2d()])
