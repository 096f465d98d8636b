"""Legacy .vtk files, as text or binary, up to version 5.1.

meshio loses the time, and does not name the cause when a file is cut short.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Block, Dataset, Field, Numbers, shortest_float
from verify.files.source import check_count, parse_numbers, read_bytes, reading, whole_numbers
from verify.files.vtk.cells import polydata_blocks, vtk_blocks
from verify.files.vtk.cursor import Cursor
from verify.files.vtk.structured import check_counts, grid_blocks, grid_points
from verify.files.vtk.xml_files import TIME_NAMES

COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6}
COMPONENTS |= {"GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1}
# In the order of their cell data.
POLYDATA_TYPES = {"VERTICES": 2, "LINES": 4, "POLYGONS": 7, "TRIANGLE_STRIPS": 6}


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
        if not values.shape[1]:  # text
            return
        if self.location:
            self.fields.append(Field(unquote(name), self.location, values))
        elif name.lower() in TIME_NAMES and values.size == 1:
            self.time = shortest_float(values[0, 0])


def read_legacy_vtk(path: Path) -> Dataset:
    with reading(path):
        cursor, contents = Cursor(read_bytes(path)), Contents()
        while words := cursor.words():
            keyword, *arguments = words
            try:
                _read_section(cursor, contents, keyword.upper(), arguments)
            except IndexError as error:
                raise InputError(f"the line '{' '.join(words)}' is cut short") from error
        counts = _counts(contents)
        points = _points(contents.geometry, counts)
        blocks = grid_blocks(counts) if counts else _blocks(contents)
        return Dataset(points, blocks, contents.fields, contents.time)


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
        case "CELLS" | "VERTICES" | "LINES" | "POLYGONS" | "TRIANGLE_STRIPS":
            contents.cells[keyword] = _read_cells(cursor, int(words[0]), int(words[1]))
        case "POINT_DATA" | "CELL_DATA":
            contents.location = "nodes" if keyword == "POINT_DATA" else "cells"
            contents.rows = int(words[0])
        case "FIELD":
            for _ in range(int(words[1])):
                if cursor.next_is(b"NULL_ARRAY"):
                    cursor.words()
                    continue
                name, components, rows, type_name = cursor.heading(4)[:4]
                values = cursor.table(int(rows), int(components), type_name, f"field '{name}'")
                contents.add(name, values)
        case "TEXTURE_COORDINATES":
            cursor.table(contents.rows, int(words[1]), words[2], keyword)
        case "LOOKUP_TABLE":
            _read_colours(cursor, int(words[1]), 4, keyword)
        case "COLOR_SCALARS":  # which is how VTK saves any scalars of one byte
            contents.add(words[0], _read_colours(cursor, contents.rows, int(words[1]), keyword))
        case _:
            if keyword != "SCALARS" and keyword not in COMPONENTS:
                raise InputError(f"the section {keyword[:30]!r} is damaged or not supported")
            width = COMPONENTS.get(keyword) or int(words[2] if len(words) > 2 else 1)
            if cursor.next_is(b"LOOKUP_TABLE"):
                cursor.words()
            values = cursor.table(contents.rows, width, words[1], f"field '{words[0]}'")
            contents.add(words[0], values)


def _read_colours(cursor: Cursor, rows: int, components: int, what: str) -> Numbers:
    """Bytes, which text gives as fractions of 255."""
    if cursor.binary:
        return cursor.table(rows, components, "unsigned_char", what)
    return whole_numbers(np.rint(255 * cursor.table(rows, components, "float", what)), what)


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


def _counts(contents: Contents) -> list[int]:
    """The points along each axis of a structured grid. Any other kind has none."""
    geometry = contents.geometry
    if "DIMENSIONS" not in geometry:
        return []
    counts = whole_numbers(geometry["DIMENSIONS"], "DIMENSIONS").tolist()
    arrays = [geometry.get("POINTS", ()), *(each.values for each in contents.fields)]
    check_counts(counts, max(map(len, arrays)))
    return counts


def _points(geometry: dict[str, Numbers], counts: list[int]) -> Numbers:
    if "POINTS" in geometry:
        return geometry["POINTS"]
    if counts and "X_COORDINATES" in geometry:
        for axis, count in zip("XYZ", counts, strict=True):
            check_count(len(geometry[f"{axis}_COORDINATES"]), count, f"{axis}_COORDINATES")
        return grid_points([geometry[f"{axis}_COORDINATES"] for axis in "XYZ"])
    if not counts or "SPACING" not in geometry:
        raise InputError("the file holds no points")
    rulers = zip(geometry.get("ORIGIN", np.zeros(3)), geometry["SPACING"], counts, strict=True)
    return grid_points([origin + step * np.arange(count) for origin, step, count in rulers])


def _blocks(contents: Contents) -> list[Block]:
    cells = contents.cells
    if "CELLS" in cells:
        return vtk_blocks(*cells["CELLS"], contents.geometry["CELL_TYPES"])
    return polydata_blocks(
        {code: cells[key] for key, code in POLYDATA_TYPES.items() if key in cells}
    )
