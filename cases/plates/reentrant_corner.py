r"""A re-entrant corner.

An L-shaped bar is the square $|x|, |y| < L$ without its lower right quarter. The two faces of the
notch are held at $T_0$. The heat flux is infinite where they meet. What does that do to
convergence?

## Assumptions

Steady conduction in two dimensions, with constant $k$. The outer faces are held at the values of
the corner's leading mode, so that this mode is the whole solution.

## Derivation

In polar coordinates about the corner, $r^\nu\sin\nu\varphi$ is harmonic, and vanishes on the face
$\varphi = 0$. It vanishes on the face $\varphi = 3\pi/2$ too if $\nu = 2/3$:

$$T = T_0 + A\,(r/L)^{2/3}\sin\frac{2\varphi}{3}.$$

The gradient grows as $r^{-1/3}$. On **uniform** meshes the cells at the corner leave an error of
order $h^{2/3}$ in it, whatever the elements' degree $p$. That pollutes the temperature everywhere,
at the order $h^{4/3}$.

On **graded** meshes, the cells at the corner shrink as $h^g$, and their error as $h^{2g/3}$. The
full orders return when $g > 3p/2$, so $g = 4$ serves both linear and quadratic elements.
"""

import numpy as np

from verify import (
    FixedTemperature,
    Focus,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Singularity,
    case,
    exact,
    given,
    shapes,
)

NU, GRADING = 2 / 3, 4


@case("reentrant-corner", tags=["2d", "singular"])
def reentrant_corner(
    arm: float = given(0.1, "m", "L, the width of each arm"),
    k: float = given(1.5, "W/(m K)", "conductivity"),
    T_notch: float = given(20, "°C", "T₀"),
    T_corner: float = given(100, "°C", "of the far corner, (−L, L)"),
) -> Setup:
    amplitude = (T_corner - T_notch) / np.sqrt(2) ** NU

    def polar(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """r/L and φ, whose jump by 2π lies in the middle of the notch."""
        return np.hypot(x, y) / arm, np.arctan2(-x - y, y - x) + 3 * np.pi / 4

    def temperature(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        rho, phi = polar(x, y)
        return T_notch + amplitude * rho**NU * np.sin(NU * phi)

    def gradient(x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        rho, phi = polar(x, y)
        size = amplitude * NU / arm * rho ** (NU - 1)
        return [size * np.sin((NU - 1) * phi), size * np.cos((NU - 1) * phi)]

    def model(label: str, focus: list[Focus], singularity: Singularity | None) -> Model:
        bar = shapes.tiled(
            {"x": (-arm, 0, arm), "y": (-arm, 0, arm)},
            region=lambda x, y: None if x > 0 and y < 0 else "body",
            boundary=lambda x, y: "notch" if x == 0 or y == 0 else "outside",
            focus=focus,
        )
        held = [FixedTemperature("notch", T_notch), FixedTemperature("outside", temperature)]
        problem = Problem(bar, Material(k), held, scale="°C")
        # In closed form, since quadrature copes badly with the infinite flux.
        heat = 2 * k * amplitude
        rates = {"notch": heat, "outside": -heat}
        solution = exact.formula(problem, temperature, gradient=gradient, heat_rates=rates)
        probe = Quantity(
            f"T_probe_{label}", "°C", lambda s: s.temperature(-arm / 2, arm / 2), "at (−L/2, L/2)"
        )
        return Model(problem, solution, [probe], label=label, singularity=singularity)

    reason = "T varies as r^(2/3) at the corner, which uniform cells of no degree can follow."
    limit = Singularity(reason, L2=2 * NU, H1=NU, quantities=2 * NU)
    towards_the_corner = [Focus(axis, 0, arm, power=GRADING) for axis in "xy"]
    return Setup([model("graded", towards_the_corner, None), model("uniform", [], limit)])
