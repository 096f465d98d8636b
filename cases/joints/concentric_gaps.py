r"""Radiation between concentric shells.

## Assumptions

Steady conduction with constant $k$. The facing surfaces are grey and diffuse. The vacuum between
them is posed as a transparent layer with a negligible conductivity.

## Derivation

All that leaves the inner surface reaches the outer one, so the heat that crosses the gap is

$$Q = \frac{A_1\sigma\,(T_1^4 - T_2^4)}{1/\varepsilon_1 + (A_1/A_2)(1/\varepsilon_2 - 1)}.$$

The same $Q$ is conducted through each shell, which gives $T_1$ and $T_2$ from the held faces. One
equation for $Q$ is left. In each shell, $T$ is linear in $\ln r$ for a cylinder, and in $1/r$ for a
sphere.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from verify import (
    STEFAN_BOLTZMANN,
    FixedTemperature,
    Gap,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Setup,
    Solution,
    case,
    given,
    shapes,
)

from ._shells import in_series

TAGS = ["benchmark", "gap", "radiation", "nonlinear", "composite"]
VACUUM = Material(1e-12)


def shells(
    shape: Callable,
    radii: Sequence[float],
    k: float,
    held: Sequence[float],
    emissivities: Sequence[float],
    published: Sequence[Published | None] = (None, None),
) -> Model:
    layers = dict(zip(("inner shell", "vacuum", "outer shell"), np.diff(radii), strict=True))
    problem = Problem(
        shape(layers, start=radii[0]),
        {"inner shell": Material(k), "vacuum": VACUUM, "outer shell": Material(k)},
        [FixedTemperature("inner", held[0]), FixedTemperature("outer", held[1])],
        interfaces=[Gap("inner shell", "outer shell", *emissivities)],
    )
    if shape is shapes.sphere:
        A_1, A_2 = 4 * np.pi * radii[1] ** 2, 4 * np.pi * radii[2] ** 2
    else:
        A_1, A_2 = 2 * np.pi * radii[1], 2 * np.pi * radii[2]
    greyness = 1 / (1 / emissivities[0] + A_1 / A_2 * (1 / emissivities[1] - 1))

    def radiated(T_1: float, T_2: float) -> float:
        return A_1 * greyness * STEFAN_BOLTZMANN * (T_1**4 - T_2**4)

    def flux(name: str, area: float, value: Published | None) -> Quantity:
        def inwards(s: Solution) -> float:
            return s.heat_rate("inner") / area

        return Quantity(name, "W/m²", inwards, "inwards", integral=True, published=value)

    quantities = [
        flux("flux_inner", A_1, published[0]),
        flux("flux_outer", A_2, published[1]),
        Quantity("T_inner", "K", lambda s: s.temperature(radii[1]), "of the facing surface"),
        Quantity("T_outer", "K", lambda s: s.temperature(radii[2]), "likewise"),
    ]
    return Model(problem, in_series(problem, radiated), quantities)


@case(
    "gap-cylinders", tags=[*TAGS, "cylinder", "smoke"], source="MOOSE, gap_heat_transfer_radiation"
)
def gap_cylinders(
    k: float = given(200, "W/(m K)"),
    T_inside: float = given(278, "K", "at r = 0.09 m"),
    T_outside: float = given(333, "K", "at r = 0.12 m"),
) -> Model:
    """Two metal tubes with a vacuum between them.

    The facing surfaces, at r = 0.10 and 0.11 m, have emissivities of 0.8 and 0.9. Find the flux on
    each. The published values leave out the conduction in the tubes. The first is right by chance,
    being a misprint of 265.39. The limit of 0.01 W/m² is our own.
    """
    published = [
        Published(265.29, 0.01, own_limit=True),
        Published(241.26, 0.01, recomputed=241.169, own_limit=True),
    ]
    radii = (0.09, 0.10, 0.11, 0.12)
    return shells(shapes.cylinder, radii, k, (T_inside, T_outside), (0.8, 0.9), published)


@case("gap-spheres", tags=[*TAGS, "sphere"], source="ANSYS verification manual, VM230")
def gap_spheres(
    k: float = given(1, "W/(m K)"),
    T_inside: float = given(100, "K", "at r = 0.5 m"),
    T_outside: float = given(1000, "K", "at r = 2.5 m"),
) -> Setup:
    """Two thick spherical shells that radiate to each other.

    The facing surfaces, at r = 1 and 2 m, have emissivities of 0.5 and 0.4. They conduct so poorly
    that neither temperature can be guessed. Find both, and the flux on each.
    """
    model = shells(shapes.sphere, (0.5, 1, 2, 2.5), k, (T_inside, T_outside), (0.5, 0.4))
    return Setup([model, replace(model.in_2d(), elements=["Q1", "Q2"])])
