"""Medit's text files, as FreeFEM writes them: a .mesh, and a .sol of the same name.

meshio reads no .sol, and rounds FreeFEM's coordinates to single precision.
"""

import re
from pathlib import Path

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.files.cells import unsupported
from verify.files.dataset import Dataset, Field, in_sequence
from verify.files.results.extract import extract
from verify.files.snapshot import Snapshot
from verify.files.source import check_count, parse_numbers, reading, whole_numbers
from verify.tables.text import read_text

KINDS = {
    "Edges": ("line", 2),
    "Triangles": ("triangle", 3),
    "Quadrilaterals": ("quad", 4),
    "Tetrahedra": ("tetra", 4),
    "Prisms": ("wedge", 6),
    "Pyramids": ("pyramid", 5),
    "Hexahedra": ("hexahedron", 8),
    "EdgesP2": ("line3", 3),
    "TrianglesP2": ("triangle6", 6),
    "TetrahedraP2": ("tetra10", 10),
}
_KEYWORD = re.compile(r"(?m)^[ \t]*([A-Z][a-z][A-Za-z0-9]+)\b")


def read_medit_mesh(path: Path) -> Dataset:
    """With each cell's reference number, as the field 'medit:ref'."""
    sections = _sections(path)
    for keyword in sections.keys() - KINDS:
        if re.fullmatch(r"[A-Za-z]+[PQ]\d", keyword):
            raise unsupported(keyword)
    points = _table(sections, "Vertices", _dimension(sections) + 1)[:, :-1]
    cells, references = [], [np.empty((0, 1), np.intp)]
    for keyword, (kind, size) in KINDS.items():
        if keyword in sections:
            table = whole_numbers(_table(sections, keyword, size + 1), keyword)
            cells.append((kind, table[:, :-1] - 1))
            references.append(table[:, -1:])
    return Dataset(points, in_sequence(cells), [Field("medit:ref", "cells", np.vstack(references))])


def read_sol(path: Path, field: str | None, time: float | None) -> Snapshot:
    """Its fields have no names, so they are called 1, 2 and so on."""
    sections, beside = _sections(path), path.with_suffix(".mesh")
    if not beside.is_file():
        raise InputError(f"its mesh, {beside.name}, must lie beside it; savemesh writes one")
    with reading(beside):
        mesh = read_medit_mesh(beside)
    if "SolAtVertices" not in sections:
        raise InputError("only values at the vertices are read; write the result with savevtk")
    numbers = _numbers(sections, "SolAtVertices")
    count, fields = whole_numbers(numbers[:2], "SolAtVertices").tolist()
    check_count(count, len(mesh.points), f"the solution on {beside.name}")
    d = _dimension(sections)
    widths = [{1: 1, 2: d, 3: d * (d + 1) // 2, 4: d * d}[kind] for kind in numbers[2 : 2 + fields]]
    check_count(len(numbers) - 2 - fields, count * sum(widths), "SolAtVertices")
    table = numbers[2 + fields :].reshape(count, -1)
    parts = np.split(table, np.cumsum(widths)[:-1], axis=1)
    nodal = [Field(str(number), "nodes", part) for number, part in enumerate(parts, start=1)]
    return extract(path, Dataset(mesh.points, mesh.blocks, nodal), field, [])


def _sections(path: Path) -> dict[str, str]:
    _, *parts = _KEYWORD.split(re.sub(r'#.*|"[^"]*"', "", read_text(path)))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    if "MeshVersionFormatted" not in sections:
        raise InputError("this is not a Medit file, which opens with MeshVersionFormatted")
    if "End" not in sections:
        raise InputError("the file is cut short: it has no End")
    return sections


def _numbers(sections: dict[str, str], keyword: str) -> Array:
    numbers = parse_numbers(sections.get(keyword, "").encode(), keyword)
    if not len(numbers):
        raise InputError(f"the file has no {keyword}")
    return numbers


def _dimension(sections: dict[str, str]) -> int:
    if _numbers(sections, "Dimension").tolist() not in ([2], [3]):
        raise InputError("the Dimension must be 2 or 3")
    return int(_numbers(sections, "Dimension")[0])


def _table(sections: dict[str, str], keyword: str, width: int) -> Array:
    numbers = _numbers(sections, keyword)
    check_count(len(numbers) - 1, int(numbers[0]) * width, keyword)
    return numbers[1:].reshape(-1, width)
