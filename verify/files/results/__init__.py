"""Other solvers' results, one module a format."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from verify.errors import InputError
from verify.files.cells import sizes_and_centroids
from verify.files.results.choose import OnlyTimeZero
from verify.files.results.exodus import is_exodus, read_exodus
from verify.files.results.extract import extract_only_record
from verify.files.results.frd import read_frd
from verify.files.results.gmsh import read_gmsh
from verify.files.results.medit import read_sol
from verify.files.results.pos import read_pos
from verify.files.results.series import read_series
from verify.files.results.table import read_points
from verify.files.results.xdmf import read_xdmf
from verify.files.snapshot import Mesh, Snapshot, Units
from verify.files.source import check_file, reading
from verify.files.vtk.collection import SUFFIXES, read_vtk
from verify.tables.foreign import refuse_by_name
from verify.tables.workbook import file_and_sheet

__all__ = ["Mesh", "Snapshot", "Units", "read_as_of", "read_result", "sizes_and_centroids"]

Reader = Callable[[Path, str | None, float | None], Snapshot]


def _read_vtk(path: Path, field: str | None, time: float | None) -> Snapshot:
    return extract_only_record(path, read_vtk(path), field, time)


_READERS: dict[str, Reader] = {
    **dict.fromkeys(SUFFIXES, _read_vtk),
    **dict.fromkeys([".pvd", ".series"], read_series),
    **dict.fromkeys([".xdmf", ".xmf"], read_xdmf),
    ".msh": read_gmsh,
    ".pos": read_pos,
    ".frd": read_frd,
    ".sol": read_sol,
}
# People also give these suffixes to plain tables.
_MARKS = {".sol": rb"MeshVersionFormatted", ".pos": rb'View\s*"|\$(Mesh|Post)Format'}
# Files that are read as meshes, and not as results.
_MESHES = {
    ".inp": "this is an input deck; give the .frd file that CalculiX wrote",
    ".mesh": "this is a Medit mesh; give the .sol file of the same name",
    ".med": "results in MED are not read; open it in ParaVis and save the data as .vtu",
    **dict.fromkeys(
        [".meshb", ".bdf", ".nas", ".fem", ".avs"], "this is a mesh; give the solver's result"
    ),
}


def read_result(
    path: str | Path,
    field: str | None = None,
    time: float | None = None,
    columns: str | None = None,
) -> Snapshot:
    """One field of a result file at one time: by default, the temperature in the last record.

    A file that states no time is read whatever `time` is, and its snapshot's time is None.
    `columns` names the columns of a table.
    """
    path = Path(path)
    if time is not None and not math.isfinite(time):
        raise InputError(f"the time must be a finite number, not {time}")
    with reading(path):
        reader = _reader(file_and_sheet(path)[0])
        if reader and columns:
            raise InputError("--columns names the columns of a table, and this is none")
        return reader(path, field, time) if reader else read_points(path, field, time, columns)


def read_as_of(path: Path, field: str | None, time: float | None, columns: str | None) -> Snapshot:
    """As `read_result`, but `time` may state the time of a file that knows only the time 0."""
    try:
        return read_result(path, field, time, columns)
    except InputError as error:
        if not isinstance(error.__cause__, OnlyTimeZero):
            raise
    snapshot = read_result(path, field, None, columns)
    note = "its time of 0 is taken to mean none; if it is the initial state, give a later file"
    return replace(snapshot, time=None, times=(), notes=(*snapshot.notes, note))


def _reader(path: Path) -> Reader | None:
    """None for a table."""
    check_file(path)
    suffix = path.suffix.lower()
    if suffix in _MESHES:
        raise InputError(_MESHES[suffix])
    refuse_by_name(path)
    if suffix in _MARKS:
        with path.open("rb") as file:
            if not re.search(_MARKS[suffix], file.read(4000).replace(b"\0", b"")):
                return None
    return _READERS.get(suffix, read_exodus if is_exodus(path) else None)
