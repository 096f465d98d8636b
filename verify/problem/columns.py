"""The two columns of a file that make a Table, in SI units."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from verify.arrays import Array
from verify.errors import InputError, unknown
from verify.units import ABSOLUTE_ZERO, convert, has_dimension_of, in_si, usual_spelling

if TYPE_CHECKING:
    from verify.tables.table import Column, Table

AXES = {"T": "K", "t": "s", "x": "m", "y": "m", "z": "m", "r": "m"}
_WORDS = {"temperature": "T", "temp": "T", "time": "t", "radius": "r"}


def read_columns(
    path: str | Path, axis: str | None, along: Any, values: Any, scale: str | None
) -> tuple[str, Array, Array, str | None, str | None]:
    """The variable, its points, the values, their unit as written, and the temperatures' scale."""
    from verify.tables.table import read_table

    table = read_table(path)
    numeric = [column for column in table.columns if not column.is_text]
    first = _named(table, along) if along is not None else None
    second = _named(table, values) if values is not None else None
    others = [column for column in numeric if column not in (first, second)]
    if first is None and others:
        first = others.pop(0)
    if second is None and len(others) == 1:
        second = others[0]
    if first is None or second is None or first is second:
        headers = ", ".join(f"'{column.header}'" for column in numeric) or "none"
        raise InputError(
            f'{path}: name two columns of numbers, as in Table(file, T="T", values="k"). '
            f"It has {headers}"
        )
    axis = axis or _variable(first)
    scale = _scale([first, second], scale)
    if first.unit and not has_dimension_of(first.unit, AXES[axis]):
        raise InputError(f"{path}: the column '{first.header}' is not in a unit of {axis}")
    return axis, _converted(first, scale), _converted(second, scale), second.unit, scale


def _named(table: "Table", name: Any) -> "Column":
    if not isinstance(name, str):
        raise InputError(f"with a file, a Table takes the names of its columns, not {name!r}")
    if (column := table.find(name)) is None:
        raise unknown(f"column of {table.path}", name, [c.name for c in table.columns])
    return column


def _variable(column: "Column") -> str:
    """By its unit if that tells, since t may be a temperature and T a time."""
    for axis in ("T", "t"):
        if column.unit and has_dimension_of(column.unit, AXES[axis]):
            return axis
    name = _WORDS.get(column.name.lower(), column.name)
    for axis in (name, name.lower()):
        if axis in AXES:
            return axis
    raise InputError(
        f"{column.path}: say which variable the column '{column.header}' is, as in "
        f'Table(file, x="{column.name}"). The variables are {", ".join(AXES)}'
    )


def _scale(columns: list["Column"], wanted: str | None) -> str | None:
    """The one that is asked for, or else the file's own."""
    if wanted is not None:
        if usual_spelling(wanted) not in ABSOLUTE_ZERO:
            raise unknown("temperature scale", wanted, ABSOLUTE_ZERO)
        return usual_spelling(wanted)
    for column in columns:
        if column.unit and has_dimension_of(column.unit, "K"):
            starts_at_absolute_zero = convert(0, column.unit, "K") == 0
            return "K" if starts_at_absolute_zero else "°C"
    return None


def _converted(column: "Column", scale: str | None) -> Array:
    values = column.values
    if not column.unit:
        return values
    try:
        if scale and has_dimension_of(column.unit, "K"):
            return convert(values, column.unit, scale)
        return values * in_si(column.unit)
    except InputError as error:
        raise InputError(f"{column.path}: the column '{column.header}': {error}") from None
