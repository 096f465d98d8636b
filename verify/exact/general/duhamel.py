"""Duhamel's integral over products of 1-D solutions.

Heat that a load put in some time ago has spread along each axis on its own. So the rise is
∫ load(t − age) × pulse(age) × Π decay(age), where `pulse` is the answer of the load's own axis to an
impulse, and `decay` is what is left of the load's pattern along another. For young ages that
integrand is singular. There the 1-D answer is taken whole, and only what the edges change is
integrated.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import prod

import numpy as np

from verify.arrays import Array, Indices
from verify.exact.general.ages import Ages
from verify.exact.general.history import Transient
from verify.exact.general.line import Polynomials, Rise, above
from verify.exact.general.panels import Panels
from verify.exact.general.separation import Load, Pattern
from verify.exact.general.stack import Response, Slot, Stack

Stations = tuple[Indices, Array]  # along one axis: a layer, and a coordinate in it
Factors = dict[int, Array]  # for each axis, by row, term and station


def unrest_of(stack: Stack, pattern: Pattern) -> dict[Slot, float]:
    """The constant loads that change a start which is uniform in each layer."""
    loads = above(Polynomials(stack, [{0: level} for level in pattern]), stack, {})
    return {slot: float(load.before(0.0)) for slot, load in loads.items() if load}


class Axis:
    """Every 1-D function that the loads need along one axis, at every age."""

    def __init__(self, stack: Stack, axis: int, loads: Sequence[Load], ages: Ages) -> None:
        self.stack, self.ages, s = stack, ages, ages.s.ravel()
        patterns = {load.patterns[axis]: None for load in loads if load.axis != axis}
        pulses = {load.slot: None for load in loads if load.axis == axis}
        self._keys: list[object] = [*patterns, *pulses]
        # One response serves them all, with a row of amplitudes for each.
        rows = [{slot: a / s for slot, a in unrest_of(stack, p).items()} for p in patterns]
        rows += [{slot: 1 + 0 * s} for slot in pulses]
        slots = {stack.end_slot(0)} | {slot for row in rows for slot in row}
        amplitudes = {slot: np.array([row.get(slot, 0 * s) for row in rows]) for slot in slots}
        self._response, self._pattern_count = Response(stack, s, amplitudes), len(patterns)
        self._panels = [
            Panels(partial(self._table, i), layer.start, layer.end, layer.finest(s))
            for i, layer in enumerate(stack.layers)
        ]

    def tables(self, stations: Stations) -> dict[object, Array]:
        """A pattern's change or a slot's pulse, by row, age and station.

        One more age follows, the youngest. There a pulse is replaced by its integral so far.
        """
        return dict(zip(self._keys, by_layer(self._panels, stations), strict=True))

    def uniform(self, pattern: Pattern, stations: Stations) -> Array:
        fields = [partial(layer.monomial, 0) for layer in self.stack.layers]
        return (np.take(pattern, stations[0]) * by_layer(fields, stations))[:, None]

    def _table(self, i: int, x: Array) -> Array:
        fields = self._response.field(i, x)
        inside = self.ages.inverted(fields)
        youngest = fields[..., -self.ages.s.shape[1] :, :]
        youngest[self._pattern_count :] /= self.ages.s[-1, :, None]
        return np.concatenate([inside, self.ages.at_youngest(youngest)], axis=-2)


def by_layer(functions: Sequence[Callable[[Array], Array]], stations: Stations) -> Array:
    layers, x = stations
    parts = [functions[i](x[layers == i]) for i in np.unique(layers)]
    if len(parts) == 1:
        return parts[0]
    return np.concatenate(parts, axis=-1)[..., np.argsort(np.argsort(layers, kind="stable"))]


class Moment:
    """The rise at one time, as a sum of products with one factor for each axis."""

    def __init__(self, axes: Sequence[Axis], loads: Sequence[Load], time: float) -> None:
        self.axes, self.ages = axes, axes[0].ages
        young = min(time, self.ages.edges[self.ages.first_young])
        # Loads along one axis with the same patterns share their other factors.
        self._groups: dict[tuple[object, ...], list[tuple[Load, Array, Rise]]] = {}
        for load in loads:
            history = Transient(time, young, [load.signal])
            whole = Rise(axes[load.axis].stack, {load.slot: load.signal}, history)
            # Where two held faces meet, each takes half of what happened before the youngest age.
            latest = load.signal.before(time - self.ages.edges[-1]) / 2
            weights = np.append(self.ages.weights(load.signal, time), latest)[:, None]
            key = (load.axis, *load.patterns.items())
            self._groups.setdefault(key, []).append((load, weights, whole))

    def factors(self, stations: Sequence[Stations]) -> list[Array]:
        """For each axis, by row, term and station. Terms that are nothing here are left out."""
        tables = [axis.tables(at) for axis, at in zip(self.axes, stations, strict=True)]
        blocks: list[Factors] = []
        for group in self._groups.values():
            blocks += self._blocks(group, tables, stations)
        kept = [np.all([f.any(axis=(0, 2)) for f in block.values()], axis=0) for block in blocks]
        return [
            np.hstack([block[axis][:, terms] for block, terms in zip(blocks, kept, strict=True)])
            for axis in range(len(self.axes))
        ]

    def _blocks(
        self,
        group: list[tuple[Load, Array, Rise]],
        tables: list[dict[object, Array]],
        stations: Sequence[Stations],
    ) -> Iterator[Factors]:
        own, patterns = group[0][0].axis, group[0][0].patterns
        pulse = np.asarray(sum(weights * tables[own][load.slot] for load, weights, _ in group))
        change = {axis: tables[axis][pattern] for axis, pattern in patterns.items()}
        start = {axis: self.axes[axis].uniform(p, stations[axis]) for axis, p in patterns.items()}
        whole = sum(by_layer(rise.panels, stations[own]) for _, _, rise in group)
        split = self.ages.first_young * self.ages.age.shape[1]
        yield {own: np.asarray(whole)[:, None], **start}
        yield {own: pulse[:, :split]} | {a: start[a] + change[a][:, :split] for a in start}
        # Π decay − Π start, one factor at a time, so that nothing cancels.
        for changed in start:
            block = {own: pulse[:, split:], changed: change[changed][:, split:]}
            for axis in start.keys() - {changed}:
                young = change[axis][:, split:]
                block[axis] = start[axis] + (young if axis > changed else np.zeros_like(young))
            yield block


def summed(factors: Sequence[Array], indices: Sequence[Indices], rows: Indices) -> Array:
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
