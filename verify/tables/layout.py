"""Where a table lies in its text: the delimiter, the header and the rows under it.

The numbers decide. Under the right delimiter most lines have numbers in the same places, and
the header is the line above them that gives each of those places a name.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from verify.errors import InputError
from verify.tables.groups import under_aligned_groups, under_groups, with_rates
from verify.tables.headers import are_units_of, is_unit_row, may_be_rate, rejoin, with_unit
from verify.tables.numerals import looks_numeric

SAMPLE_LINES = 500
_LINES_OF_A_CELL = 50

# A row that starts with a spreadsheet's #N/A or #DIV/0!, or the label #1, is not a comment.
_COMMENT = re.compile(r"\s*(?:%|!|//|#(?!N/A|NV\b|[A-Z/0]+[!?]|\d+[,;\t]))[#%!]*")
_BLANK_OR_RULE = re.compile(r'[\s,;|"]*|[\s,;|:+]*[-=]{3}[-=\s,;|:+]*|```\w*')
_OPEN_QUOTE = re.compile(r'(?:^\s*|[,;\t] *)"(?:[^"]|"")*+$')
_ROW_START = re.compile(r"\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?(?:[,;\t]| +[-+]?[\d.])")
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

    @cached_property
    def rates(self) -> set[int]:
        return {place for place, header in enumerate(self.headers) if may_be_rate(header)}


def lines_of(text: str) -> Iterator[Line]:
    """The lines that say something. A quoted cell may run over several."""
    lines = enumerate((match[0] for match in re.finditer(r"(?m)^.*", text)), start=1)
    for number, line in lines:
        if comment := _COMMENT.match(line):
            if not _BLANK_OR_RULE.fullmatch(line, comment.end()):
                yield Line(number, line[comment.end() :], True)
        elif not _BLANK_OR_RULE.fullmatch(line):
            while line.count('"') % 2 and _OPEN_QUOTE.search(line):
                last, rest = next(lines, (0, None))
                # A stray quote must not swallow the rows that follow it.
                if rest is None or _ROW_START.match(rest) or last > number + _LINES_OF_A_CELL:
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


def find_layout(text: str, width: int = 0) -> Layout:
    """With `width`, the user names that many columns, so the table needs no header."""
    sample = list(islice(lines_of(text), SAMPLE_LINES))
    if not sample:
        raise InputError("the file is empty")
    by_digits = sorted("\t;| ,", key=lambda delimiter: -_digits_read(sample, delimiter))
    # Where a header must fit, spaces come last: they also pad cells and part the words of a label.
    spaces_last = sorted(by_digits, key=lambda delimiter: delimiter == " ")
    for delimiter in by_digits if width else spaces_last:
        layout = _layout(sample, delimiter) or _without_header(sample, delimiter, width)
        if layout and (not width or _has_width(layout, width)):
            return layout
    likeliest = max(spaces_last, key=lambda delimiter: _digits_read(sample, delimiter))
    raise _no_layout(sample, likeliest, width)


def _has_width(layout: Layout, width: int) -> bool:
    """A delimiter at the end of each line adds a column that needs no name."""
    return layout.numeric[-1] < width <= len(layout.headers) and not any(layout.headers[width:])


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
        if delimiter == " " and len(headers) < len(cells):
            first = next(r for r in sample if r.number > line.number and not r.is_comment)
            headers = with_rates(headers, split(first.text, delimiter))
        if _fits(headers, cells, delimiter):
            headers = _joined_to_names(headers, line, above, delimiter)
            return Layout(delimiter, headers, line.number, numeric)
    return None


def _without_header(sample: list[Line], delimiter: str, width: int) -> Layout | None:
    """The rows start below the last line that is a title, or a lone count of them."""
    if not width or not (typical := _first_typical_row(sample, delimiter)):
        return None
    row, numeric = typical
    start = 0
    for line in sample[: sample.index(row)]:
        cells = split(line.text, delimiter)
        if not line.is_comment and (len(cells) == 1 or numeric[0] not in _numeric_places(cells)):
            start = line.number
    return Layout(delimiter, [""] * len(split(row.text, delimiter)), start, numeric)


def _header_candidates(above: list[Line], delimiter: str, numeric: tuple[int, ...]) -> list[Line]:
    """The lines that may be the header, likeliest first. `above` runs up from the first row."""
    places = {line: _numeric_places(split(line.text, delimiter)) for line in above}
    plain = [line for line in above if not line.is_comment]
    wordy = [line for line in plain if not places[line]]
    comments = [line for line in above if line.is_comment and not places[line]]
    # A header may hold numbers (h, 0.25, 0.5), but not over the first column of them.
    mixed = [line for line in plain[:1] if numeric[0] not in places[line]]
    if mixed and wordy:
        units, names = split(wordy[0].text, delimiter), split(mixed[0].text, delimiter)
        if are_units_of(units, names):
            return mixed  # FDS's devices may be called 1, 2, 3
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
    """The headers, joined to the line above if either holds units, or that one groups them."""
    previous = next((other for other in above if other.number < line.number), None)
    if not previous:
        return headers
    names = _headers(previous, delimiter, len(headers))
    if len(names) == len(headers) and (is_unit_row(headers) or are_units_of(headers, names)):
        return [with_unit(*pair) for pair in zip(names, headers, strict=True)]
    cells = split(previous.text, delimiter)
    if sum(map(bool, cells)) > 1 and (is_unit_row(cells) or are_units_of(cells, headers)):
        units = cells + [""] * (len(headers) - len(cells))  # FDS puts them over the names
        return [with_unit(*pair) for pair in zip(headers, units, strict=False)]
    if previous.number < line.number - 1:
        return headers
    if delimiter == " ":
        return under_aligned_groups(headers, re.split(r"\s{2,}|\t", previous.text.strip()))
    return under_groups(headers, cells)


def _no_layout(sample: list[Line], delimiter: str, width: int) -> InputError:
    if not (typical := _first_typical_row(sample, delimiter)):
        within = f" in the first {SAMPLE_LINES} lines" if len(sample) == SAMPLE_LINES else ""
        return InputError(f"there is no row of numbers{within}")
    row = typical[0]
    count = len(split(row.text, delimiter))
    if width:
        return InputError(f"--columns gives {width} names, but line {row.number} has {count} cells")
    cause = f"no header above it names its {count} columns"
    if delimiter == "," and row is not sample[0]:
        cause += " (decimal commas need semicolons or tabs between the cells)"
    return InputError(f"line {row.number} holds numbers, but {cause}; name them with --columns")
