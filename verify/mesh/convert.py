"""The same body in another kind of cell."""

from dataclasses import replace

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.mesh.curves import Curves, refuse_folds, snapped, with_all_nodes
from verify.mesh.grid import Grid
from verify.mesh.mapping import oriented
from verify.mesh.topology import (
    SECOND_ORDER,
    boundary_nodes,
    cell_facets,
    compacted,
    first_order,
    inherited_regions,
)

# A quadrilateral's two triangles, for each of its diagonals.
_HALVES = [[(0, 1, 2), (0, 2, 3)], [(0, 1, 3), (1, 2, 3)]]


def with_midpoints(grid: Grid, curves: Curves) -> Grid:
    """The second-order grid whose boundary nodes lie on the curves.

    Lines and hexahedra have no second-order kind, and stay as they are.
    """
    if grid.kind == "hexahedron" and curves:
        raise InputError("hexahedra cannot have curved edges: use tetrahedra on a curved body")
    if curves:
        grid = oriented(grid)
    grid = with_all_nodes(grid, curves) if grid.kind in SECOND_ORDER else snapped(grid, curves)
    refuse_folds(grid, curves)
    return grid


def straightened(grid: Grid) -> Grid:
    """The first-order grid on the same corners."""
    return compacted(replace(grid, kind=first_order(grid.kind), cells=grid.corners))


def triangulated(grid: Grid) -> Grid:
    """Each quadrilateral as two triangles of its order, and each hexahedron as six tetrahedra."""
    if first_order(grid.kind) == "quad":
        return _split_quadrilaterals(grid)
    if grid.kind == "hexahedron":
        return _split_hexahedra(grid)
    return grid


def _split_quadrilaterals(grid: Grid) -> Grid:
    corners = grid.points[grid.corners]
    first, second = (_worst_quality(corners[:, halves]) for halves in _HALVES)
    # The margin keeps round-off from scattering the diagonals of a regular grid.
    diagonal = (second > first + 1e-6).astype(np.intp)
    kind, points, table = "triangle", grid.points, np.array(_HALVES)
    if grid.kind == "quad9":
        kind, points = "triangle6", points.copy()
        # The centre becomes the middle of the diagonal, which bends only as much as the cell does.
        ends = np.where(diagonal[:, None, None], corners[:, 1::2], corners[:, ::2])
        points[grid.cells[:, 8]] += ends.mean(axis=1) - corners.mean(axis=1)
        table = np.array(
            [
                [(0, 1, 2, 4, 5, 8), (0, 2, 3, 8, 6, 7)],
                [(0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 6, 8)],
            ]
        )
    cells = grid.cells[np.arange(len(corners))[:, None, None], table[diagonal]]
    cells = cells.reshape(-1, table.shape[2])
    return Grid(kind, points, cells, inherited_regions(grid, 2), grid.boundaries)


def _worst_quality(pairs: Array) -> Array:
    """Area over squared sides for the worse of two triangles; negative if they face apart."""
    sides = pairs - np.roll(pairs, 1, axis=2)
    areas = sides[..., 0, 0] * sides[..., 1, 1] - sides[..., 0, 1] * sides[..., 1, 0]
    areas *= np.sign(areas.sum(axis=1, keepdims=True))
    squares = (sides**2).sum(axis=(2, 3))
    return (areas / np.where(squares > 0, squares, 1)).min(axis=1)


def _split_hexahedra(grid: Grid) -> Grid:
    """Join each cell's lowest-numbered corner to the three faces that lie away from it."""
    apex = grid.cells.min(axis=1)
    faces = cell_facets(grid)
    bases = _split_faces(faces[(faces != apex[:, None, None]).all(axis=2)])
    cells = np.column_stack([np.repeat(apex, 6), bases])
    boundaries = {name: _split_faces(boundary_nodes(grid, name)) for name in grid.boundaries}
    return Grid("tetra", grid.points, cells, inherited_regions(grid, 6), boundaries)


def _split_faces(faces: Indices) -> Indices:
    """Cut through the lowest-numbered corner, on which the cells at both sides agree."""
    turn = (faces.argmin(axis=1)[:, None] + np.arange(4)) % 4
    return np.take_along_axis(faces, turn, axis=1)[:, _HALVES[0]].reshape(-1, 3)
