"""The map from the reference cell to each real cell, and what its Jacobian says of the cell."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from verify.arrays import Array
from verify.mesh.grid import Grid
from verify.mesh.topology import distinct, first_order, node_count, shape_of

# A Jacobian this small, against that of a cube as long as the cell, is round-off.
FLAT = 1e-13


def reference_nodes(kind: str) -> Array:
    shape = shape_of(kind)
    corners = np.array(shape.corners, dtype=float)
    amid = [corners[list(around)].mean(axis=0) for around in shape.between]
    return np.vstack([corners, *amid])[: node_count(kind)]


def shape_functions(kind: str, at: NDArray) -> NDArray:
    """The weight of each node (columns) at each reference point (rows)."""
    nodes = reference_nodes(kind)
    # Scaled to whole numbers, a Lagrange cell's nodes are the exponents of its monomials.
    exponents = (nodes if kind == first_order(kind) else 2 * nodes).astype(int)

    def monomials(points: NDArray) -> NDArray:
        return np.prod(points[:, None, :] ** exponents, axis=2)

    return monomials(at) @ np.linalg.inv(monomials(nodes))


def shape_slopes(kind: str, at: Array) -> Array:
    """Along each axis (rows) at one reference point. Central differences are exact to degree two."""
    steps = np.eye(at.size) / 2
    return shape_functions(kind, at + steps) - shape_functions(kind, at - steps)


def jacobians(grid: Grid) -> Array:
    """Relative Jacobian determinants: a row for each cell, at its centre and then at its nodes."""
    nodes = reference_nodes(grid.kind)
    samples = [nodes.mean(axis=0)]
    if grid.kind not in ("line", "triangle", "tetra"):
        samples.extend(nodes)
    offsets = grid.points[grid.cells] - grid.points[grid.cells[:, :1]]
    lengths = np.abs(offsets).max(axis=(1, 2), keepdims=True)
    offsets /= np.where(lengths > 0, lengths, 1)
    return np.column_stack([np.linalg.det(shape_slopes(grid.kind, at) @ offsets) for at in samples])


def oriented(grid: Grid) -> Grid:
    """The grid with every cell numbered in the positive sense."""
    shape = shape_of(grid.kind)
    mirror = shape.nodes(shape.mirror, first_order(grid.kind))[: grid.cells.shape[1]]
    backwards = jacobians(grid)[:, :1] < 0
    return replace(grid, cells=np.where(backwards, grid.cells[:, mirror], grid.cells))


def flaws(grid: Grid) -> dict[str, NDArray[np.bool_]]:
    """For each way in which a cell of an oriented grid can be unusable, the cells that are."""
    determinants = jacobians(grid)
    at_centre = determinants[:, 0]
    repeats_a_node = (np.diff(np.sort(grid.cells, axis=1), axis=1) == 0).any(axis=1)
    return {
        "degenerate (it repeats a node)": repeats_a_node,
        "degenerate (it is flat)": np.abs(at_centre) < FLAT,
        # A corner may be flat, as on a disc meshed in one block, and rounded in the file.
        "inverted (it is twisted or not convex)": determinants.min(axis=1) < -1e-4 * at_centre,
    }


def overlapping(grid: Grid) -> NDArray[np.bool_]:
    """The cells of an oriented grid that lie on the same side of a facet as another cell."""
    facets = np.concatenate(grid.cells[:, shape_of(grid.kind).facets].swapaxes(0, 1))
    if grid.dimension == 1:
        side = np.arange(len(facets)) < len(grid.cells)
    elif grid.dimension == 2:
        side = facets[:, 0] < facets[:, 1]
    else:
        rows, lowest = np.arange(len(facets)), facets.argmin(axis=1)
        side = facets[rows, lowest - 1] < facets[rows, (lowest + 1) % facets.shape[1]]
    sides = 2 * distinct(facets)[1] + side
    return np.asarray((np.bincount(sides)[sides] > 1).reshape(-1, len(grid.cells)).any(axis=0))


def place(grid: Grid, cell: int) -> str:
    """Where a cell is, for a message."""
    centre = grid.points[grid.corners[cell]].mean(axis=0)
    return f"({', '.join(f'{x:.6g}' for x in centre)})"
