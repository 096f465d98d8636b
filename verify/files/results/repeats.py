"""Records that lie one under another in a table, with no known column to tell them apart."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from verify.arrays import Array
from verify.errors import InputError
from verify.files.labels import distinct_rows
from verify.tables.points import is_counter
from verify.tables.table import Column

SAME_FIELD = 1e-3  # of the range of values: copies of a point that are this close are one record

Cells = NDArray[np.str_]


def require_one_record(
    positions: Array, values: Array, unread: list[Column], rows: slice | np.ndarray
) -> None:
    """Refuse if most points come again with other values. A jump, as at a contact, repeats few."""
    if len(np.unique(positions[:, 0])) > 2 / 3 * len(positions):
        return
    first, point = distinct_rows(positions)
    copies = np.bincount(point)
    spread = np.abs(values - values[first][point]).max()
    if np.median(copies) < 2 or spread <= SAME_FIELD * np.ptp(values):
        return
    cells = {column: np.array(column.cells)[rows] for column in unread}
    if np.median(copies) == copies.min():
        _refuse_equal_records(cells, copies.min())
    else:
        _refuse_unequal_records(cells, copies.max())


def _refuse_equal_records(unread: Mapping[Column, Cells], count: int) -> None:
    remedy = "no column tells them apart, so give each record a time or a file of its own"
    for column, cells in unread.items():
        if len(np.unique(cells)) == count:
            remedy = _name_it(column)
    raise InputError(f"each point comes {count} times, with different values; {remedy}")


def _refuse_unequal_records(unread: Mapping[Column, Cells], count: int) -> None:
    """Each element's own nodes also repeat unequally, so a column must mark the records."""
    for column, cells in unread.items():
        stretches = 1 + np.count_nonzero(cells[1:] != cells[:-1])
        if stretches == count and not is_counter(column):
            raise InputError(
                f"points come up to {count} times, with different values; {_name_it(column)}"
            )


def _name_it(column: Column) -> str:
    return (
        f"{column.title} tells them apart: if it is the time or a coordinate, say so, "
        f"as in --columns 'time={column.name or 'NUMBER'}'"
    )
