"""A Grid as an ASCII Gmsh 2.2 file, the version that most other solvers read."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.gmsh.sections import ELEMENT_TYPES, NODE_ORDER
from verify.mesh.grid import Grid
from verify.mesh.mapping import oriented
from verify.mesh.topology import boundary_nodes, first_order, shape_of

_TYPE_NUMBERS = {(first_order(kind), size): n for n, (kind, size) in ELEMENT_TYPES.items()}
_LONGEST_NAME = 127  # bytes


class _Group(NamedTuple):
    name: str
    dimension: int
    shape: str
    nodes: Indices


def write_gmsh(grid: Grid, path: str | Path) -> None:
    """Write the grid with a physical group for each region and boundary, numbered from 1."""
    for name in [*grid.regions, *grid.boundaries]:
        if not (0 < len(name.encode()) <= _LONGEST_NAME and name.isprintable()) or '"' in name:
            raise InputError(
                f"Gmsh cannot hold the name {name!r}: "
                f"use 1 to {_LONGEST_NAME} printable characters, and no double quote"
            )
    grid = oriented(grid)
    groups = _groups(grid)
    with Path(path).open("w", encoding="utf-8", newline="\n") as file:
        file.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
        for section, count, lines in [
            ("PhysicalNames", len(groups), _name_lines(groups)),
            ("Nodes", len(grid.points), _node_lines(grid)),
            ("Elements", sum(len(group.nodes) for group in groups), _element_lines(groups)),
        ]:
            file.write(f"${section}\n{count}\n")
            file.writelines(lines)
            file.write(f"$End{section}\n")


def _groups(grid: Grid) -> list[_Group]:
    shape, facet = first_order(grid.kind), shape_of(grid.kind).facet_kind
    cells = grid.cells[:, np.argsort(NODE_ORDER.get(grid.kind, range(grid.cells.shape[1])))]
    groups = []
    for name in grid.boundaries:
        groups.append(_Group(name, grid.dimension - 1, facet, boundary_nodes(grid, name)))
    for name, rows in grid.regions.items():
        groups.append(_Group(name, grid.dimension, shape, cells[rows]))
    return groups


def _name_lines(groups: list[_Group]) -> Iterator[str]:
    for tag, group in enumerate(groups, start=1):
        yield f'{group.dimension} {tag} "{group.name}"\n'


def _node_lines(grid: Grid) -> Iterator[str]:
    points = np.pad(grid.points, [(0, 0), (0, 3 - grid.dimension)])
    for label, (x, y, z) in enumerate(points.tolist(), start=1):
        yield f"{label} {x!r} {y!r} {z!r}\n"


def _element_lines(groups: list[_Group]) -> Iterator[str]:
    first = 1
    for tag, group in enumerate(groups, start=1):
        count, width = group.nodes.shape
        labels = first + np.arange(count)
        # A geometrical point holds one node, so each point of a group is an entity of its own.
        entities = labels if group.shape == "vertex" else np.full(count, tag)
        line = f"%d {_TYPE_NUMBERS[group.shape, width]} 2 {tag} %d{' %d' * width}\n"
        for row in np.column_stack([labels, entities, group.nodes + 1]).tolist():
            yield line % tuple(row)
        first += count
