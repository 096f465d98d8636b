"""The datasets of VTK's XML files: unstructured, polygonal, and the three structured kinds.

meshio refuses version 2.2, keeps only the last piece, and can exchange raw-appended fields.
"""

from collections.abc import Iterator
from math import prod
from typing import Literal
from xml.etree.ElementTree import Element

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.files.dataset import Block, Dataset, Field, Numbers, shortest_float
from verify.files.source import check_count, parse_numbers, whole_numbers
from verify.files.vtk.cells import polydata_blocks, vtk_blocks
from verify.files.vtk.markup import VtkXml
from verify.files.vtk.structured import check_counts, grid_blocks, grid_points

TIME_NAMES = ("timevalue", "time")
_STRUCTURED = ("ImageData", "RectilinearGrid", "StructuredGrid")
_POLYDATA_TYPES = {"Verts": 2, "Lines": 4, "Polys": 7, "Strips": 6}


def datasets_in(file: VtkXml) -> list[Dataset]:
    """One for each piece."""
    kind = file.root.get("type", "")
    if kind not in ("UnstructuredGrid", "PolyData", *_STRUCTURED):
        raise InputError(f"the file holds no data, or VTK's {kind}; save it as .vtu in ParaView")
    whole = _find(file.root, kind)
    if "TimeValues" in whole.attrib:
        raise InputError("several times in one file are not supported; write a .pvd series")
    pieces = whole.findall("Piece")
    if kind in _STRUCTURED:
        return [_structured(file, whole, piece) for piece in pieces]
    return [_listed(file, kind, piece) for piece in pieces if int(piece.attrib["NumberOfPoints"])]


def _listed(file: VtkXml, kind: str, piece: Element) -> Dataset:
    points = file.array(_find(piece, "Points/DataArray"), int(piece.attrib["NumberOfPoints"]))
    if kind == "PolyData":
        counts = {tag: int(piece.get(f"NumberOf{tag}", 0)) for tag in _POLYDATA_TYPES}
        lists = {
            _POLYDATA_TYPES[tag]: _cells(file, piece, tag, n) for tag, n in counts.items() if n
        }
        blocks, cell_count = polydata_blocks(lists), sum(counts.values())
    else:
        cell_count = int(piece.get("NumberOfCells", 0))
        blocks = _blocks(file, piece, cell_count) if cell_count else []
    return Dataset(points, blocks, _all_fields(file, piece, len(points), cell_count))


def _cells(file: VtkXml, piece: Element, tag: str, count: int) -> tuple[Numbers, Numbers]:
    connectivity = file.array(_find(piece, f"{tag}/DataArray[@Name='connectivity']"))
    ends = file.array(_find(piece, f"{tag}/DataArray[@Name='offsets']"), count)
    return connectivity.ravel(), ends.ravel()


def _blocks(file: VtkXml, piece: Element, count: int) -> list[Block]:
    types = file.array(_find(piece, "Cells/DataArray[@Name='types']"), count).ravel()
    version = float(file.root.get("version", 0))
    return vtk_blocks(*_cells(file, piece, "Cells", count), types, before_vtk9=version < 2.1)


def _structured(file: VtkXml, whole: Element, piece: Element) -> Dataset:
    extent = whole_numbers(_numbers(piece, "Extent", "", 6), "Extent").reshape(3, 2).tolist()
    counts = [high - low + 1 for low, high in extent]
    if min(counts) == 0:
        return Dataset.empty()
    fields = _all_fields(file, piece, prod(counts), prod(max(n - 1, 1) for n in counts))
    if whole.tag == "StructuredGrid":
        points = file.array(_find(piece, "Points/DataArray"), prod(counts))
        check_counts(counts, len(points))
        return Dataset(points, grid_blocks(counts), fields)
    check_counts(counts, max((len(field.values) for field in fields), default=0))
    if whole.tag == "RectilinearGrid":
        rulers = zip(piece.findall("Coordinates/DataArray"), counts, strict=True)
        points = grid_points([file.array(ruler, count).ravel() for ruler, count in rulers])
    else:
        indices = grid_points([np.arange(low, high + 1) for low, high in extent])
        turn = _numbers(whole, "Direction", "1 0 0 0 1 0 0 0 1", 9).reshape(3, 3)
        steps = indices * _numbers(whole, "Spacing", "1 1 1", 3)
        points = _numbers(whole, "Origin", "0 0 0", 3) + steps @ turn.T
    return Dataset(points, grid_blocks(counts), fields)


def _numbers(element: Element, name: str, default: str, count: int) -> Array:
    numbers = parse_numbers(element.get(name, default).encode(), name)
    check_count(len(numbers), count, name)
    return numbers


def _all_fields(file: VtkXml, piece: Element, points: int, cells: int) -> list[Field]:
    return [
        *_fields(file, piece.findall("PointData/DataArray"), "nodes", points),
        *_fields(file, piece.findall("CellData/DataArray"), "cells", cells),
    ]


def _fields(
    file: VtkXml, arrays: list[Element], location: Literal["nodes", "cells"], count: int
) -> Iterator[Field]:
    for array in arrays:
        if array.get("type") not in ("String", "Bit"):
            yield Field(array.get("Name", ""), location, file.array(array, count))


def time_of(file: VtkXml) -> float | None:
    for array in file.root.iterfind(".//FieldData/DataArray"):
        if array.get("Name", "").lower() in TIME_NAMES and array.get("type") != "String":
            return shortest_float(file.array(array, 1)[0, 0])
    return None


def _find(piece: Element, path: str) -> Element:
    element = piece.find(path)
    if element is None:
        raise InputError(f"a piece of the mesh has no {path}")
    return element
