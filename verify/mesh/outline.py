"""The shape of a meshed body, closely enough to tell inside from outside."""

import math

import numpy as np
import scipy

from verify.arrays import Array
from verify.mesh.convert import straightened, triangulated
from verify.mesh.curves import Curves
from verify.mesh.grid import Grid
from verify.mesh.refine import following_curves

ENOUGH_CELLS = 10_000  # to follow a curve to about 1e-4 of the body's size
NEIGHBOURS = 12


class Outline:
    def __init__(self, grid: Grid, curves: Curves) -> None:
        grid = following_curves(grid, curves, ENOUGH_CELLS)
        self._grid = grid = triangulated(straightened(grid))
        corners = grid.points[grid.cells]
        edges = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
        self.measure = float(np.abs(np.linalg.det(edges)).sum() / math.factorial(grid.dimension))
        inverse = np.linalg.inv(edges)
        self._origins = corners[:, 0]
        self._slopes = np.concatenate([-inverse.sum(axis=1, keepdims=True), inverse], axis=1)
        centres = corners.mean(axis=1)
        self._trees = {name: scipy.spatial.KDTree(centres[i]) for name, i in grid.regions.items()}

    def distance(self, points: Array, region: str) -> Array:
        """About how far outside the region each point lies; 0 inside."""
        cells = self._grid.regions[region]
        distance = np.full(points.shape[1], np.inf)
        for rank in range(1, min(NEIGHBOURS, len(cells)) + 1):
            open_ = np.flatnonzero(distance > 0)
            near = cells[self._trees[region].query(points.T[open_], [rank])[1][:, 0]]
            slopes = self._slopes[near]
            shares = np.einsum("nij,nj->ni", slopes, points.T[open_] - self._origins[near])
            shares[:, 0] += 1
            beyond = (-shares / np.linalg.norm(slopes, axis=2)).max(axis=1, initial=0)
            distance[open_] = np.minimum(distance[open_], beyond)
        return distance
