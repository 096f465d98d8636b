r"""A steel billet that cools by radiation alone.

A black billet of 2 × 2 × 4 ft is at 2000 °R in a room at 530 °R. Find its temperature after 3.7 hours.

## Assumptions

The billet has one temperature. It is posed as a strip of fin with the same ratio of volume to
surface. The data and the published 1000 °R are those of VM192 in the ANSYS verification manual, from
its public input file. That value is 8 °R low. The limit of 1 °R is our own.

## Derivation

With $\theta = T/T_\infty$, the balance $\rho cV\,dT/dt = -\sigma A\,(T^4 - T_\infty^4)$ integrates to

$$\frac{2\sigma AT_\infty^3}{\rho cV}\,t = F(\theta) - F(\theta_0), \qquad
F(\theta) = \mathrm{artanh}\frac{1}{\theta} - \arctan\frac{1}{\theta}.$$
"""

import numpy as np
import scipy

from verify import (
    STEFAN_BOLTZMANN,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Radiation,
    case,
    exact,
    given,
    shapes,
)

FOOT, POUND = 0.3048, 0.45359237
DENSITY = 487.5 * POUND / FOOT**3
DEPTH = 0.4 * FOOT  # the volume over the surface
T_START, T_ROOM = 2000 / 1.8, 530 / 1.8  # from °R to K


def F(T: float) -> float:
    return np.arctanh(T_ROOM / T) - np.arctan(T_ROOM / T)


@case(
    "radiating-billet",
    tags=["benchmark", "transient", "radiation", "nonlinear"],
    source="ANSYS verification manual, VM192",
)
def radiating_billet(specific_heat: float = given(0.11 * 4186.8, "J/(kg K)")) -> Model:
    problem = Problem(
        shapes.fin(1, area=DEPTH, perimeter=1),
        Material(40, DENSITY, specific_heat),
        [Radiation("side", 1, T_ROOM)],
        T_initial=T_START,
        duration=3.7 * 3600,
    )
    rate = 2 * STEFAN_BOLTZMANN * T_ROOM**3 / (DENSITY * specific_heat * DEPTH)

    def temperature(t: float) -> float:
        ends = T_ROOM * (1 + 1e-15), 2 * T_START
        return scipy.optimize.brentq(lambda T: F(T) - F(T_START) - rate * t, *ends, xtol=1e-13)

    published = Published(1000, 1, recomputed=1007.6, own_limit=True)
    T_end = Quantity("T_end", "°R", lambda s: 1.8 * s.temperature(0), published=published)
    return Model(problem, exact.formula(problem, temperature, gradient=0), [T_end], elements=["P1"])
