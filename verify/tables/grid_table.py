"""A grid study as a table: a row for each grid, with its size and its results."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from verify.arrays import Array
from verify.errors import InputError, unknown
from verify.tables.table import Column, Table, read_table

MAX_GRIDS = 1000
SIZES = ("h", "dx", "dy", "dz", "dr", "Δx", "dt", "Δt")
COUNTS = ("cells", "N", "elements", "nodes", "dofs", "steps")
LABELS = ("", "#", "grid", "mesh", "level", "run", "case", "id", "index", "name", "label")
NOTES = ("note", "notes", "comment", "comments", "remark", "remarks", "date")


@dataclass(frozen=True)
class GridTable:
    size: Column
    counts_cells: bool
    quantities: dict[str, Column]
    left_out: dict[str, str]  # by header, with the reason


def read_grid_table(
    path: str | Path, size: str | None = None, quantities: tuple[str, ...] = ()
) -> GridTable:
    """Sort a table's columns into the size, the quantities and the rest. Names given prevail."""
    table = read_table(path)
    if (rows := len(table.columns[0].lines)) > MAX_GRIDS:
        raise InputError(f"{path} has {rows} rows, over the limit of {MAX_GRIDS} grids in a study")
    asked = [_named(table, name) for name in quantities]
    measures = [c for c in _measures_of_size(table) if c not in asked]
    refined = _named(table, size) if size else _refined(table, measures)
    _check_sizes(refined)

    labels = table.find_all(*LABELS, *NOTES)
    reasons = {c: "text" for c in table.columns if c.is_text}
    reasons |= {c: "a label" for c in labels if c not in reasons}
    reasons |= dict.fromkeys(measures, "another measure of size")
    others = [c for c in table.columns if c is not refined]
    chosen = asked or [c for c in others if c not in reasons]
    if not chosen:
        raise InputError(f"{path} has no column of results beside '{refined.header}'")
    left_out = {} if asked else {c.header: reasons[c] for c in others if c in reasons}
    counts_cells = refined in table.find_all(*COUNTS)
    return GridTable(refined, counts_cells, _by_name(table, chosen), left_out)


def _named(table: Table, name: str) -> Column:
    if column := table.find(name):
        return column
    raise unknown("column", name, [column.header for column in table.columns])


def _measures_of_size(table: Table) -> list[Column]:
    columns = dict.fromkeys(c for name in SIZES + COUNTS for c in table.find_all(name))
    # In this field h is also a heat transfer coefficient, and dT a temperature difference.
    thermal = re.compile(r"W/|W m|Btu|^(K|°?[CF]|deg ?[CF])$", re.IGNORECASE)
    columns = {c: None for c in columns if not c.is_text and not thermal.search(c.unit or "")}
    return [c for c in columns if c.name not in ("dT", "ΔT")] or list(columns)


def _refined(table: Table, measures: list[Column]) -> Column:
    if not measures:
        headers = ", ".join(f"'{column.header}'" for column in table.columns[:12])
        raise InputError(
            f"{table.path} has no size column among {headers}; "
            "call one h, dx, dt, cells or N, or name it with --size"
        )
    first, *others = [c for c in measures if np.ptp(c.values)] or measures[:1]
    for other in others:
        if not _refined_together(first.values, other.values):
            raise InputError(
                f"{table.path}: '{first.header}' and '{other.header}' could each be the size, "
                "and they do not vary together; choose one with --size"
            )
    return first


def _refined_together(first: Array, second: Array) -> bool:
    """Whether one goes roughly as a low power of the other, as cells or dt go with h."""
    with np.errstate(all="ignore"):
        order = np.argsort(first)
        powers = np.diff(np.log(second[order])) / np.diff(np.log(first[order]))
        return bool(np.all((abs(powers) > 0.25) & (abs(powers) < 4) & (powers * powers[0] > 0)))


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
    names = [column.name for column in dict.fromkeys(columns)]
    by_name: dict[str, Column] = {}
    for column in dict.fromkeys(columns):
        name = column.name if names.count(column.name) == 1 else column.header
        if name in by_name:
            raise InputError(f"{table.path}: two columns are both called '{name}'")
        by_name[name] = column
    return by_name
