r"""A slab whose own heat speeds up the reaction that heats it.

A slab of curing resin has both faces held at $T_s$. It generates $\dot q_0\,e^{(T - T_s)/\Delta}$,
so the hotter it gets, the more heat it makes. Find the steady temperature at its centre. By
symmetry, half is modelled, of thickness $L$.

## Derivation

With $\theta = (T - T_s)/\Delta$ and Frank-Kamenetskii's number $\delta = \dot q_0 L^2/k\Delta$, the
balance is $L^2\theta'' + \delta e^\theta = 0$. It is solved by

$$\theta = 2\ln\frac{\cosh a}{\cosh(ax/L)}, \qquad \delta = \frac{2a^2}{\cosh^2 a}.$$

Below $\delta = 0.878$ there are two roots $a$. The smaller one is stable, and is the one that a cold
slab comes to. Above it there is none: the slab runs away.
"""

import numpy as np
import scipy

from verify import (
    FixedTemperature,
    Formula,
    InputError,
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

TURNING = 1.19967864  # the a at which δ is greatest, where a tanh a = 1


@case("curing-slab", tags=["wall", "generation", "nonlinear"])
def curing_slab(
    half_thickness: float = given(0.02, "m", "L"),
    k: float = given(0.25, "W/(m K)"),
    generation: float = given(6500, "W/m³", "at the surface's temperature", sign="positive"),
    sensitivity: float = given(15, "K", "Δ", difference=True, sign="positive"),
    T_surface: float = given(60, "°C"),
) -> Setup:
    delta = generation * half_thickness**2 / (k * sensitivity)
    if delta > 0.87:
        raise InputError(f"with that generation δ is {delta:.3g}, and at 0.878 the slab runs away")
    a = scipy.optimize.brentq(lambda a: 2 * (a / np.cosh(a)) ** 2 - delta, 0, TURNING, xtol=1e-16)
    problem = Problem(
        shapes.mirrored(shapes.wall(half_thickness), "x"),
        Material(k, generation=lambda T: generation * np.exp((T - T_surface) / sensitivity)),
        [FixedTemperature("right", T_surface)],
        scale="°C",
    )

    def temperature(x: np.ndarray) -> np.ndarray:
        return T_surface + 2 * sensitivity * np.log(np.cosh(a) / np.cosh(a * x / half_thickness))

    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0)),
        Quantity(
            "heat_flux", "W/m²", lambda s: s.heat_rate("right"), "of both faces", integral=True
        ),
    ]
    return Setup(
        [Model(problem, exact.formula(problem, temperature), quantities)],
        formulas=[Formula("delta", "", delta, "Frank-Kamenetskii's number")],
    )
