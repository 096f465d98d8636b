r"""A rotated anisotropic plate.

The fibres of a long plate run at an angle $\varphi$ to its faces. The bottom face is held at
$\bar T + A\cos\lambda x$, and the top, at $y = H$, is insulated. Find where the warm stripes come
out.

## Assumptions

Steady conduction in two dimensions, with $k_1$ along the fibres and $k_2$ across them. One
wavelength is modelled, and its two cut ends are held at the long plate's temperatures.

## Derivation

In the plate's axes, the conductivity is the tensor

$$k_{xx} = k_1\cos^2\varphi + k_2\sin^2\varphi, \quad
k_{yy} = k_1\sin^2\varphi + k_2\cos^2\varphi, \quad
k_{xy} = (k_1 - k_2)\sin\varphi\cos\varphi.$$

Shearing to $\xi = x - sy$, with $s = k_{xy}/k_{yy}$, removes the mixed derivative from the equation
and leaves $k_1 k_2\,T_{\xi\xi} + k_{yy}^2\,T_{yy} = 0$. The flux across the plate becomes
$-k_{yy}T_y$ at constant $\xi$. So, with $\mu = \lambda\sqrt{k_1 k_2}/k_{yy}$,

$$T = \bar T + A\,\frac{\cosh\mu(H - y)}{\cosh\mu H}\,\cos\lambda(x - sy).$$

The stripes come out shifted by $sH$. The isotherms do not meet the insulated face at right angles.
"""

import numpy as np

from verify import (
    FixedTemperature,
    Focus,
    Formula,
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


@case("anisotropic-plate", tags=["2d", "anisotropic"])
def anisotropic_plate(
    wavelength: float = given(0.1, "m", "2π/λ"),
    height: float = given(0.02, "m", "H"),
    k_along: float = given(6, "W/(m K)", "k₁, along the fibres"),
    k_across: float = given(1.5, "W/(m K)", "k₂, across the fibres"),
    angle: float = given(30, "deg", "φ, from x towards y", sign="any"),
    T_high: float = given(80, "°C", "of the bottom, at x = 0"),
    T_low: float = given(20, "°C", "of the bottom, half a wavelength on"),
) -> Setup:
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    k_xx, k_yy = k_along * cos**2 + k_across * sin**2, k_along * sin**2 + k_across * cos**2
    k_xy = (k_along - k_across) * sin * cos
    mean, amplitude = (T_high + T_low) / 2, (T_high - T_low) / 2
    lam = 2 * np.pi / wavelength
    shear, mu = k_xy / k_yy, lam * np.sqrt(k_along * k_across) / k_yy

    def wave(sign: int, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """With cosh (+1) or sinh (−1) of μ(H − y), in a form that cannot overflow."""
        both = np.exp(-mu * y) + sign * np.exp(-mu * (2 * height - y))
        fading = amplitude * both / (1 + np.exp(-2 * mu * height))
        return fading * np.exp(1j * lam * (x - shear * y))

    def temperature(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return mean + wave(+1, x, y).real

    def gradient(x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        along = -lam * wave(+1, x, y).imag
        return [along, -shear * along - mu * wave(-1, x, y).real]

    problem = Problem(
        shapes.rectangle(wavelength, height, focus=[Focus("y", 0, 2 / mu)]),
        Material([[k_xx, k_xy], [k_xy, k_yy]]),
        [
            FixedTemperature("bottom", lambda x: mean + amplitude * np.cos(lam * x)),
            *(FixedTemperature(end, temperature) for end in ("left", "right")),
        ],
        scale="°C",
    )
    middle = wavelength / 2
    quantities = [
        Quantity("T_top", "°C", lambda s: s.temperature(middle, height), "above the coldest point"),
        Quantity("T_centre", "°C", lambda s: s.temperature(middle, height / 2), "halfway up"),
    ]
    model = Model(problem, exact.formula(problem, temperature, gradient=gradient), quantities)
    return Setup([model], formulas=[Formula("shift", "m", shear * height, "sH, of the stripes")])
