"""The one place where a user's text file is decoded, and words that its readers share."""

import codecs
from collections.abc import Sequence
from pathlib import Path

from verify.errors import InputError

MAX_BYTES = 500_000_000
ZIP = b"PK\x03\x04"

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    ZIP: "a workbook or a zip archive; save the sheet as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an old or encrypted workbook; save the sheet as CSV or .xlsx",
    b"\x89HDF": "HDF5; export a table as CSV",
    b"#!TDV": "Tecplot's binary format; export a table as CSV",
    b"MATLAB 5.0 MAT": "a MATLAB file; save the columns with writetable",
    b"MATLAB 7.3 MAT": "a MATLAB file; save the columns with writetable",
    b"%PDF": "a PDF document; copy its table into a CSV file",
    b"\x1f\x8b": "compressed; unpack it",
}


def read_text(path: str | Path) -> str:
    return as_text(read_limited(Path(path)), path)


def as_text(data: bytes, path: str | Path) -> str:
    """A file's text, with every line ending as a newline and no byte-order mark."""
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"{path} is not text: it is {what}")
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{path} is damaged or cut short: byte {error.start} is not valid {error.encoding}"
        ) from None
    if "\0" in text:
        raise InputError(f"{path} is not text, or is damaged: it holds NUL bytes")
    # DOS programs end a file with Ctrl-Z.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def read_limited(path: Path) -> bytes:
    """The content of a file or a pipe, unless it is over the limit for text."""
    if path.is_dir():
        raise InputError(f"cannot read {path}: it is a folder")
    try:
        with path.open("rb") as file:
            if (size := path.stat().st_size) <= MAX_BYTES:
                # A pipe reports no size, and one read up to the limit would reserve all that memory.
                pieces = [file.read(size)]
                while size <= MAX_BYTES and (piece := file.read(2**16)):
                    pieces.append(piece)
                    size += len(piece)
                if size <= MAX_BYTES:
                    return b"".join(pieces)
    except MemoryError:
        raise too_large(path) from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    raise InputError(f"{path} is over the limit of {MAX_BYTES / 1e6:g} MB")


def too_large(path: str | Path) -> InputError:
    return InputError(f"{path} needs more memory than there is")


def first_few(items: Sequence[str], most: int) -> str:
    """'a, b, ...', for a message."""
    shown = ", ".join(items[:most])
    return f"{shown}, ..." if len(items) > most else shown


def _decode(data: bytes) -> str:
    if encoding := _evident_encoding(data):
        return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and punctuation, so a wrong guess cannot change a number.
        return data.decode("cp1252", errors="replace")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the NUL beside each ASCII character.
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 4, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
