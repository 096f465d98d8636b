"""The sections of a Gmsh file, as streams of numbers that read alike in ASCII and binary."""

import re
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from verify.errors import InputError
from verify.files.source import decode, parse_numbers
from verify.tables.text import read_text

Type = Literal["int", "size", "double"]

# Gmsh's element type: (kind, number of nodes)
ELEMENT_TYPES = {
    15: ("vertex", 1),
    1: ("line", 2),
    8: ("line3", 3),
    2: ("triangle", 3),
    9: ("triangle6", 6),
    3: ("quad", 4),
    16: ("quad8", 8),
    10: ("quad9", 9),
    4: ("tetra", 4),
    11: ("tetra10", 10),
    5: ("hexahedron", 8),
    17: ("hexahedron20", 20),
    12: ("hexahedron27", 27),
}
# Where each of meshio's nodes stands in Gmsh's element, for the kinds in which they differ.
_BRICK = [*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]
NODE_ORDER = {
    "tetra10": [*range(8), 9, 8],
    "hexahedron20": _BRICK,
    "hexahedron27": [*_BRICK, 22, 23, 21, 24, 20, 25, 26],
}


class Stream:
    """The numbers of one section. `types` says how they are stored, and is empty for ASCII."""

    def __init__(self, name: str, body: bytes, types: dict[Type, str]) -> None:
        self.name, self._types, self._at = f"${name}", types, 0
        self._data = np.frombuffer(body, np.uint8) if types else parse_numbers(body, self.name)

    def take(self, what: Type, count: int) -> NDArray:
        values = self.records(self._types[what], count) if self._types else self._next(count)
        return values.astype(float) if what == "double" else self.whole(values)

    def integers(self, what: Type, count: int) -> list[int]:
        return self.take(what, count).tolist()

    def records(self, layout: str, count: int) -> NDArray:
        return self._next(count * np.dtype(layout).itemsize).view(layout)

    def remaining_integers(self) -> NDArray:
        return self.take("int", (len(self._data) - self._at) // (4 if self._types else 1))

    def whole(self, values: NDArray) -> NDArray:
        is_real = values.dtype.kind == "f"
        if is_real and not ((values == values.round()) & (abs(values) < 2**53)).all():
            raise self.miscounted()
        return values.astype(np.intp)

    def finish(self) -> None:
        rest = self._data[self._at :]
        unread = rest.tobytes().strip() if self._types else rest
        if len(unread):
            raise self.miscounted()

    def miscounted(self) -> InputError:
        return InputError(f"{self.name} is damaged: its entries do not match its own counts")

    def _next(self, count: int) -> NDArray:
        if not 0 <= count <= len(self._data) - self._at:
            raise self.miscounted()
        self._at += count
        return self._data[self._at - count : self._at]


class GmshFile:
    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            self.binary = bool(re.search(rb"\$MeshFormat\s+\S+\s+1\s", file.read(4096)))
            file.seek(0)
            if file.read(100).lstrip().startswith(b"("):
                raise InputError(
                    "this is not a Gmsh file but a mesh of Fluent; "
                    "convert it with: meshio convert FILE mesh.vtu"
                )
        self.data = path.read_bytes() if self.binary else read_text(path).encode()
        self.sections = _sections(self.data)
        if "nod" in self.sections:  # format 1 has no header, and shorter names
            names = {"nod": "nodes", "elm": "elements"}
            self.sections = {names.get(key, key): body for key, body in self.sections.items()}
            self.sections["meshformat"] = b"1 0 8"
        if "meshformat" not in self.sections:
            raise _not_gmsh(self.data)
        header, _, one = self.sections["meshformat"].lstrip().partition(b"\n")
        if len(header.split()) != 3:
            raise InputError("$MeshFormat must give a version, a file type and a data size")
        version, _, size = decode(header).split()
        self.version = re.sub(r"\.0+$", "", version)  # Netgen writes 2.000000
        self.byte_order = ">" if one.startswith(b"\0\0\0\1") else "<"
        self._types: dict[Type, str] = {}
        if self.binary:
            if size not in ("4", "8"):
                raise InputError(f"$MeshFormat gives the impossible data size {size}")
            order = self.byte_order
            self._types = {"int": f"{order}i4", "size": f"{order}u{size}", "double": f"{order}f8"}

    def stream(self, name: str) -> Stream:
        return Stream(name, self._body(name), self._types)

    def counted_stream(self, name: str) -> tuple[int, Stream]:
        """A section of version 2, which opens with a count in ASCII even in a binary file."""
        first_line, _, rest = self._body(name).lstrip().partition(b"\n")
        if not first_line.strip().isdigit():
            raise InputError(f"${name} must open with the number of its entries")
        return int(first_line), Stream(name, rest, self._types)

    def _body(self, name: str) -> bytes:
        if name.lower() not in self.sections:
            raise InputError(f"the file has no ${name}: it is cut short, or was saved unmeshed")
        return self.sections[name.lower()]


def _not_gmsh(data: bytes) -> InputError:
    if re.match(rb"\s*\d+ +\d+ +\d+\s*\n", data):
        return InputError(
            'this is not a Gmsh file but a mesh of FreeFEM; write it with savemesh(Th, "a.mesh")'
        )
    return InputError("this is not a Gmsh file: it has no $MeshFormat")


def _sections(data: bytes) -> dict[str, bytes]:
    sections, position = {}, 0
    opening = re.compile(rb"^[ \t]*\$(\w+)[ \t\r]*$\n?", re.MULTILINE)
    while start := opening.search(data, position):
        name = start[1].decode()
        end = re.compile(rb"\$(?i:End%s)\b" % start[1]).search(data, start.end())
        if not end:
            raise InputError(f"the file is cut short: ${name} has no $End{name}")
        if name.lower() in sections and name.lower() in ("nodes", "elements"):
            raise InputError(f"the file has more than one ${name}: save one mesh to a file")
        sections[name.lower()], position = data[start.end() : end.start()], end.end()
    return sections
