"""What a schematic and a thermal circuit show, as plain data.

In a note such as "T_∞ = 20 °C", an underscore starts a subscript. Names are shown as they are.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeVar

Shape = Literal["wall", "fin", "cylinder", "sphere", "section", "solid"]
Piece = list[list[float]]  # points, in metres
Corner = TypeVar("Corner", bound=Hashable)


@dataclass(kw_only=True)
class Part:
    """A region, a boundary or an interface.

    A piece of a 1-D body is its two ends, or the one point of a face. In 2-D it is a line with the
    body on its left, and in 3-D a flat face whose corners run anticlockwise as seen from outside.
    """

    name: str
    # A region is "passive" or "generating", and an interface "contact", "gap" or "heater". A boundary
    # is "insulated", "endless", "temperature", "flux", "convection", "radiation", "law", "mass",
    # "periodic" or "symmetry".
    kind: str
    notes: list[str] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)


@dataclass(kw_only=True)
class Sketch:
    """A problem's regions and conditions. A "section" is a 2-D body, and a "solid" a 3-D one."""

    shape: Shape
    axes: dict[str, list[float]]  # where the body starts, changes and ends along each coordinate
    regions: list[Part]
    boundaries: list[Part]
    interfaces: list[Part] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on the body as a whole
    profile: list[float] = field(default_factory=list)  # along a fin, as shares of `thickness`
    thickness: float = 0.0  # of a fin, where it is thickest
    form: str = ""  # of a fin: "pin", "plate", or "disc" round the axis x = 0


@dataclass(kw_only=True)
class Node:
    name: str
    temperature: float
    source: float | None = None  # the heat that enters here


@dataclass(kw_only=True)
class Resistor:
    name: str
    formula: str
    resistance: float
    flow: float  # towards the next node


@dataclass(kw_only=True)
class Circuit:
    """Thermal resistances in series: resistor i joins nodes i and i + 1."""

    nodes: list[Node]
    resistors: list[Resistor]
    temperature_unit: str
    heat_unit: str
    resistance_unit: str
    note: str = ""


def chained(edges: Iterable[tuple[Corner, Corner]]) -> list[list[Corner]]:
    """Edges joined head to tail into lines. A closed one ends where it starts."""
    onward: dict[Corner, list[Corner]] = {}
    for tail, head in edges:
        onward.setdefault(tail, []).append(head)
    heads = {head for ahead in onward.values() for head in ahead}
    lines = []
    for start in sorted(onward, key=lambda corner: corner in heads):  # open lines first
        while onward[start]:
            line = [start]
            while onward.get(line[-1]):
                line.append(onward[line[-1]].pop())
            lines.append(line)
    return lines
