"""A table of points, in metres and seconds."""

from pathlib import Path
from typing import NamedTuple

from verify.arrays import Array
from verify.errors import InputError
from verify.tables.headers import TIME_UNITS
from verify.tables.table import Column, read_table
from verify.units import convert


class Points(NamedTuple):
    coordinates: dict[str, Array]
    times: Array | None
    has_capital_t: bool  # a column T of no unit, taken for a temperature though it may be the time


def read_points(path: Path) -> Points:
    table = read_table(path)
    columns = {name: table.find(name) for name in ("x", "y", "r", "z")}
    coordinates = {name: _in_unit(column, "m") for name, column in columns.items() if column}
    if not coordinates:
        found = ", ".join(column.header for column in table.columns)
        raise InputError(f"{path} has no column x, y, z or r: it has {found}")
    clocks = [column for column in table.find_all("t", "time") if _is_time(column)]
    if clocks[1:]:
        headers = " and ".join(f"'{column.header}'" for column in clocks)
        raise InputError(f"{path} has more than one time column: {headers}")
    has_capital_t = any(column.name == "T" and not column.unit for column in table.columns)
    return Points(coordinates, _in_unit(clocks[0], "s") if clocks else None, has_capital_t)


def _is_time(column: Column) -> bool:
    return column.name != "T" or column.unit in TIME_UNITS


def _in_unit(column: Column, unit: str) -> Array:
    return convert(column.values, column.unit, unit) if column.unit else column.values
