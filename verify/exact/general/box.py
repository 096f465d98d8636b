"""Rectangles, boxes, rods and layered plates, by Duhamel's integral over products of 1-D solutions.

Heat that a load put in some time ago has spread along each axis on its own. So the rise is
∫ load(t − age) × pulse(age) × Π decay(age), where `pulse` is the answer of the load's own axis to an
impulse, and `decay` is what is left of the load's pattern along another. For young ages that
integrand is singular. There the 1-D answer is taken whole, and only what the edges change is
integrated.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from math import prod

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.exact.base import Exact
from verify.exact.general import method
from verify.exact.general.ages import Ages
from verify.exact.general.history import Transient, contours
from verify.exact.general.layer import CONTENT, SLOPE, VALUE
from verify.exact.general.line import Polynomials, above
from verify.exact.general.panels import Panels
from verify.exact.general.reading import OutOfReach
from verify.exact.general.separation import Load, Separated
from verify.exact.general.signal import Signal
from verify.exact.general.stack import Response, Stack
from verify.problem.block import Block, Face, Tile
from verify.problem.problem import Problem

Pattern = tuple[float, ...]
CHUNK = 20_000  # points at a time


def fading(stack: Stack, pattern: Pattern, s: Array) -> Response:
    """The change in a start that is uniform in each layer, when nothing else loads the stack."""
    loads = above(Polynomials(stack, [{0: level} for level in pattern]), stack, {})
    return Response(stack, s, {slot: load.before(0.0) / s for slot, load in loads.items() if load})


class Axis:
    """Every 1-D function that the loads need along one axis, as the columns of one table."""

    def __init__(self, stack: Stack, axis: int, loads: Sequence[Load], ages: Ages) -> None:
        self.stack, self.ages, s = stack, ages, ages.s.ravel()
        patterns = dict.fromkeys(load.patterns[axis] for load in loads if load.axis != axis)
        self._fading = {pattern: fading(stack, pattern, s) for pattern in patterns}
        own = [load for load in loads if load.axis == axis]
        self._pulses = {load.slot: Response(stack, s, {load.slot: 1}) for load in own}
        self._groups: dict[tuple[Pattern, ...], list[tuple[Load, Array, Response]]] = {}
        for load in own:
            history = Transient(ages.time, ages.edges[ages.first_young], [load.signal])
            whole = Response(stack, history.s, {load.slot: history.of(load.signal)})
            group = self._groups.setdefault(tuple(load.patterns.values()), [])
            group.append((load, ages.weights(load.signal), whole))
        self._panels = [
            Panels(partial(self._table, i), layer.start, layer.end, layer.finest(s))
            for i, layer in enumerate(stack.layers)
        ]

    def tables(self, layers: Indices, x: Array) -> dict[object, Array]:
        """By row, age and x: a pattern's change, or the weighted pulses of loads that share theirs.

        A last column holds the pattern itself, or the loads' whole 1-D answer at young ages.
        """
        keys = [*self._fading, *self._groups]
        tables = np.empty((len(keys), 3, self.ages.age.size + 2, len(x)))
        for i in np.unique(layers):
            tables[..., layers == i] = self._panels[i](x[layers == i])
        return dict(zip(keys, tables, strict=True))

    def _table(self, i: int, x: Array) -> Array:
        ages, tables = self.ages, []
        uniform = self.stack.layers[i].monomial(0, x)[:, None]
        for pattern, response in self._fading.items():
            tables.append(np.hstack([ages.inverted(response.field(i, x)), pattern[i] * uniform]))
        fields = {slot: pulse.field(i, x) for slot, pulse in self._pulses.items()}
        for group in self._groups.values():
            tables.append(sum(self._of_load(*each, fields[each[0].slot], i, x) for each in group))
        return np.array(tables)

    def _of_load(
        self, load: Load, weights: Array, whole: Response, pulse: Array, i: int, x: Array
    ) -> Array:
        ages = self.ages
        weighted = ages.inverted(pulse)[:, :-1] * weights[:, None]
        # Where two held faces meet, each takes half of what happened before the youngest age.
        step = ages.inverted(pulse / ages.s.reshape(-1, 1))[:, -1:]
        youngest = step * load.signal.before(ages.time - ages.edges[-1]) / 2
        return np.hstack([weighted, youngest, whole.field(i, x).sum(axis=1, keepdims=True).real])


class Moment:
    """The rise at one time, as a sum of products with one factor for each axis."""

    def __init__(self, body: Separated, ages: Ages) -> None:
        self.ages = ages
        self.axes = [Axis(stack, a, body.loads, ages) for a, stack in enumerate(body.stacks)]
        self.groups = dict.fromkeys(
            (load.axis, tuple(load.patterns.items())) for load in body.loads
        )

    def factors(self, stations: Sequence[tuple[Indices, Array]]) -> list[Array]:
        """For each axis, by row, term and station. Terms that are nothing here are left out."""
        tables = [axis.tables(*at) for axis, at in zip(self.axes, stations, strict=True)]
        blocks = [block for group in self.groups for block in self._blocks(tables, *group)]
        kept = [np.all([f.any(axis=(0, 2)) for f in block.values()], axis=0) for block in blocks]
        return [
            np.hstack([block[axis][:, terms] for block, terms in zip(blocks, kept, strict=True)])
            for axis in range(len(self.axes))
        ]

    def _blocks(
        self, tables: list[dict[object, Array]], own: int, patterns: Sequence[tuple[int, Pattern]]
    ) -> Iterator[dict[int, Array]]:
        pulse = tables[own][tuple(pattern for _, pattern in patterns)]
        change = {axis: tables[axis][pattern][:, :-1] for axis, pattern in patterns}
        start = {axis: tables[axis][pattern][:, -1:] for axis, pattern in patterns}
        split = self.ages.first_young * self.ages.age.shape[1]
        yield {own: pulse[:, -1:], **start}
        yield {own: pulse[:, :split]} | {a: start[a] + change[a][:, :split] for a in start}
        # Π decay − Π start, one factor at a time, so that nothing cancels.
        for changed in start:
            block = {own: pulse[:, split:-1], changed: change[changed][:, split:]}
            for axis in start.keys() - {changed}:
                block[axis] = start[axis] + (axis > changed) * change[axis][:, split:]
            yield block


class Box(Exact):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        assert isinstance(problem.geometry, Block)
        self.block, self.body = problem.geometry, Separated(problem, problem.geometry)
        if not problem.is_transient and not any(stack.is_anchored for stack in self.body.stacks):
            raise OutOfReach("no face is held or cooled, so nothing fixes its steady temperature")
        self._moment_at = lru_cache(maxsize=8)(self._moment)
        self._memory = self._forgetting_time()

    @cached_property
    def _shortest(self) -> float:
        """The time that heat takes to cross the thinnest layer, or the depth k/h."""
        times = []
        for stack in self.body.stacks:
            times += [layer.length**2 * layer.capacity / layer.k for layer in stack.layers]
            ends = zip(stack.h, (stack.layers[0], stack.layers[-1]), strict=True)
            times += [layer.k * layer.capacity / h**2 for h, layer in ends if 0 < h < np.inf]
        return min(times)

    def _forgetting_time(self) -> float:
        """When 1e-16 is left of a uniform start: four times as long as it takes to reach 1e-4."""
        anchored = [stack for stack in self.body.stacks if stack.is_anchored]
        ages = self._shortest * 2.0 ** np.arange(-4, 90)
        s, weights = contours(ages)
        left = np.ones(len(ages))
        for stack in anchored:
            response, most = fading(stack, (1.0,) * len(stack.layers), s.ravel()), []
            for i, layer in enumerate(stack.layers):
                x = np.linspace(layer.start, layer.end, 5)
                field = response.field(i, x)[VALUE].reshape(*s.shape, -1)
                change = np.einsum("as,asx->xa", weights * np.exp(s * ages[:, None]), field).real
                most.append(1 + change.max(axis=0))
            is_bounded = all(not any(layer.endless) or layer.sink for layer in stack.layers)
            left *= np.max(most, axis=0) if is_bounded else 1
        if left.min() > 1e-4 and not self.problem.is_transient:
            raise OutOfReach("it is endless in every direction in which it is held or cooled")
        return float(4 * ages[left <= 1e-4].min(initial=np.inf))

    def _moment(self, time: float) -> Moment:
        time = time if self.problem.is_transient else self._memory
        signals = [load.signal for load in self.body.loads]
        return Moment(self.body, Ages(time, min(time, self._memory), self._shortest, signals))

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        if not self.body.loads or not points.size:
            return np.full(points.shape[1], self.body.reference), 0 * points
        chunks = np.split(points, range(CHUNK, points.shape[1], CHUNK), axis=1)
        rise, *gradient = np.hstack([self._rise(chunk, region) for chunk in chunks])
        return self.body.reference + rise, np.array(gradient)

    def _rise(self, points: Array, region: str) -> Array:
        """Its value, and its slope along each axis."""
        distinct = [_distinct(x) for x in points]
        stations = [self._placed(a, x, region) for a, (x, _) in enumerate(distinct)]
        factors = self._moment_at(self.time).factors(stations)
        rows = np.vstack([np.full(len(points), VALUE), SLOPE * np.eye(len(points), dtype=int)])
        return _summed(factors, [index for _, index in distinct], rows)

    def _placed(self, axis: int, x: Array, region: str) -> tuple[Indices, Array]:
        """The nearest of the region's layers along an axis, and the nearest point of that."""
        layers = np.unique([tile[axis] for tile in self.block.tiles_of(region)])
        surfaces = np.array(self.body.stacks[axis].surfaces)
        nearest = np.clip(x, surfaces[layers, None], surfaces[layers + 1, None])
        chosen = np.abs(nearest - x).argmin(axis=0)
        return layers[chosen], nearest[chosen, np.arange(len(x))]

    def _integral_over(self, tile: Tile, face: Face | None = None) -> float:
        """Of the rise over a tile, or of its slope across one face. With the weight."""
        if not self.body.loads:
            return 0.0
        extent = self.block.face_extent(face) if face else self.block.extent(tile)
        stations = [(np.array([i]), ends[1:]) for i, ends in zip(tile, extent, strict=True)]
        factors = self._moment_at(self.time).factors(stations)
        rows = [SLOPE if face and face.axis == axis else CONTENT for axis in range(len(tile))]
        total = prod(factor[row, :, 0] for factor, row in zip(factors, rows, strict=True))
        radius = extent[0, 1] if face and face.axis == 0 else 1.0
        return float(np.sum(total) * self.block.weight(np.array([radius])))

    def _energy(self) -> float:
        return sum(
            self.body.capacity(tile) * self._integral_over(tile) for tile in self.block.tiles
        )

    def _heat_rate(self, boundary: str) -> float:
        return sum(map(self._leaving, self.block.faces[boundary]))

    def _leaving(self, face: Face) -> float:
        h, load = self.body.exchange(face)
        if np.isinf(h):
            self._require_no_jump(face, load)
        elif not h and not any(self.body.stacks[face.axis].layers[-face.end].endless):
            return 0.0 - float(load.before(self.time)) * self._area(face)
        k = self.body.k[self.block.tiles[face.tile]][face.axis]
        return -face.outward * k * self._integral_over(face.tile, face)

    def _area(self, face: Face) -> float:
        extent = self.block.face_extent(face)
        sides = np.delete(np.ptp(extent, axis=1), face.axis)
        return float(sides.prod() * self.block.weight(extent.mean(axis=1)))

    def _require_no_jump(self, face: Face, held: Signal) -> None:
        for other, name in self.body.names.items():
            h, load = self.body.exchange(other)
            is_equal = np.isclose(load.before(self.time), held.before(self.time), 1e-12, 0)
            if np.isinf(h) and not is_equal and self.block.meet(face, other):
                raise InputError(
                    f"the heat rate through '{self.body.names[face]}' is infinite: it meets "
                    f"'{name}', which is held at another temperature"
                )

    def _method(self) -> str:
        ages = self._moment_at(self.time).ages
        return method.of_box(self.problem, self.body.stacks, ages.edges[[-1, 0]], ages.age.size)


def _distinct(x: Array) -> tuple[Array, Indices]:
    """The points of a regular mesh have few coordinates, once round-off is set aside."""
    mantissas, exponents = np.frexp(x)
    rounded = np.ldexp(np.round(mantissas * 2.0**48), exponents)
    _, first, index = np.unique(rounded, return_index=True, return_inverse=True)
    return x[first], index


def _summed(factors: Sequence[Array], indices: Sequence[Indices], rows: Indices) -> Array:
    """Σ over the terms of the product of one row of each factor, at each point."""
    *leading, last = factors
    counts = [factor.shape[2] for factor in leading]
    lines, line_of = np.unique(np.ravel_multi_index(indices[:-1], counts), return_inverse=True)
    stations, sums = np.unravel_index(lines, counts), []
    for chosen in rows:
        parts = zip(leading, chosen, stations, strict=False)
        along = np.asarray(prod(factor[row].T[at] for factor, row, at in parts))
        across = last[chosen[-1]]
        if len(lines) * last.shape[2] < 40 * len(line_of):  # nearly a lattice: one matrix product
            sums.append((along @ across)[line_of, indices[-1]])
        else:
            sums.append(np.einsum("pt,pt->p", along[line_of], across.T[indices[-1]]))
    return np.array(sums)
