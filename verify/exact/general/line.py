"""Any linear problem in one dimension: steady, transient or periodic."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import Protocol

import numpy as np

from verify.arrays import Array
from verify.exact.base import Exact
from verify.exact.general import method, reading
from verify.exact.general.history import History, Periodic, Steady, Transient
from verify.exact.general.layer import CONTENT, SLOPE, VALUE, Layer
from verify.exact.general.panels import Panels
from verify.exact.general.reading import ENDLESS_BORE, UNANCHORED, OutOfReach
from verify.exact.general.signal import NOTHING, Signal
from verify.exact.general.stack import Response, Slot, Stack
from verify.exact.modes import POWERS
from verify.problem.block import Block
from verify.problem.conditions import Endless, Insulated
from verify.problem.data import EarlierState, Function, Place
from verify.problem.problem import Problem
from verify.problem.widen import line_of

Loads = dict[Slot, Signal]


class Profile(Protocol):
    def field(self, i: int, x: Array) -> Array:
        """In layer i, by row and x."""

    def heating(self, i: int) -> Mapping[int, float]:
        """k ∇²T − sink × T in layer i, by the degree of each power of x."""


class Polynomials:
    """A profile with a coefficient for each degree, in each layer."""

    def __init__(self, stack: Stack, coefficients: Sequence[Mapping[int, float]]) -> None:
        self.layers, self.coefficients = stack.layers, coefficients

    def field(self, i: int, x: Array) -> Array:
        parts = (a * self.layers[i].monomial(n, x) for n, a in self.coefficients[i].items())
        return sum(parts, np.zeros((3, len(x))))

    def heating(self, i: int) -> Mapping[int, float]:
        layer, coefficients = self.layers[i], self.coefficients[i]
        heating = {n: -layer.sink * a for n, a in coefficients.items()}
        for n, a in coefficients.items():
            if n > 1:
                heating[n - 2] = heating.get(n - 2, 0) + layer.k * layer.curvature(n) * a
        return heating


class Rise:
    """What a history of loads adds to a profile."""

    def __init__(self, stack: Stack, loads: Loads, history: History) -> None:
        amplitudes = {slot: history.of(signal) for slot, signal in loads.items() if signal}
        # The far end of a contour often counts for nothing, and would call for the finest panels.
        kept = np.arange(len(history.s)) == 0  # so that there is always one
        for sizes in map(np.abs, amplitudes.values()):
            kept |= sizes > 1e-20 * sizes.max(initial=0)
        s, amplitudes = history.s[kept], {slot: a[kept] for slot, a in amplitudes.items()}
        self.nodes, self._response = len(s), Response(stack, s, amplitudes)
        self.panels = [
            Panels(partial(self._summed, i), layer.start, layer.end, layer.finest(s))
            for i, layer in enumerate(stack.layers)
        ]

    def field(self, i: int, x: Array) -> Array:
        return self.panels[i](x)

    def _summed(self, i: int, x: Array) -> Array:
        return np.asarray(self._response.field(i, x).sum(axis=1).real)


class Settled:
    """The steady profile under the loads, or under their mean over a period."""

    def __init__(self, stack: Stack, loads: Loads, reference: float, period: float = 1) -> None:
        if not stack.is_anchored:
            raise OutOfReach(UNANCHORED)
        self._loads, self._history = loads, Steady(period)
        self._level = Polynomials(stack, [{0: reference}] * len(stack.layers))
        self._rise = Rise(stack, above(self._level, stack, loads), self._history)

    def field(self, i: int, x: Array) -> Array:
        return self._level.field(i, x) + self._rise.field(i, x)

    def heating(self, i: int) -> Mapping[int, float]:
        sources = {s.degree: load for s, load in self._loads.items() if s[:2] == ("source", i)}
        return {degree: -self._history.of(load)[0] for degree, load in sources.items()}


def above(profile: Profile, stack: Stack, loads: Loads) -> Loads:
    """The loads on the rise above a profile. Apart from it, a small rise keeps its digits."""
    ends = [profile.field(i, np.array(faces)) for i, faces in enumerate(pairwise(stack.surfaces))]
    unrest = stack.unrest(ends)
    for i in range(len(stack.layers)):
        unrest |= {Slot("source", i, degree): a for degree, a in profile.heating(i).items()}
    return {slot: loads.get(slot, NOTHING) + unrest.get(slot, 0) for slot in loads | unrest}


def end_names(line: Block) -> dict[int, str]:
    """The boundary at each end. The centre of a solid body has none."""
    return {face.end: name for name, (face,) in line.faces.items()}


def stack_of(problem: Problem) -> tuple[Stack, Loads]:
    line, loads, layers = line_of(problem), Loads(), []
    for i, region in enumerate(line.regions):
        layer, sources = _layer(problem, region)
        layers.append(layer)
        loads |= {Slot("source", i, degree): source for degree, source in sources.items()}
    resistances = []
    for i, regions in enumerate(pairwise(line.regions), start=1):
        resistance, loads[Slot("inflow", i)] = reading.between(problem, *regions)
        resistances.append(resistance)
    ends = {end: reading.exchange(problem, name) for end, name in end_names(line).items()}
    stack = Stack(layers, resistances, [ends[end][0] if end in ends else 0.0 for end in (0, 1)])
    return stack, loads | {stack.end_slot(end): load for end, (_, load) in ends.items()}


def _layer(problem: Problem, region: str) -> tuple[Layer, dict[int, Signal]]:
    line, material = line_of(problem), problem.material(region)
    cut = {end for end, n in end_names(line).items() if isinstance(problem.condition(n), Endless)}
    if 0 in cut and line.system != "planar":
        raise OutOfReach(ENDLESS_BORE)
    start, end = line.span(region).tolist()
    layer = Layer(
        start,
        end,
        POWERS[line.system],
        reading.number(material.k_rows[0][0], f"k in '{region}'"),
        material.heat_capacity if problem.is_transient else 0.0,
        endless=(0 in cut and region == line.regions[0], 1 in cut and region == line.regions[-1]),
    )
    what = f"generation in '{region}'"
    sources, sink = reading.polynomial(material.generation, what, line.coordinates[0], layer.origin)
    if side := line.side_of(region):
        assert line.section is not None
        perimeter = reading.number(line.section.perimeter, "the fin's perimeter")
        per_volume = perimeter / reading.number(line.section.area, "the fin's section")
        h, inflow = reading.exchange(problem, side)
        sink += h * per_volume
        sources[0] = sources.get(0, NOTHING) + inflow * per_volume
    return replace(layer, sink=sink), sources


class Line(Exact):
    """A profile that stays, and a rise above it that depends on the time."""

    def __init__(self, problem: Problem, *, periodic: bool = False) -> None:
        super().__init__(problem)
        self.line, self.is_periodic = line_of(problem), periodic
        self.stack, self.loads = stack_of(problem)
        self._rise_at = lru_cache(maxsize=16)(self._rise)
        self.base: Profile
        if periodic:
            self.base = self._mean()
            self.problem = replace(problem, T_initial=self._periodic_start())
        elif problem.is_transient:
            self.base = self._start()
            self.loads = above(self.base, self.stack, self.loads)
        else:
            self.base = self._steady()

    def _steady(self) -> Settled:
        if not all(layer.settles for layer in self.stack.layers):
            raise OutOfReach("an endless body has a steady state only if it is a cooled fin")
        return Settled(self.stack, self.loads, min(self.problem.stated_temperatures, default=0.0))

    def _mean(self) -> Settled:
        if any(n or p.real for load in self.loads.values() for n, p in load.terms):
            raise OutOfReach("a periodic state needs data that repeats: sinusoids or Tables")
        layers = list(self.stack.layers)
        for i, layer in enumerate(layers):
            if not layer.settles:
                if layer.power or self.loads.get(Slot("source", i)):
                    raise OutOfReach("the mean of this endless body never settles")
                layers[i] = replace(layer, endless=(False, False))  # the mean carries no heat away
        reference = min(self.problem.stated_temperatures, default=0.0)
        stack = replace(self.stack, layers=layers)
        return Settled(stack, self.loads, reference, self.problem.duration or 1)

    def _periodic_start(self) -> dict[str, Function]:
        (axis,) = self.line.coordinates

        def temperature(region: str, place: Place) -> Array:
            x = np.asarray(place[axis], dtype=float)
            return self._fields(region, x.ravel(), 0.0)[VALUE].reshape(x.shape)

        return {r: Function([axis], partial(temperature, r)) for r in self.line.regions}

    def _start(self) -> Profile:
        starts = [self.problem.initial(region) for region in self.line.regions]
        if any(isinstance(start, EarlierState) for start in starts):
            return self._earlier({getattr(start, "problem", None) for start in starts})
        coefficients = []
        for start, region, layer in zip(starts, self.line.regions, self.stack.layers, strict=True):
            what = f"T_initial in '{region}'"
            signals, _ = reading.polynomial(start, what, self.line.coordinates[0], layer.origin)
            coefficients.append({n: float(a.before(0.0)) for n, a in signals.items()})
        return Polynomials(self.stack, coefficients)

    def _earlier(self, problems: set[Problem | None]) -> Profile:
        earlier = problems.pop()
        if problems or not earlier or earlier.is_transient:
            raise OutOfReach("it starts from another solution, which is not one steady state")
        steady = Line(earlier)
        own = [replace(layer, capacity=0.0) for layer in self.stack.layers]
        if steady.stack.layers != own or earlier.scale != self.problem.scale:
            raise OutOfReach("it starts from the steady state of another body, or of another fin")
        return steady.base

    def _rise(self, time: float) -> Rise:
        signals = [load for load in self.loads.values() if load]
        if self.is_periodic:
            return Rise(self.stack, self.loads, Periodic(time, self.problem.duration or 1, signals))
        return Rise(self.stack, self.loads, Transient(time, time, signals))

    def _fields(self, region: str, x: Array, time: float) -> Array:
        i = self.line.regions.index(region)
        inside = np.clip(x, *self.line.span(region))
        field = self.base.field(i, inside)
        if self.problem.is_transient:
            field = field + self._rise_at(time).field(i, inside)
        field[VALUE] += field[SLOPE] * (x - inside)  # a curved cell reaches a little beyond
        return field

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        field = self._fields(region, points[0], self.time)
        return field[VALUE], field[SLOPE][None]

    def _heat_rate(self, boundary: str) -> float:
        if isinstance(self.problem.condition(boundary), Insulated):
            return 0.0
        if boundary not in self.line.sides:
            return super()._heat_rate(boundary)
        region = self.line.sides[boundary]
        start, end = self.line.span(region)
        h, inflow = reading.exchange(self.problem, boundary)
        content = self._fields(region, np.array([end]), self.time)[CONTENT, 0]
        lost = h * content - inflow.before(self.time) * (end - start)
        return float(lost * self.line.side_weight(np.array([end])))

    def _energy(self) -> float:
        gained = 0.0
        for i, layer in enumerate(self.stack.layers):
            end = np.array([layer.end])
            gained += layer.capacity * self._rise_at(self.time).field(i, end)[CONTENT, 0]
            if self.is_periodic:
                gained -= layer.capacity * self._rise_at(0.0).field(i, end)[CONTENT, 0]
        return float(gained * self.line.weight(np.ones(1)))

    def _method(self) -> str:
        nodes = self._rise_at(self.time).nodes if self.problem.is_transient else 0
        return method.of_line(self.problem, self.stack, nodes, is_periodic=self.is_periodic)
