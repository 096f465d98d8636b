"""The syntax of a legacy .vtk file: lines of words, with arrays of any type between them."""

import re

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Numbers
from verify.files.source import check_count, decode, parse_numbers, whole_numbers

TYPES = {
    "float": "f4",
    "double": "f8",
    "char": "i1",
    "signed_char": "i1",
    "unsigned_char": "u1",
    "short": "i2",
    "unsigned_short": "u2",
    "int": "i4",
    "unsigned_int": "u4",
    "long": "i8",
    "unsigned_long": "u8",
    "vtkidtype": "i4",
    "long_long": "i8",
    "unsigned_long_long": "u8",
    "bit": "u1",
    **{f"vtktype{name}": name for name in ("int8", "int16", "int32", "int64", "float32")},
    **{f"vtktype{name}": name for name in ("uint8", "uint16", "uint32", "uint64", "float64")},
}
TEXT_TYPES = ("string", "utf8_string", "variant")
# Numbers as text run up to the first line that opens with any other word.
NEXT_WORD = re.compile(rb"\n[ \t]*(?![-+]?(?:nan|inf|infinity)\s)[^-+.\d\s]", re.IGNORECASE)
# Or up to a keyword on their own line, as NGSolve writes, or to an array whose name is a number.
NEXT_HEADING = re.compile(rb"\s(?=(?!INFINITY)[A-Z][A-Z_]{4,}\s)|\n(?=\S+ \d+ \d+ [a-z_]{3})")
NEXT_LINE = re.compile(rb"\S.*\n?")
# It ends at a blank line, though a component's name may be blank too.
METADATA = rb"\s*METADATA.*\n(COMPONENT_NAMES.*\n(.*\n){%d})?([ \t]*\S.*\n)*"


class Cursor:
    def __init__(self, data: bytes) -> None:
        header = re.match(rb"(?i)\s*# vtk DataFile Version.*\n.*\n\s*(ASCII|BINARY)", data)
        if not header:
            raise InputError("this is not a legacy VTK file, or its three-line header is cut short")
        self.data, self.position = data, header.end()
        self.binary = header[1].upper() == b"BINARY"
        if not self.binary and not data[-1:].isspace():
            raise InputError(
                "the last line has no end, so its last number may be cut short; if the "
                "file is whole, add a line break"
            )

    def words(self) -> list[str]:
        """The next line that is not blank. It is empty at the end of the file."""
        if not (line := NEXT_LINE.search(self.data, self.position)):
            return []
        self.position = line.end()
        return decode(line[0]).split()

    def heading(self, length: int) -> list[str]:
        words = self.words()
        if len(words) < length:
            raise InputError("the file is cut short where the heading of an array is due")
        return words

    def next_is(self, keyword: bytes) -> bool:
        return bool(re.compile(rb"(?i)\s*" + keyword).match(self.data, self.position))

    def table(self, rows: int, components: int, type_name: str, what: str) -> Numbers:
        """Text has no numbers, and comes back as a table with no columns."""
        if rows < 0 or not 0 <= components <= len(self.data):
            raise InputError(f"{what} has an impossible size")
        if type_name.lower() in TEXT_TYPES:
            self._skip_text(rows * components, type_name.lower(), what)
            values = np.empty((rows, 0))
        else:
            values = self._numbers(rows * components, type_name, what).reshape(rows, components)
        if metadata := re.compile(METADATA % components).match(self.data, self.position):
            self.position = metadata.end()
        return values

    def array(self, count: int, type_name: str, what: str) -> Numbers:
        return self.table(count, 1, type_name, what).ravel()

    def _numbers(self, count: int, type_name: str, what: str) -> Numbers:
        if type_name.lower() not in TYPES:
            raise InputError(f"{what} has the type '{type_name}', which is not supported")
        dtype, start = np.dtype(TYPES[type_name.lower()]), self.position
        if self.binary and type_name.lower() == "bit":
            return np.unpackbits(self._numbers((count + 7) // 8, "unsigned_char", what))[:count]
        if self.binary:
            self.position += count * dtype.itemsize
            check_count(min(count, (len(self.data) - start) // dtype.itemsize), count, what)
            return np.frombuffer(self.data, dtype.newbyteorder(">"), count, start).astype(dtype)
        word = NEXT_WORD.search(self.data, start - 1)
        self.position = word.start() + 1 if word else len(self.data)
        try:
            values = parse_numbers(self.data[start : self.position], what)
        except InputError:
            if not (heading := NEXT_HEADING.search(self.data, start, self.position)):
                raise
            self.position = heading.end()
            values = parse_numbers(self.data[start : self.position], what)
        check_count(len(values), count, what)
        # Programs that print sixteen digits often call them float; the digits tell the precision.
        return values if dtype.kind == "f" else whole_numbers(values, what)

    def _skip_text(self, count: int, type_name: str, what: str) -> None:
        """Each string is a line, or in a binary file a length and that many bytes."""
        for _ in range(count):
            if self.position >= len(self.data):
                raise InputError(f"{what} is cut short")
            if self.binary and type_name != "variant":
                # The first two bits say how many bytes the length takes.
                width = (8, 4, 2, 1)[self.data[self.position] >> 6]
                stated = int.from_bytes(self.data[self.position : self.position + width])
                self.position += width + stated % 2 ** (8 * width - 2)
            else:
                self.position = self.data.find(b"\n", self.position) + 1 or len(self.data)
        self.position = min(self.position, len(self.data))
