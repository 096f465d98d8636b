"""A function of several variables over a box, and the lines through it that are worth a scan."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.problem.block import Ball, Block
from verify.problem.data import Datum, arguments, evaluate
from verify.problem.landmarks import landmarks
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.problem.scan import EPSILON, SAMPLES, Line, roughness

# Parallel lines along each axis, as (samples, lines): few for thin features, many for small ones.
FANS = ((SAMPLES, 4), (4096, 128), (128, 4096))
MOST_SUSPECTS = 16  # of each fan
MOST_LANDMARKS = 200_000  # of all the axes in combination
SMALL = 1 / 128  # of each axis: the fans find whatever is wider
CHUNK = 8192  # points at a time, since a series may make a row of terms for each


@dataclass(frozen=True, eq=False)
class Domain:
    """One datum over one tile or face. A point is a share of the range of each of its `axes`."""

    datum: Datum
    ranges: Mapping[str, tuple[float, float]]
    normal: Array

    @cached_property
    def axes(self) -> list[str]:
        named = (name for name in arguments(self.datum.data) if name in self.ranges)
        return [name for name in named if self.ranges[name][1] > self.ranges[name][0]]

    def values(self, shares: Array) -> Array:
        """At points with a row for each axis."""
        chunks = np.split(shares, range(CHUNK, shares.shape[1], CHUNK), axis=1)
        return np.concatenate([self._sampled(chunk, self._takes_many_times) for chunk in chunks])

    def line(self, axis: str, through: Array) -> Line:
        def along(shares: Array) -> Array:
            points = np.repeat(through[:, None], len(shares), axis=1)
            points[self.axes.index(axis)] = shares
            return self.values(points)

        low, high = self.ranges[axis]
        return Line(along, 8 * EPSILON * max(abs(low), abs(high)) / (high - low))

    def crossings(self, axis: str) -> list[Array]:
        """A point on each line along the axis that may show something."""
        points = np.array([spread(1, len(self.axes))[:, 0], *self._suspects])
        points[:, self.axes.index(axis)] = 0
        return list(np.unique(points, axis=0))

    def extremes(self, axis: str) -> Iterator[dict[str, Any]]:
        """The places of the lowest and the highest value on each of those lines."""
        for point in self.crossings(axis):
            values = self.line(axis, point).values
            if np.isfinite(values).any():
                for index in np.nanargmin(values), np.nanargmax(values):
                    point[self.axes.index(axis)] = index / SAMPLES
                    yield self._place(point[:, None]) | {"n": self.normal}

    @cached_property
    def _suspects(self) -> list[Array]:
        """Points at which the data is rough, and through which a line is worth a scan."""
        if len(self.axes) == 1:
            return []
        searched = [row for row, axis in enumerate(self.axes) if axis != "T"]
        found = [point for row in searched for fan in FANS for point in self._rough(row, *fan)]
        return found + list(islice(self._odd_landmarks(), 4 * MOST_SUSPECTS))

    def _odd_landmarks(self) -> Iterator[Array]:
        """Of the points that the function's arithmetic singles out, one in each small feature."""
        marks = [self._landmarks(axis) for axis in self.axes]
        if not any(map(len, marks)):
            return
        most = int(MOST_LANDMARKS ** (1 / len(marks)))
        marks = [found[:: 1 + len(found) // most] for found in marks]
        marks = [found if len(found) else spread(16, 1)[0] for found in marks]
        points = np.reshape(np.meshgrid(*marks), (len(marks), -1))
        rough = self._roughness_at(points)
        usual = np.quantile(self._roughness_at(spread(256, len(marks))), 0.75)
        size = np.abs(np.nan_to_num(self.values(points))).max()
        is_odd = rough > 100 * usual + 1e-11 * size
        points = points[:, is_odd][:, np.argsort(-rough[is_odd], kind="stable")]
        while points.size:
            yield points[:, 0]
            points = points[:, np.abs(points - points[:, :1]).max(axis=0) > SMALL]

    def _landmarks(self, axis: str) -> Array:
        if axis == "T" or not self._takes_many_times:
            return np.zeros(0)
        place = self._place(spread(1, len(self.axes)).repeat(CHUNK, axis=1))

        def function(stretch: Array) -> None:
            others = {name: value[: len(stretch)] for name, value in place.items()}
            self._evaluated(others | {axis: stretch}, len(stretch))

        return landmarks(function, np.linspace(*self.ranges[axis], SAMPLES + 1), CHUNK)

    def _roughness_at(self, points: Array) -> Array:
        """How far each value is from what four others, on the way to the middle, lead up to."""
        stride = SMALL * np.where(points < 0.5, 1, -1)
        values = [self.values(points + count * stride) for count in range(5)]
        return roughness(np.transpose(values))[:, 0]

    def _rough(self, row: int, samples: int, lines: int) -> Iterator[Array]:
        """A point of the roughest line in each stretch of the axis where any line is rough."""
        if not self._takes_many_times and self.axes[row] != "t":
            lines = min(lines, 256)
        shares = list(spread(lines, len(self.axes) - 1)[:, :, None])
        shares.insert(row, np.linspace(0, 1, samples + 1)[None])
        values = self._on_lattice(shares)
        rough = roughness(values)
        size = np.abs(values[np.isfinite(values)]).max(initial=0)
        worst = rough.max(axis=0)
        usual = np.quantile(rough.ravel()[::61], 0.75)  # a sample is enough, and far quicker
        is_rough = worst > 100 * usual + 1e-11 * size
        stretches = np.flatnonzero(np.diff(is_rough, prepend=False, append=False)).reshape(-1, 2)
        by_size = sorted(stretches, key=lambda stretch: -worst[slice(*stretch)].max())
        for start, end in by_size[:MOST_SUSPECTS]:
            line = rough[:, start:end].max(axis=1).argmax()
            first = start + rough[line, start:end].argmax()
            odd = np.abs(values[line, first : first + 5] - np.nanmedian(values[line]))
            yield np.array([s[line, first + odd.argmax()] for s in np.broadcast_arrays(*shares)])

    def _on_lattice(self, shares: list[Array]) -> Array:
        """At a row and columns of shares. An expression broadcasts them, which is far quicker."""
        spread_out = np.broadcast_arrays(*shares)
        shape = spread_out[0].shape
        if hasattr(self.datum.data, "expression"):
            return self._evaluated(self._place(shares), shape)
        return self.values(np.reshape(spread_out, (len(shares), -1))).reshape(shape)

    @cached_property
    def _takes_many_times(self) -> bool:
        """A solver gives one time at once, so a function need not take an array of them."""
        shares = spread(7, len(self.axes))
        together = self._sampled(shares, together=True)
        singly = self._sampled(shares, together=False)
        return bool(np.allclose(together, singly, rtol=1e-9, atol=0, equal_nan=True))

    def _place(self, shares: Array | list[Array]) -> dict[str, Any]:
        place = {name: np.full(shares[0].shape, low) for name, (low, _) in self.ranges.items()}
        for axis, share in zip(self.axes, shares, strict=True):
            low, high = self.ranges[axis]
            place[axis] = np.minimum(low + share * (high - low), high)
        return place

    def _sampled(self, shares: Array, together: bool) -> Array:
        place, count = self._place(shares), shares.shape[1]
        if together:
            return self._evaluated(place, count)
        if arguments(self.datum.data) == ("t",):
            with suppress(Exception), np.errstate(all="ignore"):  # as below, but far quicker
                return np.fromiter((self.datum.data(t=t) for t in place["t"].tolist()), float)
        values, order = np.empty(count), np.argsort(place["t"])
        # One call for all the points that share a time.
        for same in np.split(order, np.flatnonzero(np.diff(place["t"][order])) + 1):
            now = {name: place[name][same] for name in arguments(self.datum.data) if name != "n"}
            values[same] = self._evaluated(now | {"t": float(place["t"][same[0]])}, len(same))
        return values

    def _evaluated(self, place: dict[str, Any], shape: int | tuple[int, ...]) -> Array:
        """NaN where it raises. If a solver needs a value there, the solver reports the error."""
        values = np.full(shape, np.nan)
        normals = np.broadcast_to(self.normal[:, 0], (*values.T.shape, len(self.normal))).T
        with suppress(Exception), np.errstate(all="ignore"):
            values[:] = evaluate(self.datum.data, place | {"n": normals})
        return values

    def with_temperatures(self, low: float, high: float) -> "Domain":
        return replace(self, ranges={**self.ranges, "T": (low, high)})


def domains(problem: Problem, datum: Datum) -> Iterator[Domain]:
    """The temperature is not known yet, so it is taken to lie among those that are stated."""
    stated = problem.stated_temperatures or [300 + problem.absolute_zero]
    others = {
        "t": (0.0, problem.duration or 0.0),
        "T": (min(stated), max(*stated, min(stated) + 1)),
    }
    for extent, normal in boxes(problem.geometry, datum):
        ranges = dict(zip(problem.geometry.coordinates, map(tuple, extent.tolist()), strict=True))
        yield Domain(datum, ranges | others, normal[:, None])


def spread(count: int, dimension: int) -> Array:
    """Points that leave no large box of the unit cube empty: Roberts's sequence."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (dimension + 1))
    strides = ratio ** -np.arange(1.0, dimension + 1)
    return np.asarray((0.5 + np.outer(strides, np.arange(1, count + 1))) % 1)


def boxes(body: Any, datum: Datum) -> Iterator[tuple[Array, Array]]:
    """The extents over which a datum applies, each with its outward normal."""
    regions = datum.regions
    if isinstance(body, Ball):  # its data depends on the radius alone
        for extent, normal in boxes(body.radial, datum):
            yield np.vstack([extent, [0, 0]]), np.append(normal, 0)
    elif isinstance(body, Meshed):
        grid = body.grids[-1]
        nodes = grid.cells[grid.regions[regions[0]]] if regions else grid.boundaries[datum.boundary]
        points = grid.points[nodes.ravel()]
        yield np.column_stack([points.min(axis=0), points.max(axis=0)]), np.ones(body.dimension)
    elif len(regions) == 1:
        yield from ((body.extent(t), np.zeros(body.dimension)) for t in body.tiles_of(regions[0]))
    else:
        assert isinstance(body, Block)
        faces = body.faces_between(*regions) if regions else body.faces[datum.boundary]
        for face in faces:
            yield body.face_extent(face), face.outward * np.eye(body.dimension)[face.axis]
