"""Which cell holds a point.

scikit-fem's probes refuse points on the boundary and curved cells, and need memory for every pair
of point and cell. This search takes the nearest cell for a point that is just outside.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from verify.arrays import Array, Indices
from verify.fem.elements import invert
from verify.fem.numbering import Numbering
from verify.fem.sites import Sites

FEW_PAIRS = 1000  # of point and cell, for which a search tree is not worth making
HOLE = -1  # stands for the cells of a box that has none
MOST_TRIALS = 200_000  # pairs of point and cell in one round of the wider search


class Locator:
    def __init__(self, space: Numbering, cells: Indices) -> None:
        self.space, self.cells = space, cells
        corners = space.mesh.doflocs[:, space.mesh.t[:, cells]]
        self._stations = [np.unique(coordinate) for coordinate in corners]
        self._centres = self._ranks(corners.mean(axis=1))

    def sites(self, points: Array) -> Sites:
        count, ranks = points.shape[1], self._ranks(points)
        cells, reference = np.zeros(count, dtype=np.intp), np.zeros_like(points)
        miss, lost, tried = np.full(count, np.inf), np.arange(count), 0
        while (
            len(lost) and tried < len(self.cells) and (tried < 8 or tried * len(lost) < MOST_TRIALS)
        ):
            wanted = list(range(tried + 1, min(3 * tried + 1, len(self.cells)) + 1))
            nearest = self.cells[self._nearest(ranks[lost], wanted)]
            inside = self._pull_back(
                np.repeat(points[:, lost], len(wanted), axis=1), nearest.ravel()
            )
            misses = self._overshoot(inside).reshape(nearest.shape)
            best = misses.argmin(axis=1) + len(wanted) * np.arange(len(lost))
            better = misses.flat[best] < miss[lost]
            found, best = lost[better], best[better]
            cells[found], reference[:, found] = nearest.flat[best], inside[:, best]
            miss[found] = misses.flat[best]
            lost, tried = lost[miss[lost] > 1e-9], wanted[-1]
        return Sites(self.space, cells, reference)

    def _nearest(self, ranks: Array, wanted: list[int]) -> Indices:
        """For each point, the cells whose centres are that far down the list, counted from 1."""
        if len(ranks) * len(self.cells) <= FEW_PAIRS:
            distances = ((ranks[:, None] - self._centres) ** 2).sum(axis=2)
            return distances.argsort(axis=1, kind="stable")[:, np.array(wanted) - 1]
        if wanted == [1] and self.space.lattice:
            in_box = self._cells_by_box[self._boxes(ranks)]
            distances = ((ranks[:, None] - self._centres[in_box]) ** 2).sum(axis=2)
            nearest = np.take_along_axis(in_box, distances.argmin(axis=1, keepdims=True), axis=1)
            if (in_hole := in_box[:, 0] == HOLE).any():  # as a point on the edge of one may be
                nearest[in_hole] = self._tree.query(ranks[in_hole], wanted)[1]
            return nearest
        return np.asarray(self._tree.query(ranks, wanted)[1])

    def _boxes(self, ranks: Array) -> Indices:
        counts = [len(along) - 1 for along in self._stations]
        return np.asarray(np.ravel_multi_index((ranks * counts).astype(int).T, counts, "clip"))

    @cached_property
    def _cells_by_box(self) -> Indices:
        """A row for each box of a lattice."""
        boxes = self._boxes(self._centres)
        order = np.argsort(boxes, kind="stable")
        place_in_box = np.arange(len(boxes)) - np.searchsorted(boxes[order], boxes[order])
        count = math.prod(len(along) - 1 for along in self._stations)
        table = np.full((count, place_in_box.max() + 1), HOLE)
        table[boxes[order], place_in_box] = order
        return table

    @cached_property
    def _tree(self) -> Any:
        return scipy.spatial.KDTree(self._centres, balanced_tree=False, compact_nodes=False)

    def _ranks(self, points: Array) -> Array:
        """Coordinates in which a graded mesh is even, so that the nearest centre is a good guess."""
        pairs = zip(points, self._stations, strict=True)
        return np.column_stack([np.interp(x, at, np.linspace(0, 1, len(at))) for x, at in pairs])

    def _pull_back(self, points: Array, cells: Indices) -> Array:
        """Reference coordinates by Newton's method, kept near the cell, where its map is sound."""
        centre = self.space.mesh.refdom.p.mean(axis=1, keepdims=True)
        reference, moving = np.repeat(centre, len(cells), axis=1), np.arange(len(cells))
        for iteration in range(1 if self.space.is_affine else 12):
            sites = Sites(self.space, cells[moving], reference[:, moving] if iteration else centre)
            with np.errstate(divide="ignore", invalid="ignore"):
                inverse = invert(sites.jacobian)[0]
                step = np.einsum("ain,in->an", inverse, points[:, moving] - sites.points)
            reference[:, moving] += np.nan_to_num(step, nan=1e9, posinf=1e9, neginf=-1e9)
            near = np.abs(reference[:, moving] - centre).max(axis=0) < 3
            moving = moving[near & (np.abs(step).max(axis=0) > 1e-8)]
            if not len(moving):
                break
        return reference

    def _overshoot(self, reference: Array) -> Array:
        is_simplex = self.space.mesh.refdom.nnodes == len(reference) + 1
        reach = reference.sum(axis=0) if is_simplex else reference.max(axis=0)
        return np.asarray(np.maximum(reach - 1, -reference.min(axis=0)))
