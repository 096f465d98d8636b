"""How the nodes of a cell are numbered, and how cells meet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.mesh.grid import Grid
from verify.mesh.lattice import BOX_CORNERS
from verify.mesh.rows import row_keys

Table = Sequence[tuple[int, ...]]


@dataclass(frozen=True)
class Shape:
    """A reference cell, numbered as in meshio and VTK."""

    corners: Table  # coordinates
    between: Table  # for each further node of the second-order cell, the corners around it
    facets: Table  # corners, in the order that makes the normal point outwards
    facet_kind: str
    mirror: tuple[int, ...]  # the order of corners that turns the cell inside out

    @property
    def dimension(self) -> int:
        return len(self.corners[0])

    def node(self, *corners: int) -> int:
        """The node amid these corners."""
        if len(corners) == 1:
            return corners[0]
        return len(self.corners) + [set(around) for around in self.between].index(set(corners))

    def nodes(self, corners: Sequence[int], kind: str) -> list[int]:
        """The nodes of the second-order `kind` of cell that lies on these corners."""
        amid = [self.node(*(corners[i] for i in around)) for around in SHAPES[kind].between]
        return [*corners, *amid]


_RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
_BRICK_EDGES = [*_RING, *((a + 4, b + 4) for a, b in _RING), *((a, a + 4) for a in range(4))]
_BRICK_FACES = [(0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7)]

SHAPES = {
    "vertex": Shape(corners=[()], between=[], facets=[], facet_kind="", mirror=(0,)),
    "line": Shape(
        corners=[(0,), (1,)],
        between=[(0, 1)],
        facets=[(0,), (1,)],
        facet_kind="vertex",
        mirror=(1, 0),
    ),
    "triangle": Shape(
        corners=[(0, 0), (1, 0), (0, 1)],
        between=[(0, 1), (1, 2), (2, 0)],
        facets=[(0, 1), (1, 2), (2, 0)],
        facet_kind="line",
        mirror=(0, 2, 1),
    ),
    "quad": Shape(
        corners=BOX_CORNERS[2],
        between=[*_RING, (0, 1, 2, 3)],
        facets=_RING,
        facet_kind="line",
        mirror=(0, 3, 2, 1),
    ),
    "tetra": Shape(
        corners=[(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
        between=[(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)],
        facets=[(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)],
        facet_kind="triangle",
        mirror=(0, 2, 1, 3),
    ),
    "hexahedron": Shape(
        corners=BOX_CORNERS[3],
        between=[*_BRICK_EDGES, *_BRICK_FACES, tuple(range(8))],
        facets=_BRICK_FACES,
        facet_kind="quad",
        mirror=(4, 5, 6, 7, 0, 1, 2, 3),
    ),
}

SECOND_ORDER = {"triangle": "triangle6", "quad": "quad9", "tetra": "tetra10"}


def first_order(kind: str) -> str:
    """'triangle' for 'triangle6', and so on."""
    return kind.rstrip("0123456789")


def shape_of(kind: str) -> Shape:
    return SHAPES[first_order(kind)]


def node_count(kind: str) -> int:
    return int(kind.removeprefix(first_order(kind)) or len(shape_of(kind).corners))


def distinct(rows: Indices) -> tuple[Indices, Indices]:
    """Rows as sets of points: where each distinct one first occurs, and which one each row is."""
    _, first, which = np.unique(row_keys(rows), return_index=True, return_inverse=True)
    return first, which


def cell_facets(grid: Grid) -> Indices:
    """The nodes of each facet of each cell, with axes (cell, facet, node)."""
    shape = shape_of(grid.kind)
    if grid.kind == first_order(grid.kind):
        return grid.cells[:, shape.facets]
    return grid.cells[:, [shape.nodes(facet, shape.facet_kind) for facet in shape.facets]]


def boundary_nodes(grid: Grid, name: str) -> Indices:
    """A row for each facet of a boundary, with all its nodes, facing out of a cell it bounds."""
    wanted = grid.boundaries[name]
    width = len(shape_of(grid.kind).facets[0])
    on_boundary = np.zeros(len(grid.points), dtype=bool)
    on_boundary[wanted] = True
    nearby = grid.cells[on_boundary[grid.cells].sum(axis=1) >= width]
    facets = np.concatenate(cell_facets(replace(grid, cells=nearby)).swapaxes(0, 1))
    first, which = distinct(np.vstack([facets[:, :width], wanted.reshape(-1, width)]))
    found = first[which[len(facets) :]]
    if stray := np.count_nonzero(found >= len(facets)):
        raise InputError(
            f"{stray} of the {len(wanted)} facets of boundary '{name}' are not sides of any cell"
        )
    return facets[found]


def compacted(grid: Grid) -> Grid:
    """The grid without the points that belong to no cell."""
    used = np.zeros(len(grid.points), dtype=bool)
    used[grid.cells] = True
    renumbered = np.cumsum(used) - 1
    boundaries = {name: renumbered[facets] for name, facets in grid.boundaries.items()}
    return Grid(grid.kind, grid.points[used], renumbered[grid.cells], grid.regions, boundaries)


def inherited_regions(grid: Grid, children: int) -> dict[str, Indices]:
    """The regions once each cell has given way to this many consecutive cells."""
    return {
        name: (children * rows[:, None] + np.arange(children)).ravel()
        for name, rows in grid.regions.items()
    }
