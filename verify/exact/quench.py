"""A uniform body that is suddenly put in other surroundings: the full series, and its shortcuts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError
from verify.exact.base import Exact, require_plain
from verify.exact.layered import exchange
from verify.exact.modes import E_FOLDINGS, Expansion, contour, eigenvalues, series
from verify.exact.quadrature import integral
from verify.problem.block import Block
from verify.problem.conditions import FixedTemperature
from verify.problem.data import constant
from verify.problem.problem import Problem

MOST_TERMS = 512  # beyond this the contour integral is quicker
CHUNK = 4096  # points at a time


@checked
def quench(problem: Problem) -> "Quench":
    """The series for a slab, cylinder or sphere, or the product of several for a box or a rod.

    Each face is insulated, cooled or held, all towards one temperature. Opposite faces are alike,
    unless one of them is insulated.
    """
    require_plain(problem, "quench()")
    return Quench(problem)


@dataclass(frozen=True)
class Direction:
    """One factor of the product. ρ runs from 0 at `centre` to 1 at the cooled face."""

    axis: int
    system: str
    centre: float
    length: float
    biot: float
    terms: int | None

    def expansion(self, fourier: float) -> Expansion:
        reach = np.sqrt(E_FOLDINGS / fourier)
        count = self.terms or int(reach / np.pi) + 2
        if count <= MOST_TERMS:
            return series(self.system, self.biot, count)
        return contour(self.system, self.biot, reach, np.pi / 8)

    def profile(self, x: Array, spread: float) -> tuple[Array, Array]:
        """θ and its slope, once heat has spread by αt."""
        fourier = spread / self.length**2
        modes = self.expansion(fourier)
        decay = np.exp(-(modes.zeta**2) * fourier)
        rho, index = np.unique(np.abs(x - self.centre) / self.length, return_inverse=True)
        # Deeper than this, the whole series adds up to the initial state.
        untouched = 0 if self.terms else np.searchsorted(rho, 1 - np.sqrt(5 * E_FOLDINGS * fourier))
        theta, slope = np.ones(len(rho)), np.zeros(len(rho))
        for start in range(untouched, len(rho), CHUNK):
            chunk = slice(start, start + CHUNK)
            values, slopes = modes.profiles(rho[chunk])
            theta[chunk], slope[chunk] = (values * decay).sum(1).real, (slopes * decay).sum(1).real
        return theta[index], slope[index] * np.sign(x - self.centre) / self.length

    def share_lost(self, spread: float) -> float:
        """1 less the mean of θ, summed as such, so that a small loss keeps its digits."""
        fourier = spread / self.length**2
        if self.terms:
            modes = self.expansion(fourier)
            return float(1 - modes.means @ np.exp(-(modes.zeta**2) * fourier))
        modes = contour(self.system, self.biot, 1e14 * (1 + fourier**-0.5), np.pi / 8)
        return float(-(modes.means @ np.expm1(-(modes.zeta**2) * fourier)).real)


class Quench(Exact):
    def __init__(self, problem: Problem, terms: int | None = None) -> None:
        super().__init__(problem)
        body, material = problem.geometry, problem.material()
        if (
            not isinstance(body, Block)
            or len(body.tiles) > 1
            or body.section
            or material.generation
        ):
            raise InputError("quench() needs one plain body without generation")
        self._require_transient("a quench")
        self._body, self._k = body, constant(material.k, "k")
        self._diffusivity = self._k / material.heat_capacity
        self._volume = integral(body.weight, body.bounds)
        self._cooling = {name: _surroundings(problem, name) for name in body.faces}
        targets = {T for h, T in self._cooling.values() if h}
        if len(targets) != 1:
            raise InputError("quench() needs surroundings, all at one temperature")
        self._T_ambient = targets.pop()
        self._excess = constant(problem.initial(), "T_initial") - self._T_ambient
        directions = (self._direction(axis, terms) for axis in range(body.dimension))
        self._directions = [direction for direction in directions if direction]

    @property
    def first_eigenvalue(self) -> float:
        direction = self._directions[0]
        return float(eigenvalues(direction.system, direction.biot, 1)[0])

    @property
    def fourier(self) -> float:
        """αt/L², with the longest distance from a centre to its cooled face."""
        return self._diffusivity * self.time / max(d.length for d in self._directions) ** 2

    @property
    def time_constant(self) -> float:
        """ρcV/hA, of the lumped model."""
        return (
            self.problem.material().heat_capacity * self._volume / sum(self._conductances.values())
        )

    @property
    def biot_lumped(self) -> float:
        """h (V/A)/k."""
        area = sum(self._area(name) for name in self._conductances)
        return sum(self._conductances.values()) / area * self._volume / area / self._k

    def one_term(self) -> "Quench":
        """The first term alone."""
        return Quench(self.problem, terms=1).at(self.time)

    def lumped(self) -> Exact:
        """The body at one uniform temperature."""
        return Lumped(self).at(self.time)

    @property
    def _conductances(self) -> dict[str, float]:
        return {name: h * self._area(name) for name, (h, _) in self._cooling.items() if h}

    def _area(self, boundary: str) -> float:
        return integral(self._body.weight, self._body.face_extent(self._body.faces[boundary][0]))

    def _direction(self, axis: int, terms: int | None) -> Direction | None:
        body = self._body
        h = {f.end: self._cooling[name][0] for name, (f,) in body.faces.items() if f.axis == axis}
        cooled = [end for end in h if h[end]]
        system = body.system if body.coordinates[axis] == "r" else "planar"
        if not cooled:
            return None
        if len({h[end] for end in cooled}) > 1 or (system != "planar" and len(h) > 1):
            raise InputError("quench() needs a solid body, with opposite faces alike or insulated")
        centre = body.bounds[axis].mean() if len(cooled) == 2 else body.bounds[axis, 1 - cooled[0]]
        length = np.ptp(body.bounds[axis]) / len(cooled)
        return Direction(axis, system, centre, length, h[cooled[0]] * length / self._k, terms)

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        theta, gradient = np.ones(points.shape[1]), np.zeros_like(points)
        for direction in self._directions:
            value, slope = direction.profile(points[direction.axis], self._diffusivity * self.time)
            gradient *= value
            gradient[direction.axis] = theta * slope
            theta = theta * value
        return self._T_ambient + self._excess * theta, self._excess * gradient

    def _heat_rate(self, boundary: str) -> float:
        if not self._cooling[boundary][0]:
            return 0.0
        (face,), spread = self._body.faces[boundary], self._diffusivity * self.time
        rate: Any = -face.outward * self._k * self._excess * self._area(boundary)
        for direction in self._directions:
            if direction.axis == face.axis:
                rate *= direction.profile(self._body.bounds[face.axis, [face.end]], spread)[1][0]
            else:
                rate *= 1 - direction.share_lost(spread)
        return float(rate)

    def _energy(self) -> float:
        lost = 0.0
        for direction in self._directions:
            lost += (1 - lost) * direction.share_lost(self._diffusivity * self.time)
        return -self.problem.material().heat_capacity * self._volume * self._excess * lost


class Lumped(Exact):
    def __init__(self, body: Quench) -> None:
        super().__init__(body.problem)
        self._body, self._time_constant = body, body.time_constant

    @property
    def _excess(self) -> float:
        return float(self._body._excess * np.exp(-self.time / self._time_constant))

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        return np.full(points.shape[1], self._body._T_ambient + self._excess), 0 * points

    def _heat_rate(self, boundary: str) -> float:
        return self._body._conductances.get(boundary, 0.0) * self._excess

    def _energy(self) -> float:
        capacity = self.problem.material().heat_capacity * self._body._volume
        return capacity * (self._excess - self._body._excess)


def _surroundings(problem: Problem, boundary: str) -> tuple[float, float]:
    """h and the temperature that the face is drawn to. A held face has an infinite h."""
    if isinstance(condition := problem.condition(boundary), FixedTemperature):
        return np.inf, constant(condition.T, "T")
    h, T_ambient, absorbed = exchange(problem, boundary)
    if absorbed:
        raise InputError(f"quench() cannot take a heat flux on '{boundary}'")
    return h, T_ambient
