"""Tables of points: a row for each point, and a column of times or a column for each time."""

import re
from pathlib import Path

import numpy as np

from verify.errors import InputError
from verify.files.results.choose import (
    TEMPERATURE_NAMES,
    choose_field,
    choose_record,
    time_of_folder,
)
from verify.files.results.precision import round_off
from verify.files.results.repeats import require_one_record
from verify.files.snapshot import Precision, Snapshot, Units
from verify.tables.naming import IGNORED
from verify.tables.points import NAME_THEM, axes_of, clock_of, is_counter, is_length, reading_of
from verify.tables.table import Column, Table, read_table
from verify.tables.text import first_few
from verify.units import convert

TIME_IN_HEADER = re.compile(r"(?:^|[\s,:])(?:t|[Tt]ime)\s*=\s*([^\s,]+) *([^\s,=]*)(?:,|$)")


def read_points(
    path: Path, field: str | None, time: float | None, names: str | None = None
) -> Snapshot:
    table = read_table(path, names)
    axes = axes_of(table)
    if not axes:
        raise InputError(
            f"no column is a coordinate (x, y, z or r); the columns are {table.listed}; {NAME_THEM}"
        )
    rest = [c for c in table.columns if not any(_is_copy(c, axis) for axis in axes.values())]
    clock = _time_column(table, rest, field)
    columns = _field_columns([column for column in rest if column is not clock], field)

    times: list[float] = []
    rows: slice | np.ndarray = slice(None)
    stamped = {c: stamp for c in columns if (stamp := TIME_IN_HEADER.search(c.at or ""))}
    time_unit = clock.unit if clock else None
    if len(stamped) == len(columns):
        times = sorted({float(stamp[1]) for stamp in stamped.values()})
        time = times[choose_record(times, _in_unit(time, stamped[columns[0]][2]))]
        columns = [column for column in columns if float(stamped[column][1]) == time]
        time_unit = stamped[columns[0]][2] or None
    elif clock:
        times = np.unique(clock.values).tolist()
        time = times[choose_record(times, _in_unit(time, time_unit))]
        rows = clock.values == time
    elif times := time_of_folder(path):
        time = times[choose_record(times, time)]

    column = _only(columns)
    positions = np.column_stack([axis.values[rows] for axis in axes.values()])
    unread = [other for other in rest if other is not clock and other.name != column.name]
    require_one_record(positions, column.values[rows], unread, rows)
    return Snapshot(
        path=path,
        field=column.name,
        location="points",
        values=column.values[rows],
        positions=positions,
        coordinates=tuple(axes),
        mesh=None,
        time=time if times else None,
        times=tuple(times),
        precision=Precision(round_off(column.values), round_off(positions)),
        units=Units(column.unit, _length_unit(list(axes.values())), time_unit),
        notes=_short_record(clock, len(positions)) if clock else (),
        columns=reading_of(table, axes, clock, {column: "the temperature"}),
    )


def _is_copy(column: Column, other: Column) -> bool:
    return column.header == other.header and column.equals(other)


def _in_unit(seconds: float | None, unit: str | None) -> float | None:
    return float(convert(seconds, "s", unit)) if seconds and unit else seconds


def _time_column(table: Table, rest: list[Column], field: str | None) -> Column | None:
    """A lower-case t is the time, unless it is the only column that can be the temperature."""
    if clock := clock_of(table):
        return clock
    clock = next((column for column in rest if column.name == "t" and not column.unit), None)
    others = [c.name for c in rest if c is not clock and holds_results(c)]
    if not clock or not others or field == "t" or (field == "T" and "T" not in others):
        return None
    if field is None and not any(name.lower() in TEMPERATURE_NAMES for name in others):
        choices = ", ".join(["t", *others])
        raise InputError(f"'t' may be the time or the temperature; choose with --field: {choices}")
    return clock


def holds_results(column: Column) -> bool:
    return not (is_counter(column) or is_length(column) or column.is_text)


def _field_columns(columns: list[Column], field: str | None) -> list[Column]:
    """The columns of one field. 'T @ k=2' keeps those of one run in a COMSOL sweep."""
    if whole := [column for column in columns if column.header == field]:
        return whole
    columns = [column for column in columns if column.name != IGNORED]
    wanted, _, conditions = (field or "").partition("@")
    scalars = [column.name for column in columns if holds_results(column)]
    name = choose_field(scalars, wanted.strip() or None, others=[c.name for c in columns])
    named = [column for column in columns if column.name == name]
    kept = [column for column in named if _conditions(conditions) <= _conditions(column.at or "")]
    if not kept:
        raise InputError(f"no column is '{field}'; the first of that name is '{named[0].header}'")
    return kept


def _conditions(text: str) -> set[str]:
    return set(text.replace(" ", "").split(",")) - {""}


def _only(columns: list[Column]) -> Column:
    if all(_is_copy(column, columns[0]) for column in columns):
        return columns[0]
    headers = list(dict.fromkeys(f"'{column.header}'" for column in columns))
    if len(headers) == 1:
        raise InputError(f"{len(columns)} columns are called {headers[0]}")
    raise InputError(f"{len(columns)} columns fit; choose with --field: {first_few(headers, 8)}")


def _length_unit(axes: list[Column]) -> str | None:
    units = sorted({axis.unit for axis in axes if axis.unit})
    if len(units) > 1:
        raise InputError(f"the coordinates are in different units: {' and '.join(units)}")
    return units[0] if units else None


def _short_record(clock: Column, count: int) -> tuple[str, ...]:
    """A table that was cut at the end of a line shows only in the length of its last record."""
    most = int(np.unique(clock.values, return_counts=True)[1].max())
    return (f"this record has {count} points, where another has {most}",) if count < most else ()
