"""Meshes whose groups are the values of an integer array on the cells, or the names of parts."""

import re

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.files.dataset import Dataset
from verify.files.labels import alike_rows
from verify.files.meshes.draft import DIMENSIONS, Draft

# Names of arrays, in lower case and without punctuation.
_EITHER = (
    "gmshphysical|physical|cellentityids|geometryids|celltags|[a-z]+ref|tags?|markers?|groups?"
)
_REGIONS = re.compile(f"(region|mat|material|subdomain|domain|block)s?(ids?)?|attribute|{_EITHER}")
_BOUNDARIES = re.compile(f"(boundary|boundaries|facet|face)(ids?|tags?|markers?)?|{_EITHER}")
_BOOKKEEPING = re.compile(
    "vtk.*|gmshgeometrical|(global|pedigree).*ids?|(cell|element|proc|patch)ids?"
)


def draft_of(data: Dataset) -> Draft:
    draft = Draft.of_points(data.points)
    renumbered = np.arange(len(data.points))
    if data.pieces > 1:  # each has its own copy of the points that it shares
        first, renumbered = alike_rows(draft.points)
        draft.points = draft.points[first]
    blocks = [block for block in data.blocks if len(block.cells)]
    added = [draft.add(block.kind, renumbered[block.cells], block.rows) for block in blocks]
    arrays = _integer_arrays(data)
    top = max((DIMENSIONS[block.kind] for block in blocks), default=0)
    used = set()
    for block, rows in zip(blocks, added, strict=True):
        usual = [_REGIONS] if DIMENSIONS[block.kind] == top else [_BOUNDARIES, _REGIONS]
        present = [name for name, tags in arrays.items() if np.any(tags[block.rows] >= 0)]
        if (name := _choose(present, usual)) is not None:
            used.add(name)
            tags = arrays[name][block.rows]
            # Negative values mean "in no group", and so does 0 in a mesh from Gmsh.
            lowest = 1 if name == "gmsh:physical" else 0
            for tag in np.unique(tags[tags >= lowest]):
                draft.group(str(tag), rows[tags == tag])
        elif block.group:
            draft.group(block.group, rows)
    draft.notes += [
        f"cell array '{name}' is not used for names" for name in arrays if name not in used
    ]
    return draft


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
