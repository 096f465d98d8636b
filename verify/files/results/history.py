"""Temperatures at a few probes over time, as tables and as OpenFOAM and COMSOL write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from verify.arrays import Array
from verify.errors import InputError, unknown
from verify.files.probe import Probe
from verify.files.results.choose import choose_field
from verify.files.results.precision import round_off
from verify.files.results.table import TIME_IN_HEADER, holds_results
from verify.files.snapshot import Precision, Snapshot, Units
from verify.files.source import reading
from verify.tables.headers import parse_header
from verify.tables.naming import IGNORED
from verify.tables.points import axes_of, clock_of, is_length, reading_of
from verify.tables.table import Column, Table, read_table
from verify.tables.text import read_text

_FOAM_PROBE = re.compile(r"^#\s*Probe\s+\d+\s*\(([^()\n]*)\)", re.MULTILINE)
_COMSOL_POINTS = re.compile(r"^%\s*[XYZRxyzr](?:[ \t,]+[XYZRxyzr])*\s*$", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class History:
    """A row of the snapshot for each probe at each time, and the time of each row."""

    snapshot: Snapshot
    moments: Array


def states_its_probes(path: Path) -> bool:
    """Whether the file is in one of the two formats that hold nothing but histories."""
    if not path.is_file() or path.stat().st_size > 50_000_000:
        return False
    with path.open("rb") as file:
        start = file.read(4000).replace(b"\0", b"").decode("ascii", errors="ignore")
    start = start.replace("\r", "\n")
    is_of_points = re.search(r"^%\s*Dimension:\s*0\s*$", start, re.MULTILINE)
    return bool(_FOAM_PROBE.search(start) or (is_of_points and _COMSOL_POINTS.search(start)))


def read_history(
    path: Path, field: str | None, probes: Sequence[Probe] = (), names: str | None = None
) -> History:
    with reading(path):
        if not states_its_probes(path):
            return _of_table(read_table(path, names), field, probes)
        if probes or names:
            option = "--probe" if probes else "--columns"
            raise InputError(f"the file says where its probes are, so leave out {option}")
        text = read_text(path)
        if _FOAM_PROBE.search(text):
            return _of_openfoam(path, text)
        return _of_comsol(path, text, field)


def _of_table(table: Table, field: str | None, probes: Sequence[Probe]) -> History:
    """The times are a column or stand in the headers. The places are columns, or are given."""
    axes = _axes(table, probes)
    clock = clock_of(table) or next((c for c in table.columns if c.name == "t"), None)
    rest = [c for c in table.columns if c is not clock and c not in axes.values()]
    rest = [column for column in rest if not column.is_text and column.name != IGNORED]
    if not rest:
        raise InputError(f"no column holds temperatures; the columns are {table.listed}")
    if axes:
        name = choose_field([column.name for column in rest], field)
        place = np.column_stack([axis.values for axis in axes.values()])
        placed = [(column, place) for column in rest if column.name == name]
        roles = {column: "the temperature" for column, _ in placed}
    else:
        named = _named(replace(table, columns=tuple(rest)), field, probes)
        placed = [(c, np.tile(probe.position, (len(c.values), 1))) for c, probe in named]
        roles = {c: f"the probe at {Probe(None, probe.position)} m" for c, probe in named}
    columns = [column for column, _ in placed]
    stamps = [_time_of(column, clock) for column in columns]
    if len({column.unit for column in columns}) > 1 or len({a.unit for a in axes.values()}) > 1:
        titles = ", ".join(column.title for column in [*axes.values(), *columns][:12])
        raise InputError(f"the columns are in different units: {titles}")
    length = next(iter(axes.values())).unit if axes else None
    history = _history(
        table.path,
        np.vstack([place for _, place in placed]),
        np.concatenate([moments for moments, _ in stamps]),
        np.concatenate([column.values for column in columns]),
        Units(columns[0].unit, length, stamps[0][1]),
        tuple(axes),
    )
    snapshot = replace(history.snapshot, columns=reading_of(table, axes, clock, roles))
    return replace(history, snapshot=snapshot)


def _axes(table: Table, probes: Sequence[Probe]) -> dict[str, Column]:
    if not probes:
        return axes_of(table)
    for axis in axes_of(table, or_along_a_line=False).values():
        if is_length(axis) or not axis.unit:  # a thermocouple may well be called x
            raise InputError(
                "the table says where its probes are, so leave out --probe; "
                f"or if {axis.title} is no coordinate, name it with --columns"
            )
    return {}


def _named(table: Table, field: str | None, probes: Sequence[Probe]) -> list[tuple[Column, Probe]]:
    columns = [column for column in table.columns if holds_results(column)]
    columns = columns or [column for column in table.columns if column.name]  # such as 'point'
    if not probes:
        raise InputError("no column is a coordinate; say where each probe is with --probe")
    if len({len(probe.position) for probe in probes}) > 1:
        raise InputError("every --probe needs the same number of coordinates")
    names = [probe.column or field for probe in probes]
    if not any(names) and len(probes) == len(columns):
        return list(zip(columns, probes, strict=True))
    if not columns and not all(names):
        raise InputError(
            f"no column holds temperatures: beside the time there is only {table.listed}; "
            "if one does, name it with --columns"
        )
    if not all(names) or len(set(names)) < len(names):
        raise InputError(
            "name a different column for each probe, as --probe NAME=X; "
            f"beside the time, the table has {table.listed}"
        )
    return [(_column(table, str(name)), probe) for name, probe in zip(names, probes, strict=True)]


def _column(table: Table, name: str) -> Column:
    if column := table.find(name):
        return column
    raise unknown("column", name, [each.name for each in table.columns if each.name])


def _time_of(column: Column, clock: Column | None) -> tuple[Array, str | None]:
    if stamp := TIME_IN_HEADER.search(column.at or ""):
        return np.full(len(column.values), _numbers(stamp[1])[0]), stamp[2] or None
    if clock is None:
        raise InputError("a history needs a column of times, called time or t; --columns names one")
    return clock.values, clock.unit


def _of_openfoam(path: Path, text: str) -> History:
    places = _rows(_FOAM_PROBE.findall(text), 3)
    lines = [
        line for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")
    ]
    rows = _rows(lines, 1 + len(places))
    if (np.abs(rows) > 1e200).any():
        raise InputError("a probe lies outside the mesh: OpenFOAM wrote -1e+300 for it")
    moments = np.repeat(rows[:, 0], len(places))
    return _history(path, np.tile(places, (len(rows), 1)), moments, rows[:, 1:].ravel(), Units())


def _of_comsol(path: Path, text: str, field: str | None) -> History:
    """The sectionwise export: the points under one comment, then each time's values under another."""
    sections = re.findall(r"^%(.*)\n((?:[^%\n].*(?:\n|\Z))+)", text, re.MULTILINE)
    if len(sections) < 2:
        raise InputError("the file holds no record of results")
    (axes, points), *records = sections
    names = tuple(axes.replace(",", " ").lower().split())
    places = _rows(points.splitlines(), len(names))
    headings = [parse_header(header.strip()) for header, _ in records]
    name = choose_field([heading.name for heading in headings], field)
    kept = [(h, body) for h, (_, body) in zip(headings, records, strict=True) if h.name == name]
    stamps = [stamp for h, _ in kept if (stamp := TIME_IN_HEADER.search(h.at or ""))]
    if len(stamps) < len(kept):
        raise InputError(f"a record of {name} states no time")
    values = _rows([body for _, body in kept], len(places))
    length = re.search(r"Length unit:\s*(\S+)", text)
    units = Units(kept[0][0].unit, length[1] if length else None, stamps[0][2] or None)
    moments = np.repeat([_numbers(stamp[1])[0] for stamp in stamps], len(places))
    return _history(path, np.tile(places, (len(kept), 1)), moments, values.ravel(), units, names)


def _rows(lines: Sequence[str], width: int) -> Array:
    rows = [_numbers(line) for line in lines]
    for line, row in zip(lines, rows, strict=True):
        if len(row) != width:
            raise InputError(f"{line.strip()[:60]!r} holds {len(row)} numbers, not {width}")
    if not rows:
        raise InputError("the file holds no record of results")
    return np.array(rows)


def _numbers(text: str) -> Array:
    try:
        numbers = np.array(text.replace(",", " ").split(), dtype=float)
    except ValueError:
        raise InputError(f"{text.strip()[:60]!r} is not a row of numbers") from None
    if not len(numbers) or not np.isfinite(numbers).all():
        raise InputError(f"{text.strip()[:60]!r} is not a row of finite numbers")
    return numbers


def _history(
    path: Path,
    positions: Array,
    moments: Array,
    values: Array,
    units: Units,
    coordinates: tuple[str, ...] = (),
) -> History:
    if moments.min() < 0 or moments.max() <= 0:
        raise InputError("a history needs times after t = 0, and none before it")
    if positions.shape[1] > 3:
        raise InputError("a probe has three coordinates at most")
    snapshot = Snapshot(
        path=path,
        field="T",
        location="points",
        values=values,
        positions=positions,
        coordinates=coordinates or tuple("xyz"[: positions.shape[1]]),
        mesh=None,
        time=None,
        times=tuple(np.unique(moments).tolist()),
        precision=Precision(round_off(values), round_off(positions)),
        units=units,
    )
    return History(snapshot, moments)
