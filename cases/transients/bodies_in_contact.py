r"""Two bodies brought into contact.

A warm hand touches cold steel. Find the temperature at which they meet, and how far the change has
spread into each.

## Assumptions

Body A fills $x < 0$ and body B fills $x > 0$. Each starts at a uniform temperature and has constant
properties, and the contact is perfect. Each is cut off at $12\sqrt{\alpha t}$, where the change is
below round-off.

## Derivation

Suppose that the interface jumps to some $T_c$ and stays there. Each body is then a half-space under
a step in temperature:

$$T = T_i + (T_c - T_i)\operatorname{erfc}\frac{|x|}{2\sqrt{\alpha t}}, \qquad
|q''| = \frac{e\,|T_c - T_i|}{\sqrt{\pi t}},$$

with the effusivity $e = \sqrt{k\rho c}$. Both fluxes fall as $1/\sqrt t$, so one $T_c$ makes them
equal at all times:

$$T_c = \frac{e_A T_A + e_B T_B}{e_A + e_B}.$$

The body with the greater effusivity has its way, which is why steel feels colder than wood.
"""

import numpy as np

from verify import (
    Claim,
    Endless,
    Formula,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    case,
    exact,
    given,
    shapes,
)

from ._half_space import far_enough, held_surface, in_x_and_t


@case("bodies-in-contact", tags=["transient", "half-space", "composite"])
def bodies_in_contact(
    k_a: float = given(0.4, "W/(m K)", "conductivity of A"),
    density_a: float = given(1000, "kg/m³"),
    specific_heat_a: float = given(3500, "J/(kg K)"),
    T_a: float = given(34, "°C", "of A, before the contact"),
    k_b: float = given(15, "W/(m K)", "conductivity of B"),
    density_b: float = given(7900, "kg/m³"),
    specific_heat_b: float = given(480, "J/(kg K)"),
    T_b: float = given(5, "°C", "of B, before the contact"),
    time: float = given(10, "s", "since the contact"),
) -> Setup:
    a, b = Material(k_a, density_a, specific_heat_a), Material(k_b, density_b, specific_heat_b)
    alpha_a, alpha_b = k_a / a.heat_capacity, k_b / b.heat_capacity
    e_a, e_b = np.sqrt(k_a * a.heat_capacity), np.sqrt(k_b * b.heat_capacity)
    T_contact = (e_a * T_a + e_b * T_b) / (e_a + e_b)

    depths = {"A": far_enough(alpha_a, time), "B": far_enough(alpha_b, time)}
    problem = Problem(
        shapes.wall(depths, start=-depths["A"]),
        {"A": a, "B": b},
        [Endless("left"), Endless("right")],
        T_initial={"A": T_a, "B": T_b},
        duration=time,
        scale="°C",
    )
    in_a, slope_a = in_x_and_t(held_surface(T_contact - T_a), T_a, alpha_a, side=-1)
    in_b, slope_b = in_x_and_t(held_surface(T_contact - T_b), T_b, alpha_b, side=1)
    solution = exact.formula(problem, {"A": in_a, "B": in_b}, gradient={"A": slope_a, "B": slope_b})
    quantities = [
        Quantity("T_contact", "°C", lambda s: s.temperature(0), "at the interface"),
        Quantity("T_in_a", "°C", lambda s: s.temperature(-np.sqrt(alpha_a * time)), "√(αt) deep"),
        Quantity("T_in_b", "°C", lambda s: s.temperature(np.sqrt(alpha_b * time)), "√(αt) deep"),
    ]

    def stays_put(s: Solution) -> tuple[bool, str]:
        before, now = s.at(time / 2).temperature(0), s.temperature(0)
        evidence = f"It is {before:.6g} °C at half the time, and {now:.6g} °C at the end."
        return abs(now - before) < 1e-6 * abs(T_a - T_b), evidence

    return Setup(
        [Model(problem, solution, quantities)],
        formulas=[Formula("effusivity_ratio", "", e_b / e_a, "of B to A")],
        claims=[Claim("The contact temperature does not change with time", stays_put)],
    )
