"""Legacy .vtk files, as text or binary, up to version 5.1.

meshio loses the time, and does not name the cause when a file is cut short.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Block, Dataset, Field, Numbers
from verify.files.source import (
    check_count,
    decode,
    parse_numbers,
    read_bytes,
    reading,
    whole_numbers,
)
from verify.files.vtk.cells import vtk_blocks
from verify.files.vtk.structured import check_counts, grid_blocks, grid_points
from verify.files.vtk.vtu import TIME_NAMES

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
    "vtktypeint32": "i4",
    "vtktypeint64": "i8",
    "vtktypeuint8": "u1",
    "vtktypeuint64": "u8",
}
COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1}
POLYDATA_TYPES = {"VERTICES": 2, "LINES": 4, "POLYGONS": 7}  # in the order of their cell data
# Numbers as text run up to the first line that opens with any other word.
NEXT_WORD = re.compile(rb"\n[ \t]*(?![-+]?(?:nan|inf|infinity)\s)[^-+.\d\s]", re.IGNORECASE)
NEXT_LINE = re.compile(rb"\S.*\n?")
# It ends at a blank line, though a component's name may be blank too.
METADATA = rb"\s*METADATA.*\n(COMPONENT_NAMES.*\n(.*\n){%d})?([ \t]*\S.*\n)*"


class Cursor:
    """Lines of words, with arrays between them."""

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
        values = self._numbers(rows * components, type_name, what).reshape(rows, components)
        if metadata := re.compile(METADATA % components).match(self.data, self.position):
            self.position = metadata.end()
        return values

    def array(self, count: int, type_name: str, what: str) -> Numbers:
        return self.table(count, 1, type_name, what).ravel()

    def _numbers(self, count: int, type_name: str, what: str) -> Numbers:
        if count < 0:
            raise InputError(f"{what} has a negative length")
        if type_name.lower() not in TYPES:
            raise InputError(f"{what} has the type '{type_name}', which is not supported")
        dtype, start = np.dtype(TYPES[type_name.lower()]), self.position
        if self.binary:
            self.position += count * dtype.itemsize
            check_count(min(count, (len(self.data) - start) // dtype.itemsize), count, what)
            return np.frombuffer(self.data, dtype.newbyteorder(">"), count, start).astype(dtype)
        word = NEXT_WORD.search(self.data, start - 1)
        self.position = word.start() + 1 if word else len(self.data)
        values = parse_numbers(self.data[start : self.position], what)
        check_count(len(values), count, what)
        # Programs that print sixteen digits often call them float; the digits tell the precision.
        return values if dtype.kind == "f" else whole_numbers(values, what)


@dataclass
class Contents:
    """What has been read so far."""

    geometry: dict[str, Numbers] = field(default_factory=dict)
    cells: dict[str, tuple[Numbers, Numbers]] = field(default_factory=dict)
    fields: list[Field] = field(default_factory=list)
    location: Literal["nodes", "cells"] | None = None
    rows: int = 0
    time: float | None = None

    def add(self, name: str, values: Numbers) -> None:
        if self.location:
            self.fields.append(Field(unquote(name), self.location, values))
        elif name.lower() in TIME_NAMES and values.size == 1:
            self.time = float(np.format_float_scientific(values[0, 0]))


def read_legacy_vtk(path: Path) -> Dataset:
    with reading(path):
        cursor, contents = Cursor(read_bytes(path)), Contents()
        while words := cursor.words():
            keyword, *arguments = words
            try:
                _read_section(cursor, contents, keyword.upper(), arguments)
            except IndexError as error:
                raise InputError(f"the line '{' '.join(words)}' is cut short") from error
        return Dataset(
            _points(contents.geometry), _blocks(contents), contents.fields, contents.time
        )


def _read_section(cursor: Cursor, contents: Contents, keyword: str, words: list[str]) -> None:
    match keyword:
        case "DATASET":
            pass  # the sections tell which kind it is
        case "DIMENSIONS" | "ORIGIN" | "SPACING" | "ASPECT_RATIO":
            numbers = parse_numbers(" ".join(words).encode(), keyword)
            check_count(len(numbers), 3, keyword)
            contents.geometry[keyword.replace("ASPECT_RATIO", "SPACING")] = numbers
        case "POINTS":
            contents.geometry[keyword] = cursor.table(int(words[0]), 3, words[1], keyword)
        case "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES":
            contents.geometry[keyword] = cursor.array(int(words[0]), words[1], keyword)
        case "CELL_TYPES":
            contents.geometry[keyword] = cursor.array(int(words[0]), "int", keyword)
        case "CELLS" | "VERTICES" | "LINES" | "POLYGONS":
            contents.cells[keyword] = _read_cells(cursor, int(words[0]), int(words[1]))
        case "POINT_DATA" | "CELL_DATA":
            contents.location = "nodes" if keyword == "POINT_DATA" else "cells"
            contents.rows = int(words[0])
        case "FIELD":
            for _ in range(int(words[1])):
                name, components, rows, type_name = cursor.heading(4)[:4]
                values = cursor.table(int(rows), int(components), type_name, f"field '{name}'")
                contents.add(name, values)
        case "TEXTURE_COORDINATES":
            cursor.table(contents.rows, int(words[1]), words[2], keyword)
        case "LOOKUP_TABLE":
            cursor.array(4 * int(words[1]), "unsigned_char", keyword)  # colours
        case _:
            if keyword != "SCALARS" and keyword not in COMPONENTS:
                raise InputError(f"the section {keyword[:30]!r} is damaged or not supported")
            width = COMPONENTS.get(keyword) or int(words[2] if words[2:] else 1)
            if cursor.next_is(b"LOOKUP_TABLE"):
                cursor.words()
            values = cursor.table(contents.rows, width, words[1], f"field '{words[0]}'")
            contents.add(words[0], values)


def _read_cells(cursor: Cursor, count: int, length: int) -> tuple[Numbers, Numbers]:
    """The points of all the cells in one list, and where each cell ends in it."""
    if cursor.next_is(b"OFFSETS"):
        offsets = cursor.array(count, cursor.heading(2)[1], "OFFSETS")
        return cursor.array(length, cursor.heading(2)[1], "CONNECTIVITY"), offsets[1:]
    # Before version 5, each cell is its number of points followed by those points.
    flat = cursor.array(length, "int", "CELLS").astype(np.intp)
    entries, heads, position = flat.data, [], 0
    while 0 <= position < length and entries[position] >= 0:
        heads.append(position)
        position += entries[position] + 1
    check_count(len(heads), count, "the list of cells")
    return np.delete(flat, heads), np.cumsum(flat[heads])


def _points(geometry: dict[str, Numbers]) -> Numbers:
    if "POINTS" in geometry:
        return geometry["POINTS"]
    if "X_COORDINATES" in geometry:
        return grid_points([geometry[f"{axis}_COORDINATES"] for axis in "XYZ"])
    if "SPACING" not in geometry:
        raise InputError("the file holds no points")
    counts = [int(count) for count in geometry["DIMENSIONS"]]
    check_counts(counts)
    rulers = zip(geometry.get("ORIGIN", np.zeros(3)), geometry["SPACING"], counts, strict=True)
    return grid_points([origin + step * np.arange(count) for origin, step, count in rulers])


def _blocks(contents: Contents) -> list[Block]:
    if "DIMENSIONS" in contents.geometry:
        return grid_blocks([int(count) for count in contents.geometry["DIMENSIONS"]])
    if "CELLS" in contents.cells:
        return vtk_blocks(*contents.cells["CELLS"], contents.geometry["CELL_TYPES"])
    blocks: list[Block] = []
    for keyword, vtk_type in POLYDATA_TYPES.items():
        if keyword in contents.cells:
            connectivity, ends = contents.cells[keyword]
            before = sum(len(block.cells) for block in blocks)
            new = vtk_blocks(connectivity, ends, np.full(len(ends), vtk_type))
            blocks += [Block(block.kind, block.cells, before + block.rows) for block in new]
    return blocks
