"""Other solvers' results, one module a format."""

import math
from pathlib import Path

from verify.errors import InputError
from verify.files.cells import sizes_and_centroids
from verify.files.results.exodus import read_exodus
from verify.files.results.extract import extract_only_record
from verify.files.results.frd import read_frd
from verify.files.results.gmsh import read_gmsh
from verify.files.results.pvd import read_pvd
from verify.files.results.table import read_points
from verify.files.results.xdmf import read_xdmf
from verify.files.snapshot import Mesh, Precision, Snapshot, Units
from verify.files.source import MAX_BYTES, check_file, reading
from verify.files.vtk.legacy import read_legacy_vtk
from verify.files.vtk.vtu import read_vtu

__all__ = [
    "MAX_BYTES",
    "Mesh",
    "Precision",
    "Snapshot",
    "Units",
    "read_result",
    "sizes_and_centroids",
]

FORMATS = "VTU, PVTU, VTK, PVD, XDMF, Exodus, Gmsh, CalculiX .frd, or a table of points"
# Files that lie beside results, or hold them in a form that is not read.
NOT_RESULTS = {
    ".h5": "this is HDF5; give the .xdmf file that describes it",
    ".inp": "this is an input deck; give the .frd file that CalculiX wrote",
    **dict.fromkeys(
        [
            ".vti",
            ".vtr",
            ".vts",
            ".vtp",
            ".vtm",
            ".vtkhdf",
            ".bp",
            ".odb",
            ".rth",
            ".mph",
            ".cgns",
            ".med",
        ],
        f"this format is not supported; export {FORMATS}",
    ),
}


def read_result(path: str | Path, field: str | None = None, time: float | None = None) -> Snapshot:
    """One field of a result file at one time: by default, the temperature in the last record.

    A file that states no time is read whatever `time` is, and its snapshot's time is None.
    """
    path = Path(path)
    if time is not None and not math.isfinite(time):
        raise InputError(f"the time must be a finite number, not {time}")
    with reading(path):
        check_file(path)
        suffix = path.suffix.lower()
        if suffix in NOT_RESULTS:
            raise InputError(NOT_RESULTS[suffix])
        match suffix:
            case ".vtu" | ".pvtu":
                return extract_only_record(path, read_vtu(path), field, time)
            case ".vtk":
                return extract_only_record(path, read_legacy_vtk(path), field, time)
            case ".pvd":
                return read_pvd(path, field, time)
            case ".xdmf" | ".xmf":
                return read_xdmf(path, field, time)
            case ".msh":
                return read_gmsh(path, field, time)
            case ".frd":
                return read_frd(path, field, time)
        if suffix in (".e", ".exo", ".ex2", ".exii") or _is_netcdf(path):
            return read_exodus(path, field, time)
        return read_points(path, field, time)


def _is_netcdf(path: Path) -> bool:
    """MOOSE numbers the files of an adaptive run in their suffix: out.e-s002."""
    with path.open("rb") as file:
        return file.read(4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
