"""A solver's temperatures at one level, as plain arrays, and their errors."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from verify.arrays import Array
from verify.problem.data import evaluate
from verify.problem.places import on_held
from verify.problem.problem import Problem
from verify.solution import Solution

CHUNK = 20_000  # points at a time, as a series takes memory for each of its terms


@dataclass(frozen=True, eq=False, kw_only=True)
class Sampled:
    """`points` has a row for each of the body's coordinates, and `weights` are their volumes.

    `size` is whichever of the mesh size and the time step is being refined. The noises are how far
    storing the numbers may have moved them.
    """

    points: Array
    temperature: Array
    weights: Array
    size: float
    dt: float | None = None
    times: Array | None = None  # of each point, in a history
    temperature_noise: float = 0.0
    position_noise: float = 0.0

    def thinned(self, count: int) -> "Sampled":
        return self.rows(some(len(self.temperature), count))

    def rows(self, kept: np.ndarray) -> "Sampled":
        return replace(
            self,
            times=None if self.times is None else self.times[kept],
            points=self.points[:, kept],
            temperature=self.temperature[kept],
            weights=self.weights[kept],
        )

    def mean(self, values: Array) -> float:
        return float(self.weights @ values / self.weights.sum())

    def norm(self, values: Array) -> float:
        return float(np.sqrt(self.mean(values**2)))


@dataclass(frozen=True, eq=False)
class Errors:
    """Numerical less exact at each point, and the most that round-off could account for."""

    level: Sampled
    values: Array
    round_off: float

    @cached_property
    def L2(self) -> float:
        return self.level.norm(self.values)

    @cached_property
    def largest(self) -> float:
        return float(np.abs(self.values).max())

    @cached_property
    def mean(self) -> float:
        return self.level.mean(self.values)


def errors_of(level: Sampled, exact: Solution) -> Errors:
    """A point on a contact has two exact temperatures, and is compared with the nearer."""
    if level.times is not None:
        return _of_history(level, level.times, exact)
    body, count = exact.problem.geometry, len(level.temperature)
    errors, slopes = np.full(count, np.inf), np.zeros(count)
    owners = np.zeros(count, int) if len(body.regions) == 1 else body.region_of(level.points, 0.1)
    reach = 1e-9 + 2 * level.position_noise / np.ptp(body.bounds, axis=1).min()
    for index, region in enumerate(body.regions):
        inside = np.maximum(owners, 0) == index
        if exact.problem._cuts:
            inside |= body.in_region(level.points, region, reach)
        rows = np.flatnonzero(inside)
        for start in range(0, len(rows), CHUNK):
            here = rows[start : start + CHUNK]
            with np.errstate(all="ignore"):  # a NaN is kept, and judged
                T, gradient = exact._field(level.points[:, here], region)
            error = level.temperature[here] - T
            errors[here] = np.where(np.abs(errors[here]) <= np.abs(error), errors[here], error)
            slopes[here] = np.nan_to_num(np.abs(gradient).sum(axis=0), posinf=0)
    on_jumps = _on_jumps(level, exact.problem)
    errors[on_jumps] = slopes[on_jumps] = 0
    # Not the very steepest, which beside a singularity would excuse any error.
    steep = np.quantile(slopes, 0.99, method="lower")
    return Errors(level, errors, float(level.temperature_noise + steep * level.position_noise))


def _of_history(level: Sampled, times: Array, exact: Solution) -> Errors:
    errors, round_off = np.empty(len(times)), level.temperature_noise
    order = np.argsort(times, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(times[order])) + 1):
        now = replace(level.rows(rows), times=None)
        if times[rows[0]]:
            found = errors_of(now, exact.at(float(times[rows[0]])))
            errors[rows], round_off = found.values, max(round_off, found.round_off)
        else:
            errors[rows] = now.temperature - initial_temperatures(exact.problem, now.points)
    return Errors(level, errors, round_off)


def initial_temperatures(problem: Problem, points: Array) -> Array:
    body, T = problem.geometry, np.zeros(points.shape[1])
    owners = np.maximum(body.region_of(points, 0.1), 0)
    for index, region in enumerate(body.regions):
        here = owners == index
        T[here] = evaluate(problem.initial(region), body.place(points[:, here]))
    return T


def _on_jumps(level: Sampled, problem: Problem) -> np.ndarray:
    """Where two faces that are held at different temperatures meet, no value is the right one."""
    held = {c.boundary: c.T for c in problem.held if not callable(c.T)}
    if problem.geometry.dimension == 1 or len({*held.values()}) < 2:
        return np.zeros(len(level.temperature), bool)
    touching = on_held(problem, level.points, level.position_noise)
    stated = np.array([np.where(touching[name], T, np.nan) for name, T in held.items()])
    low, high = np.fmin.reduce(stated), np.fmax.reduce(stated)
    return np.asarray((low < high) & (low <= level.temperature) & (level.temperature <= high))


def some(total: int, count: int) -> np.ndarray:
    """The same random rows each time. A stride could fall in step with a grid's rows."""
    if total <= count:
        return np.arange(total)
    return np.sort(np.random.default_rng(0).choice(total, count, replace=False))
