"""Matching rows: by content, or by a file's own labels, which have any order and gaps."""

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.results.dataset import Mask, Numbers


def rows_of(wanted: Numbers, labels: Numbers, what: str) -> Indices:
    """Where each wanted label stands among the labels."""
    order = np.argsort(labels, kind="stable")
    ordered = labels[order]
    if len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        raise InputError(f"{what} {repeated[0]:.0f} is defined twice")
    places = np.searchsorted(ordered, wanted)
    absent = np.append(ordered, np.nan)[places] != wanted
    if absent.any():
        raise InputError(f"{what} {wanted[absent][0]:.0f} is used but not defined")
    return order[places]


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
