"""A grid study as a table: a row for each grid, with its size and its results."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError, unknown
from verify.tables import grid_columns as kinds
from verify.tables.naming import IGNORED
from verify.tables.numerals import is_blank
from verify.tables.table import Column, Table, read_table

MAX_GRIDS = 1000
_GIVE_DIMENSION = "give 2 or 3 for the total of a plane or solid mesh, 1 for a count along one side"


@dataclass(frozen=True)
class GridTable:
    size: Column
    is_count: bool
    quantities: dict[str, Column]
    left_out: dict[str, str]  # by header, with the reason


def read_grid_table(
    path: str | Path,
    size: str | None = None,
    quantities: tuple[str, ...] = (),
    dimension: int | None = None,
    names: str | None = None,
) -> GridTable:
    """Sort a table's columns into the size, the quantities and the rest. Names given prevail."""
    table = read_table(path, names)
    table = replace(table, columns=tuple(_multiplied(each, dimension) for each in table.columns))
    if (rows := len(table.columns[0].lines)) > MAX_GRIDS:
        raise InputError(f"{path} has {rows} rows, over the limit of {MAX_GRIDS} grids in a study")
    asked = [_named(table, name) for name in quantities]
    measures = [c for c in _measures_of_size(table) if c not in asked]
    refined = _named(table, size) if size else _refined(table, measures)
    _check_sizes(refined)
    is_count = _is_count(refined, dimension)
    if is_count and dimension != 1:
        _require_total(refined, [] if size else measures)

    coarse_first = np.argsort(refined.values if is_count else -refined.values)
    others = [column for column in table.columns if column is not refined]
    reasons = {c: why for c in others if (why := _no_quantity(c, table, measures, coarse_first))}
    chosen = asked or [column for column in others if column not in reasons]
    if not chosen:
        raise InputError(
            f"{path} has no column of results beside '{refined.header}'"
            + ("; name one with --quantity" if others else "")
        )
    _check_values(chosen, is_named=bool(asked))
    left_out = {_label(c): reasons.get(c, "not asked for") for c in others if c not in chosen}
    return GridTable(refined, is_count, _by_name(table, chosen), left_out)


def _is_product(column: Column) -> bool:
    return all(re.fullmatch(r"\d{1,6}( ?[xX×] ?\d{1,6}){1,2}", cell) for cell in column.cells)


def _multiplied(column: Column, dimension: int | None) -> Column:
    """Grids written as 20x10, as counts of cells."""
    if not _is_product(column):
        return column
    sides = [[int(side) for side in re.findall(r"\d+", cell)] for cell in column.cells]
    refined = [counts for counts in zip(*sides, strict=False) if len(set(counts)) > 1]
    if dimension != len(refined):  # then it stays a label
        return column
    return replace(column, name="cells", _cells="\n".join(str(math.prod(each)) for each in sides))


def _require_total(count: Column, measures: list[Column]) -> None:
    """A count along one side, taken for the total, would double or treble the order."""
    totals = [c for c in measures if kinds.measure_of(c) in ("cells", "nodes")]
    steeper = [c for c in totals if np.all(_powers(count, c) > 1.5)]
    if steeper or kinds.counts_one_side(count):
        other = f", or choose the total with --size '{steeper[0].name}'" if steeper else ""
        raise InputError(
            f"{count.path}: '{count.header}' counts along one side: give --dimension 1{other}"
        )


def _label(column: Column) -> str:
    return column.title.strip("'") if column.header in ("", IGNORED) else column.header


def _no_quantity(
    column: Column, table: Table, measures: list[Column], coarse_first: Indices
) -> str | None:
    """Why a column is no result, if it is none."""
    cells, is_first = column.cells, column is table.columns[0]
    if column.name == IGNORED:
        return "not asked for"
    if column.is_text:
        return "text" if any(cells) else "empty"
    blanks = [row for row, cell in enumerate(cells) if is_blank(cell)]
    ends = {0, 1, len(cells) - 1, *coarse_first[:2]}  # an order needs two grids before it
    is_blank_at_end = bool(blanks) and ends.issuperset(blanks)
    if kinds.is_rate(column) or (is_blank_at_end and kinds.may_compare_rows(column)):
        return "a rate or a change between grids"
    if column in measures:
        return "another measure of size"
    if kinds.is_label(column) or _is_level(column) or (is_first and _numbers_the_rows(column)):
        return "a label"
    if kinds.is_setting(column):
        return "a property of the mesh or the step"
    if kinds.is_cost(column) or (kinds.may_be_timing(column) and _soars(column, coarse_first)):
        return "a cost of the run"
    return None


def _numbers_the_rows(column: Column) -> bool:
    cells, count = column.cells, len(column.lines)
    upward = ([str(start + row) for row in range(count)] for start in (0, 1))
    return not column.unit and any(cells in (numbers, numbers[::-1]) for numbers in upward)


def _soars(column: Column, coarse_first: Indices) -> bool:
    """A timing grows with each refinement, and by more each time. A result would settle."""
    *_, coarse, middle, fine = [0.0, 0.0, *column.values[coarse_first]]
    return bool(fine >= 1.5 * coarse and fine - middle > middle - coarse)


def _is_count(column: Column, dimension: int | None) -> bool:
    """A count rises with refinement and a size falls, so a wrong guess turns the study round."""
    kind, values = kinds.measure_of(column), column.values
    is_whole = bool(np.all(values == values.round()))
    where = f"{column.path}: '{column.header}'"
    if kinds.has_unit_of_size(column):
        return False
    if kind and kind not in kinds.SIZES and not column.header.endswith(("(m)", "[m]")):
        if dimension is None:
            raise InputError(
                f"{where} is a count, so the order depends on --dimension: {_GIVE_DIMENSION}"
            )
        return True
    if kind in kinds.SIZES and not (is_whole and kinds.may_be_count(column)):
        return False
    if not (kind or is_whole or dimension or kinds.may_rise_with_refinement(column)):
        return False
    if is_whole and dimension and not kind and values.max() >= 8**dimension:
        return True
    raise InputError(
        f"{where} may be a size or a count, and the finest grid is the first by one and the last "
        f"by the other; say which, with --columns 'h={column.name}', or with "
        f"--columns 'cells={column.name}' and --dimension"
    )


def _check_values(columns: list[Column], *, is_named: bool) -> None:
    for column in columns:
        try:
            column.values  # noqa: B018 (converting them is the check)
        except InputError as error:
            advice = "" if is_named else "; if it is no result, name those that are with --quantity"
            raise InputError(f"{error}{advice}") from None


def _named(table: Table, name: str) -> Column:
    if column := table.find(name):
        return column
    raise unknown("column", name, [column.header for column in table.columns])


def _measures_of_size(table: Table) -> list[Column]:
    """The likeliest first. Beside another measure, dT is a temperature, and n = 0, 1, 2 a level."""
    kind_of = {column: kinds.measure_of(column) for column in table.columns}
    named = [c for kind in kinds.MEASURES for c in table.columns if kind_of[c] == kind]
    measures = [c for c in named if c.name not in ("dT", "ΔT") and not _is_level(c)] or named
    sure = [c for c in measures if not kinds.may_be_result(c) and np.ptp(c.values)]
    if not sure:
        return measures
    return [c for c in measures if not kinds.may_be_result(c) or _refined_together(sure[0], c)]


def _is_level(column: Column) -> bool:
    return column.name.lower() == "n" and _numbers_the_rows(column)


def _refined(table: Table, measures: list[Column]) -> Column:
    if not measures:
        raise _no_size(table)
    first, *others = [c for c in measures if np.ptp(c.values)] or measures[:1]
    for other in others:
        if not _refined_together(first, other):
            raise InputError(
                f"{table.path}: '{first.header}' and '{other.header}' could each be the size, "
                "and they do not vary together; choose one with --size"
            )
    return first


def _no_size(table: Table) -> InputError:
    for column in table.columns:
        where = f"{table.path}: line {column.lines[0]}, column {column.title}"
        if _is_product(column):
            return InputError(
                f"{where}: grids such as {column.cells[0]} need the --dimension "
                "in which they are refined"
            )
        if kinds.measure_named(column):
            return InputError(f"{where}: '{column.cells[0][:40]}' is not a number")
    return InputError(
        f"{table.path} has no size column among {table.listed}; "
        "call one h, dx, dt, cells or N, or name it with --size. Each grid needs a row"
    )


def _refined_together(first: Column, second: Column) -> bool:
    """Whether one goes roughly as a low power of the other: dt rises with h, and cells fall."""
    powers = _powers(first, second)
    if (kinds.measure_of(first) in kinds.SIZES) != (kinds.measure_of(second) in kinds.SIZES):
        powers = -powers
    if kinds.may_be_count(first) or kinds.may_be_count(second):
        powers *= np.sign(powers[:1])
    return bool(np.all((powers > 0.25) & (powers < 4)))


def _powers(first: Column, second: Column) -> Array:
    """From each grid to the next, the p for which the second goes as the first to the power p."""
    with np.errstate(all="ignore"):
        order = np.argsort(first.values)
        return np.diff(np.log(second.values[order])) / np.diff(np.log(first.values[order]))


def _check_sizes(column: Column) -> None:
    seen: dict[float, int] = {}
    for line, size in zip(column.lines, column.values, strict=True):
        where = f"{column.path}: line {line}, column '{column.header}'"
        if size <= 0:
            raise InputError(f"{where}: a size or count must be positive, not {size:g}")
        if size in seen:
            raise InputError(f"{where}: {size:g} repeats line {seen[size]}; give each grid once")
        seen[size] = line


def _by_name(table: Table, columns: list[Column]) -> dict[str, Column]:
    """Quantities go by name, or by whole header where only a unit or a time tells them apart."""
    columns = list(dict.fromkeys(columns))
    names = [column.name for column in columns]
    by_name: dict[str, Column] = {}
    for column in columns:
        name = column.name if names.count(column.name) == 1 else column.header
        if name in by_name:
            raise InputError(f"{table.path}: two columns are both called '{name}'")
        by_name[name] = column
    return by_name
