r"""A composite hollow sphere with a heater and a contact resistance.

A spherical vessel has a liner, a shell and a jacket. A film heater lies between the liner and the
shell, and the jacket fits loosely. Find the heater's temperature, and how its heat divides between
the contents and the air.

## Assumptions

Steady radial conduction with constant $k$ and $h$. The heater has no thickness and no resistance.

## Derivation

In each layer $T = a + b/r$, so the layer resists by $(1/r_\text{in} - 1/r_\text{out})/4\pi k$. A
surface resists by $1/4\pi r^2 h$, and the contact by $R''/4\pi r^2$. Add these into $R_i$, from the
heater to the contents, and $R_o$, from the heater to the air. The heater's power $P$ takes both
paths:

$$P = \frac{T_h - T_i}{R_i} + \frac{T_h - T_o}{R_o}, \qquad
T_h = \frac{P R_i R_o + T_i R_o + T_o R_i}{R_i + R_o}.$$
"""

import numpy as np

from verify import (
    Contact,
    Convection,
    Heater,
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


@case("heated-vessel", tags=["sphere", "composite", "contact", "smoke"])
def heated_vessel(
    inner_radius: float = given(0.1, "m", "of the liner"),
    liner: float = given(0.02, "m", "thickness of the liner"),
    shell: float = given(0.03, "m", "thickness of the shell"),
    jacket: float = given(0.05, "m", "thickness of the jacket"),
    k_liner: float = given(1.2, "W/(m K)", "conductivity"),
    k_shell: float = given(4, "W/(m K)", "conductivity"),
    k_jacket: float = given(0.5, "W/(m K)", "conductivity"),
    power: float = given(600, "W", "P, of the heater", sign="non-negative"),
    resistance: float = given(0.02, "m² K/W", "R″, under the jacket", sign="non-negative"),
    h_inside: float = given(80, "W/(m² K)", "on the liner"),
    h_outside: float = given(12, "W/(m² K)", "on the jacket"),
    T_inside: float = given(60, "°C", "of the contents"),
    T_outside: float = given(15, "°C", "of the air"),
) -> Setup:
    film, joint = inner_radius + liner, inner_radius + liner + shell
    problem = Problem(
        shapes.sphere({"liner": liner, "shell": shell, "jacket": jacket}, start=inner_radius),
        {"liner": Material(k_liner), "shell": Material(k_shell), "jacket": Material(k_jacket)},
        [Convection("inner", h_inside, T_inside), Convection("outer", h_outside, T_outside)],
        interfaces=[
            Heater("liner", "shell", power / (4 * np.pi * film**2)),
            Contact("shell", "jacket", resistance),
        ],
        scale="°C",
    )
    quantities = [
        Quantity("T_heater", "°C", lambda s: s.temperature(film), "between liner and shell"),
        Quantity(
            "contact_drop",
            "K",
            lambda s: s.temperature(joint, region="shell") - s.temperature(joint, region="jacket"),
            "from the shell to the jacket",
        ),
        Quantity("heat_in", "W", lambda s: s.heat_rate("inner"), "to the contents", integral=True),
        Quantity("heat_out", "W", lambda s: s.heat_rate("outer"), "to the air", integral=True),
    ]
    return Setup([Model(problem, exact.layered(problem), quantities)], circuit=True)
