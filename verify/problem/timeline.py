"""Time steps that break wherever the data does."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from verify.arrays import Array, Indices
from verify.problem.features import HAIR, features, jumps
from verify.problem.problem import Problem
from verify.problem.scan import EPSILON

BRIEF = 1 / 128  # of the duration: a piece that a few levels of equal steps may all miss
FEW = 4  # so many pieces each get the steps that an unbroken transient would


@lru_cache(maxsize=32)
def timeline(
    problem: Problem, start: float = 0.0, end: float | None = None, stops: tuple[float, ...] = ()
) -> "Timeline":
    """Of the duration, or of any other stretch of time. A step also ends at each of the `stops`."""
    duration = problem.duration or 0.0
    end = end or duration
    if end > duration * (1 + HAIR) and problem.depends_on("t"):
        problem = _lengthened(problem, math.ceil(math.log2(end / duration)))
    return Timeline(problem, start, end, stops)


@lru_cache(maxsize=8)
def _lengthened(problem: Problem, doublings: int) -> Problem:
    return replace(problem, duration=(problem.duration or 0.0) * 2**doublings)


class Timeline:
    """The pieces between the breaks. Each has equal steps, and a long one has more of them."""

    def __init__(self, problem: Problem, start: float, end: float, stops: Sequence[float]) -> None:
        duration = problem.duration or 0.0
        self._hair, self._rounding = HAIR * duration, 8 * EPSILON * duration
        self._jumps = np.array([jump.at for jump in jumps(features(problem).along("t"))])
        every = features(problem).cuts("t", 0, duration)
        self.cuts = [cut for cut in every if start + self._hair < cut < end - self._hair]
        edges = np.array([start, *self.cuts, end])
        self._roughness = min(int(_counts(edges).sum()), FEW)
        stops = [t for t in stops if start < t < end and np.abs(edges - t).min() > self._hair]
        self.edges = np.sort([*edges, *stops])
        self._counts = _counts(self.edges)
        self.fewest = int(self._counts.sum())  # any number of steps is a multiple of this

    @property
    def against_equal_steps(self) -> str:
        """Why steps of one length lose their order or miss the data, or else nothing."""
        start, end = self.edges[[0, -1]]
        if inside := [t for t in self._jumps if start + self._hair < t < end - self._hair]:
            return f"the data jumps at t = {inside[0]:.6g} s, which leaves them the order 1"
        low, high = min(self.spans(), key=lambda span: span[1] - span[0])
        if high - low < BRIEF * (end - start):
            return f"they may miss what the data does from t = {low:.6g} to {high:.6g} s"
        return ""

    def steps_like(self, steps: int) -> int:
        """The number that does here what `steps` would do for plain data."""
        return self.rounded(steps * self._roughness)

    def rounded(self, steps: float) -> int:
        return self.fewest * math.ceil(steps / self.fewest)

    def pieces(self, steps: int) -> list[tuple[float, int]]:
        """The end of each piece, and its part of that many steps or a few more."""
        counts = self._counts * (self.rounded(steps) // self.fewest)
        return list(zip(self.edges[1:].tolist(), counts.tolist(), strict=True))

    def spans(self) -> list[tuple[float, float]]:
        return list(pairwise(self.edges.tolist()))

    def within(self, times: Array, start: float, end: float) -> Array:
        """Times of a step, moved off any jump at its ends, so that the data is the step's own."""
        if not self._jumps.size:
            return times
        first, last = (self._jumps[np.abs(self._jumps - at) <= self._hair] for at in (start, end))
        earliest = first.max(initial=-np.inf) + self._rounding
        latest = last.min(initial=np.inf) - self._rounding
        return np.clip(times, earliest, latest)


def _counts(edges: Array) -> Indices:
    """The fewest steps of each piece."""
    lengths = np.diff(edges) / (edges[-1] - edges[0] or 1)
    return np.asarray(np.maximum(np.round(lengths * len(lengths)), 1), dtype=int)
