"""The rows under a table's header, cut into columns. A column is one string, a cell to a line."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.tables.layout import Layout, lines_of, split

_CELLS_AT_A_TIME = 100_000  # batches keep few cells alive at once
_SUMMARIES = {"total", "sum", "mean", "average"}

Body = tuple[Indices, list[str]]  # the line that each row is on, and the columns


def read_body(text: str, layout: Layout) -> Body:
    return _in_bulk(text, layout) or _row_by_row(text, layout)


def _in_bulk(text: str, layout: Layout) -> Body | None:
    """What `_row_by_row` gives, many times sooner, or None unless every row is plain."""
    width = len(layout.headers)
    first, _ = next(_rows(text, layout))
    start = sum(len(line[0]) for line in islice(re.finditer(".*\n", text), first - 1))
    batch = re.compile(f"(?:{_plain_row(layout)}){{1,{_CELLS_AT_A_TIME // width + 1}}}+")
    count, pieces = 0, []
    while match := batch.match(text, start):
        cells = match[0].replace(layout.delimiter, " ").split()
        pieces.append(["\n".join(cells[place::width]) for place in range(width)])
        count, start = count + len(cells) // width, match.end()
    if text[start:].strip():
        return None
    return np.arange(first, first + count), _joined(pieces)


def _plain_row(layout: Layout) -> str:
    """The pattern of a line with a word in each cell, of printable ASCII and no quotation mark.

    It starts with a number, so it is no comment, rule or summary.
    """
    letters = set(map(chr, range(33, 127))) - {'"', layout.delimiter}
    word = f"[{re.escape(''.join(sorted(letters)))}]++"
    pad = " " if layout.delimiter == "\t" else "[ \t]"
    gap = f"{pad}++" if layout.delimiter == " " else f"{pad}*+{re.escape(layout.delimiter)}{pad}*+"
    gaps = len(layout.headers) - 1
    return rf"{pad}*+(?=[-+.]*+\d){word}(?:{gap}{word}){{{gaps}}}{pad}*+(?:\n|\Z)"


def _row_by_row(text: str, layout: Layout) -> Body:
    rows, lines, pieces = _rows(text, layout), [], []
    while batch := list(islice(rows, _CELLS_AT_A_TIME // len(layout.headers) + 1)):
        numbers, cells = zip(*batch, strict=True)
        lines.append(np.array(numbers, dtype=np.intp))
        pieces.append(["\n".join(column) for column in zip(*cells, strict=True)])
    return np.concatenate(lines), _joined(pieces)


def _joined(pieces: list[list[str]]) -> list[str]:
    return ["\n".join(column) for column in zip(*pieces, strict=True)]


def _rows(text: str, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    width = len(layout.headers)
    # In a file that ends without a line break, the last row may be short because it was cut.
    unended_line = None if text.endswith("\n") else text.count("\n") + 1
    for number, line, is_comment in lines_of(text):
        if number > layout.header_line and not is_comment:
            cells = split(line, layout.delimiter)
            if len(cells) < width and number != unended_line:
                cells = _with_blank_rates(cells, layout)
            if cells[0].casefold() in _SUMMARIES:
                raise InputError(f"line {number} is a summary ('{cells[0]}'), not data; remove it")
            yield number, cells if len(cells) == width else _fit_row(number, cells, layout)


def _with_blank_rates(cells: list[str], layout: Layout) -> list[str]:
    """The first row of a grid study has no rates, and may have no delimiters for them either."""
    rates = layout.rates
    if layout.delimiter != " ":
        missing = range(len(cells), len(layout.headers))
        return cells + [""] * len(missing) if rates.issuperset(missing) else cells
    if len(cells) + len(rates) != len(layout.headers):
        return cells
    given = iter(cells)
    return ["" if place in rates else next(given) for place in range(len(layout.headers))]


def _fit_row(number: int, cells: list[str], layout: Layout) -> list[str]:
    """A row may lack a closing note, or have empty cells to spare. It may not lose a number."""
    width = len(layout.headers)
    source = f"the header on line {layout.header_line}" if any(layout.headers) else "--columns"
    counts = f"it has {len(cells)} of the {width} cells that {source} names"
    # Without delimiters, there is no telling which cell is the missing one.
    if len(cells) <= layout.numeric[-1] or (layout.delimiter == " " and len(cells) < width):
        raise InputError(f"line {number} is cut short: {counts}")
    if any(cells[width:]):
        raise InputError(f"line {number} has {len(cells)} cells, but {source} names {width}")
    return cells[:width] + [""] * (width - len(cells))
