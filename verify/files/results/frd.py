"""CalculiX's .frd results: text in fixed columns, where numbers may touch, or binary."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Dataset, Field, Numbers, in_sequence
from verify.files.labels import Numbering, spread
from verify.files.results.choose import choose_field, choose_record
from verify.files.results.exodus import NODE_ORDER
from verify.files.results.extract import extract, split_location
from verify.files.results.precision import printed
from verify.files.snapshot import Precision, Snapshot
from verify.files.source import check_count, decode, parse_numbers, read_bytes

# code: (kind, nodes). Their order is that of Exodus.
KINDS = {
    1: ("hexahedron", 8),
    2: ("wedge", 6),
    3: ("tetra", 4),
    4: ("hexahedron20", 20),
    5: ("wedge15", 15),
    6: ("tetra10", 10),
    7: ("triangle", 3),
    8: ("triangle6", 6),
    9: ("quad", 4),
    10: ("quad8", 8),
    11: ("line", 2),
    12: ("line3", 3),
}
NODES, ELEMENTS, RESULTS = b"2C", b"3C", b"100C"
TEXT = 1
BINARY_TYPES = {2: "<f4", 3: "<f8"}
HEADING = re.compile(rb"^ *(2C|3C|100C).*\n((?: -[45].*\n)*)", re.MULTILINE)


@dataclass(frozen=True)
class Section:
    key: bytes
    heading: bytes
    count: int
    form: int
    name: str
    columns: int  # of numbers, after each label
    body: memoryview

    @property
    def time(self) -> float:
        return float(self.heading[12:24])


def read_frd(path: Path, field: str | None, time: float | None) -> Snapshot:
    sections = list(_sections(read_bytes(path)))
    results = [section for section in sections if section.key == RESULTS]
    wanted = split_location(field)[0]
    if wanted and wanted.lower() in ("t", "nt"):  # CalculiX's other names for it
        wanted = "NDTEMP"
    scalars = [result.name for result in results if result.columns == 1]
    name = choose_field(scalars, wanted, others=[result.name for result in results])
    records = [result for result in results if result.name == name]
    times = [record.time for record in records]
    record = records[choose_record(times, time)]
    if record.columns != 1:
        raise InputError(f"field '{name}' has {record.columns} components, not one")

    mesh, nodes = _mesh(sections)
    given, values = _table(record)
    nodal = Field(name, "nodes", *spread(values, nodes.rows(given, "the data"), len(mesh.points)))
    snapshot = extract(path, replace(mesh, fields=[nodal], time=record.time), name, times)
    if record.form == TEXT:
        return replace(snapshot, precision=Precision(printed(6), printed(6)))
    return snapshot


def frd_mesh(path: Path) -> Dataset:
    """With the number of each element's material."""
    return _mesh(list(_sections(read_bytes(path))))[0]


def _mesh(sections: list[Section]) -> tuple[Dataset, Numbering]:
    labels, points = _table(_only(sections, NODES, "nodes"))
    cells = _elements(_only(sections, ELEMENTS, "elements"))
    nodes = Numbering("node", labels)
    blocks = in_sequence([(kind, nodes.rows(table[:, 1:], "an element")) for kind, table in cells])
    materials = np.vstack([np.empty((0, 1)), *(table[:, :1] for _, table in cells)])
    return Dataset(points, blocks, [Field("material", "cells", materials)]), nodes


def _sections(data: bytes) -> Iterator[Section]:
    if not HEADING.search(data):
        raise InputError("this is not a CalculiX result file, or it ends before its nodes")
    if not data.rstrip().endswith(b"9999"):
        raise InputError("the file is cut short: it does not end with 9999. Did CalculiX finish?")
    rest = memoryview(data)
    while match := HEADING.search(rest):
        heading, *labels = match[0].splitlines()
        key, count, form = match[1], int(heading[24:36]), int(heading[73:75])
        if form != TEXT and form not in BINARY_TYPES:
            raise InputError(f"the .frd format {form} is not supported; CalculiX writes 1, 2 or 3")
        name = decode(labels[0][5:13]).strip() if labels else ""
        # A component marked 1 is for the viewer to compute, and is not stored.
        stored = [line for line in labels[1:] if line[33:38].strip() != b"1"]
        columns = len(stored) if labels else 3  # the block of nodes has x, y and z
        section = Section(key, heading, count, form, name, columns, rest[match.end() :])
        length = _length(section)
        yield replace(section, body=section.body[:length])
        rest = section.body[length:]


def _length(section: Section) -> int:
    if section.form == TEXT:
        if not (end := re.search(rb"^ -3", section.body, re.MULTILINE)):
            raise InputError("a block has no closing -3: the file is cut short or damaged")
        return end.start()
    if section.key == ELEMENTS:
        return 4 * _binary_elements(section)[1]
    return section.count * _binary_row(section).itemsize


def _only(sections: list[Section], key: bytes, what: str) -> Section:
    found = [section for section in sections if section.key == key]
    if len(found) != 1:
        raise InputError(f"the file has {len(found)} blocks of {what}, where one is due")
    return found[0]


def _binary_row(section: Section) -> np.dtype:
    return np.dtype([("label", "<i4"), ("numbers", BINARY_TYPES[section.form], (section.columns,))])


def _table(section: Section) -> tuple[Numbers, Numbers]:
    """The labels of the nodes, and a row of numbers for each."""
    what = f"the block of {section.name or 'nodes'}"
    if section.form != TEXT:
        rows = np.frombuffer(section.body, _binary_row(section))
        check_count(len(rows), section.count, what)
        return rows["label"], rows["numbers"]
    lines = [line.rstrip() for line in bytes(section.body).splitlines()]
    check_count(len(lines), section.count, what)
    layout = np.dtype([("key", "S3"), ("label", "S10"), ("numbers", "S12", (section.columns,))])
    for line in lines:
        if len(line) != layout.itemsize:
            raise InputError(
                f"{what} has a line that does not fit the columns: {decode(line[:60])}"
            )
    rows = np.frombuffer(b"".join(lines), layout)
    return rows["label"].astype(np.intp), rows["numbers"].astype(float)


def _elements(section: Section) -> list[tuple[str, Numbers]]:
    """Each element is its label, code, group and material, followed by its nodes.

    A row of the result has the material and the nodes.
    """
    if section.form == TEXT:
        flat = parse_numbers(bytes(section.body), "the block of elements")
        flat = flat[flat != -2]  # which opens each line of nodes, as -1 opens each element
        starts = np.flatnonzero(flat == -1) + 1
        lengths = np.diff(starts, append=len(flat) + 1) - 1
    else:
        starts, end = _binary_elements(section)
        flat, lengths = np.frombuffer(section.body, "<i4"), np.diff(starts, append=end)
    check_count(len(starts), section.count, "the block of elements")
    cells, codes = [], flat[starts + 1]
    for code in np.unique(codes):
        kind, size = _kind(code)
        if np.any(lengths[codes == code] != 4 + size):
            raise InputError(f"a {kind} element does not have {size} nodes")
        order = np.array(NODE_ORDER.get(kind, range(size)))
        cells.append((kind, flat[starts[codes == code, None] + np.append(3, 4 + order)]))
    return cells


def _binary_elements(section: Section) -> tuple[Numbers, int]:
    """Where each element starts and where the last ends, counted in integers."""
    starts, position = [], 0
    for _ in range(section.count):
        starts.append(position)
        code = int.from_bytes(section.body[4 * position + 4 : 4 * position + 8], "little")
        position += 4 + _kind(code)[1]
    return np.array(starts, np.intp), position


def _kind(code: int) -> tuple[str, int]:
    if code not in KINDS:
        raise InputError(f"elements of type {code:g} are not supported")
    return KINDS[code]
