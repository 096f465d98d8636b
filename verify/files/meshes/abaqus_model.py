"""The keywords of an Abaqus or CalculiX file that define its mesh and its sets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.files.cells import unsupported
from verify.files.meshes.abaqus_cards import Card, fields
from verify.mesh.topology import node_count

# An element's name is its family, then its number of nodes, then letters for its formulation.
_FAMILIES = {
    "DCC?1D|DCC?AX(?=2)|T[23]D": {2: "line", 3: "line3"},
    "DCC?2D|DCC?AX|CG?AX|CPS|CPEG?|AC2D|ACAX|D?S|STRI|M3D|SFM3D|R3D": {
        3: "triangle",
        4: "quad",
        6: "triangle6",
        8: "quad8",
        9: "quad9",
    },
    "DCC?3D|A?C3D": {4: "tetra", 10: "tetra10", 8: "hexahedron", 20: "hexahedron20"},
}
# Keywords that make or move nodes and elements, so that to skip them would change the mesh.
_GENERATORS = ("ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "system", "import")
_JOINTS = ("tie", "contactpair", "equation", "mpc")
_LARGEST_SET = 100_000  # in a short file


@dataclass
class Set:
    name: str  # as first spelt; the key it is kept under is in upper case
    labels: list[int] = field(default_factory=list)
    internal: bool = False


@dataclass
class Model:
    labels: list[int] = field(default_factory=list)
    points: list[list[float]] = field(default_factory=list)
    elements: dict[str, list[list[int]]] = field(default_factory=dict)  # label, then nodes
    sets: dict[str, dict[str, Set]] = field(default_factory=lambda: {"nset": {}, "elset": {}})
    surfaces: list[Card] = field(default_factory=list)
    sections: list[Card] = field(default_factory=list)
    instance: Card | None = None
    types: dict[str, str] = field(default_factory=dict)  # the kind of each type of element in use
    lines: int = 0  # of the whole file, which cannot define more labels than that
    notes: list[str] = field(default_factory=list)

    def read(self, card: Card) -> None:
        if card.keyword in _GENERATORS and (card.lines or card.keyword != "system"):
            raise card.error("is not supported: write out every node and element in full")
        if card.keyword == "node":
            self._read_nodes(card)
        elif card.keyword == "element":
            self._read_elements(card)
        elif card.keyword in self.sets:
            self._read_set(card)
        elif card.keyword == "surface":
            self.surfaces.append(card)
        elif card.keyword in ("solidsection", "shellsection"):
            self.sections.append(card)
        elif card.keyword in _JOINTS:
            self.notes.append(f"*{card.keyword.upper()} at {card.place} joins nothing in the mesh")

    def key(self, name: str) -> str:
        """A name as it is looked up: in upper case, and without its instance in front."""
        prefix = f"{self.instance.option('name')}." if self.instance else ""
        return name.replace('"', "").upper().removeprefix(prefix.upper())

    def members(self, card: Card, kind: str, entry: str) -> list[int]:
        """The labels that an entry stands for: its own, or those of the set that it names."""
        key = self.key(entry)
        if key.isdecimal():
            return [int(key)]
        if key not in self.sets[kind]:
            raise card.error(f"refers to the {kind} '{entry}', which is not defined")
        return self.sets[kind][key].labels

    def coordinates(self) -> Array:
        """The points, moved and then turned as their instance is."""
        points = np.array(self.points).reshape(-1, 3)
        if not self.instance:
            return points
        for row in map(self.instance.reals, self.instance.rows()):
            if len(row) <= 3:
                points = points + np.pad(row, (0, 3 - len(row)))
            elif len(row) == 7 and row[:3] != row[3:6]:
                points = _turned(points, np.array(row[:3]), np.array(row[3:6]), row[6])
            else:
                raise self.instance.error("must give a translation, then an axis and an angle")
        return points

    def _read_nodes(self, card: Card) -> None:
        if card.options.get("system", "R").upper() != "R":
            raise card.error("is not in Cartesian coordinates, which alone are supported")
        first = len(self.labels)
        for row in card.rows():
            if len(row) < 2:
                raise card.error(f"gives no coordinates in '{row[0]}': is the file cut short?")
            self.labels += card.integers(row[:1])
            stated = card.reals(row[1:4])
            self.points.append(stated + [0.0] * (3 - len(stated)))
        self._extend(card, "nset", self.labels[first:])

    def _read_elements(self, card: Card) -> None:
        kind = _kind(card.option("type"))
        self.types[card.option("type").upper()] = kind
        width = 1 + node_count(kind)
        rows: list[list[int]] = []
        row: list[int] = []
        for line in card.lines:
            row += card.integers(fields(line))
            if len(row) == width:
                rows.append(row)
                row = []
            elif len(row) > width:
                break
        if row:
            raise card.error(
                f"does not give element {row[0]} its {width - 1} nodes: is the file cut short?"
            )
        self.elements.setdefault(kind, []).extend(rows)
        self._extend(card, "elset", [row[0] for row in rows])

    def _read_set(self, card: Card) -> None:
        card.option(card.keyword)  # refuses a set without a name
        labels: list[int] = []
        most = max(self.lines, _LARGEST_SET)
        if card.keyword == "nset" and "elset" in card.options:
            labels += self.nodes_of(self.members(card, "elset", card.option("elset")))
        for row in card.rows():
            if "generate" in card.options:
                parts: list[Sequence[int]] = [_generated(card, row, most)]
            else:
                parts = [self.members(card, card.keyword, entry) for entry in filter(None, row)]
            if len(labels) + sum(map(len, parts)) > 10 * most:
                raise card.error("has far more members than the file has nodes and elements")
            labels += chain(*parts)
        self._extend(card, card.keyword, labels)

    def nodes_of(self, labels: list[int]) -> set[int]:
        wanted = set(labels)
        rows = (row for rows in self.elements.values() for row in rows if row[0] in wanted)
        return {node for row in rows for node in row[1:]}

    def _extend(self, card: Card, kind: str, labels: list[int]) -> None:
        if name := card.options.get(kind):
            new = Set(name, internal="internal" in card.options)
            self.sets[kind].setdefault(self.key(name), new).labels.extend(labels)


def _kind(element_type: str) -> str:
    for family, kinds in _FAMILIES.items():
        named = re.fullmatch(rf"(?:{family})(\d+)([A-Z]+5?)?", element_type.upper())
        if named and int(named[1]) in kinds:
            return kinds[int(named[1])]
    raise unsupported(element_type)


def _generated(card: Card, row: list[str], most: int) -> range:
    numbers = card.integers(row)
    if len(numbers) == 2:
        numbers.append(1)
    if len(numbers) == 3:
        first, last, step = numbers
        if step >= 1 and 0 <= (last - first) // step < most:
            return range(first, last + 1, step)
    raise card.error(f"cannot generate from '{', '.join(row)}': give first, last and a step")


def _turned(points: Array, start: Array, end: Array, degrees: float) -> Array:
    from scipy.spatial.transform import Rotation

    axis = (end - start) / np.linalg.norm(end - start)
    return start + Rotation.from_rotvec(degrees * axis, degrees=True).apply(points - start)


def read_model(cards: list[Card]) -> Model:
    """The model's one body: the whole file, or its one part as the assembly places it."""
    _check_closed(cards)
    parts = [card.option("name") for card in cards if card.keyword == "part"]
    instances = [card for card in cards if card.keyword == "instance"]
    bodies = [card.option("name") for card in instances] or parts
    if len(bodies) > 1:
        raise InputError(
            f"the model has {len(bodies)} {'instances' if instances else 'parts'} "
            f"({', '.join(bodies)}), which share no nodes: merge them into one part"
        )
    model = Model(instance=instances[0] if instances else None)
    model.lines = sum(len(card.lines) for card in cards)
    chosen = model.instance.option("part") if model.instance else "".join(parts)
    skipping = False
    for card in cards:
        if card.keyword == "part" and card.option("name").upper() != chosen.upper():
            skipping = True
            model.notes.append(f"part '{card.option('name')}' is left out: it has no instance")
        elif card.keyword == "endpart":
            skipping = False
        elif not skipping:
            model.read(card)
    return model


def _check_closed(cards: list[Card]) -> None:
    keywords = [card.keyword for card in cards]
    for block in ("part", "instance", "assembly"):
        if keywords.count(block) > keywords.count(f"end{block}"):
            raise InputError(f"the file is cut short: *{block.upper()} has no *END {block.upper()}")
