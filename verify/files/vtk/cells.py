"""VTK's cell types as meshio's kinds."""

from collections.abc import Mapping

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.dataset import Block, Mask, Numbers
from verify.files.source import check_count, whole_numbers

# (VTK type, number of points): kind
KINDS = {
    (1, 1): "vertex",
    (3, 2): "line",
    (5, 3): "triangle",
    (7, 3): "triangle",
    (7, 4): "quad",
    (8, 4): "quad",
    (9, 4): "quad",
    (10, 4): "tetra",
    (11, 8): "hexahedron",
    (12, 8): "hexahedron",
    (13, 6): "wedge",
    (14, 5): "pyramid",
    (21, 3): "line3",
    (22, 6): "triangle6",
    (23, 8): "quad8",
    (24, 10): "tetra10",
    (25, 20): "hexahedron20",
    (26, 15): "wedge15",
    (27, 13): "pyramid13",
    (28, 9): "quad9",
    (29, 27): "hexahedron27",
    (32, 18): "wedge18",
    (34, 7): "triangle7",
    (35, 4): "line4",
    (68, 2): "line",
    (68, 3): "line3",
    (69, 3): "triangle",
    (69, 6): "triangle6",
    (70, 4): "quad",
    (70, 9): "quad9",
    (71, 4): "tetra",
    (71, 10): "tetra10",
    (72, 8): "hexahedron",
    (72, 27): "hexahedron27",
    (73, 6): "wedge",
}
# VTK type: (kind, the fewest points), for those that take any number.
OPEN_KINDS = {
    2: ("vertex", 1),
    7: ("polygon", 5),
    68: ("VTK_LAGRANGE_CURVE", 4),
    69: ("VTK_LAGRANGE_TRIANGLE", 7),
    70: ("VTK_LAGRANGE_QUADRILATERAL", 6),
    71: ("VTK_LAGRANGE_TETRAHEDRON", 15),
    72: ("VTK_LAGRANGE_HEXAHEDRON", 12),
    73: ("VTK_LAGRANGE_WEDGE", 9),
}
# Polylines and triangle strips: (the kind of their parts, and the points of each)
CHAINS = {4: ("line", 2), 6: ("triangle", 3)}
PIXEL, VOXEL, WEDGE, POLYHEDRON, LAGRANGE_HEXAHEDRON = 8, 11, 13, 42, 72
NODE_ORDER = {PIXEL: [0, 1, 3, 2], VOXEL: [0, 1, 3, 2, 4, 5, 7, 6], WEDGE: [0, 2, 1, 3, 5, 4]}


def vtk_blocks(
    connectivity: Numbers, ends: Numbers, types: Numbers, *, before_vtk9: bool = False
) -> list[Block]:
    """Sort VTK's flat list of cells into blocks. Each cell's points stop at its entry in `ends`."""
    connectivity, ends, types = (
        whole_numbers(array, "the list of cells") for array in (connectivity, ends, types)
    )
    check_count(len(types), len(ends), "the list of cell types")
    check_count(len(connectivity), int(ends[-1]) if len(ends) else 0, "the connectivity")
    sizes = np.diff(ends, prepend=0)
    if np.any(sizes < 1):
        raise InputError("the list of cells is damaged: a cell has no points")
    blocks = []
    for vtk_type in np.unique(types).tolist():
        if vtk_type in CHAINS:
            blocks.append(_links(connectivity, ends, types == vtk_type, *CHAINS[vtk_type]))
            continue
        for size in np.unique(sizes[types == vtk_type]).tolist():
            kind = _kind(vtk_type, size)
            rows = np.flatnonzero((types == vtk_type) & (sizes == size))
            order = _node_order(vtk_type, size, before_vtk9)
            blocks.append(Block(kind, connectivity[(ends[rows] - size)[:, None] + order], rows))
    return blocks


def _links(connectivity: Indices, ends: Indices, chosen: Mask, kind: str, size: int) -> Block:
    """A cell for each run of so many points along the chosen chains."""
    sizes = np.diff(ends, prepend=0)
    if np.any(sizes[chosen] < size):
        raise InputError(f"a chain of {kind}s has fewer than {size} points")
    rows = np.repeat(np.arange(len(ends)), sizes)
    starts = np.flatnonzero(chosen[rows] & (np.arange(len(rows)) + size <= ends[rows]))
    return Block(kind, connectivity[starts[:, None] + np.arange(size)], rows[starts])


def polydata_blocks(lists: Mapping[int, tuple[Numbers, Numbers]]) -> list[Block]:
    """From the connectivity and the ends of each type of cell, in the order of their cell data."""
    blocks, before = [], 0
    for vtk_type, (connectivity, ends) in lists.items():
        new = vtk_blocks(connectivity, ends, np.full(len(ends), vtk_type))
        blocks += [Block(block.kind, block.cells, before + block.rows) for block in new]
        before += len(ends)
    return blocks


def _kind(vtk_type: int, size: int) -> str:
    if (vtk_type, size) in KINDS:
        return KINDS[vtk_type, size]
    if vtk_type in OPEN_KINDS and size >= OPEN_KINDS[vtk_type][1]:
        return OPEN_KINDS[vtk_type][0]
    if vtk_type == POLYHEDRON:
        raise InputError("general polyhedra are not supported; export the cell centres as a table")
    raise InputError(f"cells of VTK type {vtk_type} with {size} points are not supported")


def _node_order(vtk_type: int, size: int, before_vtk9: bool) -> Indices:
    order = np.array(NODE_ORDER.get(vtk_type, range(size)))
    inner = round(size ** (1 / 3)) - 2  # nodes inside an edge
    if vtk_type == LAGRANGE_HEXAHEDRON and before_vtk9 and size == (inner + 2) ** 3:
        # VTK 9 exchanged the last two of the twelve edges.
        last_two = slice(8 + 10 * inner, 8 + 12 * inner)
        order[last_two] = np.roll(order[last_two], inner)
    return order
