r"""Wilson's material, whose conductivity and heat capacity rise together.

## Assumptions

$k$ and $\rho c$ are both $1 + T/2$ in SI units, with $T$ in °C. The body starts at 0 °C. The data
and the published values come from public transcriptions, and the limits are our own.

## Derivation

The diffusivity is 1 at every temperature. Kirchhoff's variable $u = \int k\,dT = T + T^2/4$
therefore obeys the linear heat equation, with the same fluxes at the boundary, and

$$T = 2\left(\sqrt{1 + u} - 1\right).$$

The finite-element model knows nothing of this, and solves the nonlinear problem.
"""

import numpy as np
import scipy

from verify import (
    Endless,
    FixedTemperature,
    Focus,
    HeatFlux,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Solution,
    case,
    exact,
    given,
    shapes,
)

from .._readings import reading

TAGS = ["benchmark", "transient", "nonlinear"]
MATERIAL = Material(lambda T: 1 + T / 2, density=1, specific_heat=lambda T: 1 + T / 2)
SIDE, TIME = 3, 17.25


def from_kirchhoff(u: np.ndarray) -> np.ndarray:
    return 2 * (np.sqrt(1 + u) - 1)


def quadrant(name: str, corner: tuple[float, float], value: float, recomputed: float) -> Quantity:
    """The mean temperature of the quadrant with this lower left corner, by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    x, y = np.meshgrid(*(start + SIDE / 4 * (1 + nodes) for start in corner))
    published = Published(value, 0.001, recomputed=recomputed, own_limit=True)

    def mean(s: Solution) -> float:
        return weights @ s.temperature(x, y) @ weights / 4

    return Quantity(f"T_{name}", "°C", mean, "the quadrant's mean", published=published)


@case("wilson-square", tags=[*TAGS, "2d"], source="Wilson, Rydin and Orivuori (1988)")
def wilson_square(heat_flux: float = given(1, "W/m²", sign="positive")) -> Model:
    """Wilson's square.

    A flux enters the left side and the bottom, and the other two sides are held at 1 °C. Find the
    mean temperature of each quadrant at 17.25 s. The side of 3 m is inferred. The published values
    are up to 0.3% high. Where a heated side meets a held one, T varies as r ln r, so the cells
    shrink as h³ there.
    """
    ends = [Focus(axis, at, SIDE / 4, power=3) for axis in "xy" for at in (0, SIDE)]

    def posed(material: Material, held: float) -> Problem:
        heated = [HeatFlux(side, heat_flux) for side in ("left", "bottom")]
        conditions = [*heated, FixedTemperature("right", held), FixedTemperature("top", held)]
        square = shapes.rectangle(SIDE, SIDE, focus=ends)
        return Problem(square, material, conditions, T_initial=0, duration=TIME, scale="°C")

    problem = posed(MATERIAL, held=1)
    u = exact.solve(posed(Material(1, 1, 1), held=1.25))  # u is 1.25 where T is 1

    def temperature(x: np.ndarray, y: np.ndarray, t: float) -> np.ndarray:
        return from_kirchhoff(u.at(t).temperature(x, y))

    def gradient(x: np.ndarray, y: np.ndarray, t: float) -> list[np.ndarray]:
        return list(u.at(t).gradient(x, y) / (1 + temperature(x, y, t) / 2))

    sides = problem.geometry.boundaries
    solution = exact.formula(
        problem,
        temperature,
        gradient=gradient,
        heat_rates={side: lambda t, side=side: u.at(t).heat_rate(side) for side in sides},
        energy_gained=lambda t: u.at(t).energy_gained(),
    )
    quantities = [
        quadrant("heated", (0, 0), 2.3872, 2.3796),
        quadrant("beside", (SIDE / 2, 0), 1.5903, 1.5853),
        quadrant("opposite", (SIDE / 2, SIDE / 2), 1.1972, 1.1969),
    ]
    return Model(problem, solution, quantities, elements=["Q1"], refine_time=False)


@case("wilson-half-space", tags=[*TAGS, "wall"], source="Code_Aster, test TTNL302")
def wilson_half_space(heat_flux: float = given(1, "W/m²", sign="positive")) -> Model:
    """A half-space of Wilson's material under a constant flux.

    Find the temperature of the surface, and at a depth of 1 m, at five times. That the body has no
    end, and that depth, are inferred from the published values.
    """
    problem = Problem(
        shapes.wall(12),
        MATERIAL,
        [HeatFlux("left", heat_flux), Endless("right")],
        T_initial=0,
        duration=1,
        scale="°C",
    )

    def temperature(x: np.ndarray, t: float) -> np.ndarray:
        eta = x / (2 * np.sqrt(t))
        u = 2 * np.sqrt(t / np.pi) * np.exp(-(eta**2)) - x * scipy.special.erfc(eta)
        return from_kirchhoff(heat_flux * u)

    published = {
        ("surface", 0): (0.330, 0.544, 0.682, 0.789, 0.918),
        ("deep", 1): (0.004, 0.071, 0.160, 0.247, 0.366),
    }
    quantities = [
        reading(name, (x,), time, "s", Published(T, 0.001, own_limit=True))
        for (name, x), row in published.items()
        for time, T in zip((0.1, 0.3, 0.5, 0.7, 1), row, strict=True)
    ]
    return Model(problem, exact.formula(problem, temperature), quantities, elements=["P2"])
