"""The modes of a slab, cylinder or sphere whose surface is cooled with a Biot number.

On 0 ≤ ρ ≤ 1 the modes are X(ζρ), with X = cos, J₀ or sin z / z. With Y = −X′, the eigenvalues
solve ζ Y(ζ) = Bi X(ζ), and a uniform field is Σ C X(ζρ). Solutions are sums Σ C X(ζρ) f(ζ).

Such a sum converges slowly at very early times and near a corner. But each C is the residue of
2 Bi / (ζ (ζY − Bi X)), so the sum is also an integral along a hyperbola round the eigenvalues,
on which the trapezoidal rule converges exponentially.
"""

from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral

import numpy as np
import scipy

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError, unknown

POWERS = {"planar": 0, "cylindrical": 1, "spherical": 2}
E_FOLDINGS = 34  # e⁻³⁴ is 2e-15: where sums are cut off
HANKEL_FROM = 18  # from here on, 24 terms of that expansion leave 1e-15
TAYLOR_UP_TO = 3  # as far as here, 14 terms of that series leave 1e-17
_SPHERE_TERMS = np.cumprod([1 / 3, *(-1 / (2 * k * (2 * k + 3)) for k in range(1, 8))])[::-1]


@checked
def eigenvalues(system: str, biot: float, count: int) -> Array:
    """The first roots of ζ tan ζ = Bi ("planar"), or its "cylindrical" or "spherical" kin.

    An infinite `biot` stands for a surface that is held at its temperature.
    """
    if system not in POWERS:
        raise unknown("coordinate system", system, POWERS)
    if not biot > 0:
        raise InputError(f"the Biot number must be positive, not {biot:g}")
    if not isinstance(count, Integral) or count < 1:
        raise InputError(f"the count of eigenvalues must be a whole number from 1, not {count!r}")
    batch = max(64, 1 << (int(count) - 1).bit_length())  # so that the cache serves many counts
    return _roots(POWERS[system], float(biot), batch)[:count].copy()


@lru_cache(maxsize=256)
def _roots(power: int, biot: float, count: int) -> Array:
    """Exactly one root lies between each two zeros of X, so none is missed or found twice."""
    from scipy.optimize.elementwise import find_root

    if power == 0:
        zeros = np.pi * (np.arange(count) + 1 / 2)
    elif power == 1:
        zeros = scipy.special.jn_zeros(0, count)
    else:
        zeros = np.pi * (np.arange(count) + 1)
    if biot > 1e13:
        return np.asarray(zeros)

    def mismatch(zeta: Array) -> Array:
        X, Y = _real_modes(power, zeta)
        return zeta * Y - biot * X

    return np.asarray(find_root(mismatch, (np.append(0, zeros[:-1]), zeros)).x)


@dataclass(frozen=True, eq=False)
class Expansion:
    """Σ C X(ζρ) f(ζ) is the real part of `profiles(ρ)[0] @ f(zeta)`."""

    power: int
    zeta: Array
    weights: Array

    def profiles(self, rho: Array) -> tuple[Array, Array]:
        """Each term's value and slope, in a row for each ρ."""
        z = np.outer(rho, self.zeta)
        if np.isrealobj(z):
            (X, Y), weights = _real_modes(self.power, z), self.weights
        else:
            X, Y = scaled_modes(self.power, z)
            weights = self.weights * np.exp(1j * np.outer(np.maximum(1 - rho, 0), self.zeta))
        return weights * X, -weights * self.zeta * Y

    @property
    def surface_slopes(self) -> Array:
        return np.asarray(self.profiles(np.ones(1))[1][0])

    @property
    def means(self) -> Array:
        """Each term's mean over the volume."""
        return -(self.power + 1) * self.surface_slopes / self.zeta**2


@lru_cache(maxsize=256)
def series(system: str, biot: float, count: int) -> Expansion:
    power, zeta = POWERS[system], eigenvalues(system, biot, count)
    X, Y = _real_modes(power, zeta)
    return Expansion(power, zeta, 2 * Y / (zeta * (X**2 + Y**2) - (power - 1) * X * Y))


@lru_cache(maxsize=256)
def contour(system: str, biot: float, reach: float, angle: float) -> Expansion:
    """All the terms at once, for an f that is small beyond `reach` and tame within 2 × `angle`."""
    power, first = POWERS[system], eigenvalues(system, biot, 1)[0]
    step = 2 * np.pi * angle / (E_FOLDINGS - 4)
    u = np.arange(step / 2, np.log(4 * max(reach, first) / first) + step, step) + 1j * angle
    zeta = first * np.cosh(u)
    X, Y = scaled_modes(power, zeta)
    residues = 2 / (zeta * (zeta * Y / biot - X))
    return Expansion(power, zeta, 1j / np.pi * step * first * np.sinh(u) * residues)


def _real_modes(power: int, z: Array) -> tuple[Array, Array]:
    if power == 0:
        return np.cos(z), np.sin(z)
    if power == 1:
        return scipy.special.j0(z), scipy.special.j1(z)
    return _sphere_modes(z, np.cos(z), np.sin(z), np.ones_like(z))


def scaled_modes(power: int, z: Array) -> tuple[Array, Array]:
    """X and Y times e^(iz), which stay finite in the upper half-plane."""
    if power == 1:
        return _scaled_bessel(0, z), _scaled_bessel(1, z)
    sin = np.expm1(2j * z) / 2j
    cos = 1 + 1j * sin
    return (cos, sin) if power == 0 else _sphere_modes(z, cos, sin, np.exp(1j * z))


def _sphere_modes(z: Array, cos: Array, sin: Array, scale: Array) -> tuple[Array, Array]:
    """From a cosine and a sine that both carry the factor `scale`."""
    small = np.abs(z) < 0.5  # Y's closed form cancels here, so its Taylor series takes over
    safe = np.where(z == 0, 1, z)
    X = np.where(z == 0, 1, sin / safe)
    Y = (X - cos) / safe
    if small.any():
        Y[small] = scale[small] * z[small] * np.polyval(_SPHERE_TERMS, z[small] ** 2)
    return X, Y


def _scaled_bessel(order: int, z: Array) -> Array:
    """J(z) e^(iz). Far out, where SciPy's gives up, Hankel's expansion is exact to round-off.

    Near 0 so is Taylor's series, which is several times quicker than SciPy's.
    """
    near, far = np.abs(z) < TAYLOR_UP_TO, z.imag > HANKEL_FROM
    between, scaled = ~(near | far), np.empty_like(z)
    k = np.arange(1, 14)
    terms = np.cumprod(np.append(1, -1 / (k * (k + order))))[::-1]
    half = z[near] / 2
    scaled[near] = half**order * np.polyval(terms, half**2) * np.exp(2j * half)
    scaled[between] = scipy.special.jve(order, z[between]) * np.exp(1j * z[between].real)
    phase = np.exp(1j * np.pi * (order / 2 + 1 / 4))
    series = np.polyval(hankel_terms(order), -1j / z[far])
    scaled[far] = phase * series / np.sqrt(2 * np.pi * z[far])
    return scaled


def hankel_terms(order: int) -> Array:
    """The coefficients of a Bessel function's expansion in 1/z, the highest power first."""
    k = np.arange(1, 25)
    return np.cumprod(np.append(1, (4 * order**2 - (2 * k - 1) ** 2) / (8 * k)))[::-1]
