"""A grid and an element, as a scikit-fem mesh with numbered dofs."""

from functools import cached_property

import numpy as np
import skfem

from verify.arrays import Array, Indices
from verify.fem.elements import build_mesh, connectivity, element_type, tabulate
from verify.fem.facets import cut_apart
from verify.fem.lattice import lattice_of
from verify.fem.stencil import Stencil
from verify.mesh.grid import CORNERS, Grid
from verify.problem.problem import Problem

LARGE = 200_000  # about how many dofs all the cells have, each counting its own


class Numbering:
    """Each side of a contact has dofs of its own."""

    def __init__(self, problem: Problem, grid: Grid, degree: int) -> None:
        self.geometry, self.grid, self.degree = problem.geometry, grid, degree
        points, cells = grid.points, np.ascontiguousarray(connectivity(grid))
        self._corners = cells[: CORNERS[grid.kind]]
        self.is_cut = bool(problem._cuts)
        if cuts := [(cut.first, cut.second) for cut in problem._cuts]:
            points, cells = cut_apart(points, cells, grid.regions, cuts)
        self.mesh = build_mesh(grid.kind, points, cells)
        self._shaping = self.mesh.dofs.element_dofs
        self.element_type = element_type(grid.kind, degree)
        self.element = self.element_type()
        self.dofs = skfem.assembly.Dofs(self.mesh, self.element)
        self.size = int(self.dofs.N)
        self.lattice = lattice_of(grid, degree)
        self.is_affine = self.mesh.affine or self.lattice is not None
        self.is_large = grid.cells.size * degree**grid.dimension > LARGE
        self.suits_forms = problem.is_linear and not self.is_large  # small, and assembled once
        self.stencil = None
        if self.is_large and self.lattice and self.places is not None:
            self.stencil = Stencil(self.lattice, self.places, self.dofs.element_dofs)

    def nodes(self, cells: Indices) -> Array:
        """The points that shape each cell, with the axes (coordinate, cell, node)."""
        return np.asarray(self.mesh.doflocs.take(self._shaping.take(cells, axis=1).T, axis=1))

    @cached_property
    def places(self) -> Indices | None:
        """Of the dofs, counted through the lattice. None without one, or if some would share a place."""
        if self.lattice is None or self.is_cut:
            return None
        of_points = np.ravel_multi_index(
            tuple(self.degree * self.lattice.ranks), self.lattice.shape
        )
        return np.rint(self._at_dofs(np.asarray(of_points, dtype=float))).astype(np.intp)

    def _at_dofs(self, at_nodes: Array) -> Array:
        shape, _ = tabulate(self.mesh.elem(), self.element.doflocs.T)
        values = np.empty(self.size)
        at_corners = at_nodes.take(self._shaping)
        for function, dofs in zip(shape.T, self.dofs.element_dofs, strict=True):
            values[dofs] = function @ at_corners
        return values
