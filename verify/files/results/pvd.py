"""ParaView's collections: a list of VTU files, each with a time."""

from dataclasses import replace
from pathlib import Path

from verify.errors import InputError
from verify.files.dataset import join
from verify.files.results.choose import choose_record
from verify.files.results.extract import extract
from verify.files.snapshot import Snapshot
from verify.files.source import parse_xml, read_bytes
from verify.files.vtk.vtu import read_vtu


def read_pvd(path: Path, field: str | None, time: float | None) -> Snapshot:
    entries = parse_xml(read_bytes(path)).findall("Collection/DataSet")
    if not entries:
        raise InputError("the collection lists no files")
    times: list[float] = []
    if any("timestep" in entry.attrib for entry in entries):
        times = sorted({float(entry.attrib["timestep"]) for entry in entries})
        time = times[choose_record(times, time)]
        entries = [entry for entry in entries if float(entry.attrib["timestep"]) == time]
    parts = {}
    for entry in entries:
        part = read_vtu(path.parent / entry.attrib["file"].replace("\\", "/"))
        # A restarted run writes a part again, and the later copy stands.
        label = (entry.get("part", entry.get("file")), entry.get("group"), entry.get("name"))
        parts[label, *(each.name for each in part.fields)] = part
    dataset = replace(join(list(parts.values())), time=time if times else None)
    return extract(path, dataset, field, times)
