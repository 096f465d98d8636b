"""Preconditioned iterations for a large system."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse.linalg

from verify.fem.linear import Solve

FIRST_TOLERANCE = 1e-8  # Newton's method then solves again for what is left,
FINAL_TOLERANCE = 1e-13  # until this share of the largest residual remains
NONLINEAR_TOLERANCE = 1e-4  # since the next Jacobian differs anyway


class Krylov:
    """If it has not converged after the `most` iterations, the `fallback` takes over for good."""

    def __init__(
        self,
        product: Solve,
        preconditioner: Solve,
        fallback: Callable[[], Solve],
        *,
        most: int,
        largest: float,
        symmetric: bool,
        linear: bool,
    ) -> None:
        self.product, self.preconditioner, self.fallback = product, preconditioner, fallback
        self.method = scipy.sparse.linalg.cg if symmetric else scipy.sparse.linalg.bicgstab
        self.most, self.tightest = most, FIRST_TOLERANCE if linear else NONLINEAR_TOLERANCE
        self.largest = largest
        self.instead: Solve | None = None

    def __call__(self, rhs: Any) -> Any:
        if self.instead:
            return self.instead(rhs)
        size = float(np.linalg.norm(rhs))
        if not 0 < size < np.inf:
            return 0 * rhs
        self.largest = max(self.largest, size)
        tolerance = np.clip(FINAL_TOLERANCE * self.largest / size, self.tightest, 1e-2)
        matrix, cycle = (
            scipy.sparse.linalg.LinearOperator((len(rhs),) * 2, each, dtype=rhs.dtype)
            for each in (self.product, self.preconditioner)
        )
        found, failed = self.method(matrix, rhs / size, rtol=tolerance, maxiter=self.most, M=cycle)
        if failed:
            self.instead = self.fallback()
            return self(rhs)
        return size * found
