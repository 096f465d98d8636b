"""Users' meshes, in and out."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path

from verify.errors import InputError
from verify.files.dataset import Dataset
from verify.files.meshes import converted
from verify.files.meshes.abaqus import read_abaqus
from verify.files.meshes.assemble import assemble
from verify.files.meshes.draft import Draft
from verify.files.meshes.exodus import read_exodus_mesh
from verify.files.meshes.gmsh_reader import read_gmsh
from verify.files.meshes.gmsh_writer import write_gmsh
from verify.files.meshes.tagged import draft_of
from verify.files.results.exodus import is_exodus
from verify.files.results.frd import frd_mesh
from verify.files.results.medit import read_medit_mesh
from verify.files.results.pos import holds_gmsh_mesh, view_of
from verify.files.results.series import record_of
from verify.files.results.xdmf import xdmf_mesh
from verify.files.source import check_file, reading
from verify.files.vtk import collection
from verify.mesh.grid import Grid
from verify.tables.foreign import refuse_by_name

__all__ = ["read_mesh", "read_meshes", "write_gmsh"]

# Formats whose groups are numbers on the cells.
_TAGGED: dict[str, Callable[[Path], Dataset]] = {
    **dict.fromkeys(collection.SUFFIXES, collection.read_vtk),
    **dict.fromkeys([".pvd", ".series"], lambda path: record_of(path, None)[0]),
    **dict.fromkeys([".xdmf", ".xmf"], xdmf_mesh),
    ".frd": frd_mesh,
    ".mesh": read_medit_mesh,
    ".pos": lambda path: view_of(path, None, None)[0],
}
_READ = ", ".join([".msh", ".inp", *_TAGGED, ".e", *converted.FORMATS])


def read_mesh(path: str | Path) -> Grid:
    """The mesh in a file, with its cells numbered in the positive sense.

    What cannot be read raises InputError. A name that cannot be kept is logged as a warning.
    """
    return _read(Path(path))[0]


def read_meshes(paths: Sequence[str | Path], axisymmetric: bool) -> tuple[list[Grid], bool]:
    """A ladder from coarse to fine, and whether the caller or its elements call it axisymmetric."""
    grids, stated = zip(*(_read(Path(path)) for path in paths), strict=True)
    if any(stated) and not axisymmetric:
        ring = paths[stated.index(True)]
        if not all(stated):
            raise InputError(
                f"{ring} has axisymmetric elements, and {paths[stated.index(False)]} has not; "
                "if both are sections of a body of revolution, pass axisymmetric=True"
            )
        logging.getLogger(__name__).warning(
            "%s: its elements are axisymmetric, so it is read as with axisymmetric=True", ring
        )
    return sorted(grids, key=lambda grid: len(grid.cells)), axisymmetric or any(stated)


def _read(path: Path) -> tuple[Grid, bool]:
    with reading(path):
        check_file(path)
        draft = _draft(path)
        grid = assemble(draft)
    draft.report(path)
    return grid, draft.is_axisymmetric


def _draft(path: Path) -> Draft:
    suffix = path.suffix.lower()
    if suffix == ".msh" or (suffix == ".pos" and holds_gmsh_mesh(path)):
        return read_gmsh(path)
    if suffix == ".inp":
        return read_abaqus(path)
    if suffix in _TAGGED:
        return draft_of(_TAGGED[suffix](path))
    if suffix in converted.FORMATS:
        return converted.read_converted(path)
    try:
        refuse_by_name(path)
    except InputError as error:
        raise InputError(f"{error}. Meshes are read from {_READ}") from None
    if is_exodus(path):
        return read_exodus_mesh(path)
    raise InputError(
        f"the name of a mesh file must end in one of {_READ}; "
        "Gmsh or meshio converts most other formats to one of these"
    )
