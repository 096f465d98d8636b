"""Judging each quantity in a table of grids."""

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.result.grids import GridConvergence, GridStudy, Series
from verify.study.error_norms import error_convergence
from verify.study.gci import grid_convergence, sizes_from_counts
from verify.tables.grid_columns import is_bare_norm, says_error
from verify.tables.grid_table import GridTable
from verify.tables.table import Column


def judge_grids(table: GridTable, dimension: int | None) -> GridStudy:
    size = table.size
    if not table.is_count:
        dimension = None
    sizes = sizes_from_counts(size.values, dimension) if dimension else size.values
    coarse_first = np.argsort(-sizes)

    def in_order(values: Array) -> tuple[float, ...]:
        return tuple(values[coarse_first].tolist())

    def series_of(name: str, column: Column) -> Series:
        judged = _judged(sizes, column)
        return Series(name, column.header, column.unit, in_order(column.values), judged)

    try:
        series = tuple(series_of(name, column) for name, column in table.quantities.items())
    except InputError as error:
        raise InputError(f"{size.path}: {error}") from None
    stated = in_order(size.values)
    return GridStudy(
        size.path.name, size.header, dimension, stated, in_order(sizes), series, table.left_out
    )


def _judged(sizes: Array, column: Column) -> GridConvergence:
    if says_error(column):
        return error_convergence(sizes, column.values)
    as_result = grid_convergence(sizes, column.values, last_digit=column.last_digit)
    if not is_bare_norm(column):
        return as_result
    as_error = error_convergence(sizes, column.values)
    if as_error.convergence == "divergent" and as_result.convergence != "divergent":
        raise InputError(
            f"'{column.header}' settles near {as_result.extrapolated:.4g}, which is right for a "
            f"result and wrong for an error; say which it is, with --columns "
            f"'value={column.name}' or --columns 'error={column.name}'"
        )
    return as_error
