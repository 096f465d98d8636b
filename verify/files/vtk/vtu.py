"""VTU and PVTU files.

meshio refuses version 2.2, keeps only the last piece, and can exchange raw-appended fields.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal
from xml.etree.ElementTree import Element

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Block, Dataset, Field, join
from verify.files.source import read_bytes, reading
from verify.files.vtk.cells import vtk_blocks
from verify.files.vtk.markup import VtkXml

TIME_NAMES = ("timevalue", "time")


def read_vtu(path: Path) -> Dataset:
    """Everything in a .vtu file, or in all the files that a .pvtu lists."""
    with reading(path):
        file = VtkXml(read_bytes(path))
        if file.root.get("type") != "PUnstructuredGrid":
            return join(_pieces(file, _time(file)))
        sources = [path.parent / piece.attrib["Source"] for piece in file.root.iter("Piece")]
        return join([piece for source in sources for piece in _read_source(source, _time(file))])


def _read_source(path: Path, time: float | None) -> list[Dataset]:
    with reading(path):
        file = VtkXml(read_bytes(path))
        return _pieces(file, _time(file) if time is None else time)


def _pieces(file: VtkXml, time: float | None) -> list[Dataset]:
    if (kind := file.root.get("type")) != "UnstructuredGrid":
        raise InputError(f"the file holds VTK's {kind}; save it as an UnstructuredGrid (.vtu)")
    if file.root.find("UnstructuredGrid[@TimeValues]") is not None:
        raise InputError("several times in one .vtu are not supported; write a .pvd series")
    pieces = file.root.findall("UnstructuredGrid/Piece")
    return [_piece(file, piece, time) for piece in pieces if int(piece.attrib["NumberOfPoints"])]


def _piece(file: VtkXml, piece: Element, time: float | None) -> Dataset:
    point_count = int(piece.attrib["NumberOfPoints"])
    cell_count = int(piece.get("NumberOfCells", 0))
    return Dataset(
        points=file.array(_find(piece, "Points/DataArray"), point_count),
        blocks=_blocks(file, piece, cell_count) if cell_count else [],
        fields=[
            *_fields(file, piece.findall("PointData/DataArray"), "nodes", point_count),
            *_fields(file, piece.findall("CellData/DataArray"), "cells", cell_count),
        ],
        time=time,
    )


def _blocks(file: VtkXml, piece: Element, count: int) -> list[Block]:
    connectivity, ends, types = (
        file.array(_find(piece, f"Cells/DataArray[@Name='{name}']"), rows).ravel()
        for name, rows in [("connectivity", None), ("offsets", count), ("types", count)]
    )
    version = float(file.root.get("version", 0))
    return vtk_blocks(connectivity, ends, types, before_vtk9=version < 2.1)


def _fields(
    file: VtkXml, arrays: list[Element], location: Literal["nodes", "cells"], count: int
) -> Iterator[Field]:
    for array in arrays:
        if array.get("type") not in ("String", "Bit"):
            yield Field(array.get("Name", ""), location, file.array(array, count))


def _time(file: VtkXml) -> float | None:
    for array in file.root.iterfind("*/FieldData/DataArray"):
        if array.get("Name", "").lower() in TIME_NAMES and array.get("type") != "String":
            # By way of text, so that a single-precision 0.1 stays 0.1.
            return float(np.format_float_scientific(file.array(array, 1)[0, 0]))
    return None


def _find(piece: Element, path: str) -> Element:
    element = piece.find(path)
    if element is None:
        raise InputError(f"a piece of the mesh has no {path}")
    return element
