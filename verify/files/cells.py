"""The shape of each kind of cell, and its size and centroid."""

from itertools import product

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.files.snapshot import Mesh
from verify.mesh.lattice import BOX_CORNERS
from verify.mesh.topology import SHAPES, first_order

# Results may have kinds of cell that no mesh of ours has. A polygon has any number of corners.
DIMENSIONS = {name: s.dimension for name, s in SHAPES.items()}
DIMENSIONS |= {"polygon": 2, "pyramid": 3, "wedge": 3}
CORNERS = {name: len(s.corners) for name, s in SHAPES.items()} | {"pyramid": 5, "wedge": 6}
LAGRANGE = {"curve": "line", "quadrilateral": "quad", "tetrahedron": "tetra"}
# Every other solid is a hexahedron with some of its corners drawn together.
AS_HEXAHEDRON = {
    "pyramid": [0, 1, 2, 3, 4, 4, 4, 4],
    "wedge": [0, 1, 2, 2, 3, 4, 5, 5],
    "hexahedron": [0, 1, 2, 3, 4, 5, 6, 7],
}
CUBE = 2 * np.array(BOX_CORNERS[3]) - 1
CHUNK = 20_000  # cells at a time, to bound the working memory


def shape(kind: str) -> str:
    """The straight-sided cell on the corners of this kind: a triangle6 has the shape triangle."""
    name = first_order(kind.removeprefix("VTK_LAGRANGE_").lower())
    return LAGRANGE.get(name, name)


def dimension(kind: str) -> int:
    return DIMENSIONS[shape(kind)]


def unsupported(kind: str) -> InputError:
    return InputError(
        f"elements of type {kind} are not supported: use lines, triangles, quadrilaterals, "
        "tetrahedra or hexahedra, of first or second order"
    )


def sizes_and_centroids(mesh: Mesh) -> tuple[Array, Array]:
    """The length, area or volume of each cell, and its centroid. Edges count as straight."""
    columns = mesh.points.shape[1]
    points = np.pad(mesh.points, [(0, 0), (0, 3 - columns)])
    sizes, centroids = [], []
    for kind, cells in mesh.cells.items():
        for start in range(0, len(cells), CHUNK):
            corners = points[cells[start : start + CHUNK, : CORNERS.get(shape(kind))]]
            # From a corner of its own, so that a small cell far from the origin keeps its digits.
            size, moment = _size_and_moment(shape(kind), corners - corners[:, :1])
            if not size.all():
                raise InputError(f"a {kind} cell at {corners[size == 0][0, 0]} has no extent")
            sizes.append(np.abs(size))
            centroids.append(corners[:, 0] + moment / size[:, None])
    return np.concatenate(sizes), np.concatenate(centroids)[:, :columns]


def _size_and_moment(name: str, corners: Array) -> tuple[Array, Array]:
    """The integrals of 1 and of the position over cells whose first corner is the origin."""
    if DIMENSIONS[name] == 2:
        return _polygon(corners)
    if name in AS_HEXAHEDRON:
        return _hexahedron(corners[:, AS_HEXAHEDRON[name]])
    if name == "line":
        size = np.linalg.norm(corners[:, 1], axis=1)
    else:
        size = _triple_product(corners[:, 1], corners[:, 2], corners[:, 3]) / 6
    return size, size[:, None] * corners.mean(axis=1)


def _polygon(corners: Array) -> tuple[Array, Array]:
    """A fan of triangles. Their areas have signs, so the polygon need not be convex."""
    left, right = corners[:, 1:-1], corners[:, 2:]
    vector_areas = np.cross(left, right) / 2
    normal = vector_areas.sum(axis=1)
    normal /= np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), np.finfo(float).tiny)
    areas = np.einsum("ctx,cx->ct", vector_areas, normal)
    return areas.sum(axis=1), np.einsum("ct,ctx->cx", areas, left + right) / 3


def _hexahedron(corners: Array) -> tuple[Array, Array]:
    """Two Gauss points each way are exact for a trilinear map."""
    volume, moment = np.zeros(len(corners)), np.zeros((len(corners), 3))
    by_corner = corners.transpose(1, 0, 2).reshape(8, -1)
    for gauss_point in product((-(3**-0.5), 3**-0.5), repeat=3):
        factors = (1 + CUBE * gauss_point) / 2
        weights = factors.prod(axis=1)
        slopes = (CUBE / 2 * weights[:, None] / factors).T
        jacobian = _triple_product(*(slopes @ by_corner).reshape(3, -1, 3))
        volume += jacobian
        moment += jacobian[:, None] * (weights @ by_corner).reshape(-1, 3)
    return volume, moment


def _triple_product(a: Array, b: Array, c: Array) -> Array:
    return np.einsum("cx,cx->c", a, np.cross(b, c))
