"""A grid and an element, as a scikit-fem function space with named parts."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import skfem

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.fem.cells import Cells
from verify.fem.facets import boundary_facets, shared_facets
from verify.fem.locate import Locator
from verify.fem.numbering import Numbering
from verify.fem.sites import Sites, Surface, Surfaces, facet_surface, fin_side
from verify.mesh.grid import Grid
from verify.problem.problem import Problem
from verify.workers.threads import in_threads

BATCH = 4096  # cells at a time, which keeps the work in the cache and the memory flat


class Space(Numbering):
    """Serves every problem with the same geometry and contacts."""

    def __init__(self, problem: Problem, grid: Grid, degree: int) -> None:
        super().__init__(problem, grid, degree)
        self._local_facets = np.array(self.mesh.refdom.facets)
        self._made: dict[tuple[Any, ...], Any] = {}

    @property
    def order(self) -> int:
        """Of the quadrature: exact for the storage term, even with the weight r²."""
        return 2 * self.degree + 2

    def batches(self, region: str, order: int | None = None) -> Iterator[Cells]:
        indices, order = self.grid.regions[region], order or self.order
        if len(indices) <= BATCH:
            yield self._once(Cells, region, indices, order, key=(region, order))
            return
        count = 4 * BATCH if self.grid.kind == "triangle" else BATCH  # which have few points
        if self.lattice:  # whole lines, along which data can be evaluated one axis at a time
            count -= count % self.lattice.first_line(indices[:count])[1]
        for start in range(0, len(indices), count):
            yield Cells(self, region, indices[start : start + count], order)

    def map(self, function: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        """On two threads, if the mesh is large enough to pay for them."""
        return in_threads(function, batches) if self.is_large else map(function, batches)

    def boundary(self, name: str) -> Surface:
        return self._once(Space._boundary, name, key=(name,))

    def together(self, names: list[str]) -> Surfaces:
        return self._once(Space._together, names, key=tuple(names))

    def interface(self, first: str, second: str) -> tuple[Surface, Surface]:
        """The same points, seen from the first region and from the second."""
        return self._once(Space._interface, first, second, key=(first, second))

    def boundary_dofs(self, name: str) -> Indices:
        return np.unique(self.boundary(name).sites.sampling.indices)

    def probe(self, points: Array, region: str | None) -> Sites:
        if points.shape[1] == 1:
            return self._once(Space._located, points, region, key=(*points.flat, region))
        return self._located(points, region)

    @cached_property
    def locations(self) -> Array:
        """Where each dof sits."""
        if self.places is None:
            return np.array([self._at_dofs(coordinate) for coordinate in self.mesh.doflocs])
        return self.locations_of(np.arange(self.size))

    def locations_of(self, dofs: Indices) -> Array:
        if self.lattice is None or self.places is None:
            return self.locations[:, dofs]
        ranks = np.unravel_index(self.places[dofs], self.lattice.shape)
        return np.array([self.lattice.nodes(axis)[rank] for axis, rank in enumerate(ranks)])

    def place_within(self, dofs: Indices, region: str) -> dict[str, Any]:
        """A hair's breadth inside the region, where its data holds."""
        centres = np.zeros_like(self.locations)
        cells = self.grid.regions[region]
        centres[:, self.dofs.element_dofs[:, cells]] = self.nodes(cells).mean(axis=2)[:, None]
        return self.geometry.place((self.locations + 1e-10 * (centres - self.locations))[:, dofs])

    @cached_property
    def stretch(self) -> float:
        """The greatest ratio of a cell's longest edge to its shortest, among a sample of cells."""
        if self.grid.dimension == 1:
            return 1.0
        corners = self.grid.points[self.grid.corners[:: 1 + len(self.grid.cells) // 20_000]]
        edges = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
        return float((edges.max(axis=1) / edges.min(axis=1)).max())

    @cached_property
    def region_index(self) -> Indices:
        """For each cell, the place of its region among the geometry's."""
        index = np.empty(len(self.grid.cells), dtype=np.intp)
        for place, region in enumerate(self.geometry.regions):
            index[self.grid.regions[region]] = place
        return index

    def named_basis(self) -> Any:
        """A plain scikit-fem basis whose mesh knows the regions and boundaries by name."""
        boundaries = {}
        for name, wanted in self.grid.boundaries.items():
            cells, corners = boundary_facets(self._corners, self._local_facets, wanted)
            sides = (corners[:, None] == self._local_facets).all(axis=2).argmax(axis=1)
            boundaries[name] = self.mesh.t2f[sides, cells]
        mesh = self.mesh.with_boundaries(boundaries).with_subdomains(dict(self.grid.regions))
        return skfem.CellBasis(mesh, self.element, intorder=self.order)

    def _once(self, make: Any, *arguments: Any, key: tuple[Any, ...]) -> Any:
        if (make, *key) not in self._made:
            self._made[make, *key] = make(self, *arguments)
        return self._made[make, *key]

    def _located(self, points: Array, region: str | None) -> Sites:
        cells = self.grid.regions[region] if region else np.arange(len(self.grid.cells))
        if points.shape[1] == 1 and len(near := self._boxed_round(points[:, 0], cells)):
            return Locator(self, near).sites(points)  # no search tree of all cells for one point
        return self._once(Locator, cells, key=(region,)).sites(points)

    def _boxed_round(self, point: Array, cells: Indices) -> Indices:
        """The straight-sided cells whose bounding boxes hold the point."""
        if self.grid.cells.shape != self.grid.corners.shape:
            return cells[:0]
        if self.is_large and self.lattice:
            cells = cells[np.isin(self.lattice.boxes.take(cells), self.lattice.boxes_round(point))]
        for x, coordinate in zip(point, self.mesh.doflocs, strict=True):
            sides = np.sign(coordinate - x).astype(np.int8)[self.mesh.t[:, cells]]
            cells = cells[np.abs(sides.sum(axis=0)) < len(sides)]
        return cells

    def _boundary(self, name: str) -> Surface:
        if name in self.geometry.sides:
            return fin_side(self, self.grid.regions[self.geometry.sides[name]], self.order)
        facets = boundary_facets(self._corners, self._local_facets, self.grid.boundaries[name])
        return facet_surface(self, *facets, self.order)

    def _together(self, names: list[str]) -> Surfaces:
        return Surfaces([self.boundary(name) for name in names], self.size)

    def _interface(self, first: str, second: str) -> tuple[Surface, Surface]:
        cells = (self.grid.regions[name] for name in (first, second))
        near, far = shared_facets(self._corners, self._local_facets, *cells)
        if not len(near[0]):
            raise InputError(f"regions '{first}' and '{second}' do not touch")
        return facet_surface(self, *near, self.order), facet_surface(self, *far, self.order)
