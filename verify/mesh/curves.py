"""New nodes between the corners of cells, placed on the true boundary where that is known."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from verify.arrays import Array
from verify.errors import InputError, unknown
from verify.mesh.grid import Grid
from verify.mesh.mapping import flaws, place
from verify.mesh.topology import boundary_nodes, distinct, shape_of

Curve = Callable[[Array], Array]  # moves points (a row each) onto a true boundary
Curves = Mapping[str, Curve]


def snapped(grid: Grid, curves: Curves) -> Grid:
    """The grid with every node of each curved boundary moved onto its curve."""
    points = grid.points.astype(float)
    for name, onto_curve in curves.items():
        if name not in grid.boundaries:
            raise unknown("boundary", name, grid.boundaries)
        nodes = np.unique(boundary_nodes(grid, name))
        moved = np.asarray(onto_curve(points[nodes]))
        if moved.shape != points[nodes].shape or not np.isfinite(moved).all():
            raise InputError(
                f"the curve of boundary '{name}' must return one finite point for each point given"
            )
        points[nodes] = moved
    return replace(grid, points=points)


def with_all_nodes(grid: Grid, curves: Curves) -> Grid:
    """A first-order grid with a node amid each edge, quadrilateral and hexahedron.

    The result may be of kind line3 or hexahedron27, which serve only on the way to a finer grid.
    """
    grid = snapped(grid, curves)
    between = shape_of(grid.kind).between
    points, cells = grid.points, grid.cells
    for size in sorted({len(around) for around in between}):
        around = grid.cells[:, [corners for corners in between if len(corners) == size]]
        around = around.reshape(-1, size)
        first, which = distinct(around)
        cells = np.hstack([cells, len(points) + which.reshape(len(cells), -1)])
        points = np.vstack([points, points[around[first]].mean(axis=1)])
    full = replace(grid, kind=f"{grid.kind}{cells.shape[1]}", points=points, cells=cells)
    if not curves:
        return full
    # Centres follow the edges that have moved; those of boundary faces then go back on the curve.
    return snapped(centred(snapped(full, curves)), curves)


def centred(grid: Grid) -> Grid:
    """The grid with the centres of quadrilaterals and hexahedra blended from their edges."""
    shape = shape_of(grid.kind)
    points = grid.points.copy()
    for around in shape.between:
        if len(around) > 2:
            edges = [edge for edge in shape.between if len(edge) == 2 and set(edge) < set(around)]
            corners = points[grid.cells[:, around]].mean(axis=1)
            middles = points[grid.cells[:, [shape.node(*edge) for edge in edges]]].mean(axis=1)
            # Transfinite interpolation adds up the bulge of the edges in each direction.
            directions = np.log2(len(around))
            points[grid.cells[:, shape.node(*around)]] = corners + directions * (middles - corners)
    return replace(grid, points=points)


def refuse_folds(grid: Grid, curves: Curves) -> None:
    """Raise if moving nodes onto the curves has spoilt a cell of an oriented grid."""
    if not curves:
        return
    moved = np.zeros(len(grid.points), dtype=bool)
    for name in curves:
        moved[grid.boundaries[name]] = True
    nearby = replace(grid, cells=grid.cells[moved[grid.corners].any(axis=1)])
    spoilt = np.flatnonzero(np.any(list(flaws(nearby).values()), axis=0))
    if spoilt.size:
        names = ", ".join(f"'{name}'" for name in curves)
        raise InputError(
            f"moving nodes onto the true boundary ({names}) inverts the cell at "
            f"{place(nearby, spoilt[0])}: the mesh is too coarse there, or is of another body"
        )
