"""Where a table lies in its text: the delimiter, the header and the rows under it.

The numbers decide. Under the right delimiter most lines have numbers in the same places, and
the header is the line above them that gives each of those places a name.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from verify.errors import InputError
from verify.tables.headers import is_unit_row, rejoin, with_unit
from verify.tables.numerals import looks_numeric

SAMPLE_LINES = 500

# A row that starts with a spreadsheet's #N/A or #DIV/0!, or the label #1, is not a comment.
_COMMENT = re.compile(r"\s*(?:%|!|//|#(?!N/A|NV\b|[A-Z/0]+[!?]|\d+[,;\t]))[#%!]*")
_BLANK_OR_RULE = re.compile(r'[\s,;|"]*|[\s,;|:+]*[-=]{3}[-=\s,;|:+]*|```\w*')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])\s*"(?:[^"]|"")*$')
_ROW_START = re.compile(r"\s*[-+]?[\d.]+[,;\t]")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


class Line(NamedTuple):
    number: int
    text: str
    is_comment: bool


@dataclass(frozen=True)
class Layout:
    delimiter: str
    headers: list[str]
    header_line: int
    numeric: tuple[int, ...]  # the places that hold numbers in most rows


def lines_of(text: str) -> Iterator[Line]:
    """The lines that say something. A quoted cell may run over several."""
    lines = enumerate((match[0] for match in re.finditer(r"(?m)^.*", text)), start=1)
    for number, line in lines:
        if comment := _COMMENT.match(line):
            if not _BLANK_OR_RULE.fullmatch(line, comment.end()):
                yield Line(number, line[comment.end() :], True)
        elif not _BLANK_OR_RULE.fullmatch(line):
            while line.count('"') % 2 and _OPEN_QUOTE.search(line):
                _, rest = next(lines, (0, None))
                # A stray quote must not swallow the rows that follow it.
                if rest is None or _ROW_START.match(rest):
                    raise InputError(f"line {number}: a quotation mark is never closed")
                line += " " + rest
            yield Line(number, line, False)


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line. The delimiter ' ' stands for any run of white space."""
    if '"' not in line:
        return line.split() if delimiter == " " else [*map(str.strip, line.split(delimiter))]
    if delimiter == " ":
        return [quoted.strip() or bare for quoted, bare in _WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"the line that starts '{line[:40]}' is not valid CSV: {error}") from None
    return [*map(str.strip, cells)]


def find_layout(text: str) -> Layout:
    sample = list(islice(lines_of(text), SAMPLE_LINES))
    if not sample:
        raise InputError("the file is empty")
    # Spaces come last, since they also pad cells and part the words of a label.
    delimiters = sorted("\t;|,", key=lambda delimiter: -_digits_read(sample, delimiter))
    for delimiter in [*delimiters, " "]:
        if layout := _layout(sample, delimiter):
            return layout
    raise _no_layout(sample, max([*delimiters, " "], key=lambda d: _digits_read(sample, d)))


def _rows(sample: list[Line], delimiter: str) -> Iterator[tuple[Line, list[str]]]:
    for line in sample:
        if not line.is_comment and (delimiter == " " or delimiter in line.text):
            yield line, split(line.text, delimiter)


def _digits_read(sample: list[Line], delimiter: str) -> int:
    cells = (cell for _, row in _rows(sample, delimiter) for cell in row if looks_numeric(cell))
    return sum(map(str.isdigit, "".join(cells)))


def _numeric_places(cells: list[str]) -> tuple[int, ...]:
    return tuple(place for place, cell in enumerate(cells) if looks_numeric(cell))


def _first_typical_row(sample: list[Line], delimiter: str) -> tuple[Line, tuple[int, ...]] | None:
    rows = [(line, _numeric_places(cells)) for line, cells in _rows(sample, delimiter)]
    # In a tie the later lines win, since titles come first.
    counts = Counter(places for _, places in reversed(rows) if places)
    if not counts:
        return None
    typical = counts.most_common(1)[0][0]
    return next(row for row in rows if row[1] == typical)


def _layout(sample: list[Line], delimiter: str) -> Layout | None:
    if not (typical := _first_typical_row(sample, delimiter)):
        return None
    row, numeric = typical
    cells = split(row.text, delimiter)
    above = [line for line in reversed(sample) if line.number < row.number]
    for line in _header_candidates(above, delimiter, numeric):
        headers = _headers(line, delimiter, len(cells))
        if _fits(headers, cells, delimiter):
            headers = _joined_to_names(headers, line, above, delimiter)
            return Layout(delimiter, headers, line.number, numeric)
    return None


def _header_candidates(above: list[Line], delimiter: str, numeric: tuple[int, ...]) -> list[Line]:
    """The lines that may be the header, likeliest first. `above` runs up from the first row."""
    places = {line: _numeric_places(split(line.text, delimiter)) for line in above}
    plain = [line for line in above if not line.is_comment]
    wordy = [line for line in plain if not places[line]]
    comments = [line for line in above if line.is_comment and not places[line]]
    # A header may hold numbers (h, 0.25, 0.5), but not over the first column of them.
    mixed = [line for line in plain[:1] if numeric[0] not in places[line]]
    return [*wordy[:1], *comments[:1], *mixed]


def _headers(line: Line, delimiter: str, width: int) -> list[str]:
    pieces = split(line.text, delimiter)
    if len(pieces) <= width and (delimiter != " " or is_unit_row(pieces)):
        return pieces
    # Aligned columns keep the spaces inside their names.
    if delimiter == " " and len(aligned := re.split(r"\s{2,}|\t", line.text.strip())) == width:
        return [header.strip('"') for header in aligned]
    return rejoin(pieces, delimiter)


def _fits(headers: list[str], cells: list[str], delimiter: str) -> bool:
    """Whether each cell has a header. A title that a spreadsheet padded with commas has not."""
    if any(cells[len(headers) :]) or (delimiter == " " and len(headers) != len(cells)):
        return False
    if len(headers) == 1 and re.search("[,;]", headers[0]):  # Several names, left unsplit.
        return False
    named, filled = sum(map(bool, headers)), sum(map(bool, cells))
    return named >= min(filled, 2) or (filled == 2 and not headers[0]) or is_unit_row(headers)


def _joined_to_names(
    headers: list[str], line: Line, above: list[Line], delimiter: str
) -> list[str]:
    """The headers, with the names from the line above if this one holds only units."""
    previous = next((other for other in above if other.number < line.number), None)
    if previous and is_unit_row(headers):
        names = _headers(previous, delimiter, len(headers))
        if len(names) == len(headers):
            return [with_unit(*pair) for pair in zip(names, headers, strict=True)]
    return headers


def _no_layout(sample: list[Line], delimiter: str) -> InputError:
    if not (typical := _first_typical_row(sample, delimiter)):
        within = f" in the first {SAMPLE_LINES} lines" if len(sample) == SAMPLE_LINES else ""
        return InputError(f"there is no row of numbers{within}")
    row = typical[0]
    cause = f"no header above it names its {len(split(row.text, delimiter))} columns"
    if delimiter == "," and row is not sample[0]:
        cause += " (decimal commas need semicolons or tabs between the cells)"
    return InputError(f"line {row.number} holds numbers, but {cause}")
