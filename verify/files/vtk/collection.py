"""Any VTK file as one dataset, with the files that a multiblock file lists."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from verify.errors import InputError
from verify.files.dataset import Dataset, join
from verify.files.source import beside, read_bytes, reading
from verify.files.vtk.legacy import read_legacy_vtk
from verify.files.vtk.markup import VtkXml
from verify.files.vtk.xml_files import datasets_in, time_of

SUFFIXES = [".vtu", ".vtk", ".vtm", ".vtpd", ".vtpc", ".vti", ".vtr", ".vts", ".vtp"]
SUFFIXES += [".pvtu", ".pvti", ".pvtr", ".pvts", ".pvtp"]


def read_vtk(path: Path, seen: set[Path] | None = None) -> Dataset:
    """`seen` holds the files that have been read as parts of the same whole."""
    seen = set() if seen is None else seen
    if path.suffix.lower() == ".vtk":
        return read_legacy_vtk(path)
    with reading(path):
        if path.resolve() in seen:
            raise InputError("the file lists itself, or is listed twice")
        seen.add(path.resolve())
        file, is_part = VtkXml(read_bytes(path)), len(seen) > 1
        kind = file.root.get("type", "")
        if kind.startswith(("vtkMultiBlockDataSet", "vtkPartitionedDataSet")):
            listed = list(_blocks(file.root, ""))
        elif kind.startswith("P") and kind != "PolyData":
            listed = [(piece.attrib["Source"], "") for piece in file.root.iter("Piece")]
        else:
            listed = []
        parts = [_named(read_vtk(listed_in(path, name), seen), label) for name, label in listed]
        parts = parts or datasets_in(file)
        if is_part and not any(len(part.points) for part in parts):
            return Dataset.empty()  # a partition or a patch may hold no points
        dataset, time = join(parts), time_of(file)
        return dataset if time is None else replace(dataset, time=time)


def listed_in(path: Path, name: str) -> Path:
    if not beside(path, name).is_file():
        raise InputError(f"it lists '{name}', and there is no such file")
    return beside(path, name)


def _blocks(parent: Element, label: str) -> Iterator[tuple[str, str]]:
    """Each file and the name of its part. OpenFOAM calls the cells of every region 'internal'."""
    for child in parent:
        name = child.get("name", label)
        if "file" in child.attrib:
            yield child.attrib["file"], label if name == "internal" else name
        yield from _blocks(child, name)


def _named(part: Dataset, name: str) -> Dataset:
    return replace(part, blocks=[replace(b, group=b.group or name) for b in part.blocks])
