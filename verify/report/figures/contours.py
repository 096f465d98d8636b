"""The outline of where a field on triangles reaches a level."""

import numpy as np
from numpy.typing import NDArray

from verify.arrays import Array, Indices
from verify.result.sketch import chained

# A corner of an outline is the point at which the level crosses the edge from a node that reaches
# it to one that does not, or a node itself, given twice.
Corner = tuple[int, int]


class Contours:
    def __init__(self, points: NDArray[np.complex128], triangles: Indices) -> None:
        a, b, c = points[triangles].T
        is_clockwise = ((b - a).conj() * (c - a)).imag < 0
        self._points = points
        self._triangles = np.where(is_clockwise[:, None], triangles[:, ::-1], triangles)
        tails, heads = self._triangles.ravel(), np.roll(self._triangles, -1, axis=1).ravel()
        is_outer = ~np.isin(tails * len(points) + heads, heads * len(points) + tails)
        self._rim = list(zip(tails[is_outer].tolist(), heads[is_outer].tolist(), strict=True))

    def outline(self) -> list[list[complex]]:
        return [self._points[loop].tolist() for loop in chained(self._rim)]

    def at_least(self, values: Array, level: float) -> list[list[complex]]:
        reaches = values >= level
        loops = chained([*self._across(reaches), *self._along_rim(reaches.tolist())])
        if not loops:
            return []
        high, low = np.array([corner for loop in loops for corner in loop]).T
        share = (values[high] - level) / np.where(high == low, 1, values[high] - values[low])
        start, end = self._points[high], self._points[low]
        corners = iter((start + share * (end - start)).tolist())
        return [[next(corners) for _ in loop] for loop in loops]

    def _across(self, reaches: NDArray[np.bool_]) -> list[tuple[Corner, Corner]]:
        """In each triangle that is cut: from where its rim leaves the area to where it returns."""
        cut = self._triangles[reaches[self._triangles].sum(axis=1) % 3 != 0]
        ahead = np.roll(cut, -1, axis=1)
        leaves, returns = reaches[cut] & ~reaches[ahead], ~reaches[cut] & reaches[ahead]
        tails = zip(cut[leaves].tolist(), ahead[leaves].tolist(), strict=True)
        heads = zip(ahead[returns].tolist(), cut[returns].tolist(), strict=True)
        return list(zip(tails, heads, strict=True))

    def _along_rim(self, reaches: list[bool]) -> list[tuple[Corner, Corner]]:
        return [
            ((a, a) if reaches[a] else (b, a), (b, b) if reaches[b] else (a, b))
            for a, b in self._rim
            if reaches[a] or reaches[b]
        ]
