"""The formats that meshio reads for us."""

import io
import re
import warnings
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Dataset, Field, in_sequence
from verify.files.meshes.draft import Draft
from verify.files.meshes.tagged import draft_of
from verify.files.source import require
from verify.tables.text import read_text

# suffix: meshio's module
FORMATS = {
    ".med": "med",
    ".meshb": "medit",
    ".bdf": "nastran",
    ".nas": "nastran",
    ".fem": "nastran",
    ".xml": "dolfin",
    ".avs": "avsucd",
}
_AS_TEXT = ("nastran", "avsucd")
# meshio would take rings for plane elements, and pass over the cards of other files.
_MISREAD_CARD = re.compile(r"(?m)^(C(TRIAX|TRAX|QUADX|QAXI|TAXI)\w*|INCLUDE)")


class _Text(io.StringIO):
    """Some of meshio's readers would wait for ever for the end of a file that is cut short."""

    reads_at_end = 0

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        line = super().readline(size)
        if not line:
            self.reads_at_end += 1
        if self.reads_at_end > 100:
            raise InputError("the file is cut short")
        return line


def read_converted(path: Path) -> Draft:
    name = FORMATS[path.suffix.lower()]
    mesh = _read(path, name)
    if not mesh.cells:
        raise InputError("the file holds no cells of a kind that meshio reads")
    if np.any(mesh.point_data.get("nastran:ref", 0)):
        raise InputError("some GRID cards have a coordinate system of their own; use the basic one")
    blocks = in_sequence([(block.type, block.data) for block in mesh.cells])
    if name == "med":
        draft = draft_of(Dataset(mesh.points, blocks, []))
        _name_families(draft, mesh)
        return draft
    arrays = {key: np.concatenate(parts) for key, parts in mesh.cell_data.items()}
    if any(each.dtype.kind not in "iuf" for each in arrays.values()):
        raise InputError("the file is damaged: the number of a group is out of range")
    fields = [Field(key, "cells", each.reshape(len(each), -1)) for key, each in arrays.items()]
    return draft_of(Dataset(mesh.points, blocks, fields))


def _read(path: Path, name: str) -> Any:
    """Not by meshio.read, which prints, and ends the process if it fails."""
    text = read_text(path) if name in _AS_TEXT else ""
    if name == "nastran":
        text = _as_meshio_reads_nastran(text)
    module, said = import_module(f"meshio.{name}._{name}"), io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said), warnings.catch_warnings(action="ignore"):
            if name == "med":
                return module.read(_as_meshio_reads_med(path))
            return module.read_buffer(_Text(text)) if text else module.read(str(path))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file raises whatever it happens to
        cause = str(error)[:200] or type(error).__name__
        raise InputError(
            f"the file is damaged, or meshio cannot read it as {name}: {cause}"
        ) from error


def _as_meshio_reads_nastran(text: str) -> str:
    """Gmsh writes the bulk data alone, and may continue a card without a mark."""
    if card := _MISREAD_CARD.search(text):
        raise InputError(f"{card[0]} cards are not read; export the mesh as Abaqus (.inp)")
    text = re.sub(r"(?m)^ {8}(?= *\d)", "+       ", text)
    return text if "BEGIN BULK" in text else f"BEGIN BULK\n{text}"


def _as_meshio_reads_med(path: Path) -> io.BytesIO:
    """A copy without the families that are in no group, on which meshio fails."""
    copy = io.BytesIO(path.read_bytes())
    with require("h5py", "a MED file").File(copy, "r+") as file:
        names: list[str] = []
        file.visit(names.append)
        for name in names:
            if re.search(r"\bFAS/(.+/)?(ELEME|NOEUD)/[^/]+$", name) and "GRO" not in file[name]:
                del file[name]
    return copy


def _name_families(draft: Draft, mesh: Any) -> None:
    """In MED each cell or node has a family, and each family is in any number of groups."""
    if "cell_tags" in mesh.cell_data:
        families = np.concatenate(mesh.cell_data["cell_tags"])
        for family, names in mesh.cell_tags.items():
            for name in names:
                draft.group(name, np.flatnonzero(families == family))
    if "point_tags" in mesh.point_data:
        for name in dict.fromkeys(name for names in mesh.point_tags.values() for name in names):
            own = [family for family, names in mesh.point_tags.items() if name in names]
            draft.node_sets[name] = np.flatnonzero(np.isin(mesh.point_data["point_tags"], own))
