"""A dear function of x at many points, from its values at a few."""

from collections.abc import Callable
from math import ceil, log2

import numpy as np
from numpy.polynomial import chebyshev

from verify.arrays import Array

NODES = chebyshev.chebpts1(20)
BATCH = 100  # points at a time
NEAREST = 1e-9  # of the coordinate: closer to an end, the nodes of a panel would run together


class Panels:
    """Chebyshev interpolation, on panels that halve towards both ends down to `finest`.

    What diffuses from a face is as smooth on each of them, and 20 nodes hold it to 1e-13.
    The function's values have x as their last axis.
    """

    def __init__(
        self, of: Callable[[Array], Array], start: float, end: float, finest: float
    ) -> None:
        self._of, half = of, (end - start) / 2
        self._margin = NEAREST * max(abs(start), abs(end))
        count = max(0, ceil(log2(half / min(half, max(finest, self._margin)))))
        offsets = half / 2.0 ** np.arange(count, -1, -1)
        self._edges = np.concatenate([[start], start + offsets, end - offsets[-2::-1], [end]])
        self._asked = np.zeros(len(self._edges) - 1, dtype=int)
        self._coefficients: dict[int, Array] = {}

    def __call__(self, x: Array) -> Array:
        if len(x) <= 2:
            return self._of(x)
        panels = np.searchsorted(self._edges, x) - 1
        panels[np.minimum(x - self._edges[0], self._edges[-1] - x) <= self._margin] = -1
        # A panel is fitted once it has been asked for as many points as that takes.
        self._asked += np.bincount(panels[panels >= 0], minlength=len(self._asked))
        is_worth = np.append(self._asked >= len(NODES), False)
        panels[~is_worth[panels]] = -1
        self._fit([i for i in np.unique(panels).tolist() if i >= 0 and i not in self._coefficients])
        order = np.argsort(panels, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(panels[order])) + 1)
        parts = [self._on(panels[group[0]], x[group]) for group in groups]
        return np.take(np.concatenate(parts, axis=-1), np.argsort(order), axis=-1)

    def _on(self, panel: int, x: Array) -> Array:
        if panel >= 0:
            return self._coefficients[panel] @ self._polynomials(panel, x)
        stations, index = np.unique(x, return_inverse=True)
        return np.take(self._in_batches(stations), index, axis=-1)

    def _in_batches(self, x: Array) -> Array:
        batches = np.split(x, range(BATCH, len(x), BATCH))
        return np.concatenate([self._of(batch) for batch in batches], axis=-1)

    def _fit(self, panels: list[int]) -> None:
        if not panels:
            return
        low, high = self._edges[panels, None], self._edges[np.add(panels, 1), None]
        nodes = low + (high - low) * (NODES + 1) / 2
        values = self._in_batches(nodes.ravel())
        for panel, x, part in zip(panels, nodes, np.split(values, len(panels), -1), strict=True):
            self._coefficients[panel] = part @ np.linalg.inv(self._polynomials(panel, x))

    def _polynomials(self, panel: int, x: Array) -> Array:
        low, high = self._edges[panel : panel + 2]
        return chebyshev.chebvander(2 * (x - low) / (high - low) - 1, len(NODES) - 1).T
