"""The fewest cases that catch all the faults."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from verify.result.faults import Matrix, Trial


def matrix_of(faults: Sequence[str], trials: Sequence[Trial]) -> Matrix:
    """With a minimum set cover, by integer programming. Among equals it takes the quickest."""
    matrix = Matrix(faults, trials)
    rows = [matrix.caught_by(fault) for fault in faults if matrix.caught_by(fault)]
    if not rows:
        return matrix
    catches = [[trial.id in row for trial in trials] for row in rows]
    seconds = np.array([trial.seconds for trial in trials])
    found = scipy.optimize.milp(
        1 + seconds / (1 + seconds.sum()),
        constraints=scipy.optimize.LinearConstraint(np.array(catches, dtype=float), lb=1),
        integrality=np.ones(len(seconds)),
        bounds=scipy.optimize.Bounds(0, 1),
    )
    chosen = [trial.id for trial, share in zip(trials, found.x, strict=True) if share > 0.5]
    return replace(matrix, smallest_set=chosen)
