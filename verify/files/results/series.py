"""ParaView's series, .pvd and .series: a list of VTK files, each with a time."""

from dataclasses import replace
from pathlib import Path

import msgspec

from verify.errors import InputError
from verify.files.dataset import Dataset, join
from verify.files.results.choose import choose_record
from verify.files.results.extract import extract
from verify.files.snapshot import Snapshot
from verify.files.source import decode, parse_xml, read_bytes
from verify.files.vtk.collection import listed_in, read_vtk


class Entry(msgspec.Struct):
    name: str
    time: float | None = None
    part: str = ""


class Listing(msgspec.Struct):
    files: list[Entry]


def read_series(path: Path, field: str | None, time: float | None) -> Snapshot:
    dataset, times = record_of(path, time)
    return extract(path, dataset, field, times)


def record_of(path: Path, time: float | None) -> tuple[Dataset, list[float]]:
    """The record at this time, or the last, and the times of all."""
    data = read_bytes(path)
    entries = _of_pvd(data) if path.suffix.lower() == ".pvd" else _of_json(data)
    if not entries:
        raise InputError("the collection lists no files")
    times = sorted({entry.time for entry in entries if entry.time is not None})
    if times and any(entry.time is None for entry in entries):
        raise InputError("some of the files that it lists have a time, and some have none")
    time = times[choose_record(times, time)] if times else None
    parts = {}
    for entry in entries:
        if entry.time == time:
            part = read_vtk(listed_in(path, entry.name))
            # A restarted run writes a part again, and the later copy stands.
            parts[entry.part, *(each.name for each in part.fields)] = part
    return replace(join(list(parts.values())), time=time), times


def _of_pvd(data: bytes) -> list[Entry]:
    return [
        Entry(
            name=each.attrib["file"],
            time=float(each.attrib["timestep"]) if "timestep" in each.attrib else None,
            part=str([each.get("part", each.get("file")), each.get("group"), each.get("name")]),
        )
        for each in parse_xml(data).findall("Collection/DataSet")
    ]


def _of_json(data: bytes) -> list[Entry]:
    try:
        return msgspec.json.decode(decode(data), type=Listing).files
    except msgspec.DecodeError as error:
        raise InputError(f"the file is cut short, or is not a series of files: {error}") from error
