"""Norms of the difference between a numerical solution and a reference."""

from collections.abc import Iterable, Sequence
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
    return norms_of_each([samples], reference)[0]


def norms_of_each(
    fields: Sequence[Iterable[Sample]], reference: Solution | Iterable[Sample]
) -> list[Norms]:
    """Of fields on the same cells, for which the reference is evaluated only once."""
    same_points = None if isinstance(reference, Solution) else iter(reference)
    sums = np.zeros((len(fields), 4))
    for samples in zip(*fields, strict=True):
        if isinstance(reference, Solution):
            T, gradient = reference._field_at(samples[0])
        else:
            twin = next(same_points)  # type: ignore[arg-type]
            T, gradient = twin.temperature, twin.gradient
        for total, sample in zip(sums, samples, strict=True):
            total += [
                sample.volumes.sum(),
                sample.volumes @ (sample.temperature - T) ** 2,
                ((sample.gradient - gradient) ** 2 @ sample.volumes).sum(),
                (sample.gradient**2 @ sample.volumes).sum(),
            ]
    return [Norms(*map(float, np.sqrt(total[1:] / total[0]))) for total in sums]
