"""Solves on a lattice by fast diagonalisation: in the eigenvectors of each axis, the system parts.

That is exact for Q elements in one material with even conditions on its faces. For other elements
and for mild variations it is close, however stretched the cells, and serves as a preconditioner.
"""

import copy
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import scipy

from verify.arrays import Array, Indices
from verify.fem.lattice import Lattice, shape_functions
from verify.fem.linear import Solve, inverse
from verify.fem.sites import Surface
from verify.fem.space import Space
from verify.workers.threads import in_threads

LONGEST = 2_100  # dofs along an axis, whose eigenvectors fill a square matrix
MOST_CONTRAST = 30  # between the properties, and their best product of a factor for each axis
THREADED = 100_000  # values, from which on a product is worth sharing between two threads
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Properties:
    """Means over each box of a lattice. They are 0 in a hole."""

    k: Array  # along each axis
    capacity: Array
    films: list[tuple[Surface, Array]]  # with h at each quadrature point


def separated(space: Space, free: Indices, properties: Properties) -> "Separable | Swept | None":
    """None unless the free dofs fill a box, and the properties nearly part into factors."""
    lattice = space.lattice
    assert lattice and space.places is not None
    k = properties.k
    if max(lattice.shape) > LONGEST or not np.all(k > 0):
        return None
    is_free = np.zeros(lattice.shape, dtype=bool)
    is_free.flat[space.places[free]] = True
    axes = range(len(k))
    kept = [is_free.any(axis=_others(axis, len(k))) for axis in axes]
    if np.prod([np.count_nonzero(along) for along in kept]) != len(free):
        return None
    logs = np.log(k).mean(axis=0)
    factors = [np.exp(logs.mean(axis=_others(axis, len(k))) - logs.mean()) for axis in axes]
    product = reduce(np.multiply.outer, factors)
    shares = [each / product for each in (*k, properties.capacity)]
    if any(share.max() > MOST_CONTRAST * share.min() for share in shares):
        return None
    means = [float(np.sqrt(share.max() * share.min())) for share in shares]
    lines = [_line(space, lattice, axis, factors[axis]) for axis in axes]
    sizes = np.array([mass.sum() for _, mass in lines])
    pencils = []
    for axis, (stiffness, mass) in enumerate(lines):
        films = np.zeros(lattice.shape[axis])
        films[[0, -1]] = _film_conductances(properties, axis) * sizes[axis] / sizes.prod()
        stiffness = means[axis] * stiffness + scipy.sparse.diags_array(films)
        pencils.append([each[kept[axis]][:, kept[axis]] for each in (stiffness, mass)])
    dof_at = np.empty(is_free.size, dtype=np.intp)
    dof_at[space.places[free]] = np.arange(len(free))
    order = dof_at[is_free.ravel()]
    if len(k) == 2 and space.mesh.affine and not properties.capacity.any():
        return Swept(_modes(*pencils[0]), pencils[1], order)
    return Separable([_modes(*pencil) for pencil in pencils], means[-1], order)


class Separable:
    def __init__(self, modes: list[tuple[Array, Array]], capacity: float, order: Any) -> None:
        self.values = reduce(np.add.outer, [values for values, _ in modes]).ravel()
        self.vectors = [vectors for _, vectors in modes]
        self.capacity, self.order = capacity, order
        self.back = inverse(order)

    def solver(self, shift: complex, precision: Any = np.float64) -> Solve:
        """For shift × capacity + conduction. Single precision is twice as quick."""
        twin = copy.copy(self)
        twin.vectors = [each.astype(precision, copy=False) for each in self.vectors]
        gains = 1 / (self.values + shift * self.capacity)
        if not np.iscomplexobj(gains):
            gains = gains.astype(precision, copy=False)
        return lambda rhs: twin.from_modes(twin.into_modes(rhs) * gains)

    def into_modes(self, load: Any) -> Any:
        return _transformed(load.take(self.order), self.vectors)

    def from_modes(self, amplitudes: Any) -> Any:
        found = _transformed(amplitudes, [each.T for each in self.vectors]).take(self.back)
        return found.astype(np.result_type(found, float), copy=False)


class Swept:
    """For steady triangles. Each mode of the first axis leaves a tridiagonal system along the
    second, which is solved far sooner than that axis is transformed."""

    def __init__(self, modes: tuple[Array, Array], second: list[Any], order: Any) -> None:
        (values, self.vectors), (stiffness, mass) = modes, second
        diagonal = stiffness.diagonal() + np.outer(values, mass.diagonal())
        beside = np.tile(np.append(stiffness.diagonal(1), 0), len(values))[:-1]
        self.factors = scipy.linalg.lapack.dpttrf(diagonal.ravel(), beside)[:2]
        self.order, self.back = order, inverse(order)

    def solver(self, shift: complex, precision: Any = np.float64) -> Solve:
        assert not shift
        vectors = self.vectors.astype(precision, copy=False)

        def solve(rhs: Array) -> Array:
            load = rhs.take(self.order).astype(precision, copy=False).reshape(len(vectors), -1)
            modes = _product(vectors.T, load).astype(float, copy=False).ravel()
            modes = scipy.linalg.lapack.dpttrs(*self.factors, modes, overwrite_b=True)[0]
            found = _product(vectors, modes.astype(precision, copy=False).reshape(load.shape))
            return found.take(self.back).astype(float, copy=False)

        return solve


def _transformed(values: Any, matrices: list[Array]) -> Any:
    """Each product moves the first axis to the end, so after the last they are in order again."""
    if np.iscomplexobj(values):
        return _transformed(values.real, matrices) + 1j * _transformed(values.imag, matrices)
    values = np.ascontiguousarray(values, dtype=matrices[0].dtype)
    for matrix in matrices:
        values = _product(values.reshape(len(matrix), -1).T, matrix)
    return values.ravel()


def _product(rows: Array, matrix: Array) -> Array:
    if rows.size < THREADED:
        return rows @ matrix
    product, middle = np.empty((len(rows), matrix.shape[1]), dtype=rows.dtype), len(rows) // 2
    halves = [slice(None, middle), slice(middle, None)]
    list(in_threads(lambda half: np.matmul(rows[half], matrix, out=product[half]), halves))
    return product


def _others(axis: int, dimension: int) -> tuple[int, ...]:
    return tuple(other for other in range(dimension) if other != axis)


def _line(space: Space, lattice: Lattice, axis: int, factor: Array) -> tuple[Any, Any]:
    """The 1-D stiffness and mass. Simplices are most like linear elements between all their dofs."""
    is_simplex = space.mesh.affine
    degree = 1 if is_simplex else space.degree
    ends = lattice.nodes(axis)[::degree]
    lengths, s = np.diff(ends), (1 + _NODES) / 2
    weights = np.repeat(factor, space.degree // degree)[:, None] * _WEIGHTS / 2
    if axis == 0:  # the geometry's weight depends on this coordinate at most
        weights = weights * space.geometry.weight((ends[:-1, None] + lengths[:, None] * s)[None])
    values, slopes = shape_functions(degree, s)
    stiffness = np.einsum("cq,iq,jq->cij", weights / lengths[:, None], slopes, slopes)
    mass = np.einsum("cq,iq,jq->cij", weights * lengths[:, None], values, values)
    dofs = degree * np.arange(len(lengths))[:, None] + np.arange(degree + 1)
    where = np.repeat(dofs, degree + 1, axis=1).ravel(), np.tile(dofs, degree + 1).ravel()
    stiffness, mass = (scipy.sparse.csr_array((each.ravel(), where)) for each in (stiffness, mass))
    return stiffness, scipy.sparse.diags_array(mass.sum(axis=1)).tocsr() if is_simplex else mass


def _film_conductances(properties: Properties, axis: int) -> Array:
    """∫ h dA over the low and the high face."""
    totals = np.zeros(2)
    for surface, h in properties.films:
        facing = np.round(surface.normals[axis])
        totals += [(np.maximum(h, 0) * surface.areas)[facing == end].sum() for end in (-1, 1)]
    return totals


def _modes(stiffness: Any, mass: Any) -> tuple[Array, Array]:
    """Eigenvalues, and eigenvectors that are orthonormal under the mass."""
    scale = mass.diagonal() ** -0.5
    if mass.nnz == len(scale):
        beside = stiffness.diagonal(1) * scale[1:] * scale[:-1]
        values, vectors = scipy.linalg.eigh_tridiagonal(stiffness.diagonal() * scale**2, beside)
    else:
        scaled = (each.toarray() * np.outer(scale, scale) for each in (stiffness, mass))
        values, vectors = scipy.linalg.eigh(*scaled)
    return np.abs(values), np.ascontiguousarray(scale[:, None] * vectors)
