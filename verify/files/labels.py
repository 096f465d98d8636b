"""Matching rows: by content, or by a file's own labels, which have any order and gaps."""

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.dataset import Mask, Numbers


class Numbering:
    """The labels that a file gives its nodes or elements."""

    def __init__(self, what: str, labels: Numbers) -> None:
        self._what = what
        self._order = np.argsort(labels, kind="stable")
        self._sorted = labels[self._order]
        if len(repeated := self._sorted[1:][np.diff(self._sorted) == 0]):
            raise InputError(f"{what} {repeated[0]:.0f} is defined twice")

    def rows(self, labels: Numbers, user: str) -> Indices:
        """Where each of these labels stands among them all."""
        if len(missing := labels[~np.isin(labels, self._sorted)]):
            raise InputError(
                f"{user} refers to {self._what} {missing[0]:.0f}, which is not defined"
            )
        return self._order[np.searchsorted(self._sorted, labels)]


def spread(values: Numbers, rows: Indices, count: int) -> tuple[Numbers, Mask]:
    """The values in their rows of a table of `count` rows, and which rows they fill."""
    table, held = np.zeros((count, values.shape[1]), values.dtype), np.zeros(count, bool)
    table[rows], held[rows] = values, True
    return table, held


def distinct_rows(table: Numbers) -> tuple[Indices, Indices]:
    """The first of each set of equal rows, in their own order, and the set that each row is in."""
    order = np.lexsort(table.T)  # many times faster than np.unique along an axis
    opens_set = np.ones(len(table), bool)
    opens_set[1:] = np.any(table[order[1:]] != table[order[:-1]], axis=1)
    first_copy = np.empty(len(table), np.intp)
    first_copy[order] = order[opens_set][np.cumsum(opens_set) - 1]
    is_first = first_copy == np.arange(len(table))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[first_copy]


def alike_rows(table: Numbers) -> tuple[Indices, Indices]:
    """As `distinct_rows`, for copies that each element has computed with its own round-off."""
    ranks = np.empty(table.shape, np.intp)
    for place, column in enumerate(table.astype(float).T):
        order = np.argsort(column)
        noise = 1e-13 * np.abs(column[np.isfinite(column)]).max(initial=0)
        is_same = np.diff(column[order], prepend=np.nan) <= noise
        ranks[order, place] = np.cumsum(~is_same)
    return distinct_rows(ranks)
