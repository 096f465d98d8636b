"""The points at which another code gives its temperatures, and the norm over them."""

import numpy as np

from verify.arrays import Array, Indices
from verify.mesh.grid import Grid
from verify.mesh.mapping import jacobians
from verify.problem.problem import Problem
from verify.solution import Solution


class Stations:
    """Values are compared where they stand. Spread over its cell, one would lose an order."""

    def __init__(self, problem: Problem, grid: Grid, location: str) -> None:
        self.grid = grid
        at_nodes = location == "nodes"
        self.points = grid.points if at_nodes else grid.points[grid.cells].mean(axis=1)
        self.count = len(self.points)
        members = grid.cells if at_nodes else np.arange(self.count)[:, None]
        # A node on a contact has two temperatures, and room for one.
        jumps = [
            np.intersect1d(members[grid.regions[c.first]], members[grid.regions[c.second]])
            for c in problem.contacts
        ]
        sizes = _cell_sizes(grid)
        self._indices: dict[str, Indices] = {}
        weights = []
        for region, cells in grid.regions.items():
            shares = np.repeat(sizes[cells], members.shape[1])
            weight = np.bincount(members[cells].ravel(), shares, self.count)
            for nodes in jumps:
                weight[nodes] = 0
            self._indices[region] = np.flatnonzero(weight)
            weights.append(weight[self._indices[region]])
        self._weights = np.concatenate(weights)

    def judged(self, T: Array) -> Array:
        """The values that count, region by region."""
        return T[np.concatenate(list(self._indices.values()))]

    def of(self, solution: Solution) -> Array:
        """A solution at the same points."""
        parts = [(self.points[i].T, region) for region, i in self._indices.items() if len(i)]
        with np.errstate(all="ignore"):  # a gradient may be singular
            return np.concatenate([solution._field(*part)[0] for part in parts])

    def norm(self, errors: Array) -> float:
        """The root mean square. It has no factor of r, which would hide an error on the axis."""
        return float(np.sqrt(np.average(errors**2, weights=self._weights)))


def _cell_sizes(grid: Grid) -> Array:
    """In proportion to each cell's length, area or volume."""
    offsets = grid.points[grid.cells] - grid.points[grid.cells[:, :1]]
    return np.abs(jacobians(grid)[:, 0]) * np.abs(offsets).max(axis=(1, 2)) ** grid.dimension
