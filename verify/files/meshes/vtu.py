"""VTU meshes, whose groups are the values of an integer array on the cells."""

import re
from pathlib import Path

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.files.dataset import Dataset
from verify.files.meshes.draft import DIMENSIONS, Draft
from verify.files.vtk.vtu import read_vtu

# Names of arrays, in lower case and without punctuation.
_EITHER = "gmshphysical|physical|cellentityids|geometryids|celltags|meditref|tags?|markers?|groups?"
_REGIONS = re.compile(f"(region|material|subdomain|domain|block)s?(ids?)?|attribute|{_EITHER}")
_BOUNDARIES = re.compile(f"(boundary|boundaries|facet|face)(ids?|tags?|markers?)?|{_EITHER}")
_BOOKKEEPING = re.compile("vtk.*|gmshgeometrical|(global|pedigree).*ids?|(cell|element|proc)ids?")


def read_vtu_mesh(path: Path) -> Draft:
    data = read_vtu(path)
    if data.points.shape[1] > 3:
        raise InputError(f"the points have {data.points.shape[1]} coordinates")
    points = np.pad(data.points.astype(float), [(0, 0), (0, 3 - data.points.shape[1])])
    points, renumbered = _joined(points, data)
    draft = Draft(points)
    for stored in data.blocks:
        draft.add(stored.kind, renumbered[stored.cells], stored.rows)
    arrays = _integer_arrays(data)
    top = max((DIMENSIONS[block.kind] for block in draft.blocks), default=0)
    used = set()
    for block in draft.blocks:
        usual = [_REGIONS] if DIMENSIONS[block.kind] == top else [_BOUNDARIES, _REGIONS]
        if (name := _choose(list(arrays), usual)) is not None:
            used.add(name)
            tags = arrays[name][block.labels]
            # Negative values mean "in no group", and so does 0 in a mesh from Gmsh.
            lowest = 1 if name == "gmsh:physical" else 0
            for tag in np.unique(tags[tags >= lowest]):
                draft.group(str(tag), block.rows[tags == tag])
    draft.notes += [
        f"cell array '{name}' is not used for names" for name in arrays if name not in used
    ]
    return draft


def _joined(points: Array, data: Dataset) -> tuple[Array, Indices]:
    """One copy of each point that several pieces share, and where each old point now is."""
    if data.pieces == 1:
        return points, np.arange(len(points))
    return np.unique(points, axis=0, return_inverse=True)


def _integer_arrays(data: Dataset) -> dict[str, Indices]:
    arrays = {}
    for field in data.fields:
        name, values = _plain(field.name), field.values[:, 0]
        if field.location != "cells" or field.values.shape[1] > 1 or _BOOKKEEPING.fullmatch(name):
            continue
        # Elmer and others store their tags as floating-point numbers.
        usual = _REGIONS.fullmatch(name) or _BOUNDARIES.fullmatch(name)
        if values.dtype.kind in "iu" or (usual and _all_whole(values)):
            held = True if field.held is None else field.held
            arrays[field.name] = np.where(held, values.astype(np.intp), -1)
    return arrays


def _all_whole(values: Array) -> bool:
    return bool(((values == values.round()) & (np.abs(values) < 2**31)).all())


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _choose(names: list[str], usual: list[re.Pattern[str]]) -> str | None:
    """The array with the usual name for the purpose, or else the only one there is."""
    choices = [[name for name in names if pattern.fullmatch(_plain(name))] for pattern in usual]
    choices.append([name for name in names if not _BOUNDARIES.fullmatch(_plain(name))])
    candidates = next((choice for choice in choices if choice), [])
    if len(candidates) > 1:
        raise InputError(
            f"any of the cell arrays {', '.join(map(repr, candidates))} could hold the groups: "
            "call one 'region' (and one 'boundary', if it is another), or remove the rest"
        )
    return candidates[0] if candidates else None
