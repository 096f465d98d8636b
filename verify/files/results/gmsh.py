"""Gmsh 2.2 and 4.1 files with data on nodes, on elements, or on the nodes of each element.

meshio keeps one time of each view, and disregards the label that stands before each value.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.files.cells import CORNERS, shape
from verify.files.dataset import Block, Dataset, Field, Numbers, in_sequence, join, separate_cells
from verify.files.gmsh.elements import nodes_and_elements
from verify.files.gmsh.sections import NODE_ORDER, GmshFile
from verify.files.labels import Numbering, distinct_rows, spread
from verify.files.results.choose import choose_field, choose_record
from verify.files.results.extract import extract, split_location
from verify.files.snapshot import Snapshot
from verify.files.source import check_count, decode, parse_numbers

OPENING = re.compile(rb"\$(NodeData|ElementData|ElementNodeData)[ \t\r]*\n")
LINE = re.compile(rb"\s*(.*)\n")


@dataclass(frozen=True)
class Section:
    """One view at one step, or one partition's share of it."""

    kind: str
    name: str
    time: float | None
    step: int
    components: int
    count: int
    body: memoryview


@dataclass(frozen=True)
class LabelledMesh:
    points: Array
    nodes: Numbering
    blocks: list[Block]
    element_labels: Indices
    element_rows: Indices  # the cell that each label stands for

    @property
    def cell_count(self) -> int:
        return sum(len(block.cells) for block in self.blocks)

    def cells_of(self, labels: Numbers) -> Indices:
        return self.element_rows[Numbering("element", self.element_labels).rows(labels, "the data")]


def read_gmsh(path: Path, field: str | None, time: float | None) -> Snapshot:
    file = GmshFile(path)
    sections = list(_sections(file.data))
    scalars = [section.name for section in sections if section.components == 1]
    name = choose_field(scalars, split_location(field)[0], others=[s.name for s in sections])
    sections = [section for section in sections if section.name == name]
    if name not in scalars:
        raise InputError(f"field '{name}' has {sections[0].components} components, not one")
    records = list(dict.fromkeys((section.step, section.time) for section in sections))
    times = [stated for _, stated in records if stated is not None]
    if len(times) == len(records):
        step, time = records[choose_record(times, time)]
    else:
        step, time = records[-1]
    sections = [section for section in sections if (section.step, section.time) == (step, time)]

    mesh, kinds = _mesh(file), {section.kind for section in sections}
    if kinds == {"ElementNodeData"}:
        return extract(path, _discontinuous(file, sections, mesh), field, times)
    if "ElementNodeData" in kinds:
        raise InputError(f"more than one field is called '{name}'")
    fields = [_field(file, [s for s in sections if s.kind == kind], mesh) for kind in kinds]
    return extract(path, Dataset(mesh.points, mesh.blocks, fields, time), field, times)


def _sections(data: bytes) -> Iterator[Section]:
    if not data[data.rfind(b"$") :].lower().startswith(b"$end"):
        raise InputError("the file is cut short at the start of a section")
    position = 0
    while opening := OPENING.search(data, position):
        kind = opening[1].decode()
        names, position = _tags(data, opening.end())
        reals, position = _tags(data, position)
        integers, position = _tags(data, position)
        end = data.find(b"$End" + opening[1], position)
        if end < 0 or len(integers) < 3:
            raise InputError(f"${kind} is cut short or damaged")
        step, components, count = map(int, integers[:3])
        name = names[0].strip('"') if names else ""
        time = float(reals[0]) if reals else None
        yield Section(kind, name, time, step, components, count, memoryview(data)[position:end])
        position = end


def _tags(data: bytes, position: int) -> tuple[list[str], int]:
    """A count, and that many lines."""
    lines: list[str] = []
    while not lines or len(lines) <= int(lines[0]):
        if not (line := LINE.match(data, position)):
            raise InputError("the file is cut short in the heading of its data")
        lines.append(decode(line[1]).strip())
        position = line.end()
    return lines[1:], position


def _mesh(file: GmshFile) -> LabelledMesh:
    node_labels, points, elements = nodes_and_elements(file)
    numbering, batches = Numbering("node", node_labels), list(elements)
    cells: list[tuple[str, Numbers]] = []
    labels, rows = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
    for kind in dict.fromkeys(batch.kind for batch in batches):
        alike = [batch for batch in batches if batch.kind == kind]
        nodes = numbering.rows(np.vstack([batch.nodes for batch in alike]), "an element")
        # Version 2 writes an element once for each physical group that it is in.
        first, copy_of = distinct_rows(nodes)
        labels += [batch.labels for batch in alike]
        rows.append(copy_of + sum(len(earlier) for _, earlier in cells))
        cells.append((kind, nodes[first][:, NODE_ORDER.get(kind, slice(None))]))
    blocks = in_sequence(cells)
    return LabelledMesh(points, numbering, blocks, np.concatenate(labels), np.concatenate(rows))


def _field(file: GmshFile, sections: list[Section], mesh: LabelledMesh) -> Field:
    tables = [_table(file, section) for section in sections]
    labels, values = (np.concatenate(parts) for parts in zip(*tables, strict=True))
    name, values = sections[0].name, values[:, None]
    if sections[0].kind == "ElementData":
        return Field(name, "cells", *spread(values, mesh.cells_of(labels), mesh.cell_count))
    rows = mesh.nodes.rows(labels, "the data")
    return Field(name, "nodes", *spread(values, rows, len(mesh.points)))


def _table(file: GmshFile, section: Section) -> tuple[Numbers, Array]:
    """The labels, and the value at each."""
    what = f"field '{section.name}'"
    if not file.binary:
        numbers = parse_numbers(bytes(section.body), what)
        check_count(len(numbers), 2 * section.count, what)
        return numbers[0::2], numbers[1::2]
    row = np.dtype(f"{file.byte_order}i4, {file.byte_order}f8")
    check_count(len(section.body) // row.itemsize, section.count, what)
    rows = np.frombuffer(section.body, row, section.count)
    return rows["f0"], rows["f1"].astype(float)


def _element_values(file: GmshFile, section: Section) -> Iterator[tuple[float, Array]]:
    """Each element's label, and the values at its nodes."""
    body, order, position = section.body, file.byte_order, 0
    numbers = np.empty(0) if file.binary else parse_numbers(bytes(body), f"field '{section.name}'")
    if section.count > len(body):
        raise InputError(f"field '{section.name}' is cut short or damaged")
    for _ in range(section.count):
        if file.binary:
            label, size = np.frombuffer(body, f"{order}i4", 2, position).tolist()
            yield label, np.frombuffer(body, f"{order}f8", max(size, 0), position + 8)
            position += 8 + 8 * size
        else:
            label, size = numbers[position], int(numbers[position + 1])
            yield label, numbers[position + 2 : position + 2 + size]
            position += 2 + size


def _discontinuous(file: GmshFile, sections: list[Section], mesh: LabelledMesh) -> Dataset:
    given = dict(entry for section in sections for entry in _element_values(file, section))
    by_row = dict(zip(mesh.cells_of(np.array(list(given))).tolist(), given.values(), strict=True))
    pieces = []
    for block in mesh.blocks:
        held, kind, size = np.isin(block.rows, list(by_row)), block.kind, block.cells.shape[1]
        rows = [by_row[row] for row in block.rows[held].tolist()]
        if {len(row) for row in rows} == {CORNERS[shape(kind)]}:  # GetDP writes only the corners
            kind, size = shape(kind), CORNERS[shape(kind)]
        if any(len(row) != size for row in rows):
            raise InputError(f"the data on a {kind} element is not one value for each node")
        values = np.zeros((len(held), size))
        values[held] = np.reshape(rows, (-1, size))[:, NODE_ORDER.get(kind, slice(None))]
        places, first = mesh.points[block.cells[:, :size]], sections[0]
        pieces.append(separate_cells(kind, places, first.name, values, held, first.time))
    return join(pieces)
