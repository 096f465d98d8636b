"""The solution under examination, and how well its numbers can be known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from verify.arrays import Array, Indices
from verify.audit import laws
from verify.audit.differences import slopes
from verify.audit.survey import Survey, smallest_and_spread
from verify.exact.base import Exact
from verify.problem.conditions import Condition
from verify.problem.problem import Problem
from verify.problem.timeline import timeline

TOLERANCE = 1e-6
ACCURACY = 1e-11  # what a series may leave out, as a share of the range or of the largest flux
MOST_SPANS = 12
EPSILON = float(np.finfo(float).eps)

# What is to be satisfied, and the residual in it.
Finding = tuple[str, float]


def residual(terms: Sequence[Any], noise: Any, floor: Any = 0) -> float:
    """The worst sum of terms that should cancel, as a share of their size plus `floor`.

    The size is raised where need be, so that `noise` alone cannot exceed the tolerance.
    """
    size = sum(map(np.abs, terms)) + floor + noise / TOLERANCE + np.finfo(float).tiny
    # An infinite size would excuse any sum, so 0 * size makes a NaN of it.
    return float(np.max(np.abs(sum(terms)) / size + 0 * size, initial=0))


@dataclass(frozen=True)
class State:
    """The solution at some points of one region. `place` is what the problem's data is given."""

    region: str
    place: dict[str, Any]
    T: Array
    gradient: Array
    k: Array
    flux: Array


@dataclass(frozen=True)
class Field:
    problem: Problem
    exact: Exact
    survey: Survey

    def raw(self, points: Array, region: str, time: float) -> tuple[Array, Array]:
        moment = self.exact.at(time) if self.exact.problem.is_transient and time else self.exact
        return moment._field(points, region)

    def state(self, points: Array, region: str, time: float) -> State:
        T, gradient = self.raw(points, region, time)
        place = self.problem.geometry.place(points, t=time, T=T, n=0 * points)
        k = laws.conductivity(self.problem.material(region), place, len(points))
        return State(region, place, T, gradient, k, -(k * gradient).sum(axis=1))

    def losses(self, condition: Condition, place: dict[str, Any]) -> tuple[list[Any], Any]:
        """What a condition takes out, in parts, and how much of that the noise in T could be."""
        parts = laws.losses(condition, place, self.problem.scale)
        warmer = laws.losses(condition, {**place, "T": place["T"] + self.noise}, self.problem.scale)
        return parts, np.abs(sum(warmer) - sum(parts))

    def diffusivity(self, region: str) -> float:
        """The largest in the region."""
        material = self.problem.material(region)
        states = [self.samples[region, time] for time in self.times]
        return max(float(np.max(s.k / laws.capacity(material, s.place))) for s in states)

    def warming(self, points: Array, region: str, time: float) -> tuple[Array, Array]:
        """∂T/∂t, and its error."""

        def values(offsets: Array, which: Indices) -> Array:
            moments = [self.raw(points[:, which], region, time + dt)[0] for dt in offsets[:, 0]]
            return np.array([moments])

        times = np.full(points.shape[1], time)
        reach = np.full(len(times), self.room_in_time(time))
        found, doubt = slopes(values, times, reach, np.full((1, len(times)), self.noise))
        return found[0], doubt[0]

    @cached_property
    def times(self) -> list[float]:
        """Two odd shares of the duration, a time before the body has settled, and one between
        each two breaks of the data.
        """
        duration, body = self.problem.duration, self.problem.geometry
        if duration is None:
            return [0.0]
        times = [0.937 * duration, 0.173 * duration]
        crossings = []
        for region, interior in self.survey.interiors.items():
            state = self.state(interior.points[:, :1], region, times[0])
            capacity = laws.capacity(self.problem.material(region), state.place)[0]
            crossings.append(capacity * body.size**2 / state.k.max())
        early = float(0.13 * max(crossings))
        if 0 < early < times[-1] / 4:
            times.append(early)
        if len(spans := timeline(self.problem).spans()) > 1:
            chosen = smallest_and_spread([high - low for low, high in spans], MOST_SPANS)
            times += [0.387 * spans[i][0] + 0.613 * spans[i][1] for i in chosen]
        return [time for time in times if self.room_in_time(time) > 1e-9 * time]

    def room_in_time(self, time: float) -> float:
        """How far a time may move without meeting a break of the data."""
        return min([time / 2, *(abs(time - cut) for cut in timeline(self.problem).cuts)])

    @cached_property
    def samples(self) -> dict[tuple[str, float], State]:
        interiors = self.survey.interiors.items()
        return {(r, t): self.state(i.points, r, t) for r, i in interiors for t in self.times}

    @cached_property
    def temperatures(self) -> Array:
        found = np.concatenate([state.T for state in self.samples.values()])
        return _finite(np.append(found, self.problem.stated_temperatures))

    @cached_property
    def range(self) -> float:
        return float(np.ptp(self.temperatures))

    @cached_property
    def noise(self) -> float:
        """In a temperature. A formula in °C may have been worked in kelvin."""
        return 16 * EPSILON * self._hottest + ACCURACY * self.range

    def largest_flux(self, time: float) -> float:
        fluxes = [self.samples[region, time].flux.ravel() for region in self.survey.interiors]
        return float(np.abs(_finite(np.concatenate(fluxes))).max())

    def flux_noise(self, state: State, time: float) -> Array:
        """At each point. A gradient that comes from differences magnifies the round-off in T."""
        accuracy = self.exact.gradient_accuracy
        noise = self.noise + (1e5 * EPSILON * self._hottest if accuracy else 0)
        conductance = state.k.max(axis=(0, 1)) / self.problem.geometry.size
        return conductance * noise + (ACCURACY + accuracy) * self.largest_flux(time)

    @cached_property
    def _hottest(self) -> float:
        return float(np.abs(self.temperatures).max() - self.problem.absolute_zero)


def _finite(values: Array) -> Array:
    """A NaN fails the check that meets it, and should not spoil the scale of the others."""
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
