"""Norms of the difference between a numerical solution and a reference."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from verify.solution import Sample, Solution


@dataclass(frozen=True)
class Norms:
    """Root mean squares over the true volume: of T's error, ∇T's error, and ∇T itself."""

    L2: float
    H1: float
    steepness: float


def error_norms(samples: Iterable[Sample], reference: Solution | Iterable[Sample]) -> Norms:
    """`reference` is a solution, or its samples at the very same points."""
    same_points = None if isinstance(reference, Solution) else iter(reference)
    sums = np.zeros(4)
    for sample in samples:
        if isinstance(reference, Solution):
            T, gradient = reference._field(sample.points, sample.region)
        else:
            twin = next(same_points)  # type: ignore[arg-type]
            T, gradient = twin.temperature, twin.gradient
        sums += [
            sample.volumes.sum(),
            sample.volumes @ (sample.temperature - T) ** 2,
            ((sample.gradient - gradient) ** 2 @ sample.volumes).sum(),
            (sample.gradient**2 @ sample.volumes).sum(),
        ]
    return Norms(*map(float, np.sqrt(sums[1:] / sums[0])))
