"""Which files of a folder are results."""

from pathlib import Path

from verify.files.vtk.collection import SUFFIXES

# What solvers leave beside a result.
_COMPANIONS = {".h5", ".json", ".inp", ".sta", ".cvg", ".12d", ".log", ".md", ".png", ".bin"}
# A file of the first kind speaks for those of the others.
_PARTS = {
    ".pvd": set(SUFFIXES),
    ".series": set(SUFFIXES),
    **{f".pvt{kind}": {f".vt{kind}"} for kind in "uirsp"},
    ".frd": {".dat", ".out"},
    ".sol": {".mesh", ".gmsh"},
    ".pos": {".pro", ".pre", ".res", ".geo"},
}


def result_files(folder: Path) -> list[Path]:
    files = [path for path in sorted(folder.iterdir()) if path.is_file()]
    ignored = _COMPANIONS.union(*(_PARTS.get(path.suffix.lower(), ()) for path in files))
    return [
        path
        for path in files
        if path.suffix.lower() not in ignored
        and not path.name.startswith((".", "~$"))
        and not path.name.lower().startswith(("readme", "thumbs.db", "desktop.ini"))
    ]
