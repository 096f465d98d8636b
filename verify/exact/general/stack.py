"""Layers in a row, as a thermal network in the Laplace domain.

Each layer is a Π: a conductance between its faces, and one from each face to the ground. The
network is reduced from both ends, which takes only sums of like terms. So nothing overflows or
cancels, as the product of the layers' transfer matrices would.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from verify.arrays import Array
from verify.exact.general.layer import SLOPE, VALUE, Layer


class Slot(NamedTuple):
    """Where a load acts. Surfaces count from 0, and layer i lies between surfaces i and i + 1."""

    # W/m² released at a surface; K of a held end, or gained across an interface; W/m³ in a layer
    kind: Literal["inflow", "jump", "source"]
    place: int
    degree: int = 0


class Port(NamedTuple):
    """All that lies to one side of a point. It sends a heat Q there: a Q + y u = i."""

    a: Any
    y: Any
    i: Any

    def beside(self, conductance: Any, inflow: Any) -> "Port":
        return Port(self.a, self.y + self.a * conductance, self.i + self.a * inflow)

    def through(self, conductance: Any) -> "Port":
        a, y = self.a * conductance + self.y, self.y * conductance
        size = np.abs(a) + np.abs(y)
        return Port(a / size, y / size, self.i * conductance / size)

    def across(self, resistance: float, jump: Any) -> "Port":
        return Port(self.a + self.y * resistance, self.y, self.i + self.y * jump)


@dataclass(frozen=True)
class Stack:
    layers: Sequence[Layer]
    resistances: Sequence[float]  # of each interface
    h: Sequence[float]  # at the two ends; infinite where one is held

    @property
    def surfaces(self) -> list[float]:
        return [self.layers[0].start, *(layer.end for layer in self.layers)]

    @property
    def is_anchored(self) -> bool:
        """Whether anything fixes a steady temperature."""
        return any(self.h) or any(layer.sink for layer in self.layers)

    def end_slot(self, end: int) -> Slot:
        return Slot("jump" if np.isinf(self.h[end]) else "inflow", end * len(self.layers))

    def unrest(self, ends: Sequence[Array]) -> dict[Slot, float]:
        """The loads at the surfaces that a state leaves unbalanced, from its field at each layer's
        two faces. The rise above that state answers them.
        """
        T = [field[VALUE] for field in ends]
        flux = [-layer.k * field[SLOPE] for layer, field in zip(self.layers, ends, strict=True)]
        loads = {}
        for end, h in enumerate(self.h):
            T_face = T[-end][end]
            outflow = flux[-1][1] if end else -flux[0][0]
            loads[self.end_slot(end)] = -T_face if np.isinf(h) else outflow - h * T_face
        for i, resistance in enumerate(self.resistances):
            loads[Slot("inflow", i + 1)] = flux[i][1] - flux[i + 1][0]
            loads[Slot("jump", i + 1)] = T[i][1] - resistance * flux[i][1] - T[i + 1][0]
        return loads


class Response:
    """The stack's answer to loads that have an amplitude at each s, or rows of them."""

    def __init__(self, stack: Stack, s: Array, loads: Mapping[Slot, Any]) -> None:
        self.stack, self.s, self._loads = stack, s, loads
        self._nothing = np.zeros(np.broadcast_shapes(s.shape, *map(np.shape, loads.values())))
        count = len(stack.layers)
        self._degrees = [
            sorted({0} | {slot.degree for slot in loads if slot[:2] == ("source", i)})
            for i in range(count)
        ]
        self._networks = [self._network(i) for i in range(count)]
        from_left, from_right = self._reduced(0), self._reduced(1)
        self._amplitudes = [self._solved(i, from_left[i], from_right[i]) for i in range(count)]

    def field(self, i: int, x: Array) -> Array:
        """In layer i, by row, s and x."""
        shapes = self.stack.layers[i].shapes(self.s, x, self._degrees[i])
        return np.asarray(np.einsum("b...s,brsx->...rsx", self._amplitudes[i], shapes))

    def _load(self, kind: Any, place: int, degree: int = 0) -> Any:
        return self._loads.get(Slot(kind, place, degree), 0) + self._nothing

    def _sources(self, i: int) -> list[Array]:
        return [self._load("source", i, degree) for degree in self._degrees[i]]

    def _network(self, i: int) -> tuple[Array, Array, Array]:
        """The conductance across, and at each face that to the ground and the heat that arrives."""
        layer = self.stack.layers[i]
        faces = np.array([layer.start, layer.end])
        slopes = layer.shapes(self.s, faces, self._degrees[i])[:, SLOPE]
        leaving = layer.k * faces**layer.power * [1, -1] * slopes
        # What leaves with both faces at 1, which in a thin layer is the first shape alone.
        level = np.where(layer.is_thin(self.s)[:, None], leaving[0], leaving[0] + leaving[1])
        across = leaving[1, :, 1] if layer.has_start and layer.has_end else np.zeros_like(self.s)
        return across, -level.T, np.einsum("d...s,dsf->f...s", self._sources(i), leaving[2:])

    def _reduced(self, end: int) -> dict[int, Port]:
        """For each layer, all that lies towards one end of the stack, with its own face there."""
        stack, ports, port = self.stack, {}, self._outside(end)
        for i in sorted(range(len(stack.layers)), reverse=bool(end)):
            across, grounded, arriving = self._networks[i]
            ports[i] = port = port.beside(grounded[end], arriving[end])
            surface = i + 1 - end
            if 0 < surface < len(stack.layers):
                port = port.through(across).beside(grounded[1 - end], arriving[1 - end])
                port = self._past(port, surface, end)
        return ports

    def _past(self, port: Port, surface: int, end: int) -> Port:
        """An interface releases its heat on the far side of its resistance, seen from the left."""
        area = self.stack.surfaces[surface] ** self.stack.layers[0].power
        resistance = self.stack.resistances[surface - 1] / area
        inflow, jump = area * self._load("inflow", surface), self._load("jump", surface)
        if end:
            return port.beside(0, inflow).across(resistance, -jump)
        return port.across(resistance, jump).beside(0, inflow)

    def _outside(self, end: int) -> Port:
        layer, h = self.stack.layers[-end], self.stack.h[end]
        load = self._load(*self.stack.end_slot(end))
        if not (layer.has_end if end else layer.has_start):
            return Port(0, 1, 0 * load)
        area = self.stack.surfaces[-end] ** layer.power
        return Port(0, 1, load) if np.isinf(h) else Port(1, h * area, load * area)

    def _solved(self, i: int, left: Port, right: Port) -> Array:
        across = self._networks[i][0]
        behind, ahead = left.a * across + left.y, right.a * across + right.y
        determinant = behind * right.y + right.a * across * left.y
        at_start = (ahead * left.i + left.a * across * right.i) / determinant
        at_end = (behind * right.i + right.a * across * left.i) / determinant
        drop = (left.i * right.y - right.i * left.y) / determinant
        second = np.where(self.stack.layers[i].is_thin(self.s), drop, at_start)
        return np.array([at_end, second, *self._sources(i)])
