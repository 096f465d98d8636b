"""A table of points, in metres and seconds."""

from pathlib import Path

from verify.arrays import Array
from verify.errors import InputError
from verify.files.tables import Column, read_table
from verify.units import convert


def read_points(path: Path) -> tuple[dict[str, Array], Array | None]:
    """The coordinate columns by name, and the time column if there is one."""
    table = read_table(path)
    columns = {name: table.find(name) for name in ("x", "y", "r", "z")}
    coordinates = {name: _in_unit(column, "m") for name, column in columns.items() if column}
    if not coordinates:
        found = ", ".join(column.header for column in table.columns)
        raise InputError(f"{path} has no column x, y, z or r: it has {found}")
    # A capital T is a temperature.
    time = next((c for c in table.columns if c.name == "t" or c.name.lower() == "time"), None)
    return coordinates, time and _in_unit(time, "s")


def _in_unit(column: Column, unit: str) -> Array:
    return convert(column.values, column.unit, unit) if column.unit else column.values
