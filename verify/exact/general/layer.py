"""One layer in the Laplace domain, where k ∇²u − (ρc s + sink) u + source = 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from verify.arrays import Array
from verify.exact.modes import HANKEL_FROM, hankel_terms, scaled_modes

# A field has three rows: its value, its slope, and its integral over xᵖ dx from the layer's start.
VALUE, SLOPE, CONTENT = range(3)

# Where (mL)² is below THIN the closed forms cancel. But they are analytic in it as far as 5.78,
# so Cauchy's formula finds them from their values on the unit circle.
THIN = 0.1
CIRCLE = np.exp(2j * np.pi * (np.arange(20) + 0.5) / 20)


@dataclass(frozen=True)
class Layer:
    start: float
    end: float
    power: int  # of x in the area: 0 in a wall, 1 in a cylinder, 2 in a sphere
    k: float
    capacity: float
    sink: float = 0  # W/(m³ K), lost through a fin's side or by perfusion
    endless: tuple[bool, bool] = (False, False)

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def origin(self) -> float:
        """Of the powers of x that make up a source."""
        return 0.0 if self.power else self.start

    @property
    def has_start(self) -> bool:
        """Whether there is a surface there: a solid core has none."""
        is_core = self.power > 0 and self.start == 0
        return not self.endless[0] and not is_core

    @property
    def has_end(self) -> bool:
        return not self.endless[1]

    @property
    def settles(self) -> bool:
        """An endless layer has a steady state only if it loses heat along its way."""
        return bool(self.sink) or not any(self.endless)

    def m_squared(self, s: Array) -> Array:
        return (self.capacity * s + self.sink) / self.k

    def is_thin(self, s: Array) -> Any:
        return (np.abs(self.m_squared(s)) * self.length**2 < THIN) & (not any(self.endless))

    def finest(self, s: Array) -> float:
        """The shortest distance from a face over which any shape changes."""
        steepest = np.sqrt(np.abs(self.m_squared(s)).max(initial=0))
        depth = 8 / steepest if steepest else np.inf
        return float(min(depth, self.start if self.power and self.start else np.inf))

    def monomial(self, degree: int, x: Array) -> Array:
        y, first, total = x - self.origin, self.start - self.origin, degree + self.power + 1
        slope = degree * y ** max(degree - 1, 0)
        return np.array([y**degree, slope, (y**total - first**total) / total])

    def curvature(self, degree: int) -> int:
        """∇² of a power of x is this times the power two below."""
        return degree * (degree - 1 + self.power)

    def shapes(self, s: Array, x: Array, degrees: Sequence[int]) -> Array:
        """Fields by shape, row, s and x. `degrees` begins with 0.

        The first shape is 1 at the end and 0 at the start, or 1 at both if the layer is thin.
        The second is 1 at the start and 0 at the end. The others answer a source of each degree,
        and are 0 at both.
        """
        m_squared, thin = self.m_squared(s), self.is_thin(s)
        shapes = np.empty((2 + len(degrees), 3, len(s), len(x)), dtype=complex)
        if not thin.all():
            shapes[:, :, ~thin] = self._closed_forms(m_squared[~thin], x, degrees)
        if thin.any():
            small = m_squared[thin, None]
            cauchy = CIRCLE / (CIRCLE - small * self.length**2) / len(CIRCLE)
            found = cauchy @ self._closed_forms(CIRCLE / self.length**2, x, degrees)
            found[0] = self.monomial(0, x)[:, None] - self.k * small * found[2]
            shapes[:, :, thin] = found
        return shapes

    def _closed_forms(self, m_squared: Array, x: Array, degrees: Sequence[int]) -> Array:
        # The two faces ride along as the last two points, and are dropped at the end.
        x, m_squared = np.append(x, [self.start, self.end]), m_squared[:, None]
        rising, falling = np.zeros((2, 3, len(m_squared), len(x)), dtype=complex)
        if self.has_end:
            rising[:CONTENT] = self._fading(np.sqrt(m_squared), x, towards_end=False)
        if self.has_start:
            falling[:CONTENT] = self._fading(np.sqrt(m_squared), x, towards_end=True)
        for field in (rising, falling):
            flow = x**self.power * field[SLOPE]
            field[CONTENT] = (flow - flow[:, -2:-1]) / m_squared
        at_start, at_end = rising[VALUE, :, -2:-1], falling[VALUE, :, -1:]
        from_end = (rising - at_start * falling) / (1 - at_start * at_end)
        from_start = (falling - at_end * rising) / (1 - at_start * at_end)
        shapes = [from_end, from_start]
        for degree in degrees:
            field = self._particular(m_squared, x, degree)
            shapes.append(
                field - field[VALUE, :, -2:-1] * from_start - field[VALUE, :, -1:] * from_end
            )
        return np.array(shapes)[..., :-2]

    def _particular(self, m_squared: Array, x: Array, degree: int) -> Array:
        """A polynomial that answers the source xⁿ: the series Σ ∇²ʲ xⁿ / (k m²ʲ⁺²), which ends."""
        field = np.zeros((3, len(m_squared), len(x)), dtype=complex)
        factor = np.full_like(m_squared, 1 / self.k)
        for n in range(degree, -1, -2):
            field += factor / m_squared * self.monomial(n, x)[:, None]
            factor = factor * self.curvature(n) / m_squared
        return field

    def _fading(self, m: Array, x: Array, *, towards_end: bool) -> Array:
        """Value and slope of the solution that is 1 at one face and dies away from it."""
        face = -2 if towards_end else -1
        fade = np.exp(-m * np.abs(x - x[face]))
        if not self.power:
            return np.array([fade, (-m if towards_end else m) * fade])
        felt = np.abs(fade) > 1e-20  # Bessel functions are dear
        scaled = np.zeros((2, *fade.shape), dtype=complex)
        shape = _outward if towards_end else _inward
        scaled[:, felt] = shape(self.power, (m * x)[felt])
        scaled[SLOPE] *= m
        return np.asarray(scaled * (fade / scaled[VALUE, :, face, None]))


def _inward(power: int, z: Any) -> tuple[Any, Any]:
    """I₀(z) or sinh z / z, and its derivative, both times exp(−z)."""
    X, Y = scaled_modes(power, 1j * z)
    return X, -1j * Y


def _outward(power: int, z: Array) -> tuple[Array, Array]:
    """K₀(z) or exp(−z) / z, and its derivative, both times exp(z)."""
    if power == 2:
        return 1 / z, -(1 + 1 / z) / z
    far, K = np.abs(z) > HANKEL_FROM, np.empty((2, len(z)), dtype=complex)
    for order in (0, 1):
        K[order, ~far] = scipy.special.kve(order, z[~far])
        K[order, far] = np.polyval(hankel_terms(order), 1 / z[far]) * np.sqrt(np.pi / (2 * z[far]))
    return K[0], -K[1]
