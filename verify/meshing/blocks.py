"""Meshes of tiled bodies."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from verify.arrays import Array, Indices
from verify.mesh.grid import Grid
from verify.mesh.lattice import BOX_KINDS, lattice_cells
from verify.mesh.topology import compacted
from verify.meshing.spacing import layer_nodes
from verify.problem.block import Block, Face, Tile
from verify.problem.geometry import Focus

_SIMPLEX_KINDS = {1: "line", 2: "triangle", 3: "tetra"}


def block_grid(
    block: Block, cells: int, foci: Sequence[Focus], marks: Sequence[Array], *, simplex: bool
) -> Grid:
    axes, starts = [], []
    for (name, breaks), stops in zip(block.axes.items(), marks, strict=True):
        on_axis = [focus for focus in foci if focus.coordinate == name]
        layers = [layer_nodes(*span, cells, on_axis, stops)[1:] for span in pairwise(breaks)]
        axes.append(np.concatenate([breaks[:1], *layers]))
        starts.append(np.cumsum([0, *map(len, layers)]))
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    numbers = np.arange(points[..., 0].size).reshape(points.shape[:-1])

    def in_tile(tile: Tile) -> Indices:
        return numbers[tuple(slice(s[i], s[i + 1] + 1) for s, i in zip(starts, tile, strict=True))]

    def on_face(face: Face) -> Indices:
        return np.asarray(in_tile(face.tile).take(-face.end, axis=face.axis))

    return joined(
        (_SIMPLEX_KINDS if simplex else BOX_KINDS)[block.dimension],
        points.reshape(-1, block.dimension),
        {
            region: [lattice_cells(in_tile(t), simplex=simplex) for t in block.tiles_of(region)]
            for region in block.regions
        },
        {
            name: [lattice_cells(on_face(face), simplex=simplex) for face in faces]
            for name, faces in block.faces.items()
        },
    )


def joined(
    kind: str, points: Array, regions: dict[str, list[Indices]], facets: dict[str, list[Indices]]
) -> Grid:
    """One grid from patches of cells and facets, without the points that no cell uses."""
    cells = np.vstack([patch for patches in regions.values() for patch in patches])
    stops = np.cumsum([0, *(sum(map(len, patches)) for patches in regions.values())])
    rows = {name: np.arange(*span) for name, span in zip(regions, pairwise(stops), strict=True)}
    boundaries = {name: np.vstack(patches) for name, patches in facets.items()}
    return compacted(Grid(kind, points, cells, rows, boundaries))
