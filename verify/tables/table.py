"""Tables of numbers in text files and workbooks, in and out."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.tables.body import read_body
from verify.tables.exports import as_plain_table, names_in_file_name, with_step_times
from verify.tables.foreign import refuse_by_name, refuse_by_opening
from verify.tables.headers import LONGEST_HEADER, PLAIN_UNIT, parse_header, search_key
from verify.tables.layout import Layout, find_layout, lines_of
from verify.tables.naming import Names, new_names, parse_names, renamed
from verify.tables.numerals import CellError, decimal_mark, last_digit, looks_numeric, parse_column
from verify.tables.text import ZIP, as_text, first_few, read_limited, too_large
from verify.tables.workbook import file_and_sheet, sheet_text

_MEASUREMENT = re.compile(
    rf"[-+]?\d+(?:[.,]\d+(?:[eE][-+]?\d+)? ?[^\s\d.,]\S*| ?%| (?:{PLAIN_UNIT}))$"
)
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
    title: str = ""  # for messages: the file's own header in quotes, or else the column's number

    @cached_property
    def values(self) -> Array:
        """The numbers, all finite. Anything else is refused with its line."""
        try:
            return parse_column(self._cells, self._decimal_mark)
        except CellError as error:
            where = f"{self.path}: line {self.lines[error.row]}, column '{self.header}'"
            raise InputError(f"{where}: {error}") from None

    @property
    def cells(self) -> list[str]:
        return self._cells.split("\n")

    @property
    def last_digit(self) -> float:
        return last_digit(self._cells, self.values)

    def equals(self, other: "Column") -> bool:
        return (self.unit, self.at, self._cells) == (other.unit, other.at, other._cells)

    @cached_property
    def is_text(self) -> bool:
        """Whether it holds no number at all: labels, notes or nothing. '6.06 K' is no label."""
        cells = (match[0] for match in re.finditer(".+", self._cells))
        return not any(looks_numeric(cell) or _MEASUREMENT.match(cell) for cell in cells)


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    columns: tuple[Column, ...]

    @property
    def listed(self) -> str:
        return first_few([column.title for column in self.columns], 12)

    def find(self, name: str) -> Column | None:
        """The column of this name in any letter case. The same case wins, and a tie is refused."""
        matches = self.find_all(name)
        matches = [c for c in matches if name in (c.name, c.header)] or matches
        if any(not other.equals(matches[0]) for other in matches):  # Fluent writes some twice
            headers = first_few([f"'{column.header}'" for column in matches], 4)
            raise InputError(
                f"{self.path}: '{name}' is ambiguous: {len(matches)} columns have that name "
                f"({headers}); tell them apart with --columns"
            )
        return matches[0] if matches else None

    def find_all(self, *names: str) -> list[Column]:
        """Every column with one of these names or whole headers, in any letter case."""
        keys = set(map(search_key, names))
        return [c for c in self.columns if keys & {search_key(c.name), search_key(c.header)}]


def read_table(path: str | Path, columns: str | None = None) -> Table:
    """The table in a file, however it is delimited, encoded or titled. `columns` names them."""
    path, names = Path(path), parse_names(columns)
    try:
        refuse_by_name(path)
        return Table(path, tuple(_columns(path, _text_of(path), names)))
    except InputError as error:
        if str(error).startswith((str(path), "cannot read")):
            raise
        raise InputError(f"{path}: {error}") from None
    except MemoryError:
        raise too_large(path) from None


def _text_of(path: Path) -> str:
    file, sheet = file_and_sheet(path)
    data = read_limited(file)
    if data.startswith(ZIP):
        return sheet_text(data, sheet)
    text = as_text(data, path)
    refuse_by_opening(text)
    return as_plain_table(text)


def _columns(path: Path, text: str, names: Names) -> Iterator[Column]:
    implied = [] if names.in_turn else names_in_file_name(path, text)
    layout = find_layout(text, len(names.in_turn or implied))
    lines, cells = read_body(text, layout)
    stated = _comsol_preamble(text, layout)
    _check_row_count(stated.get("nodes", ""), len(lines))
    mark = decimal_mark([cells[place] for place in layout.numeric], layout.delimiter)
    headers, cells = with_step_times(implied + layout.headers[len(implied) :], cells)
    given = new_names(headers, names)
    for place, (header, column) in enumerate(zip(headers, cells, strict=True)):
        if not header and not column.strip():
            continue
        title = f"'{header[:LONGEST_HEADER]}'" if header else f"column {place + 1}"
        name, unit, at = parse_header(header)
        if place in given:
            name, unit, at = renamed(header, given[place])
            header = given[place] + (f" @ {at}" if at else "")
        if unit is None and search_key(name) in ("x", "y", "z", "r"):
            unit = stated.get("length unit")
        yield Column(header, name, unit, at, path, lines, column, mark, title)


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
