r"""A long cylinder whose surface temperature varies round it.

The rim of a cylinder, 20 ft in radius, is at $A\cos n\theta$. Find the temperature along
$\theta = 0$, for $n = 2$. By symmetry, a quarter is modelled.

## Assumptions

Steady conduction with constant $k$. The data and the published values are those of VM160 in the
ANSYS verification manual, from its public input file, with its degrees read as °C. The limit of
0.01 K is our own.

## Derivation

Of the two harmonic functions that go with $\cos n\theta$, only one is finite on the axis:

$$T = A\,(r/R)^n\cos n\theta.$$

The mesh has three quadrilaterals, which are halved again and again, with new nodes on the circle.
"""

from pathlib import Path

import numpy as np

from verify import (
    Circle,
    FixedTemperature,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

MESH, RADIUS = Path(__file__).with_suffix(".msh"), 20 * 0.3048


def probe(feet: float, value: float) -> Quantity:
    published = Published(value, 0.01, own_limit=True)
    r = feet / 20 * RADIUS
    return Quantity(f"T_{feet}ft", "°C", lambda s: s.temperature(r, 0), published=published)


@case(
    "harmonic-cylinder",
    tags=["benchmark", "2d", "mesh-file", "curved"],
    source="ANSYS verification manual, VM160",
)
def harmonic_cylinder(amplitude: float = given(80, "K", "A", difference=True)) -> Model:
    problem = Problem(
        shapes.from_files(MESH, curves={"rim": Circle(RADIUS)}, metres_per_unit=RADIUS),
        Material(1),
        [FixedTemperature("rim", lambda x, y: amplitude * np.cos(2 * np.arctan2(y, x)))],
        scale="°C",
    )
    solution = exact.formula(problem, lambda x, y: amplitude * (x**2 - y**2) / RADIUS**2)
    return Model(problem, solution, [probe(5, 5), probe(10, 20), probe(15, 45)], elements=["Q2"])
