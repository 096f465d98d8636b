"""Gmsh meshes, with their physical groups, or else the numbers of their entities.

meshio keeps only the first physical group of a 4.1 entity, fails when some entities have none,
and lets a curve and a surface of the same name overwrite each other.
"""

import re
from pathlib import Path

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.gmsh.elements import Batch, nodes_and_elements
from verify.files.gmsh.sections import NODE_ORDER, GmshFile
from verify.files.labels import Numbering
from verify.files.meshes.draft import DIMENSIONS, Draft
from verify.files.source import decode


def read_gmsh(path: Path) -> Draft:
    file = GmshFile(path)
    labels, points, batches = nodes_and_elements(file)
    draft, numbering, names = Draft(points), Numbering("node", labels), _physical_names(file)
    for name in names.values():
        draft.group(name, np.empty(0, dtype=np.intp))
    added = []
    for batch in batches:
        order = NODE_ORDER.get(batch.kind, slice(None))
        nodes = numbering.rows(batch.nodes, "an element")[:, order]
        rows = draft.add(batch.kind, nodes, batch.labels)
        # A tag is unique only within its dimension, and its sign is only an orientation.
        for tag in map(abs, batch.tags):
            draft.group(names.get((DIMENSIONS[batch.kind], tag), str(tag)), rows)
        added.append((batch, rows))
    if not any(batch.tags for batch, _ in added):
        _group_by_entity(draft, added)
    return draft


def _group_by_entity(draft: Draft, added: list[tuple[Batch, Indices]]) -> None:
    """Elmer and others then number bodies and boundaries as the geometry does."""
    draft.has_chosen_groups = False
    top = max((DIMENSIONS[batch.kind] for batch, _ in added), default=0)
    bodies = {tag for b, _ in added if DIMENSIONS[b.kind] == top for tag in np.unique(b.entities)}
    # A lone body needs no number.
    wanted = (top - 1, top) if len(bodies) > 1 else (top - 1,)
    for batch, rows in added:
        if DIMENSIONS[batch.kind] in wanted:
            for entity in np.unique(batch.entities[batch.entities > 0]):
                draft.group(str(entity), rows[batch.entities == entity])


def _physical_names(file: GmshFile) -> dict[tuple[int, int], str]:
    text = decode(file.sections.get("physicalnames", b"0"))
    count, *lines = [line.strip() for line in text.split("\n") if line.strip()] or [""]
    if count != str(len(lines)):
        raise InputError(f"$PhysicalNames announces {count or 'no'} names but has {len(lines)}")
    names = {}
    for line in lines:
        entry = re.fullmatch(r'([0-3])\s+-?(\d+)\s+"(.*)"', line)
        if not entry:
            raise InputError(f'$PhysicalNames has {line!r} in place of: dimension tag "name"')
        names[int(entry[1]), int(entry[2])] = entry[3].strip() or entry[2]
    return names
