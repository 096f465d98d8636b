"""From what a file states to a checked Grid: the part of reading that all formats share."""

from dataclasses import replace

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.files.meshes.draft import DIMENSIONS, Draft, Elements
from verify.files.meshes.names import boundaries_of, regions_of
from verify.mesh.convert import triangulated
from verify.mesh.curves import centred
from verify.mesh.grid import Grid
from verify.mesh.mapping import flaws, oriented, overlapping, place
from verify.mesh.topology import compacted, distinct, first_order, shape_of

# A body thinner than this fraction of its size is flat; single precision is about as coarse.
THIN = 1e-7


def assemble(draft: Draft) -> Grid:
    dimension = max((DIMENSIONS[block.kind] for block in draft.blocks), default=0)
    if not dimension:
        raise InputError("the file holds no cells")
    blocks = [block for block in draft.blocks if DIMENSIONS[block.kind] == dimension]
    grid, elements, labels = _cells(blocks, _coordinates(draft, blocks, dimension))

    # Gmsh 2.2 repeats a cell for each group that it is in.
    first, which = distinct(grid.corners)
    kept = np.sort(first)
    grid = oriented(replace(grid, cells=grid.cells[kept]))
    _check(grid, labels[kept])
    cell_rows = np.searchsorted(kept, first)[which]

    boundaries = boundaries_of(draft, grid)
    regions = regions_of(draft, elements, cell_rows)
    grid = compacted(replace(grid, regions=regions, boundaries=boundaries))
    if (pieces := _count_pieces(grid)) > 1:
        draft.notes.append(
            f"the mesh is in {pieces} pieces that share no node, so no heat passes between them"
        )
    return grid


def _coordinates(draft: Draft, blocks: list[Elements], dimension: int) -> Array:
    """The points without the coordinates that are the same all over the body."""
    used = np.zeros(len(draft.points), dtype=bool)
    for block in blocks:
        used[block.nodes] = True
    if not (np.abs(draft.points[used]) < 1e100).all():
        raise InputError("a node has a coordinate that is NaN, infinite or beyond 1e100")
    if dimension == 3:
        return draft.points
    extent = np.ptp(draft.points[used], axis=0)
    axes = np.flatnonzero(extent > THIN * extent.max())
    if len(axes) > dimension:
        if dimension == 1:
            cells, where, body = "lines", "along one axis", "Surface"
        else:
            cells, where, body = "surface cells", "in a coordinate plane", "Volume"
        raise InputError(
            f"the mesh has only {cells}, and they do not lie {where}. If they bound a body, save "
            f"its cells too (in Gmsh, put it in a Physical {body})"
        )
    if len(axes) < dimension or axes[-1] < dimension:
        return draft.points[:, :dimension]
    theirs = ", ".join("xyz"[axis] for axis in axes)
    draft.notes.append(f"the file's ({theirs}) is read as ({', '.join('xyz'[:dimension])})")
    return draft.points[:, axes]


def _cells(blocks: list[Elements], points: Array) -> tuple[Grid, Indices, Indices]:
    """Cells of one kind, with the row and the label of the element that each comes from."""
    kinds = sorted({block.kind for block in blocks})
    shapes = {first_order(kind) for kind in kinds}
    linear = [kind for kind in kinds if kind == first_order(kind)]
    mixed_order = 0 < len(linear) < len(kinds)
    if mixed_order or shapes == {"tetra", "hexahedron"}:
        raise InputError(
            f"the mesh mixes cells of type {' and '.join(kinds)}: "
            f"use one {'order' if mixed_order else 'shape'} throughout"
        )
    cells, elements, labels = [], [], []
    for kind in kinds:
        alike = [block for block in blocks if block.kind == kind]
        nodes = np.vstack([block.nodes for block in alike])
        # Copies of a cell must get the same new nodes and the same diagonal.
        first, which = distinct(nodes[:, : len(shape_of(kind).corners)])
        part = _supported(Grid(kind, points, nodes[first], {}, {}))
        if len(shapes) > 1:
            part = triangulated(part)
        points = part.points
        of_element = part.cells.reshape(len(first), -1, part.cells.shape[1])[which]
        cells.append(np.concatenate(of_element.swapaxes(0, 1)))
        elements += [block.rows for block in alike] * of_element.shape[1]
        labels += [block.labels for block in alike] * of_element.shape[1]
    grid = Grid(part.kind, points, np.vstack(cells), {}, {})
    return grid, np.concatenate(elements), np.concatenate(labels)


def _supported(grid: Grid) -> Grid:
    """The same cells in a kind that a Grid may have."""
    if grid.kind == "quad8":
        centres = len(grid.points) + np.arange(len(grid.cells))
        points = np.vstack([grid.points, np.zeros((len(centres), 2))])
        return centred(Grid("quad9", points, np.column_stack([grid.cells, centres]), {}, {}))
    if grid.kind in ("hexahedron20", "hexahedron27"):
        _refuse_curved_hexahedra(grid)
        return replace(grid, kind="hexahedron", cells=grid.cells[:, :8])
    if grid.kind == "line3":
        return replace(grid, kind="line", cells=grid.cells[:, :2])
    return grid


def _refuse_curved_hexahedra(grid: Grid) -> None:
    size = np.ptp(grid.points[grid.cells[:, :8]], axis=1).max(axis=1)
    for nodes, around in zip(grid.cells.T[8:], shape_of(grid.kind).between, strict=False):
        straight = grid.points[grid.cells[:, around]].mean(axis=1)
        # Loose enough for coordinates of six digits.
        if (np.abs(grid.points[nodes] - straight).max(axis=1) > 1e-3 * size).any():
            raise InputError(
                "curved second-order hexahedra are not supported: "
                "use second-order tetrahedra, or first-order hexahedra"
            )


def _check(grid: Grid, labels: Indices) -> None:
    overlap = {"inverted or misplaced (it overlaps a neighbour)": overlapping(grid)}
    for flaw, affected in (flaws(grid) | overlap).items():
        if affected.any():
            cell, count = int(affected.argmax()), len(np.unique(labels[affected]))
            others = f"; {count} elements are affected" if count > 1 else ""
            raise InputError(f"element {labels[cell]} at {place(grid, cell)} is {flaw}{others}")


def _count_pieces(grid: Grid) -> int:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = np.repeat(grid.cells[:, 0], grid.cells.shape[1]), grid.cells.ravel()
    links = coo_array((np.ones(grid.cells.size, dtype=bool), ends), shape=(len(grid.points),) * 2)
    return int(connected_components(links, directed=False)[0])
