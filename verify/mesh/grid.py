"""A mesh with named parts."""

from collections.abc import Mapping
from dataclasses import dataclass

from verify.arrays import Array, Indices

# P for intervals, triangles and tetrahedra, Q for quadrilaterals and hexahedra, then the degree.
ELEMENTS = ("P1", "P2", "Q1", "Q2")

# Cell kinds carry meshio's names and node order, in which the corners come first.
CORNERS = {
    "line": 2,
    "triangle": 3,
    "triangle6": 3,
    "quad": 4,
    "quad9": 4,
    "tetra": 4,
    "tetra10": 4,
    "hexahedron": 8,
}


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells of one kind. Every point belongs to a cell, and every cell to exactly one region."""

    kind: str
    points: Array  # a row for each point, a column for each dimension of the cells
    cells: Indices  # a row of points for each cell
    regions: Mapping[str, Indices]  # rows of `cells`
    boundaries: Mapping[str, Indices]  # a row of corner points for each facet

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def corners(self) -> Indices:
        return self.cells[:, : CORNERS[self.kind]]
