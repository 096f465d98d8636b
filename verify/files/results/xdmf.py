"""XDMF, with or without a time series.

meshio's reader of series returns only the last function in the file, and FEniCSx writes a series
for each.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal
from xml.etree.ElementTree import Element

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Block, Dataset, Field, Numbers, join
from verify.files.results.choose import choose_field, choose_record
from verify.files.results.extract import extract, split_location
from verify.files.results.xdmf_items import dimensions, follow, read_item
from verify.files.snapshot import Snapshot
from verify.files.source import check_count, parse_xml, read_bytes, whole_numbers
from verify.files.vtk.cells import vtk_blocks
from verify.files.vtk.structured import check_counts, grid_blocks, grid_points

# name: (its code in a mixed topology, its VTK type, its points if their number is fixed)
TOPOLOGIES = {
    "polyvertex": (1, 2, 0),
    "polyline": (2, 4, 0),
    "polygon": (3, 7, 0),
    "triangle": (4, 5, 3),
    "quadrilateral": (5, 9, 4),
    "tetrahedron": (6, 10, 4),
    "pyramid": (7, 14, 5),
    "wedge": (8, 73, 6),  # the linear Lagrange wedge, whose nodes need no turning over
    "hexahedron": (9, 12, 8),
    "edge_3": (34, 21, 3),
    "quadrilateral_9": (35, 28, 9),
    "triangle_6": (36, 22, 6),
    "quadrilateral_8": (37, 23, 8),
    "tetrahedron_10": (38, 24, 10),
    "pyramid_13": (39, 27, 13),
    "wedge_15": (40, 26, 15),
    "wedge_18": (41, 32, 18),
    "hexahedron_20": (48, 25, 20),
    "hexahedron_27": (50, 29, 27),
}
SHORT_NAMES = {
    "tri": "triangle",
    "quad": "quadrilateral",
    "tet": "tetrahedron",
    "hex": "hexahedron",
}
LOCATIONS: dict[str, Literal["nodes", "cells"]] = {"Node": "nodes", "Cell": "cells"}


def read_xdmf(path: Path, field: str | None, time: float | None) -> Snapshot:
    document = _document(path)
    attributes = list(document.root.iter("Attribute"))
    scalars = [a.get("Name", "") for a in attributes if _is_scalar(a)]
    names = [attribute.get("Name", "") for attribute in attributes]
    name = choose_field(scalars, split_location(field)[0], others=names)
    grids = [(grid_time, grid) for grid_time, grid in document.grids() if _attributes(grid, name)]
    times = sorted({grid_time for grid_time, _ in grids if grid_time is not None})
    time = times[choose_record(times, time)] if times else None
    # A step that was written twice is not two pieces: the later copy stands.
    pieces = {grid.get("piece"): grid for grid_time, grid in grids if grid_time == time}
    dataset = join([document.dataset(grid, _attributes(grid, name)) for grid in pieces.values()])
    return extract(path, replace(dataset, time=time), field, times)


def xdmf_mesh(path: Path) -> Dataset:
    """The grids that have no time, or else the first that have. FEniCSx gives tags their own."""
    document = _document(path)
    grids = list(document.grids())
    times = [time for time, _ in grids]
    first = None if None in times else next(iter(times), None)
    datasets = []
    for time, grid in grids:
        if time == first:
            on_cells = grid.findall("Attribute[@Center='Cell']")
            datasets.append(document.dataset(grid, list(filter(_is_scalar, on_cells))))
    return join(datasets)


def _document(path: Path) -> "Document":
    document = Document(parse_xml(read_bytes(path)), path.parent)
    if document.root.tag != "Xdmf":
        raise InputError(f"this is not an XDMF file: it opens with <{document.root.tag}>")
    return document


def _type(element: Element, default: str = "") -> str:
    return element.get(f"{element.tag}Type", element.get("Type", default)).lower()


def _is_scalar(attribute: Element) -> bool:
    return _type(attribute, "Scalar") == "scalar"


def _attributes(grid: Element, name: str) -> list[Element]:
    return [each for each in grid.findall("Attribute") if each.get("Name", "") == name]


@dataclass(frozen=True)
class Document:
    root: Element
    folder: Path

    def grids(self) -> Iterator[tuple[float | None, Element]]:
        for top in self.root.findall("Domain/Grid"):
            yield from self.leaves(top, None)

    def leaves(
        self, grid: Element, time: float | None, piece: str = ""
    ) -> Iterator[tuple[float | None, Element]]:
        """Each plain grid and its time. Grids that stand side by side are marked as pieces."""
        children, stamp = grid.findall("Grid"), grid.find("Time")
        if stamp is not None and "Value" in stamp.attrib:
            time = float(stamp.attrib["Value"])
        if not children:
            grid.set("piece", piece)
            yield time, grid
            return
        times = [time] * len(children)
        if stamp is not None and "Value" not in stamp.attrib:
            times = list(self.listed_times(stamp, len(children)))
        temporal = grid.get("CollectionType", "").lower() == "temporal"
        for index, child in enumerate(children):
            yield from self.leaves(child, times[index], piece if temporal else f"{piece}/{index}")

    def listed_times(self, stamp: Element, count: int) -> list[float]:
        numbers = self.arrays(stamp)[0].tolist()
        if _type(stamp) == "hyperslab":
            return [numbers[0] + index * numbers[1] for index in range(count)]
        check_count(len(numbers), count, "the list of times")
        return numbers

    def arrays(self, element: Element) -> list[Numbers]:
        items = element.findall("DataItem")
        if not items:
            raise InputError(f"a <{element.tag}> holds no DataItem")
        return [read_item(item, self.root, self.folder) for item in items]

    def part(self, grid: Element, tag: str) -> Element:
        """The grid's own Topology or Geometry, or the one that it borrows."""
        if (own := grid.find(tag)) is not None:
            reference = own.get("Reference")
            xpath = (own.text or "") if reference == "XML" else reference
            return follow(self.root, xpath) if xpath else own
        for include in grid.findall("{*}include"):
            xpath = include.get("xpointer", "").removeprefix("xpointer(").removesuffix(")")
            if tag in xpath and not include.get("href"):
                return follow(self.root, re.sub(r"\*\[self::.*\]$", tag, xpath))
        raise InputError(f"the grid '{grid.get('Name', '')}' has no {tag} in this file")

    def dataset(self, grid: Element, attributes: list[Element]) -> Dataset:
        topology, fields = self.part(grid, "Topology"), list(map(self.field, attributes))
        longest = max((len(field.values) for field in fields), default=0)
        points = self.points(self.part(grid, "Geometry"), topology, longest)
        if _type(topology).endswith("mesh"):
            check_counts(dimensions(topology), len(points))
        return Dataset(points, self.blocks(topology), fields)

    def field(self, attribute: Element) -> Field:
        name, centre = attribute.get("Name", ""), attribute.get("Center", "Node")
        if attribute.get("ItemType") == "FiniteElementFunction":
            raise InputError(f"'{name}' is a checkpoint; write it with write, not write_checkpoint")
        if centre not in LOCATIONS or not _is_scalar(attribute):
            raise InputError(f"field '{name}' is not a scalar on the nodes or the cells")
        return Field(name, LOCATIONS[centre], self.arrays(attribute)[0][:, None])

    def points(self, geometry: Element, topology: Element, longest: int) -> Numbers:
        kind, arrays = _type(geometry, "XYZ"), self.arrays(geometry)
        if kind in ("x", "xy", "xyz"):
            return arrays[0].reshape(-1, len(kind))
        if kind in ("x_y", "x_y_z"):
            return np.column_stack(arrays)
        if kind in ("vxvy", "vxvyvz"):
            check_counts([len(axis) for axis in arrays], longest)
            return grid_points(arrays)
        if kind in ("origin_dxdy", "origin_dxdydz"):
            check_counts(dimensions(topology), longest)
            rulers = zip(arrays[0], arrays[1], dimensions(topology), strict=True)
            return grid_points([start + step * np.arange(n) for start, step, n in rulers][::-1])
        raise InputError(f"the geometry {kind.upper()} is not supported")

    def blocks(self, topology: Element) -> list[Block]:
        kind = _type(topology)
        if kind.endswith("mesh"):  # structured, with the slowest index first
            return grid_blocks(dimensions(topology)[::-1])
        if kind == "polyvertex" and topology.find("DataItem") is None:
            return []
        flat = whole_numbers(self.arrays(topology)[0], "the topology")
        if kind == "mixed":
            return _mixed_blocks(flat)
        family, bar, number = kind.partition("_")
        kind = SHORT_NAMES.get(family, family) + bar + number
        if kind not in TOPOLOGIES:
            raise InputError(f"the topology '{kind}' is not supported")
        _, vtk_type, size = TOPOLOGIES[kind]
        size = size or max(1, int(topology.get("NodesPerElement", 2 if kind == "polyline" else 1)))
        ends, first = np.arange(size, len(flat) + 1, size), int(topology.get("BaseOffset", 0))
        return vtk_blocks(flat - first, ends, np.full(len(ends), vtk_type))


def _mixed_blocks(flat: Numbers) -> list[Block]:
    """Each cell is its code, its number of points if that can vary, and those points."""
    by_code = {code: (vtk_type, size) for code, vtk_type, size in TOPOLOGIES.values()}
    entries, position = flat.data, 0
    heads, sizes, types = [], [], []
    while position < len(flat):
        if entries[position] not in by_code:
            raise InputError(f"cells with the code {entries[position]} are not supported")
        vtk_type, size = by_code[entries[position]]
        heads.append(position)
        if not size:
            position += 1
            heads.append(position)
            size = max(entries[position], 0)
        position += size + 1
        sizes.append(size)
        types.append(vtk_type)
    return vtk_blocks(np.delete(flat, heads), np.cumsum(sizes), np.array(types))
