"""Users' meshes, in and out."""

from pathlib import Path

from verify.errors import InputError
from verify.files.meshes.abaqus import read_abaqus
from verify.files.meshes.assemble import assemble
from verify.files.meshes.gmsh_reader import read_gmsh
from verify.files.meshes.gmsh_writer import write_gmsh
from verify.files.meshes.vtu import read_vtu_mesh
from verify.files.source import check_file, reading
from verify.mesh.grid import Grid

__all__ = ["read_mesh", "write_gmsh"]

_READERS = {".msh": read_gmsh, ".inp": read_abaqus, ".vtu": read_vtu_mesh, ".pvtu": read_vtu_mesh}


def read_mesh(path: str | Path) -> Grid:
    """The mesh in a Gmsh, Abaqus or VTU file, with its cells numbered in the positive sense.

    What cannot be read raises InputError. A name that cannot be kept is logged as a warning.
    """
    path = Path(path)
    with reading(path):
        check_file(path)
        if path.suffix.lower() not in _READERS:
            raise InputError(f"the name of a mesh file must end in one of {', '.join(_READERS)}")
        draft = _READERS[path.suffix.lower()](path)
        grid = assemble(draft)
    draft.report(path)
    return grid
