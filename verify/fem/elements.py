"""scikit-fem's meshes and elements for each kind of cell."""

from functools import cache
from typing import Any

import numpy as np
import skfem

from verify.arrays import Array, Indices
from verify.mesh.grid import Grid
from verify.mesh.lattice import BOX_CORNERS
from verify.mesh.rows import row_keys

MOST_GAPS = 16

_LINES = (skfem.ElementLineP1, skfem.ElementLineP2)
_TRIANGLES = (skfem.ElementTriP1, skfem.ElementTriP2)
_QUADS = (skfem.ElementQuad1, skfem.ElementQuad2)
_TETRAHEDRA = (skfem.ElementTetP1, skfem.ElementTetP2)
_KINDS = {
    "line": (skfem.MeshLine1, _LINES),
    "triangle": (skfem.MeshTri1, _TRIANGLES),
    "triangle6": (skfem.MeshTri2, _TRIANGLES),
    "quad": (skfem.MeshQuad1, _QUADS),
    "quad9": (skfem.MeshQuad2, _QUADS),
    "tetra": (skfem.MeshTet1, _TETRAHEDRA),
    "tetra10": (skfem.MeshTet2, _TETRAHEDRA),
    "hexahedron": (skfem.MeshHex1, (skfem.ElementHex1, skfem.ElementHex2)),
}


def element_type(kind: str, degree: int) -> Any:
    return _KINDS[kind][1][degree - 1]


def connectivity(grid: Grid) -> Indices:
    """The grid's cells in scikit-fem's layout and node order: a column for each."""
    if grid.kind != "hexahedron":
        return grid.cells.T
    corners = skfem.ElementHex1.doflocs.astype(int).tolist()
    return grid.cells.T[[BOX_CORNERS[3].index(tuple(corner)) for corner in corners]]


def build_mesh(kind: str, points: Array, cells: Indices) -> Any:
    contiguous = np.ascontiguousarray
    return _mesh_type(kind)(contiguous(points.T), contiguous(cells), sort_t=False)


@cache
def _mesh_type(kind: str) -> Any:
    base = _KINDS[kind][0]
    return type(base.__name__, (base,), {"build_entities": staticmethod(_numbered_entities)})


def _numbered_entities(t: Indices, local: Any, sort: bool = True) -> tuple[Any, Any]:
    """Edges or faces, numbered as scikit-fem does, but by sorting integers instead of rows."""
    if local is None:
        return None, None
    if sort and len(local[0]) == 2 and (edges := _edges_of_a_lattice(t, local)):
        return edges
    entities = np.hstack([t[corners] for corners in local])
    keys, numbers = np.unique(row_keys(entities.T), return_inverse=True)
    first = np.empty(len(keys), dtype=np.intp)
    first[numbers[::-1]] = np.arange(len(numbers))[::-1]  # np.unique's own takes a slower sort
    chosen = entities.take(first, axis=1)
    if sort and len(chosen) == 2:
        chosen = np.array([np.minimum(*chosen), np.maximum(*chosen)])
    elif sort:
        chosen.sort(axis=0)
    return chosen, numbers.astype(np.int32).reshape(len(local), -1)


def _edges_of_a_lattice(t: Indices, local: Any) -> tuple[Any, Any] | None:
    """Where the numbers of an edge's ends differ by one of a few gaps, counting replaces sorting."""
    first, second = t[np.transpose(local)]
    low, gap = np.minimum(first, second), np.abs(first - second)
    gaps = np.flatnonzero(np.bincount(gap.ravel()))
    if len(gaps) > MOST_GAPS:
        return None
    keys = np.searchsorted(gaps, np.arange(gaps[-1] + 1)).take(gap)
    keys += len(gaps) * low
    is_edge = np.zeros(keys.max() + 1, dtype=bool)
    is_edge[keys] = True
    starts, kinds = np.divmod(np.flatnonzero(is_edge), len(gaps))
    ends = np.array([starts, starts + gaps[kinds]], dtype=t.dtype)
    return ends, (is_edge.cumsum(dtype=np.int32) - 1).take(keys)


def tabulate(element: Any, reference: Array) -> tuple[Array, Array]:
    """Shape functions (function, point) and their slopes (axis, function, point)."""
    pairs = [element.lbasis(reference, i) for i in range(len(element.doflocs))]
    return np.array([value for value, _ in pairs]), np.stack([slope for _, slope in pairs], axis=1)


@cache
def quadrature(element: Any, order: int) -> tuple[Array, Array]:
    """Points and positive weights on the reference cell, exact for polynomials of that order."""
    if element.refdom is not skfem.refdom.RefTet:
        return skfem.quadrature.get_quadrature(element.refdom, order)
    # Most of scikit-fem's rules for tetrahedra have negative weights, which can spoil a norm, or
    # points on the faces. The one that it lists as of order 7 has neither, and is exact to order 6.
    if order <= 6:
        return skfem.quadrature.get_quadrature(element.refdom, 7)
    (a, b, c), weights = skfem.quadrature.get_quadrature(skfem.refdom.RefHex, order + 2)
    points = np.array([a, b * (1 - a), c * (1 - a) * (1 - b)])
    return points, weights * (1 - a) ** 2 * (1 - b)


@cache
def tables(element: Any, order: int) -> tuple[Array, Array]:
    """`tabulate` at the points of `quadrature`."""
    return tabulate(element(), quadrature(element, order)[0])


def invert(jacobian: Array) -> tuple[Array, Array]:
    """Inverses and determinants of small matrices that fill the first two axes."""
    J = jacobian
    if len(J) == 1:
        adjugate = np.ones_like(J)
    elif len(J) == 2:
        adjugate = np.array([[J[1, 1], -J[0, 1]], [-J[1, 0], J[0, 0]]])
    else:
        adjugate = np.array([np.cross(J[:, i - 2], J[:, i - 1], axis=0) for i in range(3)])
    determinant = (adjugate[0] * J[:, 0]).sum(axis=0)
    return adjugate / determinant, determinant
