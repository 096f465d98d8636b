"""Numbers as programs and people write them in the cells of a table.

A column is handled as one string, a cell to a line. That takes no more memory than the file,
and lets one search or replacement cover a million cells.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from verify.arrays import Array

_SPACE = "[ '’\u00a0\u2009\u202f]"
_EXPONENT = r"(?:[eEdD][-+−]?\d+)?"
_NUMBER = re.compile(
    rf"[-+−]?(?:[.,]?\d+(?:[.,]\d+|{_SPACE}\d{{3}})*\.?(?:{_EXPONENT}|[-+]\d{{3}})"
    rf"|\d+,{_EXPONENT}"  # ANSYS writes 22. and 5.e-002, or in German 22, and 5,e-002
    r"|1/[1-9]\d{0,8}"  # as papers give a size
    r"|nan(?:\(\w*\))?|inf(?:inity)?)",
    re.IGNORECASE,
)
_SPACED_THOUSANDS = re.compile(rf"(?<![\d.,])\d{{1,3}}(?:{_SPACE}\d{{3}})+(?!\d)")
# Fortran drops the letter to make room for a third digit: 1.0-100.
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3}$)", re.MULTILINE)
_OTHER = {".": ",", ",": "."}


class CellError(ValueError):
    """A cell gives no number. The table adds the file, line and column."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def looks_numeric(cell: str) -> bool:
    """Whether a cell is meant as a number, though perhaps an ambiguous or infinite one."""
    return _NUMBER.fullmatch(cell) is not None


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or holds one of the marks that stand for no value."""
    return cell.strip("-–—−*/. ").lower() in ("", "nan", "n/a", "na", "n.a", "none", "#n/a")


def last_digit(column: str, values: Array) -> float:
    """The unit of the last digit that is printed. Zeros may be dropped, so the least counts."""
    units = []
    for cell, value in zip(column.split("\n"), values, strict=True):
        mantissa = re.split(r"[eEdD]|(?<=\d)[-+]", cell)[0]
        digits = re.sub(r"\D", "", mantissa).lstrip("0")
        if 0 < len(digits) < 300:
            units.append(abs(value) / int(digits))
    return float(f"{min(units, default=0):.0e}")


def decimal_mark(columns: Sequence[str], delimiter: str) -> str | None:
    """The decimal mark of a table's numeric columns, or None if they do not settle it."""
    if not any("," in column for column in columns):
        return "."
    marks = set().union(*map(_proven_marks, columns))
    if delimiter == ";":  # Spreadsheets use it where the comma is taken.
        marks.add(",")
    if delimiter == "," and any("." in column for column in columns):
        marks.add(".")
    return marks.pop() if len(marks) == 1 else None


def parse_column(column: str, table_mark: str | None) -> Array:
    """The finite numbers in a column, or a CellError for the first cell that is not one."""
    plain = _with_decimal_points(column, table_mark).replace("−", "-")
    if (values := _floats(plain)) is not None:
        return values
    plain = plain.lower().replace("d", "e")
    if (values := _floats(plain)) is not None:
        return values
    plain = _SPACED_THOUSANDS.sub(lambda match: re.sub(_SPACE, "", match[0]), plain)
    cells = zip(_BARE_EXPONENT.sub("e", plain).split("\n"), column.split("\n"), strict=True)
    return np.array([_float(row, *cell) for row, cell in enumerate(cells)])


def _floats(column: str) -> Array | None:
    try:
        values = np.array(column.split("\n"), dtype=float)
    except ValueError:
        return None
    # Python reads 1_2 as twelve.
    return values if "_" not in column and np.isfinite(values).all() else None


def _float(row: int, cell: str, written: str) -> float:
    if not written:
        raise CellError(row, "the cell is empty")
    if set(written) == {"*"}:
        raise CellError(row, f"'{written}' is a number that overflowed its Fortran format")
    if re.fullmatch(r"1/[1-9]\d{0,8}", cell):
        return 1 / int(cell[2:])
    try:
        value = float(cell.replace("_", "?"))
    except ValueError:
        has_unit = re.fullmatch(r"[-+]?[\d.,]+(?: ?[%°]\S*| [^\W\d]\S*)", written)
        advice = " (a unit belongs in the header)" if has_unit else ""
        raise CellError(row, f"'{written[:40]}' is not a number{advice}") from None
    if not math.isfinite(value):
        raise CellError(row, f"'{written[:40]}' is not a finite number")
    return value


def _with_decimal_points(column: str, table_mark: str | None) -> str:
    if "," not in column and table_mark != ",":
        return column
    mark = _column_mark(column, table_mark)
    other = _OTHER[mark]
    if other in column:
        if mark in column and (doubt := _search(_doubtful(other), column)):
            raise _ambiguous(doubt)
        stray = rf"(?!{_grouped(other)}$)[-+−]?(?=[\d.,]*[{other}])[\d.,]++{_EXPONENT}"
        if match := _search(stray, column):
            raise _at(match, f"'{match[0]}' does not fit a column whose decimal mark is '{mark}'")
        column = re.sub(rf"(?m)^{_grouped(other)}$", lambda m: m[0].replace(other, ""), column)
    return column.replace(mark, ".")


def _column_mark(column: str, table_mark: str | None) -> str:
    if marks := _proven_marks(column):
        return marks.pop() if len(marks) == 1 else table_mark or "."
    doubt = _search(_doubtful("." if table_mark == "," else ","), column)
    if doubt and table_mark != ".":
        raise _ambiguous(doubt)
    return table_mark or "."


def _proven_marks(column: str) -> set[str]:
    """The decimal marks that some cell proves: 0,5 and 1.234,5 do, but 1,234 does not."""
    marks = set()
    for mark, other in _OTHER.items():
        decimal = rf"(?!{_doubtful(mark)}$)[-+−]?(?:\d*[{mark}]\d+|\d+[{mark}]){_EXPONENT}"
        grouped = rf"(?!{_doubtful(other)}$){_grouped(other)}"
        if mark in column and _search(decimal, column):
            marks.add(mark)
        if mark not in marks and other in column and _search(grouped, column):
            marks.add(mark)
    return marks


def _doubtful(mark: str) -> str:
    """The pattern of 1,234, whose mark may be decimal or may part thousands."""
    return rf"[-+−]?[1-9]\d{{0,2}}[{mark}]\d{{3}}"


def _grouped(separator: str) -> str:
    return rf"[-+−]?[1-9]\d{{0,2}}(?:[{separator}]\d{{3}})+(?:[{_OTHER[separator]}]\d+)?"


def _search(cell_pattern: str, column: str) -> re.Match[str] | None:
    return re.search(f"^{cell_pattern}$", column, re.MULTILINE)


def _ambiguous(match: re.Match[str]) -> CellError:
    thousands, decimal = re.sub("[.,]", "", match[0]), match[0].replace(",", ".")
    return _at(
        match,
        f"'{match[0]}' is ambiguous: it may be {thousands} or {decimal}; "
        "write the table with decimal points and no thousands separators",
    )


def _at(match: re.Match[str], cause: str) -> CellError:
    return CellError(match.string.count("\n", 0, match.start()), cause)
