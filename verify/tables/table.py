"""Tables of numbers in text files, in and out."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.tables.body import read_body
from verify.tables.headers import parse_header, search_key
from verify.tables.layout import Layout, find_layout, lines_of
from verify.tables.numerals import CellError, decimal_mark, looks_numeric, parse_column
from verify.tables.text import read_text

_MEASUREMENT = re.compile(r"[-+]?\d+[.,]\d+(?:[eE][-+]?\d+)? ?[^\s\d.,]\S*$")
# Some spreadsheets split at semicolons and tabs, whatever the file's delimiter.
_FORMULA_START = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=\s*[-=+@])")


@dataclass(frozen=True, eq=False)
class Column:
    """A column is converted when its values are asked for, so one that nobody needs harms none."""

    header: str
    name: str
    unit: str | None
    at: str | None  # what follows the @ in a COMSOL header: 't=0.5, k=2'
    path: Path = field(repr=False)
    lines: Indices = field(repr=False)  # the line of the file that each row is on
    _cells: str = field(repr=False)
    _decimal_mark: str | None = field(repr=False)

    @cached_property
    def values(self) -> Array:
        """The numbers, all finite. Anything else is refused with its line."""
        try:
            return parse_column(self._cells, self._decimal_mark)
        except CellError as error:
            where = f"{self.path}: line {self.lines[error.row]}, column '{self.header}'"
            raise InputError(f"{where}: {error}") from None

    @property
    def is_text(self) -> bool:
        """Whether it holds no number at all: labels, notes or nothing. '6.06 K' is no label."""
        cells = (match[0] for match in re.finditer(".+", self._cells))
        return not any(looks_numeric(cell) or _MEASUREMENT.match(cell) for cell in cells)


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    columns: tuple[Column, ...]

    def find(self, name: str) -> Column | None:
        """The column of this name in any letter case. The same case wins, and a tie is refused."""
        matches = self.find_all(name)
        matches = [c for c in matches if name in (c.name, c.header)] or matches
        if len(matches) > 1:
            headers = ", ".join(f"'{column.header}'" for column in matches[:4])
            raise InputError(
                f"{self.path}: '{name}' is ambiguous: {len(matches)} columns have that name "
                f"({headers}{', ...' if len(matches) > 4 else ''})"
            )
        return matches[0] if matches else None

    def find_all(self, *names: str) -> list[Column]:
        """Every column with one of these names or whole headers, in any letter case."""
        keys = set(map(search_key, names))
        return [c for c in self.columns if keys & {search_key(c.name), search_key(c.header)}]


def read_table(path: str | Path) -> Table:
    """The table in a text file, however it is delimited, encoded or titled."""
    text = read_text(path)
    try:
        layout = find_layout(text)
        lines, cells = read_body(text, layout)
        stated = _comsol_preamble(text, layout)
        _check_row_count(stated.get("nodes", ""), len(lines))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    mark = decimal_mark([cells[place] for place in layout.numeric], layout.delimiter)
    columns = []
    for header, column in zip(layout.headers, cells, strict=True):
        name, unit, at = parse_header(header)
        if unit is None and search_key(name) in ("x", "y", "z", "r"):
            unit = stated.get("length unit")
        if header or column.strip():
            columns.append(Column(header, name, unit, at, Path(path), lines, column, mark))
    return Table(Path(path), tuple(columns))


def _comsol_preamble(text: str, layout: Layout) -> dict[str, str]:
    preamble = (line.text for line in islice(lines_of(text), layout.header_line) if line.is_comment)
    pattern = re.compile(r'\s*(nodes|length unit)[:,;\s"]+([^\s,;"]+)[\s,;"]*', re.IGNORECASE)
    stated = {match[1].lower(): match[2] for match in map(pattern.fullmatch, preamble) if match}
    return stated if "COMSOL" in text[:2000].upper() or "length unit" in stated else {}


def _check_row_count(stated: str, found: int) -> None:
    if stated.isdecimal() and found < int(stated):
        raise InputError(f"the file is cut short: it announces {stated} nodes and holds {found}")


def format_csv(headers: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """CSV with numbers in full, None as an empty cell, and text that no spreadsheet will run."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, headers))
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: object) -> object:
    if cell is None or isinstance(cell, int | float | np.number):
        return cell
    return _FORMULA_START.sub("'", re.sub("\r\n?", "\n", str(cell)))
