"""A rectangle, a box or a rod, taken apart into one stack along each axis.

Its layers, if any, lie across one axis: the through axis. Divided by their capacity, they must all
conduct alike along the others. A steady body has no capacity, and takes its lateral k for one.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import prod

import numpy as np

from verify.exact.general import reading
from verify.exact.general.layer import Layer
from verify.exact.general.reading import ENDLESS_BORE, OutOfReach
from verify.exact.general.signal import NOTHING, Signal
from verify.exact.general.stack import Slot, Stack
from verify.problem.block import Block, Face, Tile
from verify.problem.conditions import Endless
from verify.problem.problem import Problem

Pattern = tuple[float, ...]


@dataclass(frozen=True)
class Load:
    """A signal in a slot of one axis, times a pattern along each other: a number for each layer."""

    signal: Signal
    axis: int
    slot: Slot
    patterns: dict[int, Pattern]


class Separated:
    """The loads are those on the rise above `reference`."""

    def __init__(self, problem: Problem, body: Block) -> None:
        self.problem, self.body = problem, body
        self.counts = [len(breaks) - 1 for breaks in body.axes.values()]
        if len(body.tiles) < prod(self.counts):
            raise OutOfReach("the body has a hole or a notch")
        self.names = {face: name for name, faces in body.faces.items() for face in faces}
        self.exchanges = {name: reading.exchange(problem, name) for name in body.faces}
        self.k = {region: _principal(problem, region) for region in body.regions}
        self.sources = {
            r: reading.polynomial(problem.material(r).generation, f"generation in '{r}'")
            for r in body.regions
        }
        self.through = self._through_axis()
        self.reference = self._reference()
        self.stacks = [self._stack(axis) for axis in range(body.dimension)]
        self.loads = [load for load in self._loads() if load.signal]

    def capacity(self, tile: Tile) -> float:
        region = self.body.tiles[tile]
        if self.problem.is_transient:
            return self.problem.material(region).heat_capacity
        return self.k[region][self.through - 1]  # along any axis but the through axis

    def exchange(self, face: Face) -> tuple[float, Signal]:
        """h, and the load on the rise: the inflow, or the rise itself where a face is held."""
        h, load = self.exchanges.get(self.names.get(face, ""), (0.0, NOTHING))
        return h, load + -self.reference * (1 if np.isinf(h) else h)

    def _reference(self) -> float:
        if not self.problem.is_transient:
            stated = self.problem.stated_temperatures
            return max(stated, key=stated.count, default=0.0)
        starts = {reading.number(self.problem.initial(r), "T_initial") for r in self.body.regions}
        if len(starts) > 1:
            raise OutOfReach("it has more than one dimension, and its start is not uniform")
        return starts.pop()

    def _through_axis(self) -> int:
        def properties(tile: Tile) -> tuple[float, ...]:
            region = self.body.tiles[tile]
            stored = self.problem.material(region).heat_capacity if self.problem.is_transient else 0
            return (*self.k[region], stored, self.sources[region][1])

        axes = {
            f.axis for f in self._inner_faces() if properties(f.tile) != properties(f.neighbour)
        }
        if len(axes) > 1:
            raise OutOfReach("its material changes along more than one axis")
        return axes.pop() if axes else self.body.dimension - 1

    def _inner_faces(self) -> list[Face]:
        return [f for f in self.body.all_faces() if f.end and f.neighbour in self.body.tiles]

    def _slice(self, axis: int, index: int) -> list[Tile]:
        return [tile for tile in self.body.tiles if tile[axis] == index]

    def _divisor(self, axis: int, tile: Tile) -> float:
        return 1.0 if axis == self.through else self.capacity(tile)

    def _stack(self, axis: int) -> Stack:
        count = self.counts[axis]
        endless, h = [], []
        for end, index in enumerate((0, count - 1)):
            faces = [Face(tile, axis, end) for tile in self._slice(axis, index)]
            endless.append(bool(_alike(map(self._is_endless, faces), self._mixed(faces))))
            each_h = (self.exchange(f)[0] / self._divisor(axis, f.tile) for f in faces)
            h.append(_alike(each_h, self._mixed(faces)))
        layers = [
            self._layer(axis, i, (endless[0] and i == 0, endless[1] and i == count - 1))
            for i in range(count)
        ]
        return Stack(layers, [self._resistance(axis, i) for i in range(count - 1)], h)

    def _is_endless(self, face: Face) -> bool:
        return face in self.names and isinstance(self.problem.condition(self.names[face]), Endless)

    def _mixed(self, faces: list[Face]) -> str:
        names = dict.fromkeys(f"'{self.names[face]}'" for face in faces if face in self.names)
        if len(names) == 1:
            return f"{next(iter(names))} is cooled, and runs along layers of different materials"
        return f"{' and '.join(names)} share a face, and differ in their kind of condition or in h"

    def _layer(self, axis: int, index: int, endless: tuple[bool, bool]) -> Layer:
        name, tiles = self.body.coordinates[axis], self._slice(axis, index)
        if endless[0] and name == "r":
            raise OutOfReach(ENDLESS_BORE)
        each_k = (self.k[self.body.tiles[tile]][axis] / self._divisor(axis, tile) for tile in tiles)
        if self.problem.is_transient:
            k = _alike(each_k, f"its layers differ in their diffusivity along {name}")
        else:
            k = _alike(each_k, "its layers are orthotropic in different ways")
        start, end = self.body.axes[name][index : index + 2]
        capacity, sink = 1.0, 0.0
        if axis == self.through:
            capacity, sink = self.capacity(tiles[0]), self.sources[self.body.tiles[tiles[0]]][1]
        return Layer(start, end, 1 if name == "r" else 0, k, capacity, sink, endless)

    def _between(self, face: Face) -> tuple[float, Signal]:
        first, second = self.body.tiles[face.tile], self.body.tiles[face.neighbour]
        return reading.between(self.problem, first, second) if first != second else (0.0, NOTHING)

    def _resistance(self, axis: int, index: int) -> float:
        tiles = self._slice(axis, index)
        resistances = (self._between(Face(t, axis, 1))[0] * self._divisor(axis, t) for t in tiles)
        return _alike(resistances, "a contact resistance does not run evenly across the whole body")

    def _loads(self) -> Iterator[Load]:
        for region, (sources, sink) in self.sources.items():
            source = sources.get(0, NOTHING) + -sink * self.reference
            for index in range(self.counts[self.through]):
                tiles = {*self.body.tiles_of(region)} & {*self._slice(self.through, index)}
                yield from self._spread(source, self.through, Slot("source", index), tiles)
        surfaces: dict[tuple[str, int, Slot], tuple[Signal, list[Tile]]] = {}
        for face, name in self.names.items():
            key = name, face.axis, self.stacks[face.axis].end_slot(face.end)
            surfaces.setdefault(key, (self.exchange(face)[1], []))[1].append(face.tile)
        for face in self._inner_faces():
            name = f"{self.body.tiles[face.tile]}|{self.body.tiles[face.neighbour]}"
            key = name, face.axis, Slot("inflow", face.tile[face.axis] + 1)
            surfaces.setdefault(key, (self._between(face)[1], []))[1].append(face.tile)
        for (_, axis, slot), (signal, loaded) in surfaces.items():
            yield from self._spread(signal, axis, slot, loaded)

    def _spread(
        self, signal: Signal, axis: int, slot: Slot, tiles: Collection[Tile]
    ) -> Iterator[Load]:
        """As one load if the tiles make a rectangle, and else as one for each."""
        used = [{tile[a] for tile in tiles} for a in range(self.body.dimension)]
        if len(tiles) < prod(map(len, used)):
            for tile in tiles:
                yield from self._spread(signal, axis, slot, [tile])
        elif tiles:
            patterns = {
                a: tuple(self._weight(a, i, slot) if i in used[a] else 0.0 for i in range(count))
                for a, count in enumerate(self.counts)
                if a != axis
            }
            yield Load(signal, axis, slot, patterns)

    def _weight(self, axis: int, index: int, slot: Slot) -> float:
        """Heat that enters a layer from the side warms it by 1 over its capacity."""
        is_heat = axis == self.through and slot.kind == "inflow"
        return 1 / self.stacks[axis].layers[index].capacity if is_heat else 1.0


def _principal(problem: Problem, region: str) -> list[float]:
    """k along each axis."""
    rows = problem.material(region).k_rows
    k = np.array([[reading.number(entry, f"k in '{region}'") for entry in row] for row in rows])
    if np.count_nonzero(k) > len(k):
        raise OutOfReach(f"the principal axes of k in '{region}' are not those of the body")
    return list(np.diagonal(k) * np.ones(problem.geometry.dimension))


def _alike(values: Iterable[float], otherwise: str) -> float:
    found = list(values)
    if not all(np.isclose(a, b, rtol=1e-13, atol=0) for a, b in pairwise(found)):
        raise OutOfReach(otherwise)
    return found[0]
