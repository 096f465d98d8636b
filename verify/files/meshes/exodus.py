"""Exodus II meshes: blocks are regions, and side sets and node sets are boundaries."""

from pathlib import Path
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.files.meshes.draft import Draft
from verify.files.results.exodus import Variables, blocks_of, names_in, opened, points_of
from verify.mesh.topology import first_order, shape_of

# The corners of sides 1, 2 and so on.
_SIDES: dict[str, list[tuple[int, ...]]] = {
    "line": [(0,), (1,)],
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quad": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetra": [(0, 1, 3), (1, 2, 3), (0, 3, 2), (0, 2, 1)],
    "hexahedron": [
        (0, 1, 5, 4),
        (1, 2, 6, 5),
        (2, 3, 7, 6),
        (0, 4, 7, 3),
        (0, 3, 2, 1),
        (4, 5, 6, 7),
    ],
}


def read_exodus_mesh(path: Path) -> Draft:
    with opened(path) as variables:
        draft = Draft.of_points(points_of(variables))
        shells = []
        for number, block in blocks_of(variables).items():
            if len(block.cells):
                shells.append(_is_shell(variables[f"connect{number}"]))
            rows = draft.add(block.kind, block.cells, block.rows + 1)
            draft.group(_name(variables, "eb", number), rows)
        for number in _numbers(variables, "elem_ss"):
            _add_sides(draft, variables, number, shells)
        for number in _numbers(variables, "node_ns"):
            nodes = np.array(variables[f"node_ns{number}"][:], np.intp) - 1
            name = _name(variables, "ns", number)
            if np.any((nodes < 0) | (nodes >= len(draft.points))):
                raise InputError(f"node set '{name}' refers to a node that is not in the file")
            draft.node_sets[name] = nodes
    return draft


def _numbers(variables: Variables, prefix: str) -> list[int]:
    return sorted(int(key.removeprefix(prefix)) for key in variables if key.startswith(prefix))


def _name(variables: Variables, kind: str, number: int) -> str:
    """A block or a set without a name is called by its id."""
    names = names_in(variables, f"{kind}_names")
    ids = variables[f"{kind}_prop1"][:] if f"{kind}_prop1" in variables else []
    stated = ids[number - 1] if len(ids) else number
    return (names and names[number - 1]) or str(stated)


def _add_sides(draft: Draft, variables: Variables, number: int, shells: list[bool]) -> None:
    """`shells` has an entry for each block of cells, which come before those of sides."""
    name = _name(variables, "ss", number)
    rows = np.array(variables[f"elem_ss{number}"][:], np.intp) - 1
    sides = np.array(variables[f"side_ss{number}"][:], np.intp) - 1
    found = 0
    for block, is_shell in zip(draft.blocks[: len(shells)], shells, strict=True):
        here = (block.rows[0] <= rows) & (rows <= block.rows[-1])
        shape = first_order(block.kind)
        # The first two sides of a shell are its faces.
        own = sides[here] - (2 if shape in ("triangle", "quad") and is_shell else 0)
        if np.any((own < 0) | (own >= len(_SIDES[shape]))):
            raise InputError(f"side set '{name}' asks for a side that a {shape} does not have")
        nodes = block.nodes[rows[here, None] - block.rows[0], np.array(_SIDES[shape])[own]]
        draft.group(name, draft.add(shape_of(block.kind).facet_kind, nodes, rows[here] + 1))
        found += len(nodes)
    if found < len(rows):
        raise InputError(f"side set '{name}' refers to an element that is not in the file")


def _is_shell(connectivity: Any) -> bool:
    return "SHELL" in str(getattr(connectivity, "elem_type", "")).upper()
