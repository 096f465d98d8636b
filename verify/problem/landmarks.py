"""Where a function's own arithmetic shows that something may happen along one variable.

Almost no line of samples meets a brief pulse on a small spot. But its formula compares t with the
pulse's ends, and takes the spot's centre from x, at every point.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from verify.arrays import Array

_COMPARISONS = (np.less, np.less_equal, np.greater, np.greater_equal)


def landmarks(function: Callable[[Array], Any], along: Array, chunk: int) -> Array:
    """The shares of the way at which a comparison turns or a sum changes sign, and those between."""
    changes = np.zeros(len(along) - 1, dtype=bool)
    for start in range(0, len(changes), chunk - 1):
        witness = along[start : start + chunk].view(_Witness)
        witness.changes = changes[start : start + chunk - 1]
        function(witness)
    found = (np.flatnonzero(changes) + 1) / len(changes)
    if not found.size:
        return found
    edges = np.concatenate([[0], found, [1]])
    return np.union1d(found, (edges[:-1] + edges[1:]) / 2)


class _Witness(np.ndarray):
    """An array that notes between which of its neighbouring entries a function takes a turn."""

    changes: Any

    def __array_finalize__(self, parent: Any) -> None:
        self.changes = getattr(parent, "changes", None)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        result = getattr(ufunc, method)(*map(_plain, inputs), **options)
        if ufunc in (*_COMPARISONS, np.add, np.subtract):
            self._note(result > 0)
        if not isinstance(result, np.ndarray):
            return result
        witness = result.view(_Witness)
        witness.changes = self.changes
        return witness

    def __array_function__(self, function: Any, types: Any, given: Any, options: Any) -> Any:
        if function is np.interp and len(given) > 1:  # as a Table does
            self._note(np.searchsorted(given[1], _plain(given[0])))
        return super().__array_function__(function, types, given, options)

    def _note(self, branch: Array) -> None:
        """There may be a row or a column of branches for each of several patches."""
        count = len(self.changes) + 1
        if count in np.shape(branch):
            rows = np.moveaxis(branch, branch.shape.index(count), 0).reshape(count, -1)
            self.changes |= (rows[1:] != rows[:-1]).any(axis=1)


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, _Witness) else value
