"""Uniform refinement: every edge is halved."""

from dataclasses import replace

import numpy as np

from verify.arrays import Indices
from verify.mesh.curves import Curves, refuse_folds, snapped, with_all_nodes
from verify.mesh.grid import Grid
from verify.mesh.mapping import oriented, reference_nodes, shape_functions
from verify.mesh.topology import (
    SHAPES,
    Table,
    boundary_nodes,
    first_order,
    inherited_regions,
    shape_of,
)


def _boxes(kind: str) -> Table:
    """A line, quadrilateral or hexahedron shrunk to half its size towards each corner in turn."""
    corners = np.array(SHAPES[kind].corners)
    nodes = reference_nodes(f"{kind}{3 ** corners.shape[1]}").tolist()
    return [tuple(nodes.index(x) for x in ((corners + to) / 2).tolist()) for to in corners]


# The corners of each child, as nodes of the second-order parent, whose orientation they keep.
_CHILDREN: dict[str, Table] = {
    "vertex": [(0,)],
    "triangle": [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
    "tetra": [
        *[(0, 4, 6, 7), (4, 1, 5, 8), (6, 5, 2, 9), (7, 8, 9, 3)],
        *[(4, 9, 5, 6), (4, 9, 6, 7), (4, 9, 7, 8), (4, 9, 8, 5)],
    ],
    **{kind: _boxes(kind) for kind in ("line", "quad", "hexahedron")},
}


def refine(grid: Grid, curves: Curves) -> Grid:
    """The grid with cells half as long, of the same kind, and with the same names.

    The nodes of each boundary in `curves` move onto it. Elsewhere a second-order grid keeps its
    own parabolic geometry.
    """
    if curves:
        grid = oriented(grid)
    if grid.kind == first_order(grid.kind):
        fine = _children(_turned(with_all_nodes(grid, curves)))
    else:
        parents = _turned(snapped(grid, curves))
        fine = snapped(_bent_like(parents, _children(parents)), curves)
    refuse_folds(fine, curves)
    return fine


def following_curves(grid: Grid, curves: Curves, cells: int) -> Grid:
    """A curved grid, refined until it has so many cells. A straight one stays as it is."""
    is_curved = curves or grid.kind != first_order(grid.kind)
    while is_curved and len(grid.cells) < cells:
        grid = refine(grid, curves)
    return grid


def _turned(grid: Grid) -> Grid:
    """Renumber tetrahedra to be cut along their shortest diagonal, lest slivers grow thinner."""
    if grid.kind != "tetra10":
        return grid
    orders = [(0, 1, 2, 3), (1, 2, 0, 3), (2, 0, 1, 3)]
    turns = np.array([SHAPES["tetra"].nodes(order, "tetra") for order in orders])
    diagonals = grid.points[grid.cells[:, turns[:, 4]]] - grid.points[grid.cells[:, turns[:, 9]]]
    shortest = (diagonals**2).sum(axis=2).argmin(axis=1)
    return replace(grid, cells=np.take_along_axis(grid.cells, turns[shortest], axis=1))


def _children(parents: Grid) -> Grid:
    """The first-order grid on all the nodes of a second-order one."""
    kind = first_order(parents.kind)
    facet_kind = shape_of(kind).facet_kind
    return Grid(
        kind,
        parents.points,
        _divided(parents.cells, kind),
        inherited_regions(parents, len(_CHILDREN[kind])),
        {name: _divided(boundary_nodes(parents, name), facet_kind) for name in parents.boundaries},
    )


def _divided(cells: Indices, kind: str) -> Indices:
    return cells[:, _CHILDREN[kind]].reshape(-1, len(SHAPES[kind].corners))


def _bent_like(parents: Grid, children: Grid) -> Grid:
    """The children at second order, with their new nodes where the parents' own map puts them."""
    fine = with_all_nodes(children, {})
    nodes, table = reference_nodes(parents.kind), _CHILDREN[children.kind]
    amid = nodes[len(table[0]) :]
    parent_points = parents.points[parents.cells]
    for child, corners in enumerate(table):
        in_parent = shape_functions(children.kind, amid) @ nodes[list(corners)]
        new_nodes = fine.cells[child :: len(table), len(corners) :]
        fine.points[new_nodes] = shape_functions(parents.kind, in_parent) @ parent_points
    return fine
