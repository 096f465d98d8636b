"""Sparse linear solves."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse.linalg

from verify.errors import SolverError

Solve = Callable[[Any], Any]


def factorise(matrix: Any) -> Solve:
    """LU factors, ordered for a symmetric pattern, which fills in far less than the default."""
    if matrix.shape[0] == 0:
        return np.zeros_like
    if not np.isfinite(matrix.data).all():
        raise SolverError("the problem's data gives NaN or infinite values")
    try:
        factors = scipy.sparse.linalg.splu(
            matrix.tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.01,
            relax=4,  # small supernodes suit these matrices, and save about a quarter
            panel_size=4,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise SolverError(f"the problem is singular: {error}") from None
    return factors.solve
