"""Where a body's regions, boundaries and interfaces lie."""

from dataclasses import replace
from itertools import product

import numpy as np

from verify.arrays import Indices
from verify.mesh.convert import straightened
from verify.mesh.grid import Grid
from verify.mesh.lattice import BOX_KINDS
from verify.mesh.refine import following_curves
from verify.mesh.topology import SHAPES, cell_facets, shape_of
from verify.problem.block import Block, Face
from verify.problem.meshed import Meshed
from verify.result.sketch import Piece, chained

Facets = dict[frozenset[int], list[int]]  # each with its corners in the order that faces outwards

_CELLS_FOR_A_CURVE = 1000


class Outlines:
    def __init__(self, body: Block | Meshed) -> None:
        self._grid = grid = _tiles(body) if isinstance(body, Block) else _cells(body)
        facets = cell_facets(grid)
        self._around = {name: _unshared(facets[cells]) for name, cells in grid.regions.items()}
        self._outer = _unshared(facets)

    @property
    def bounds(self) -> list[list[float]]:
        """Along each axis. A curve may bulge beyond the nodes of a coarse mesh."""
        return [[float(along.min()), float(along.max())] for along in self._grid.points.T]

    def region(self, name: str) -> list[Piece]:
        facets = self._around[name]
        if self._grid.dimension == 1:
            ends = sorted(point for (point,) in self._pieces(facets))
            return [ends[i : i + 2] for i in range(0, len(ends), 2)]
        if self._grid.dimension == 3:
            facets = {key: facets[key] for key in facets if key in self._outer}
        return self._pieces(facets)

    def boundary(self, name: str) -> list[Piece]:
        rows = self._grid.boundaries[name].tolist()
        return self._pieces({frozenset(row): self._outer.get(frozenset(row), row) for row in rows})

    def is_inner(self, boundary: str) -> bool:
        """Whether it is only a name that a mesh file gives to a line within the body."""
        rows = self._grid.boundaries[boundary].tolist()
        return not any(frozenset(row) in self._outer for row in rows)

    def interface(self, first: str, second: str) -> list[Piece]:
        facets = self._around[first]
        return self._pieces({key: facets[key] for key in facets if key in self._around[second]})

    def _pieces(self, facets: Facets) -> list[Piece]:
        lines = list(facets.values())
        if self._grid.dimension == 2:
            lines = chained((tail, head) for tail, head in lines)
        return [self._grid.points[line].tolist() for line in lines]


def _unshared(facets: Indices) -> Facets:
    found: Facets = {}
    for row in facets.reshape(-1, facets.shape[-1]).tolist():
        if found.pop(frozenset(row), None) is None:
            found[frozenset(row)] = row
    return found


def _tiles(block: Block) -> Grid:
    """The block as a grid with one cell for each tile."""
    kind = BOX_KINDS[block.dimension]
    corners, counts = np.array(SHAPES[kind].corners), [len(b) for b in block.axes.values()]

    def nodes(tile: tuple[int, ...], offsets: Indices = corners) -> Indices:
        return np.ravel_multi_index(tuple((offsets + tile).T), counts)

    def facet(face: Face) -> Indices:
        return nodes(face.tile, corners[corners[:, face.axis] == face.end])

    names = np.array(list(block.tiles.values()), dtype=object)
    return Grid(
        kind,
        np.array(list(product(*block.axes.values())), dtype=float),
        np.array([nodes(tile) for tile in block.tiles]),
        {name: np.flatnonzero(names == name) for name in block.regions},
        {name: np.array([facet(face) for face in faces]) for name, faces in block.faces.items()},
    )


def _cells(body: Meshed) -> Grid:
    """The mesh with curves that look round, and no cell inside out."""
    grid = body.grid
    if grid.dimension == 2:
        grid = following_curves(grid, body.curves, _CELLS_FOR_A_CURVE)
    grid = straightened(grid)
    shape = shape_of(grid.kind)
    along_axes = [shape.corners.index(tuple(unit)) for unit in np.eye(grid.dimension, dtype=int)]
    edges = grid.points[grid.cells[:, along_axes]] - grid.points[grid.cells[:, :1]]
    is_inside_out = np.linalg.det(edges)[:, None] < 0
    return replace(grid, cells=np.where(is_inside_out, grid.cells[:, shape.mirror], grid.cells))
