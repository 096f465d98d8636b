r"""Bodies whose conductivity and specific heat vary.

The body is 10 mm thick, or has that radius, and starts at 0 °C in gas at 700 °C. Its $k$ doubles
between 0 and 200 °C, and its specific heat peaks at 100 °C. Find the temperature of the surface,
and of the back or the centre, at three times.

## Assumptions

There is no radiation. The data and the published values are those of `heat_conduction_kc` in the
verification guide of the Fire Dynamics Simulator, where two other programs computed them. The
limit of 0.1 K is our own.

## Derivation

There is no closed form. Each mesh is compared with the one before, and the finest with the
published values. The model steps the enthalpy $\int\rho c\,dT$, so no step can pass over the peak.
"""

from collections.abc import Sequence
from typing import Any

from verify import Convection, Material, Model, Problem, Published, Table, case, given, shapes

from .._readings import reading

TAGS = ["benchmark", "fire", "transient", "nonlinear"]
SOURCE = "FDS verification guide, heat_conduction_kc"
SIZE, TIMES = 0.01, (100, 500, 950)
SOLID = Material(
    k=Table(T=[0, 200], values=[0.1, 0.2]),
    density=10_000,
    specific_heat=Table(T=[0, 100, 200], values=[1000, 1200, 1000]),
)


def heated(
    body: Any, films: list[Convection], surface: Sequence[float], deepest: Sequence[float]
) -> Model:
    problem = Problem(body, SOLID, films, T_initial=0, duration=TIMES[-1], scale="°C")
    quantities = []
    for time, T_surface, T_deepest in zip(TIMES, surface, deepest, strict=True):
        for name, x, T in [("surface", SIZE, T_surface), ("deepest", 0, T_deepest)]:
            quantities.append(reading(name, (x,), time, "s", Published(T, 0.1, own_limit=True)))
    return Model(problem, None, quantities, tolerance=1e-4, refine_time=False)


@case("fds-varying-slab", tags=[*TAGS, "wall"], source=SOURCE)
def slab(h: float = given(10, "W/(m² K)")) -> Model:
    """FDS: a slab with k(T) and c(T).

    Air at 0 °C cools its back.
    """
    films = [Convection("right", h, 700), Convection("left", h, 0)]
    return heated(shapes.wall(SIZE), films, (65.068, 123.20, 155.80), (0, 0.180, 4.151))


@case("fds-varying-cylinder", tags=[*TAGS, "cylinder"], source=SOURCE)
def cylinder(h: float = given(10, "W/(m² K)")) -> Model:
    """FDS: a cylinder with k(T) and c(T)."""
    films = [Convection("outer", h, 700)]
    return heated(shapes.cylinder(SIZE), films, (67.809, 135.16, 178.38), (0, 0.880, 16.884))


@case("fds-varying-sphere", tags=[*TAGS, "sphere"], source=SOURCE)
def sphere(h: float = given(10, "W/(m² K)")) -> Model:
    """FDS: a sphere with k(T) and c(T)."""
    films = [Convection("outer", h, 700)]
    return heated(shapes.sphere(SIZE), films, (70.637, 148.16, 204.34), (0, 2.575, 39.026))
