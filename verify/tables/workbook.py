"""A sheet of an Excel workbook as text, with a line for each row and tabs between the cells."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from verify.errors import InputError, unknown

MAX_UNPACKED = 200_000_000  # bytes
MAX_CELLS = 10_000_000  # empty ones among them
_ROWS_OF_A_SHEET = 2**20


def file_and_sheet(path: Path) -> tuple[Path, str | None]:
    """runs.xlsx#fine is the sheet 'fine' of runs.xlsx."""
    named = re.fullmatch(r"(?i)(.+?\.xls[xm])#(.+)", path.name)
    if named and not path.exists():
        return path.with_name(named[1]), named[2]
    return path, None


def sheet_text(data: bytes, sheet: str | None) -> str:
    """The sheet of this name, or else the only visible one that holds numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and charts
            sheets = dict(_sheets(data, sheet))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl's errors share no base class
        raise InputError(
            "this is a zip archive or a damaged workbook; unpack it, or save the sheet as CSV"
        ) from error
    filled = [name for name, rows in sheets.items() if sum(map(_has_number, rows)) > 1]
    if len(filled) > 1:
        raise InputError(
            f"the sheets {', '.join(map(repr, filled))} all hold numbers; "
            f"choose one by adding its name to the file's, as in 'FILE.xlsx#{filled[0]}'"
        )
    return _as_text(sheets[filled[0]] if filled else max(sheets.values(), key=len, default=[]))


def _sheets(data: bytes, wanted: str | None) -> Iterator[tuple[str, list[list[Any]]]]:
    from openpyxl import load_workbook

    if sum(part.file_size for part in ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED:
        raise InputError(
            f"the workbook unpacks to over the limit of {MAX_UNPACKED / 1e6:g} MB; "
            "save the sheet as CSV"
        )
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if wanted and wanted not in book.sheetnames:
        raise unknown("sheet", wanted, book.sheetnames)
    for sheet in book.worksheets:
        if sheet.title == wanted or (not wanted and sheet.sheet_state == "visible"):
            yield sheet.title, _rows(sheet)


def _rows(sheet: Any) -> list[list[Any]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the table short
    rows: list[list[Any]] = []
    width = filled = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        rows.append(list(row))
        if row:
            width, filled = max(width, len(row)), filled + 1
        if width * filled > MAX_CELLS or number > _ROWS_OF_A_SHEET:
            raise InputError(f"sheet '{sheet.title}' spans over the limit of {MAX_CELLS:,} cells")
    return rows


def _has_number(row: list[Any]) -> bool:
    return any(re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", str(cell)) for cell in row)


def _as_text(rows: list[list[Any]]) -> str:
    text, width = io.StringIO(), max(map(len, rows), default=0)
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        writer.writerow(cells + [""] * (width - len(cells)) if cells else [])
    return text.getvalue()
