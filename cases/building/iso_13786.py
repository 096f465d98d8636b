r"""ISO 13786, example D.1: a concrete wall under a daily cycle.

The air on one side of a wall swings as a cosine, day after day, while that on the other side stays
put. An admittance is the swing of a heat flux for each kelvin of the air's. Find $Y_{11}$ and
$Y_{22}$, with the flux on the side that swings, and $Y_{12}$, with the flux on the other side.

## Assumptions

Constant properties, and a constant resistance on each surface. The data and the published values
come from a public transcription of the standard, not from its own text. It gives no tolerance, so
the limit is our own: one unit of the last published digit.

## Derivation

The wall starts in its periodic state, and is followed for one period $P$. With the air at
$\cos\omega t$, a flux is $q = \mathrm{Re}\,(Y e^{i\omega t})$, so two instants give the admittance:

$$Y = q(P) + i\,q(3P/4).$$

Its argument, as a share of the period, is the time shift. Each flux is taken from the temperature
of its surface, so any solver can give it. The steady transmittance $U$ completes the set.
"""

from collections.abc import Callable

import numpy as np

from verify import (
    Convection,
    Formula,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Setup,
    Solution,
    case,
    exact,
    given,
    shapes,
)

DAY = 86400


def modulus(name: str, of: Callable[[Solution], complex], about: str, published: float) -> Quantity:
    limit = Published(published, 0.01, own_limit=True)
    return Quantity(name, "W/(m² K)", lambda s: abs(of(s)), about, published=limit)


@case(
    "iso-13786",
    tags=["benchmark", "iso", "building", "transient", "wall", "periodic"],
    source="ISO 13786, example D.1",
)
def iso_13786(
    thickness: float = given(0.2, "m"),
    k: float = given(1.8, "W/(m K)"),
    density: float = given(2400, "kg/m³"),
    specific_heat: float = given(1000, "J/(kg K)"),
    R_inside: float = given(0.13, "m² K/W", "of the left surface"),
    R_outside: float = given(0.04, "m² K/W", "of the right surface"),
) -> Setup:
    wall, concrete = shapes.wall(thickness), Material(k, density, specific_heat)

    def films(inside: float | Callable, outside: float | Callable) -> list[Convection]:
        return [
            Convection("left", 1 / R_inside, inside),
            Convection("right", 1 / R_outside, outside),
        ]

    def swing(t: np.ndarray) -> np.ndarray:
        return np.cos(2 * np.pi * t / DAY)

    def cycling(label: str, airs: list[Convection], quantities: list[Quantity]) -> Model:
        problem = Problem(wall, concrete, airs, T_initial=0, duration=DAY, scale="°C")
        solution = exact.solve(problem, periodic=True)
        return Model(solution.problem, solution, quantities, label=label)

    def amplitude(s: Solution, x: float) -> complex:
        return complex(s.temperature(x), s.at(0.75 * DAY).temperature(x))

    def Y_11(s: Solution) -> complex:
        return (1 - amplitude(s, 0)) / R_inside

    def Y_22(s: Solution) -> complex:
        return (1 - amplitude(s, thickness)) / R_outside

    def Y_12(s: Solution) -> complex:
        return amplitude(s, 0) / R_inside

    def shift_in_hours(s: Solution) -> float:
        periods_behind = (-np.angle(Y_12(s)) / (2 * np.pi)) % 1
        return -24 * periods_behind

    shift = Quantity(
        "shift_12",
        "h",
        shift_in_hours,
        "of the flux into the room, against the outside air",
        published=Published(-5.7, 0.1, own_limit=True),
    )
    inside = modulus("Y_11", Y_11, "inside", 5.70)
    outside = modulus("Y_22", Y_22, "outside", 11.59)
    through = modulus("Y_12", Y_12, "through", 1.83)
    steady = Problem(wall, concrete, films(0, 1), scale="°C")
    U = modulus("U", lambda s: s.temperature(0) / R_inside, "the steady transmittance", 3.56)
    depth = np.sqrt(k * DAY / (np.pi * density * specific_heat))
    return Setup(
        [
            cycling("outside swings", films(0, swing), [outside, through, shift]),
            cycling("inside swings", films(swing, 0), [inside]),
            Model(steady, exact.solve(steady), [U], label="steady"),
        ],
        formulas=[Formula("penetration_depth", "m", depth, "published as 0.144 m")],
    )
