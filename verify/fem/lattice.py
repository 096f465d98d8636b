"""Meshes whose cells fill the boxes between planes along each axis, as those of a tiled body do."""

from dataclasses import dataclass
from functools import reduce
from typing import Any, cast

import numpy as np
import scipy.sparse

from verify.arrays import Array, Indices
from verify.mesh.grid import Grid

SPARSEST = 8  # places of the lattice for each point of the mesh, the others being holes
_SIDES: Any = ("left", "right")


@dataclass(frozen=True, eq=False)
class Lattice:
    """With quadratic elements, the dofs also lie midway between the `stations` of each axis."""

    stations: list[Array]
    degree: int
    ranks: Indices  # of the mesh's points, a row for each axis
    boxes: Indices  # the one that each cell lies in, counted through `box_shape`
    corner_codes: Indices  # equal for cells that lie alike in their boxes

    @property
    def box_shape(self) -> tuple[int, ...]:
        return tuple(len(along) - 1 for along in self.stations)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.degree * count + 1 for count in self.box_shape)

    def nodes(self, axis: int) -> Array:
        along = self.stations[axis]
        return np.interp(np.arange(self.shape[axis]) / self.degree, np.arange(len(along)), along)

    def first_line(self, cells: Indices) -> tuple[int, int]:
        """How many of these cells share the first one's box, and its line along the last axis."""
        boxes = self.boxes[cells]
        lines = boxes // self.box_shape[-1]
        return int(np.count_nonzero(boxes == boxes[0])), int(np.count_nonzero(lines == lines[0]))

    def boxes_round(self, point: Array) -> Indices:
        """Those that hold the point, or touch it."""
        pairs = zip(self.stations, point, strict=True)
        near = [[np.searchsorted(along, x, side) - 1 for side in _SIDES] for along, x in pairs]
        return np.ravel(np.ravel_multi_index(np.ix_(*near), self.box_shape, "clip"))

    def dissection(self) -> Indices:
        """A key for each place, which sorts both halves of the lattice before the plane between
        them, and so on within each half. Factors in that order fill in little."""
        keys = [np.zeros(count, dtype=np.int64) for count in self.shape]
        spans = [(0 * key, 0 * key + len(key) - 1) for key in keys]
        boxes = np.array(self.box_shape, dtype=float)
        while boxes.max() > 1:
            axis = int(boxes.argmax())
            boxes[axis] /= 2
            (low, high), places = spans[axis], np.arange(self.shape[axis])
            middle = (low + high) // (2 * self.degree) * self.degree
            is_above = places > middle
            spans[axis] = np.where(is_above, middle, low), np.where(is_above, high, middle)
            keys = [3 * key for key in keys]
            keys[axis] += np.select([is_above, places == middle], [1, 2])
        return np.asarray(reduce(np.add.outer, keys).ravel())

    def refines(self, coarse: "Lattice") -> bool:
        """Whether each of its boxes lies in one of the other's."""
        for fine, wide in zip(self.stations, coarse.stations, strict=True):
            ranks = np.interp(wide, fine, np.arange(len(fine)))
            if np.abs(ranks - np.round(ranks)).max() > 1e-6:
                return False
        return True

    def interpolated(self, values: Array, fine: "Lattice") -> Array:
        """From its own nodes to another lattice's, by its polynomials along one axis at a time."""
        values = values.reshape(self.shape)
        for axis, count in enumerate(self.shape):
            values = (self._interpolation(axis, fine.nodes(axis)) @ values.reshape(count, -1)).T
        return values.ravel()

    def _interpolation(self, axis: int, places: Array) -> Any:
        along = self.stations[axis]
        box = np.clip(np.searchsorted(along, places) - 1, 0, len(along) - 2)
        s = (places - along[box]) / np.diff(along)[box]
        weights = shape_functions(self.degree, s)[0].T
        columns = self.degree * box[:, None] + np.arange(self.degree + 1)
        starts = np.arange(0, weights.size + 1, self.degree + 1)
        shape = (len(places), self.shape[axis])
        return scipy.sparse.csr_array((weights.ravel(), columns.ravel(), starts), shape)


def shape_functions(degree: int, s: Array) -> tuple[Array, Array]:
    """On the unit interval, from left to right: their values and their slopes."""
    if degree == 1:
        return np.array([1 - s, s]), np.array([0 * s - 1, 0 * s + 1])
    values = [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)]
    return np.array(values), np.array([4 * s - 3, 4 - 8 * s, 4 * s - 1])


def lattice_of(grid: Grid, degree: int) -> Lattice | None:
    if grid.dimension == 1 or grid.cells.shape != grid.corners.shape:
        return None
    stations = [np.unique(coordinate) for coordinate in grid.points.T]
    if np.prod([float(len(along)) for along in stations]) > SPARSEST * len(grid.points):
        return None
    pairs = zip(stations, grid.points.T, strict=True)
    ranks = np.array([np.searchsorted(along, x) for along, x in pairs], dtype=np.int32)
    corners, lowest = np.ascontiguousarray(grid.cells.T), []
    codes = np.zeros(len(grid.cells), dtype=np.int32)
    for rank in ranks:
        of_corners = rank.take(corners)
        lowest.append(of_corners.min(axis=0))
        of_corners -= lowest[-1]
        if np.any(of_corners.max(axis=0) != 1):
            return None
        for is_high in of_corners:
            codes *= 2
            codes += is_high
    boxes = np.ravel_multi_index(lowest, [len(along) - 1 for along in stations])
    return Lattice(stations, degree, cast(Indices, ranks), np.asarray(boxes), cast(Indices, codes))
