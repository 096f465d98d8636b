"""Which columns of a table are the coordinates and the time."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from verify.arrays import Array
from verify.errors import InputError
from verify.tables.headers import LENGTH_UNIT, TIME_UNIT, words_of
from verify.tables.table import Column, Table, read_table
from verify.units import convert

AXES = ("r", "x", "y", "z")
NAME_THEM = "name them with --columns, as in --columns x=NAME"
# What plots along a line call their abscissa. They count only where there is no coordinate.
_ALONG_A_LINE = {
    "x": ("distance", "length", "position", "arc_length", "arc length", "curve length", "depth"),
    "r": ("radius", "radial-coordinate", "radial position"),
}
_TIME = re.compile(
    r"((flow|physical|sim|simulation|solution|total|step|elapsed|current|fds) )?times?( value)?"
    r"|elapsed|zeit|tiempo|tempo|tijd|seconds|secs?|minutes|hours|days"
)
_COUNTER = re.compile(
    r"(?i)|-|#|id|index|unnamed: 0|no\.?|int ?pt"
    r"|(node|elem|element|cell|point)[ _]?(id|number|label|no\.?)?"
)
_OTHER_SECONDS = {"dt", "δt", "step", "timestep", "constant"}
_OTHER_SECONDS |= {"cpu", "wall", "clock", "run", "solve", "runtime", "walltime", "cputime"}


class Points(NamedTuple):
    """In metres and seconds."""

    coordinates: dict[str, Array]
    times: Array | None
    has_capital_t: bool  # a column T of no unit, taken for a temperature though it may be the time
    reading: str


def read_points(path: Path, columns: str | None = None) -> Points:
    table = read_table(path, columns)
    axes = axes_of(table)
    if not axes:
        raise InputError(f"{path} has no column x, y, z or r: it has {table.listed}; {NAME_THEM}")
    clock = clock_of(table)
    if bare := [column for column in table.find_all("t") if column.name == "t"]:
        clock = _only_clock(table, [*bare, clock] if clock else bare)
    return Points(
        coordinates={name: _in_unit(axes[name], "m") for name in "xyrz" if name in axes},
        times=_in_unit(clock, "s") if clock else None,
        has_capital_t=any(column.name == "T" and not column.unit for column in table.columns),
        reading=reading_of(table, axes, clock, {}),
    )


def axes_of(table: Table, *, or_along_a_line: bool = True) -> dict[str, Column]:
    axes = {axis: column for axis in AXES if (column := table.find(axis))}
    if axes or not or_along_a_line:
        return axes
    # FDS calls the coordinates of a line of devices after the line, as in TC-x.
    lengths = [column for column in table.columns if is_length(column)]
    found = [(c.name[-1], c) for c in lengths if re.fullmatch(".+-[xyzr]", c.name)]
    if found:
        return dict(found) if len(dict(found)) == len(found) else {}
    found = [(axis, c) for axis, names in _ALONG_A_LINE.items() for c in table.find_all(*names)]
    return dict(found) if len(found) == 1 else {}


def is_length(column: Column) -> bool:
    return bool(re.fullmatch(LENGTH_UNIT, column.unit or ""))


def is_counter(column: Column) -> bool:
    return bool(_COUNTER.fullmatch(column.name))


def _is_duration(column: Column) -> bool:
    return bool(re.fullmatch(TIME_UNIT, column.unit or ""))


def clock_of(table: Table) -> Column | None:
    """The column whose name says that it is the time, or else whose unit does."""
    numeric = [column for column in table.columns if not column.is_text]
    choices = [
        table.find_all("time") + [c for c in table.find_all("t") if _is_duration(c)],
        [c for c in numeric if _TIME.fullmatch(" ".join(words_of(c.name)))],
        [c for c in numeric if c.unit == "s" and _OTHER_SECONDS.isdisjoint(words_of(c.name))],
    ]
    return next((_only_clock(table, clocks) for clocks in choices if clocks), None)


def reading_of(
    table: Table, axes: Mapping[str, Column], clock: Column | None, others: Mapping[Column, str]
) -> str:
    """How each column was read, and which were ignored."""
    along = table.find_all(*_ALONG_A_LINE["x"])
    roles = {
        column: "x, for a path that starts at x = 0" if column in along else axis
        for axis, column in axes.items()
    }
    if clock:
        roles[clock] = "the time"
    roles |= others
    said = [f"{column.title} is {role}" for column, role in roles.items()]
    if len(said) > 12:
        said = [*said[:12], f"and {len(said) - 12} more"]
    ignored = [
        f"another {column.title}" if any(c.title == column.title for c in roles) else column.title
        for column in table.columns
        if column not in roles
    ]
    if ignored:
        more = f" and {len(ignored) - 12} more" if len(ignored) > 12 else ""
        said.append(f"ignored: {', '.join(ignored[:12])}{more}")
    return "; ".join(said)


def _only_clock(table: Table, clocks: list[Column]) -> Column:
    if any(not clocks[0].equals(other) for other in clocks):
        headers = " and ".join(column.title for column in dict.fromkeys(clocks))
        raise InputError(
            f"{table.path} has more than one time column: {headers}; "
            "leave one out with --columns=-=NAME"
        )
    return clocks[0]


def _in_unit(column: Column, unit: str) -> Array:
    values = column.values
    try:
        return convert(values, column.unit, unit) if column.unit else values
    except InputError as error:
        raise InputError(f"{column.path}: column {column.title}: {error}") from None
