"""Sparse products and direct solves."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse.linalg

from verify.arrays import Array, Indices
from verify.errors import SolverError
from verify.workers.threads import in_threads

Solve = Callable[[Any], Any]

ENTRIES = 100_000  # of a matrix at a time, which keeps the work in the cache
DENSE = 20_000  # rows times columns
THREADED = 1_000_000  # entries, from which on a product is worth sharing between two threads


class ZeroSum:
    """A matrix whose rows add up to zero, as those of conduction do.

    Rounding leaves them a little off, which at small Biot numbers acts as a false heat source.
    Summed as Σ K[i, j] (u[j] − u[i]), a product has none.
    """

    def __init__(self, matrix: Any) -> None:
        lengths = np.diff(matrix.indptr)
        filled = np.flatnonzero(lengths)
        self.size = len(lengths)
        self.pieces: list[tuple[Any, ...]] = []
        if not matrix.nnz:
            return
        for rows in np.array_split(filled, 1 + matrix.nnz // ENTRIES):
            starts = matrix.indptr[rows]
            entries = slice(starts[0], matrix.indptr[rows[-1] + 1])
            piece = matrix.data[entries], matrix.indices[entries], starts - starts[0]
            self.pieces.append((rows, lengths[rows], *piece))

    def times(self, u: Array) -> Array:
        product = np.zeros(self.size)

        def add(pieces: list[Any]) -> None:
            for rows, lengths, data, columns, starts in pieces:
                flows = u.take(columns)
                flows -= u.take(rows).repeat(lengths)
                flows *= data
                product[rows] = np.add.reduceat(flows, starts)

        if len(self.pieces) * ENTRIES < THREADED:
            add(self.pieces)
        else:
            list(in_threads(add, [self.pieces[::2], self.pieces[1::2]]))
        return product


def times(matrix: Any, vector: Any) -> Any:
    """Of a real matrix in rows. SciPy would copy it for a complex vector."""
    if np.iscomplexobj(vector):
        return in_parts(lambda part: times(matrix, part), vector)
    if matrix.nnz < THREADED:
        return matrix @ vector
    middle = int(np.searchsorted(matrix.indptr, matrix.nnz // 2))

    def of_rows(span: tuple[int, int]) -> Any:
        starts = matrix.indptr[span[0] : span[1] + 1]
        half = scipy.sparse.csr_array((len(starts) - 1, matrix.shape[1]))
        half.data, half.indices, half.indptr = matrix.data, matrix.indices, starts  # no copy
        return half @ vector

    return np.concatenate(list(in_threads(of_rows, [(0, middle), (middle, matrix.shape[0])])))


def for_products(matrix: Any) -> Any:
    """A sparse product has an overhead that a small dense one has not."""
    return matrix.toarray() if matrix.shape[0] * matrix.shape[1] < DENSE else matrix


def in_parts(real_map: Solve, vector: Any) -> Any:
    """A real linear map of a vector that may be complex."""
    if not np.iscomplexobj(vector):
        return real_map(vector)
    return real_map(vector.real.copy()) + 1j * real_map(vector.imag.copy())


def require_finite(matrix: Any) -> None:
    if not np.isfinite(matrix.data).all():
        raise SolverError("the problem's data gives NaN or infinite values")


def factorise(matrix: Any, order: Indices | None = None) -> Solve:
    """LU factors, with the unknowns in that order, or in one that suits a symmetric pattern."""
    if matrix.shape[0] == 0:
        return np.zeros_like
    require_finite(matrix)
    if order is None:
        return _factors(matrix, "MMD_AT_PLUS_A")
    solve, back = _factors(matrix[order].tocsc()[:, order], "NATURAL"), inverse(order)
    return lambda rhs: solve(rhs.take(order)).take(back)


def inverse(order: Indices) -> Indices:
    back = np.empty_like(order)
    back[order] = np.arange(len(order))
    return back


def _factors(matrix: Any, ordering: str) -> Solve:
    try:
        factors = scipy.sparse.linalg.splu(
            matrix.tocsc(),
            permc_spec=ordering,
            diag_pivot_thresh=0.01,
            relax=4,  # small supernodes suit these matrices, and save about a quarter
            panel_size=4,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise SolverError(f"the problem is singular: {error}") from None
    return factors.solve
