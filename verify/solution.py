"""The questions that every solution answers, exact or numerical."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
import scipy

from verify.arrays import Array
from verify.checking import checked
from verify.crossing import Bracket, first_crossing
from verify.errors import InputError, NeverReached
from verify.history import History
from verify.plotting import plot
from verify.problem import start as initial
from verify.problem.data import EarlierState, Place, evaluate
from verify.problem.fronts import meltings
from verify.problem.geometry import NEARNESS
from verify.problem.material import Melting
from verify.problem.problem import Problem
from verify.problem.timeline import timeline


@dataclass(frozen=True)
class Sample:
    """A numerical solution at the quadrature points of some cells of one region."""

    region: str
    points: Array
    volumes: Array
    temperature: Array
    gradient: Array
    axes: list[Array] | None = None  # small arrays that broadcast to the points, on a lattice


class Solution(ABC):
    """A temperature field at one time: the end of the duration, unless `at` or `when` chose another.

    A point is given as its coordinates, which may be arrays. A model that resolves a 1-D body also
    takes the one coordinate of that body. `region` picks the side of an interface.
    """

    _kind = "Solution"

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.time = problem.duration or 0.0
        self._probes: list[Array] = []
        self._times: list[float] = []  # that were asked for: a study ends a step at each
        self._moments: dict[tuple[Any, ...], Any] = {}  # found by `when`, and shared by all times

    def __repr__(self) -> str:
        when = f", at t = {self.time:g} s" if self.problem.is_transient else ""
        return f"{self._kind}{when}\n{self.problem!r}"

    @abstractmethod
    def _field(self, points: Array, region: str | None) -> tuple[Array, Array]:
        """Temperature and gradient at unchecked points, carried on a little beyond the boundary."""

    @abstractmethod
    def _heat_rate(self, boundary: str) -> float: ...

    @abstractmethod
    def _energy(self) -> float: ...

    @abstractmethod
    def _at(self, time: float) -> Self: ...

    @checked
    def temperature(self, *point: Any, region: str | None = None) -> Any:
        T, _ = self._field(self._checked(point, region), region)
        return T.reshape(np.broadcast(*point).shape)[()]

    @checked
    def gradient(self, *point: Any, region: str | None = None) -> Any:
        """∇T; at a point given by one coordinate, the slope along that coordinate."""
        _, gradient = self._field(self._checked(point, region), region)
        gradient = gradient.reshape(-1, *np.broadcast(*point).shape)
        return gradient[self._spine_axis][()] if len(point) == 1 else gradient

    @checked
    def heat_flux(self, *point: Any, region: str | None = None) -> Any:
        """−k ∇T, in W/m²; at a point given by one coordinate, its part along that coordinate."""
        body, points = self.problem.geometry, self._checked(point, region)
        T, flux = map(np.array, self._field(points, region))
        owners = np.array(body.regions)[body.region_of(points)] if region is None else region
        for name in body.regions:
            if (here := np.broadcast_to(owners == name, T.shape)).any():
                place = body.place(points[:, here], T=T[here])
                flux[:, here] = self.problem.material(name).heat_flux(flux[:, here], place)
        flux = flux.reshape(-1, *np.broadcast(*point).shape)
        return flux[self._spine_axis][()] if len(point) == 1 else flux

    @checked
    def mean_temperature(self, region: str | None = None) -> float:
        """Over the volume of the body, or of one region."""
        if region is not None:
            self.problem.geometry.require_region(region)
        return self._mean_temperature((region,) if region else self.problem.geometry.regions)

    def plot(self, axes: Any = None, **style: Any) -> Any:
        """The temperature as a profile or a map, on Matplotlib axes, which it returns."""
        return plot([self], axes, style)

    @checked
    def heat_rate(self, boundary: str) -> float:
        """The heat that leaves the solid through a boundary."""
        self.problem.geometry.require_boundary(boundary)
        return self._heat_rate(boundary)

    @checked
    def energy_gained(self) -> float:
        """The energy stored since the start."""
        self._require_transient("stored energy")
        return self._energy()

    @checked
    def at(self, time: float | Sequence[float] | Array) -> Any:
        """The same solution at another time. For several, its answers are arrays."""
        self._require_transient("a time")
        if np.ndim(time) > 1 or not np.size(time):
            raise InputError("at() takes one time, or one list of times")
        if np.ndim(time):
            return History([self.at(each) for each in np.asarray(time, dtype=float).tolist()])
        moment = float(np.asarray(time))
        if not 0 <= moment < np.inf:
            raise InputError(f"the time must be finite and not negative, not {moment:g}")
        self._times.append(moment)
        if moment == self.time:
            return self
        return self._at(moment) if moment else _Start(self)

    @checked
    def when(self, *point: float, T: float) -> Self:
        """The solution at the first moment that a point passes `T`, also beyond the duration."""
        self._require_transient("a time to reach a temperature")
        if (point, T) not in self._moments:
            self.temperature(*point)
            asked = len(self._times)
            self._moments[point, T] = self._moment_of(point, T)
            del self._times[asked:]  # the search's own
        return self._moments[point, T]

    @checked
    def peak(self, region: str) -> tuple[float, float]:
        """Position and temperature of the maximum in a layer whose profile has one hump."""
        ends = self._span(region)

        def slope(x: float) -> float:
            return float(self._along(x, region)[1][0])

        if slope(ends[0]) > 0 > slope(ends[1]):
            ends = np.array([scipy.optimize.brentq(slope, *ends, xtol=1e-15 * np.ptp(ends))])
        T = self._along(ends, region)[0]
        return float(ends[T.argmax()]), float(T.max())

    @checked
    def front(self, start: Sequence[float] = (), end: Sequence[float] = ()) -> float:
        """Where solid first meets liquid, or half has melted: the coordinate in a 1-D body, and
        else the distance along the straight line from the point `start` to the point `end`.
        """
        body = self.problem.geometry
        if not meltings(self.problem):
            raise InputError("a front needs a Material with melting=Melting(...)")
        if len(start) or len(end):
            ends = np.hstack([body.points(start), body.points(end)])
            body.require_inside(ends, None)
            low, high = 0.0, float(np.linalg.norm(np.diff(ends)))
        else:
            spans = [body.span(region) for region in body.regions]
            low, high = np.min(spans), np.max(spans)
            ends = body.points([np.array([low, high])])
        shares = np.array([0.0, 1.0])
        for count in (1025, *[65] * 7):
            shares = np.linspace(shares[0], shares[1], count)
            phases = self._phases(ends[:, :1] + np.diff(ends) * shares)
            shares, phases = shares[~np.isnan(phases)], phases[~np.isnan(phases)]
            if not len(changes := np.flatnonzero(np.diff(phases))):
                raise NeverReached("there is no front: solid and liquid do not meet on that line")
            shares = shares[changes[0] : changes[0] + 2]
        return float(low + (high - low) * shares.mean())

    def _field_at(self, sample: Sample) -> tuple[Array, Array]:
        return self._field(sample.points, sample.region)

    def _mean_temperature(self, regions: tuple[str, ...]) -> float:
        raise InputError("this solution cannot give a mean temperature")

    def _phases(self, points: Array) -> Array:
        """1 where most has melted, 0 where most is solid, and NaN where nothing can melt."""
        body, phases = self.problem.geometry, np.full(points.shape[1], np.nan)
        for region in meltings(self.problem):
            if (here := body.in_region(points, region)).any():
                T = self._field(points[:, here], region)[0]
                phases[here] = self._melting(region).liquid_fraction(T) > 0.5
        return phases

    def _melting(self, region: str) -> Melting:
        return meltings(self.problem)[region]

    def _moment_of(self, point: tuple[float, ...], T: float) -> Self:
        body = self.problem.geometry
        points = body.points(point)

        @cache
        def excess(time: float) -> float:
            return float(self._at(time)._field(points, None)[0][0]) - T

        region = body.regions[body.region_of(points)[0]]
        start = np.ravel(evaluate(self.problem.initial(region), body.place(points)))[0] - T
        bracket = first_crossing(excess, start, self._times_to_try())
        if bracket is None:
            where = ", ".join(f"{x:g}" for x in point)
            raise NeverReached(
                f"the temperature at {where} never reaches {T:g} {self.problem.scale}"
            )
        return self._within(bracket, excess, points)

    def _times_to_try(self) -> Array:
        """Through the duration, and crowded after each break of the data."""
        spans = timeline(self.problem).spans()
        shares = np.linspace(0, 1, max(16, 128 // len(spans)) + 1)[1:] ** 2
        return np.concatenate([low + (high - low) * shares for low, high in spans])

    def _within(self, bracket: Bracket, excess: Callable[[float], float], points: Array) -> Self:
        return self.at(scipy.optimize.brentq(excess, *bracket, xtol=1e-14 * bracket[1]))

    def _as_initial(self, problem: Problem, region: str) -> EarlierState:
        own, body = self.problem.geometry, problem.geometry
        slack = NEARNESS * own.size
        if (own.coordinates, own.system) != (body.coordinates, body.system) or (
            ((body.bounds - own.bounds) * [-1, 1]).max() > slack
        ):
            raise InputError("T_initial is a solution on a body that does not cover this one")
        is_same = region in own.regions and np.array_equal(own.bounds, body.bounds)
        side = region if is_same and self.problem._cuts else None
        shift = problem.absolute_zero - self.problem.absolute_zero

        def temperature(place: Place) -> Array:
            coordinates = [place[name] for name in own.coordinates]
            T = self._field(own.points(coordinates), side)[0]
            return T.reshape(np.broadcast(*coordinates).shape) + shift

        return EarlierState(own.coordinates, temperature, self.problem)

    def _checked(self, point: tuple[Any, ...], region: str | None) -> Array:
        points = self.problem.geometry.points(point)
        self.problem.geometry.require_inside(points, region)
        if points.shape[1] == 1:
            self._probes.append(points[:, 0])  # a study puts a node at each
        return points

    def _require_transient(self, what: str) -> None:
        if not self.problem.is_transient:
            raise InputError(f"{what} has no meaning in a steady problem")

    @property
    def _spine_axis(self) -> int:
        start, further = self.problem.geometry.points([np.array([0.0, 1.0])]).T
        return int(np.argmax(further - start))

    def _along(self, distance: Any, region: str) -> tuple[Array, Array]:
        T, gradient = self._field(self.problem.geometry.points([distance]), region)
        return T, gradient[self._spine_axis]

    def _span(self, region: str) -> Array:
        self.problem.geometry.require_region(region)
        return self.problem.geometry.span(region)


class _Start(Solution):
    """Any solution at t = 0, where a series would not converge and a mesh would blur a jump."""

    _kind = "Initial state"

    def __init__(self, later: Solution) -> None:
        super().__init__(later.problem)
        self.time, self._later, self._probes = 0.0, later, later._probes

    def _field(self, points: Array, region: str | None) -> tuple[Array, Array]:
        return initial.field(self.problem, points, region)

    def _heat_rate(self, boundary: str) -> float:
        return initial.heat_rate(self.problem, boundary)

    def _energy(self) -> float:
        return 0.0

    def _mean_temperature(self, regions: tuple[str, ...]) -> float:
        return initial.mean_temperature(self.problem, regions)

    def _at(self, time: float) -> Any:
        return self._later.at(time)

    def _moment_of(self, point: tuple[float, ...], T: float) -> Any:
        return self._later.when(*point, T=T)
