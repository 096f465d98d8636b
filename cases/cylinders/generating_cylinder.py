r"""A finite cylinder with generation.

A cylinder of radius $R$ fills $|z| < L$, generates $\dot q$ throughout, and is cooled on its side
and its ends. Find its hottest and coolest temperatures, and the heat that leaves through the side.

## Assumptions

Steady conduction with constant $k$, and one $h$ on every surface. The upper half is modelled.

## Derivation

Let $\theta = T - T_\infty$. If the side were insulated, $\theta$ would be a slab's parabola. That
expands in the slab's modes $\cos\lambda_n z$, where $\zeta_n = \lambda_n L$ solves
$\zeta\tan\zeta = hL/k$:

$$\theta_\text{slab} = \frac{\dot q\,(L^2 - z^2)}{2k} + \frac{\dot q L}{h}
= \sum_n c_n\cos\lambda_n z, \qquad
c_n = \frac{\dot q}{k\lambda_n^2}\,\frac{4\sin\zeta_n}{2\zeta_n + \sin 2\zeta_n}.$$

Each $I_0(\lambda_n r)\cos\lambda_n z$ is harmonic and meets the condition on the ends. Take away as
much of each as makes $-k\,\partial\theta/\partial r = h\theta$ on the side:

$$\theta = \theta_\text{slab} - \sum_n
\frac{c_n\,h\,I_0(\lambda_n r)\cos\lambda_n z}{h\,I_0(\lambda_n R) + k\lambda_n I_1(\lambda_n R)}.$$
"""

from collections.abc import Callable

import numpy as np
import scipy

from verify import Convection, Focus, Material, Model, Problem, Quantity, case, exact, given, shapes


@case("generating-cylinder", tags=["cylinder", "axisymmetric", "generation"])
def generating_cylinder(
    radius: float = given(0.02, "m", "R"),
    length: float = given(0.05, "m", "2L"),
    k: float = given(2, "W/(m K)", "conductivity"),
    h: float = given(100, "W/(m² K)", "on the side and the ends"),
    generation: float = given(5e5, "W/m³", "throughout"),
    T_ambient: float = given(25, "°C", "of the fluid"),
) -> Model:
    half = length / 2
    least = min(radius, half)
    i0e, i1e = scipy.special.i0e, scipy.special.i1e  # I₀ and I₁ times e⁻ˣ, which cannot overflow

    def terms(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each λ, the term's size at r = R, and I₁/I₀ there."""
        zeta = exact.eigenvalues("planar", h * half / k, count)
        lam = zeta / half
        c = generation / (k * lam**2) * 4 * np.sin(zeta) / (2 * zeta + np.sin(2 * zeta))
        ratio = i1e(lam * radius) / i0e(lam * radius)
        return lam, c * h / (h + k * lam * ratio), ratio

    # The terms fall at least as 1/n³, so the tail is less than the last one times their number.
    rough_rise = generation * least * (least / (4 * k) + 1 / (2 * h))
    count = 16
    wavenumbers, sizes, ratios = terms(count)
    while count * abs(sizes[-1]) > 3e-11 * rough_rise:
        count *= 2
        wavenumbers, sizes, ratios = terms(count)

    def series(
        radial: Callable, axial: Callable, power: int, r: np.ndarray, z: np.ndarray
    ) -> np.ndarray:
        """The sum with these functions for I₀ and cos, and each term times λ to the `power`."""
        radii, i = np.unique(r, return_inverse=True)  # the points of a grid share few of either
        heights, j = np.unique(z, return_inverse=True)
        total = np.zeros(len(r))
        for n in np.array_split(np.arange(count), count * len(r) // 10**6 + 1):  # to bound memory
            lam = wavenumbers[n, None]
            across = radial(lam * radii) / i0e(lam * radius)
            across *= sizes[n, None] * lam**power * np.exp(lam * (radii - radius))
            total += np.sum(across[:, i] * axial(lam * heights)[:, j], axis=0)
        return total

    def temperature(r: np.ndarray, z: np.ndarray) -> np.ndarray:
        slab = generation * ((half**2 - z**2) / (2 * k) + half / h)
        return T_ambient + slab - series(i0e, np.cos, 0, r, z)

    def gradient(r: np.ndarray, z: np.ndarray) -> list[np.ndarray]:
        return [-series(i1e, np.cos, 1, r, z), series(i0e, np.sin, 1, r, z) - generation * z / k]

    near_the_rim = [Focus("r", radius, least), Focus("z", half, least)]
    problem = Problem(
        shapes.mirrored(shapes.rod(radius, half, focus=near_the_rim), "z"),
        Material(k, generation=generation),
        [Convection(face, h, T_ambient) for face in ("outer", "top")],
        scale="°C",
    )
    side = 4 * np.pi * radius * k * np.sum(sizes * ratios * np.sin(wavenumbers * half))
    rates = {"outer": side, "top": generation * np.pi * radius**2 * length - side}
    quantities = [
        Quantity("T_centre", "°C", lambda s: s.temperature(0, 0), "at r = 0, z = 0"),
        Quantity("T_rim", "°C", lambda s: s.temperature(radius, half), "at r = R, z = L"),
        Quantity("heat_rate_side", "W", lambda s: s.heat_rate("outer"), "out", integral=True),
    ]
    solution = exact.formula(problem, temperature, gradient=gradient, heat_rates=rates)
    return Model(problem, solution, quantities, elements=["Q1", "Q2"])
