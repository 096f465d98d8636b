"""Rectangles, boxes, rods and layered plates: the questions that their Duhamel integral answers."""

from functools import cached_property, lru_cache
from math import ceil, log, prod

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.exact.base import Exact
from verify.exact.general import method
from verify.exact.general.ages import Ages
from verify.exact.general.duhamel import Axis, Moment, Stations, summed, unrest_of
from verify.exact.general.history import RATIO, contours
from verify.exact.general.layer import CONTENT, SLOPE, VALUE
from verify.exact.general.reading import UNANCHORED, OutOfReach
from verify.exact.general.separation import Separated
from verify.exact.general.stack import Response
from verify.problem.block import Block, Face, Tile
from verify.problem.problem import Problem

CHUNK = 20_000  # points at a time


class Box(Exact):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        assert isinstance(problem.geometry, Block)
        self.block, self.body = problem.geometry, Separated(problem, problem.geometry)
        if not problem.is_transient and not any(stack.is_anchored for stack in self.body.stacks):
            raise OutOfReach(UNANCHORED)
        self._moment_at = lru_cache(maxsize=8)(self._moment)
        self._axes_for = lru_cache(maxsize=2)(self._axes)
        self._memory = self._forgetting_time()

    @cached_property
    def _shortest(self) -> float:
        """The time that heat takes to cross the thinnest layer, or the depth k/h."""
        times = [self.problem.duration or np.inf]
        for stack in self.body.stacks:
            times += [layer.length**2 * layer.capacity / layer.k for layer in stack.layers]
            ends = zip(stack.h, (stack.layers[0], stack.layers[-1]), strict=True)
            times += [layer.k * layer.capacity / h**2 for h, layer in ends if 0 < h < np.inf]
        return min(times)

    def _forgetting_time(self) -> float:
        """When 1e-16 is left of a uniform start: four times as long as it takes to reach 1e-4."""
        anchored = [stack for stack in self.body.stacks if stack.is_anchored]
        ages = self._shortest * float(RATIO) ** np.arange(-2, 45)
        s, weights = contours(ages)
        remaining = np.ones(len(ages))
        for stack in anchored:
            loads, most = unrest_of(stack, (1.0,) * len(stack.layers)), []
            response = Response(stack, s.ravel(), {at: a / s.ravel() for at, a in loads.items()})
            for i, layer in enumerate(stack.layers):
                x = np.linspace(layer.start, layer.end, 5)
                field = response.field(i, x)[VALUE].reshape(*s.shape, -1)
                change = np.einsum("as,asx->xa", weights * np.exp(s * ages[:, None]), field).real
                most.append(1 + change.max(axis=0))
            if all(layer.settles for layer in stack.layers):
                remaining *= np.max(most, axis=0)
        if remaining.min() > 1e-4 and not self.problem.is_transient:
            raise OutOfReach("it is endless in every direction in which it is held or cooled")
        return float(4 * ages[remaining <= 1e-4].min(initial=np.inf))

    def _axes(self, older_windows: int) -> list[Axis]:
        ages = Ages(self._shortest, older_windows, is_steady=not self.problem.is_transient)
        return [Axis(stack, a, self.body.loads, ages) for a, stack in enumerate(self.body.stacks)]

    def _moment(self, time: float) -> Moment:
        """A steady state is a transient that has lasted longer than the body remembers."""
        if not self.problem.is_transient:
            time = RATIO**2 * self._memory
        oldest = min(max(time, self.problem.duration or 0), self._memory)
        older_windows = max(0, ceil(log(oldest / self._shortest, RATIO) - 1e-9))
        return Moment(self._axes_for(older_windows), self.body.loads, time)

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        if not self.body.loads or not points.size:
            return np.full(points.shape[1], self.body.reference), 0 * points
        chunks = np.split(points, range(CHUNK, points.shape[1], CHUNK), axis=1)
        rise, *gradient = np.hstack([self._rise(chunk, region) for chunk in chunks])
        return self.body.reference + rise, np.array(gradient)

    def _rise(self, points: Array, region: str) -> Array:
        """Its value, and its slope along each axis."""
        distinct = [_distinct(x) for x in points]
        stations = [self._placed(a, x, region) for a, (x, _) in enumerate(distinct)]
        factors = self._moment_at(self.time).factors(stations)
        rows = np.vstack([np.full(len(points), VALUE), SLOPE * np.eye(len(points), dtype=int)])
        return summed(factors, [index for _, index in distinct], rows)

    def _placed(self, axis: int, x: Array, region: str) -> Stations:
        """The nearest of the region's layers along an axis, and the nearest point of that."""
        layers = np.unique([tile[axis] for tile in self.block.tiles_of(region)])
        surfaces = np.array(self.body.stacks[axis].surfaces)
        nearest = np.clip(x, surfaces[layers, None], surfaces[layers + 1, None])
        chosen = np.abs(nearest - x).argmin(axis=0)
        return layers[chosen], nearest[chosen, np.arange(len(x))]

    def _integral_over(self, tile: Tile, face: Face | None = None) -> float:
        """Of the rise over a tile, or of its slope across one face. With the weight."""
        if not self.body.loads:
            return 0.0
        extent = self.block.face_extent(face) if face else self.block.extent(tile)
        stations = [(np.array([i]), ends[1:]) for i, ends in zip(tile, extent, strict=True)]
        factors = self._moment_at(self.time).factors(stations)
        rows = [SLOPE if face and face.axis == axis else CONTENT for axis in range(len(tile))]
        total = prod(factor[row, :, 0] for factor, row in zip(factors, rows, strict=True))
        radius = extent[0, 1] if face and face.axis == 0 else 1.0
        return float(np.sum(total) * self.block.weight(np.array([radius])))

    def _energy(self) -> float:
        return sum(
            self.body.capacity(tile) * self._integral_over(tile) for tile in self.block.tiles
        )

    def _heat_rate(self, boundary: str) -> float:
        return sum(map(self._leaving, self.block.faces[boundary]))

    def _leaving(self, face: Face) -> float:
        h, load = self.body.exchange(face)
        if np.isinf(h):
            self._require_no_jump(face, load.before(self.time))
        elif not h and not any(self.body.stacks[face.axis].layers[-face.end].endless):
            return 0.0 - float(load.before(self.time)) * self._area(face)
        k = self.body.k[self.block.tiles[face.tile]][face.axis]
        return -face.outward * k * self._integral_over(face.tile, face)

    def _area(self, face: Face) -> float:
        extent = self.block.face_extent(face)
        sides = np.delete(np.ptp(extent, axis=1), face.axis)
        return float(sides.prod() * self.block.weight(extent.mean(axis=1)))

    def _require_no_jump(self, face: Face, rise: float) -> None:
        for other, name in self.body.names.items():
            h, load = self.body.exchange(other)
            is_equal = np.isclose(load.before(self.time), rise, rtol=1e-12, atol=0)
            if np.isinf(h) and not is_equal and self.block.meet(face, other):
                raise InputError(
                    f"the heat rate through '{self.body.names[face]}' is infinite: it meets "
                    f"'{name}', which is held at another temperature"
                )

    def _method(self) -> str:
        if not self.body.loads:
            return "Nothing heats or cools the body."
        ages = self._moment_at(self.time).ages
        return method.of_box(self.problem, self.body.stacks, ages.edges[[-1, 0]], ages.age.size)


def _distinct(x: Array) -> tuple[Array, Indices]:
    """The points of a regular mesh have few coordinates, once round-off is set aside."""
    mantissas, exponents = np.frexp(x)
    rounded = np.ldexp(np.round(mantissas * 2.0**48), exponents)
    _, first, index = np.unique(rounded, return_index=True, return_inverse=True)
    return x[first], index
