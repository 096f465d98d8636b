"""Where the nodes go along one axis.

Nodes are evenly spaced in a stretched coordinate that does not depend on their number, so every
mesh of a ladder is the same mesh at another size, and observed orders come out clean.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from verify.arrays import Array
from verify.problem.geometry import NEARNESS, Focus


def layer_nodes(
    low: float, high: float, cells: int, foci: Sequence[Focus], marks: Iterable[float]
) -> Array:
    """The nodes of one layer, with one on each mark. Marks cut it into parts of cells/2 each."""
    stops = [low]
    for mark in sorted([*marks, *(focus.at for focus in foci)]):
        if min(mark - stops[-1], high - mark) > NEARNESS * (high - low):
            stops.append(mark)
    parts = list(pairwise([*stops, high]))
    halves = [max(cells // 2, 1), (cells + 1) // 2]
    counts = [cells] if len(parts) == 1 else [halves[i % 2] for i in range(len(parts))]
    nodes = [
        _graded(*part, count, tuple(foci))[1:] for part, count in zip(parts, counts, strict=True)
    ]
    return np.concatenate([[low], *nodes])


def with_midpoints(nodes: Array) -> Array:
    return np.interp(np.arange(2 * len(nodes) - 1) / 2, np.arange(len(nodes)), nodes)


@lru_cache(maxsize=256)  # each element's ladder has the same nodes
def _graded(low: float, high: float, cells: int, foci: Sequence[Focus]) -> Array:
    if not foci:
        return np.linspace(low, high, cells + 1)

    def stretched(x: Array) -> Array:
        total = (x - low) / (high - low) / 2
        for focus in foci:
            side = np.sign((low + high) / 2 - focus.at)
            total += side * _crowding(np.abs(x - focus.at) / focus.width, focus.power)
        return total

    start, end = stretched(np.array([low, high], dtype=float))
    targets = np.linspace(start, end, cells + 1)[1:-1]
    nodes, reach = np.full(cells - 1, (low + high) / 2), (high - low) / 4
    for _ in range(52):  # bisection, of all nodes at once
        nodes += reach * np.sign(targets - stretched(nodes))
        reach /= 2
    return np.concatenate([[low], nodes, [high]])


def _crowding(distance: Array, power: float) -> Array:
    """How much of the stretched coordinate lies within so many widths of a focus.

    The factors only share out the cells: any positive ones give the same orders in the end.
    """
    if power == 1:  # most cells within a few widths, where a layer lives, and some for any tail
        return 2 * distance / (distance + 2) + np.log1p(distance) / 5
    return np.asarray((3 if power > 2 else 0.5) * np.log1p(distance ** (1 / power)))
