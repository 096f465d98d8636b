"""A mesh as its file states it, before it is checked and made into a Grid."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.files.cells import unsupported
from verify.files.dataset import Numbers
from verify.mesh.topology import node_count

# The dimension of each kind of element that can be used, in meshio's names and node order.
DIMENSIONS = {
    "vertex": 0,
    **dict.fromkeys(["line", "line3"], 1),
    **dict.fromkeys(["triangle", "triangle6", "quad", "quad8", "quad9"], 2),
    **dict.fromkeys(["tetra", "tetra10", "hexahedron", "hexahedron20", "hexahedron27"], 3),
}


@dataclass(frozen=True, eq=False)
class Elements:
    """Elements of one kind."""

    kind: str
    nodes: Indices  # rows of the draft's points
    rows: Indices  # where each element stands among all those of the draft
    labels: Indices  # the numbers by which the file knows them


@dataclass(eq=False)
class Draft:
    points: Array  # three columns
    blocks: list[Elements] = field(default_factory=list)
    groups: dict[str, list[Indices]] = field(default_factory=dict)  # rows of elements, in parts
    node_sets: dict[str, Indices] = field(default_factory=dict)
    materials: set[str] = field(default_factory=set)  # groups that the file gives a material
    notes: list[str] = field(default_factory=list)
    size: int = 0
    is_axisymmetric: bool = False
    has_chosen_groups: bool = True  # if not, one that does not fit the cells is only left out

    @classmethod
    def of_points(cls, points: Numbers) -> "Draft":
        if points.ndim != 2 or not 1 <= points.shape[1] <= 3:
            raise InputError(f"the points have {points.shape[-1]} coordinates")
        return cls(np.pad(points.astype(float), [(0, 0), (0, 3 - points.shape[1])]))

    def add(self, kind: str, nodes: Indices, labels: Indices) -> Indices:
        """Take in elements of one kind, and return their rows."""
        if kind not in DIMENSIONS:
            raise unsupported(kind)
        if len(nodes) and nodes.shape[1] != node_count(kind):
            raise InputError(f"a {kind} cell has {nodes.shape[1]} nodes: the file is damaged")
        if np.any((nodes < 0) | (nodes >= len(self.points))):
            raise InputError(f"a {kind} cell refers to a point that is not in the file")
        rows = self.size + np.arange(len(nodes))
        if len(nodes):
            self.blocks.append(Elements(kind, nodes, rows, labels))
        self.size += len(nodes)
        return rows

    def group(self, name: str, rows: Indices) -> None:
        self.groups.setdefault(name, []).append(rows)

    def report(self, path: Path) -> None:
        for note in self.notes:
            logging.getLogger("verify.files.meshes").warning("%s: %s", path, note)
