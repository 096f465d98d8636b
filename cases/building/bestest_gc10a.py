r"""BESTEST GC10a: a slab on the ground.

A square floor of side $2a$ holds the ground's surface at the room's temperature. Under the walls,
of width $W$, the surface falls evenly to the outdoor temperature, which it has everywhere beyond.
Find the heat that flows through the floor alone. By symmetry, a quarter is modelled.

## Assumptions

Steady conduction in a half-space with constant $k$. The walls meet in mitred corners. The model is
cut off 30 m down and 30 m from the middle, where it is held at the half-space's own temperature.
The data and the published value come from public transcriptions. They give no tolerance, so the
limit of 0.5% is our own.

## Derivation

Under a surface that is 1 on a patch and 0 beyond, the temperature is the solid angle of the patch
over $2\pi$. The sloping surface is the mean of such squares, with half-sides $a + w$ from $a$ to
$a + W$. At the depth $z$, with $u = a + w \pm x$, $v = a + w \pm y$ and $R^2 = u^2 + v^2 + z^2$,

$$\frac{T - T_o}{T_i - T_o} = \frac{1}{2\pi W}\sum_{\pm\pm}\int_0^W \arctan\frac{uv}{zR}\,dw.$$

The integral is elementary. The heat through the floor follows likewise, from the mutual
conductance of two concentric squares. With $L = 2a$ and
$G(u, v) = 2\sqrt{u^2 + v^2} - u\,\mathrm{arsinh}(u/v) - v\,\mathrm{arsinh}(v/u)$,

$$Q = \frac{2k\,(T_i - T_o)}{\pi W}\int_0^W [G(L + w, L + w) - 2G(L + w, w) + G(w, w)]\,dw.$$

The surface's slope jumps at both faces of the wall, and $T$ varies as $r\ln r$ there. The floor
ends on such a line. Its heat rate is therefore out by about the size of the last cell, which
shrinks as $h^3$.
"""

from itertools import product
from typing import Any

import numpy as np
import scipy

from verify import (
    FixedTemperature,
    Focus,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Singularity,
    case,
    exact,
    given,
    shapes,
)

HALF, WALL, FAR = 6.0, 0.24, 30.0  # a, W, and where the model ends, in m
EDGES = Singularity(
    "At the faces of the wall T varies as r ln r, and the cells there shrink as h³.",
    L2=3,
    H1=2,
    quantities=3,
)


def swept(u: np.ndarray, v: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Four rows: ∫ arctan(uv/zR) dw as u and v grow with w, and its slopes with u, v and z."""
    across, along = (u - v) / np.sqrt(2), (u + v) / np.sqrt(2)
    R = np.sqrt(u**2 + v**2 + z**2)

    def angle(p: np.ndarray, q: np.ndarray) -> np.ndarray:
        return np.arctan2(p * q, p**2 + z**2 + z * R)

    def stretch(p: np.ndarray, q: np.ndarray) -> np.ndarray:
        return np.arcsinh(q / np.maximum(np.hypot(p, z), 1e-10))

    by_u, by_v = angle(u, v) - angle(across, along), angle(v, u) + angle(across, along)
    by_z = stretch(u, v) + stretch(v, u) - np.sqrt(2) * stretch(across, along)
    return np.array([u * by_u + v * by_v + z * by_z, by_u, by_v, by_z])


def share(x: Any, y: Any, z: Any) -> Any:
    """Four rows: (T − T_o)/(T_i − T_o), and its slopes with x, y and z."""
    x, y, z = np.broadcast_arrays(x, y, z)
    total = np.zeros((4, *x.shape))
    for i, j in product((1, -1), repeat=2):
        u, v = HALF + i * x, HALF + j * y
        part = swept(u + WALL, v + WALL, z) - swept(u, v, z)
        total += [part[0], i * part[1], j * part[2], part[3]]
    return total / (2 * np.pi * WALL)


def far_share(x: Any, y: Any, z: Any) -> Any:
    """The first row of `share`, more quickly. Far from the wall, two Gauss points give 11 digits."""
    gauss_points = WALL * (0.5 + np.array([-1, 1]) / np.sqrt(12))
    total = 0
    for w, i, j in product(gauss_points, (1, -1), (1, -1)):
        u, v = HALF + w + i * x, HALF + w + j * y
        total += np.arctan2(u * v, z * np.sqrt(u**2 + v**2 + z**2))
    return total / (4 * np.pi)


def shape_factor() -> float:
    """Q/k(T_i − T_o), in m."""

    def G(u: float, v: float) -> float:
        return 2 * np.hypot(u, v) - u * np.arcsinh(u / v) - v * np.arcsinh(v / u)

    def between_squares(w: float) -> float:
        return G(2 * HALF + w, 2 * HALF + w) - 2 * G(2 * HALF + w, w) + G(w, w)

    return 2 / (np.pi * WALL) * scipy.integrate.quad(between_squares, 0, WALL, epsrel=1e-12)[0]


def far_shape_factor() -> float:
    """Likewise for the heat that leaves through the cut: its bottom, and its four equal sides."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    u, v = np.meshgrid(FAR * (1 + nodes) / 2, FAR * (1 + nodes) / 2)
    slopes = share(u, v, FAR)[3] + 2 * share(FAR, u, v)[1]
    return -(FAR**2) * weights @ slopes @ weights


def surface_at(x: float, y: float, z: float) -> str | None:
    if max(x, y, z) == FAR:
        return "far"
    if z > 0:
        return None
    return "floor" if max(x, y) < HALF else "ground"


@case("bestest-gc10a", tags=["benchmark", "building", "3d"], source="IEA BESTEST, case GC10a")
def bestest_gc10a(
    k: float = given(1.9, "W/(m K)", "of the soil"),
    T_inside: float = given(30, "°C"),
    T_outside: float = given(10, "°C"),
) -> Model:
    step = T_inside - T_outside

    def T_soil(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        return T_outside + step * share(x, y, z)[0]

    def T_ground(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return T_inside - step * np.clip((np.maximum(x, y) - HALF) / WALL, 0, 1)

    plan = (0, HALF, HALF + WALL, FAR)
    edges = [Focus(axis, at, WALL, power=3) for axis in "xy" for at in (HALF, HALF + WALL)]
    quarter = shapes.tiled(
        {"x": plan, "y": plan, "z": (0, WALL, FAR)},
        boundary=surface_at,
        focus=[*edges, Focus("z", 0, WALL, power=3)],
    )
    problem = Problem(
        shapes.mirrored(quarter, "x", "y"),
        Material(k),
        [
            FixedTemperature("floor", T_inside),
            FixedTemperature("ground", T_ground),
            FixedTemperature("far", lambda x, y, z: T_outside + step * far_share(x, y, z)),
        ],
        scale="°C",
    )
    through_floor, far = k * step * shape_factor(), k * step * far_shape_factor()
    solution = exact.formula(
        problem,
        T_soil,
        gradient=lambda x, y, z: list(step * share(x, y, z)[1:]),
        heat_rates={"floor": -through_floor, "far": far, "ground": through_floor - far},
    )
    heat_rate = Quantity(
        "heat_rate",
        "W",
        lambda s: -s.heat_rate("floor"),
        "through the floor",
        integral=True,
        published=Published(2432.597, 12, own_limit=True),
    )
    return Model(problem, solution, [heat_rate], singularity=EDGES, elements=["Q2"], tolerance=5e-3)
