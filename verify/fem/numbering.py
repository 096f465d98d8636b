"""A grid and an element, as a scikit-fem mesh with numbered dofs."""

import numpy as np
import skfem

from verify.arrays import Array, Indices
from verify.fem.elements import build_mesh, connectivity, element_type
from verify.fem.facets import cut_apart
from verify.mesh.grid import CORNERS, Grid
from verify.problem.problem import Problem


class Numbering:
    """Each side of a contact has dofs of its own."""

    def __init__(self, problem: Problem, grid: Grid, degree: int) -> None:
        self.geometry, self.grid, self.degree = problem.geometry, grid, degree
        points, cells = grid.points, connectivity(grid)
        self._corners = cells[: CORNERS[grid.kind]]
        if cuts := [(contact.first, contact.second) for contact in problem.contacts]:
            points, cells = cut_apart(points, cells, grid.regions, cuts)
        self.mesh = build_mesh(grid.kind, points, cells)
        self.element_type = element_type(grid.kind, degree)
        self.element = self.element_type()
        self.dofs = skfem.assembly.Dofs(self.mesh, self.element)
        self.size = int(self.dofs.N)

    def nodes(self, cells: Indices) -> Array:
        """The points that shape each cell, with the axes (coordinate, cell, node)."""
        return np.asarray(self.mesh.doflocs[:, self.mesh.dofs.element_dofs[:, cells].T])
