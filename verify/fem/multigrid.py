"""Krylov solves for large steady problems, preconditioned by multigrid.

Gauss–Seidel smooths the quadratic field, the linear field on the same mesh is the first coarse
level, and PyAMG coarsens that further.
"""

from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array, Indices
from verify.fem.elements import element_type, tabulate
from verify.fem.linear import Solve, factorise
from verify.fem.space import Space

# From this many unknowns on, by dimension, multigrid is quicker than a factorisation.
LARGE = {1: np.inf, 2: 12_000, 3: 2_000}
FIRST_TOLERANCE = 1e-8  # Newton's method then solves again for what is left,
FINAL_TOLERANCE = 1e-13  # until this share of the first residual remains
MOST_ITERATIONS = {2: 80, 3: 1000}  # before a factorisation, which in 3-D takes gigabytes
MOST_STRETCH = 30  # on longer cells than this, smoothing point by point fails


def steady_solver(matrix: Any, space: Space, free: Indices, *, symmetric: bool) -> Solve:
    """The quicker way to solve with a matrix on the free dofs of a space."""
    dimension = space.grid.dimension
    size = LARGE[dimension] * (1 if space.degree == 2 or dimension == 3 else 4)
    if len(free) < size or (space.degree == 2 and dimension == 2 and space.stretch > MOST_STRETCH):
        return factorise(matrix)
    return Multigrid(matrix, space, free, symmetric=symmetric)


class Multigrid:
    def __init__(self, matrix: Any, space: Space, free: Indices, *, symmetric: bool) -> None:
        import pyamg

        self.matrix, self.symmetric = _for_pyamg(matrix), symmetric
        self.spread = _linear_to_quadratic(space, free) if space.degree == 2 else None
        coarse = self.matrix
        if self.spread is not None:
            self.gather = self.spread.T.tocsr()
            coarse = _for_pyamg(self.gather @ self.matrix @ self.spread)
            # Round-off where exact zeros belong would double the work of every coarser level.
            scale = np.repeat(coarse.diagonal(), np.diff(coarse.indptr))
            coarse.data[np.abs(coarse.data) < 1e-12 * np.abs(scale)] = 0
            coarse.eliminate_zeros()
        self.levels = pyamg.ruge_stuben_solver(
            coarse,
            strength=("classical", {"theta": 0.25, "norm": "min"}),
            presmoother=("gauss_seidel", {"sweep": "forward"}),
            postsmoother=("gauss_seidel", {"sweep": "backward"}),
            max_coarse=500,
            coarse_solver="splu",
        ).aspreconditioner()
        self.largest, self.most_iterations = 0.0, MOST_ITERATIONS[space.grid.dimension]
        self.fallback: Solve | None = None

    def __call__(self, rhs: Array) -> Array:
        size = float(np.linalg.norm(rhs))
        if self.fallback or not 0 < size < np.inf:
            return self.fallback(rhs) if self.fallback else 0 * rhs
        self.largest = max(self.largest, size)
        tolerance = np.clip(FINAL_TOLERANCE * self.largest / size, FIRST_TOLERANCE, 1e-2)
        method = scipy.sparse.linalg.cg if self.symmetric else scipy.sparse.linalg.bicgstab
        cycle = scipy.sparse.linalg.LinearOperator(self.matrix.shape, self._cycle, dtype=float)
        found, failed = method(
            self.matrix, rhs / size, rtol=tolerance, maxiter=self.most_iterations, M=cycle
        )
        if failed:
            self.fallback = factorise(self.matrix)
            return self(rhs)
        return np.asarray(size * found)

    def _cycle(self, rhs: Array) -> Array:
        from pyamg.relaxation.relaxation import gauss_seidel

        if self.spread is None:
            return np.asarray(self.levels @ rhs)
        x = np.zeros_like(rhs)
        gauss_seidel(self.matrix, x, rhs, sweep="forward")
        x += self.spread @ (self.levels @ (self.gather @ (rhs - self.matrix @ x)))
        gauss_seidel(self.matrix, x, rhs, sweep="backward")
        return x


def _linear_to_quadratic(space: Space, free: Indices) -> Any:
    """Interpolation between the free dofs. scikit-fem numbers the corners' dofs first."""
    weights, _ = tabulate(element_type(space.grid.kind, 1)(), space.element.doflocs.T)
    dofs, corner_count = space.dofs.element_dofs, len(weights)
    owner = np.empty(space.size, dtype=np.intp)
    owner[dofs.ravel()] = np.arange(dofs.size)
    local, cell = np.divmod(owner[free], dofs.shape[1])
    rows, corners = weights.T[local].nonzero()
    entries = (weights[corners, local[rows]], (rows, dofs[corners, cell[rows]]))
    whole = scipy.sparse.csr_array(entries, (len(free), space.size))
    return _for_pyamg(whole[:, free[free <= dofs[:corner_count].max()]])


def _for_pyamg(matrix: Any) -> Any:
    """PyAMG's compiled kernels take 32-bit indices only."""
    matrix = scipy.sparse.csr_array(matrix)
    matrix.indices, matrix.indptr = (
        a.astype(np.int32, copy=False) for a in (matrix.indices, matrix.indptr)
    )
    return matrix
