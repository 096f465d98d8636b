"""Exodus II, as MOOSE and Sierra write it.

meshio reads only the first record, which is the initial state, and refuses most element names.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.files.dataset import (
    Block,
    Dataset,
    Field,
    Mask,
    Numbers,
    in_sequence,
    native,
    shortest_float,
)
from verify.files.results.choose import choose_field, choose_record
from verify.files.results.extract import extract, split_location
from verify.files.snapshot import Snapshot
from verify.files.source import decode, read_bytes, require

Variables = Mapping[str, Any]

LINES = {2: "line", 3: "line3", 4: "line4"}
TRIANGLES = {3: "triangle", 6: "triangle6", 7: "triangle7"}
QUADS = {4: "quad", 8: "quad8", 9: "quad9"}
# By the first three letters of the element's name, then by its number of nodes.
KINDS = {
    **dict.fromkeys(["SPH", "CIR", "NOD"], {1: "vertex"}),  # noqa: RUF024 (never changed)
    **dict.fromkeys(["EDG", "BAR", "BEA", "TRU", "ROD"], LINES),
    "TRI": TRIANGLES,
    "QUA": QUADS,
    "SHE": LINES | TRIANGLES | QUADS,
    "TET": {4: "tetra", 10: "tetra10", 14: "tetra14"},
    "PYR": {5: "pyramid", 13: "pyramid13", 14: "pyramid14"},
    "WED": {6: "wedge", 15: "wedge15", 18: "wedge18"},
    "HEX": {8: "hexahedron", 20: "hexahedron20", 27: "hexahedron27"},
}
# The upright edges come before the top ones here, and after them in meshio.
HEXAHEDRON20 = [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]
WEDGE15 = [*range(9), 12, 13, 14, 9, 10, 11]
NODE_ORDER = {
    "hexahedron20": HEXAHEDRON20,
    "hexahedron27": [*HEXAHEDRON20, 23, 24, 25, 26, 21, 22, 20],
    "wedge15": WEDGE15,
    "wedge18": [*WEDGE15, 15, 16, 17],
}
NEVER_WRITTEN = 9.9e36  # netCDF fills what was not written with 9.969e36


def read_exodus(path: Path, field: str | None, time: float | None) -> Snapshot:
    with opened(path) as variables:
        if "time_whole" not in variables:
            raise InputError("the file holds no record of results")
        times = [shortest_float(t) for t in native(variables["time_whole"][:])]
        step = choose_record(times, time)
        nodal, cellwise = names_in(variables, "name_nod_var"), names_in(variables, "name_elem_var")
        name = choose_field(nodal + cellwise, split_location(field)[0])
        numbers = blocks_of(variables)
        blocks = list(numbers.values())
        fields = []
        if name in nodal:
            fields.append(_on_nodes(variables, name, nodal.index(name) + 1, step, blocks))
        if name in cellwise:
            prefix = f"vals_elem_var{cellwise.index(name) + 1}eb"
            records = [variables.get(f"{prefix}{number}") for number in numbers]
            fields.append(_on_cells(name, records, step, blocks))
        if any(np.any(np.isfinite(f.values) & (f.values > NEVER_WRITTEN)) for f in fields):
            raise InputError(f"the record at time {times[step]:g} was not written to its end")
        dataset = Dataset(points_of(variables), blocks, fields, times[step])
    return extract(path, dataset, field, times)


def is_exodus(path: Path) -> bool:
    """MOOSE numbers the files of an adaptive run in their suffix: out.e-s002."""
    with path.open("rb") as file:
        is_netcdf = file.read(4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
    return is_netcdf or path.suffix.lower() in (".e", ".exo", ".ex2", ".exii")


def blocks_of(variables: Variables) -> dict[int, Block]:
    """By their numbers, which skip the empty ones."""
    keys = [key for key in variables if re.fullmatch(r"connect\d+", key)]
    numbers = sorted(int(key.removeprefix("connect")) for key in keys)
    blocks = in_sequence([_cells(variables[f"connect{number}"]) for number in numbers])
    return dict(zip(numbers, blocks, strict=True))


@contextmanager
def opened(path: Path) -> Iterator[Variables]:
    data = read_bytes(path)
    if data.startswith((b"CDF\x01", b"CDF\x02")):
        # SciPy notices a file that is cut short, where netCDF4 would supply zeros.
        from scipy.io import netcdf_file

        try:
            file = netcdf_file(BytesIO(data))
        except (ValueError, TypeError, IndexError) as error:
            raise InputError("the file is cut short or damaged") from error
        with file:
            yield file.variables
    elif data.startswith((b"CDF\x05", b"\x89HDF")):
        netcdf = require("netCDF4", "Exodus in the netCDF-4 or 64-bit data format")
        try:
            # From memory, reading past the end is an error.
            with netcdf.Dataset("exodus", memory=data) as file:
                file.set_auto_mask(False)
                yield file.variables
        except (OSError, RuntimeError) as error:
            raise InputError("the file is cut short or damaged") from error
    else:
        raise InputError("this is not an Exodus file: it does not open as netCDF does")


def names_in(variables: Variables, key: str) -> list[str]:
    rows = variables[key][:] if key in variables else []
    return [decode(row.tobytes().partition(b"\0")[0]).strip() for row in rows]


def points_of(variables: Variables) -> Numbers:
    if "coord" in variables:
        return native(variables["coord"][:]).T
    axes = ["coordx", *(axis for axis in ("coordy", "coordz") if axis in variables)]
    return native(np.column_stack([variables[axis][:] for axis in axes]))


def _cells(connect: Any) -> tuple[str, Numbers]:
    name = getattr(connect, "elem_type", "")
    name = decode(name) if isinstance(name, bytes) else name
    kind = KINDS.get(name[:3].upper(), {}).get(connect.shape[-1])
    if kind is None:
        raise InputError(f"elements '{name}' with {connect.shape[-1]} nodes are not supported")
    return kind, connect[:][:, NODE_ORDER.get(kind, slice(None))] - 1


def _on_nodes(
    variables: Variables, name: str, number: int, step: int, blocks: list[Block]
) -> Field:
    def record(index: int) -> Numbers:
        if "vals_nod_var" in variables:
            return native(variables["vals_nod_var"][index, number - 1])
        return native(variables[f"vals_nod_var{number}"][index])

    values = record(step)
    return Field(name, "nodes", values[:, None], _held((values == 0) & (record(-1) == 0), blocks))


def _held(zero: Mask, blocks: list[Block]) -> Mask | None:
    """The nodes of the blocks that the variable lives on. Elsewhere MOOSE writes exactly 0.

    A block that it does not live on is zero wherever it touches no other, over whole cells.
    """
    owners = np.zeros(len(zero), np.intp)
    for block in blocks:
        owners[block.cells] += 1  # once for each node, however often the block names it
    held = np.zeros(len(zero), bool)
    for block in blocks:
        zeros = zero[block.cells]
        if not (np.all(zeros | (owners[block.cells] > 1)) and zeros.all(axis=1).any()):
            held[block.cells] = True
    return held if held.any() else None


def _on_cells(name: str, records: list[Any], step: int, blocks: list[Block]) -> Field:
    values, held = [], []
    for record, block in zip(records, blocks, strict=True):
        blank = np.zeros(len(block.cells), np.float32)  # the narrowest type widens no other
        values.append(blank if record is None else native(record[step]))
        held.append(np.full(len(block.cells), record is not None))
    return Field(name, "cells", np.concatenate(values)[:, None], np.concatenate(held))
