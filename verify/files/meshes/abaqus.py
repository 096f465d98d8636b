"""Abaqus and CalculiX input files.

meshio refuses heat elements and lower case, ignores *Surface, and loses cells after a comment.
"""

import re
from pathlib import Path

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.labels import Numbering
from verify.files.meshes.abaqus_cards import Card, read_cards
from verify.files.meshes.abaqus_model import Model, read_model
from verify.files.meshes.draft import DIMENSIONS, Draft
from verify.mesh.topology import first_order, shape_of

# The corners of the faces S1, S2 and so on.
_FACES: dict[str, list[tuple[int, ...]]] = {
    "line": [(0,), (1,)],
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quad": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetra": [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)],
    "hexahedron": [
        (0, 1, 2, 3),
        (4, 7, 6, 5),
        (0, 4, 5, 1),
        (1, 5, 6, 2),
        (2, 6, 7, 3),
        (3, 7, 4, 0),
    ],
}
# Gmsh writes such a set for each geometrical entity, beside those that the user has named.
_GMSH_ENTITY = re.compile(r"(Line|Surface|Volume)\d+")


def read_abaqus(path: Path) -> Draft:
    cards = read_cards(path)
    model = read_model(cards)
    if not model.labels:
        raise InputError("the file has no *NODE data: is it an Abaqus or CalculiX input file?")
    draft = Draft(model.coordinates(), notes=model.notes)
    nodes = Numbering("node", _indices(model.labels))
    for kind, rows in model.elements.items():
        if rows:
            table = _indices(rows)
            # Abaqus puts the middle node of a line between its ends.
            labels = table[:, [1, 3, 2]] if kind == "line3" else table[:, 1:]
            draft.add(kind, nodes.rows(labels, "an element"), table[:, 0])
    if not draft.blocks:
        raise InputError("the file has no *ELEMENT data: is it cut short?")
    draft.is_axisymmetric = _is_axisymmetric(draft, model)
    if cards[-1].keyword == "element":
        _note_unused_nodes(draft)
    elements = Numbering("element", np.concatenate([block.labels for block in draft.blocks]))
    _add_sets(draft, model, nodes, elements)
    for card in model.surfaces:
        _add_surface(draft, model, card, nodes, elements)
    return draft


def _is_axisymmetric(draft: Draft, model: Model) -> bool:
    """Whether the body's elements are rings. A line of them along the axis is a plain rod."""
    top = max(DIMENSIONS[block.kind] for block in draft.blocks)
    types = [name for name, kind in model.types.items() if DIMENSIONS[kind] == top]
    rings = [name for name in types if "AX" in name]
    others = [name for name in types if "AX" not in name]
    if rings and others:
        raise InputError(
            f"the elements {rings[0]} are axisymmetric and {others[0]} are not: use one family"
        )
    return bool(rings and np.ptp(draft.points[:, 0]) > 0)


def _note_unused_nodes(draft: Draft) -> None:
    """The format has no counts and no end mark, so these are the only sign of lost elements."""
    used = np.unique(np.concatenate([block.nodes.ravel() for block in draft.blocks]))
    if unused := len(draft.points) - len(used):
        draft.notes.append(
            f"the file ends in its list of elements with {unused} of its nodes unused: "
            "it may be cut short"
        )


def _indices(labels: list[int] | list[list[int]]) -> Indices:
    return np.array(labels, dtype=np.intp)


def _add_sets(draft: Draft, model: Model, nodes: Numbering, elements: Numbering) -> None:
    element_sets, node_sets = model.sets["elset"], model.sets["nset"]
    sections = {model.key(card.option("elset")): card for card in model.sections}
    left_out = _scaffolding(draft, model, set(sections))
    for key, members in node_sets.items():
        # A set picked in Abaqus/CAE comes as both nodes and elements, be it a region or an edge.
        if key in element_sets and key not in left_out:
            if model.nodes_of(element_sets[key].labels) <= set(members.labels):
                continue
            if key not in sections:
                left_out.add(key)
        if not members.internal:
            rows = nodes.rows(_indices(members.labels), f"set '{members.name}'")
            draft.node_sets[members.name] = rows
    for key, members in element_sets.items():
        if key in left_out:
            continue
        name = members.name
        if key in sections:
            name = sections[key].options.get("material", name) if members.internal else name
            draft.materials.add(name)
        draft.group(name, elements.rows(_indices(members.labels), f"set '{members.name}'"))


def _scaffolding(draft: Draft, model: Model, sections: set[str]) -> set[str]:
    """The element sets that are not meant as regions."""
    sets = model.sets["elset"]
    keys = {key for key, members in sets.items() if members.internal}
    entities = {key for key, members in sets.items() if _GMSH_ENTITY.fullmatch(members.name)}
    named = {label for key in sets.keys() - entities - keys for label in sets[key].labels}
    keys |= {key for key in entities if named.issuperset(sets[key].labels)}
    for card in model.surfaces:
        for key in (model.key(row[0]) for row in card.rows() if len(row) > 1):
            if key in sets and key not in keys | sections and len(sets[key].labels) < draft.size:
                keys.add(key)
                draft.notes.append(
                    f"set '{sets[key].name}' is not made a region: "
                    f"it picks the faces of surface '{card.option('name')}'"
                )
    return keys - sections


def _add_surface(
    draft: Draft, model: Model, card: Card, nodes: Numbering, elements: Numbering
) -> None:
    name, surface_type = card.option("name"), card.options.get("type", "ELEMENT").upper()
    if surface_type not in ("ELEMENT", "NODE") or {"combine", "crop"} & set(card.options):
        raise card.error("is not supported: define it by element faces or by nodes")
    if surface_type == "NODE":
        labels = [label for row in card.rows() for label in model.members(card, "nset", row[0])]
        draft.node_sets[name] = nodes.rows(_indices(labels), f"surface '{name}'")
        return
    by_face: dict[str, list[int]] = {}
    for entry, *face in card.rows():
        by_face.setdefault("".join(face).upper(), []).extend(model.members(card, "elset", entry))
    draft.group(name, _indices([]))
    for face_name, labels in by_face.items():
        _add_faces(draft, card, elements.rows(_indices(labels), f"surface '{name}'"), face_name)


def _add_faces(draft: Draft, card: Card, rows: Indices, face: str) -> None:
    for block in list(draft.blocks):
        picked = np.isin(block.rows, rows)
        if not picked.any():
            continue
        faces = {f"S{n}": corners for n, corners in enumerate(_FACES[first_order(block.kind)], 1)}
        if face not in faces:
            raise card.error(
                f"asks for face '{face}' of a {first_order(block.kind)}: "
                f"name one of {', '.join(faces)} on each line"
            )
        kind, corners = shape_of(block.kind).facet_kind, block.nodes[picked][:, faces[face]]
        draft.group(card.option("name"), draft.add(kind, corners, block.labels[picked]))
