"""A finite-element solution, answering the same questions as an exact one."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.conduction import Conduction
from verify.fem.schemes import DEFAULT_SCHEME, SCHEMES, Scheme
from verify.fem.space import Space
from verify.fem.state import Flows, State, flows
from verify.fem.steady import steady_state
from verify.fem.stepping import initial_state, march
from verify.problem.data import evaluate
from verify.problem.problem import Problem
from verify.solution import Sample, Solution


@dataclass(frozen=True)
class Accounts:
    """generated = stored + Σ outflows, as rates in a steady state and as totals in a transient."""

    generated: float
    stored: float
    outflows: dict[str, float]
    imbalance: float  # as a share of the heat that moves


def solve_on(
    space: Space, problem: Problem, scheme: str = DEFAULT_SCHEME, steps: int = 64
) -> "Numerical":
    with np.errstate(all="ignore"):  # a trial step of Newton's may overflow; NaN is caught by name
        model = Conduction(problem, space)
        if problem.duration is None:
            states = [steady_state(model)]
        else:
            start = initial_state(model)
            states = [start, *march(model, SCHEMES[scheme], start, problem.duration, steps)]
    _require_physical(model, states[-1])
    return Numerical(model, states, SCHEMES[scheme])


def _require_physical(model: Conduction, state: State) -> None:
    """A nonlinear problem has roots that are no solutions, such as −T in a radiation law."""
    if model.problem.is_linear:
        return
    for cells in model.varying_k:
        k = model.conductivity(cells, model.reference + cells.values(state.rise))
        if k.ndim == 2 and not np.all(k > 0):
            raise SolverError(f"k(T) in '{cells.region}' is not positive at the solution")
    if model.reference + np.median(state.rise) < model.problem.absolute_zero:
        raise SolverError("Newton's method found only a solution below absolute zero")


class Numerical(Solution):
    def __init__(self, model: Conduction, states: list[State], scheme: Scheme | None) -> None:
        super().__init__(model.problem)
        self.model, self.space, self.scheme = model, model.space, scheme
        self.states, self.state = states, states[-1]

    @property
    def nodal_temperature(self) -> Array:
        return self.model.reference + self.state.rise

    def samples(self) -> Iterator[Sample]:
        """With more points than assembly uses: those understate an L2 error by up to a sixth."""
        fine = len(self.space.grid.cells) > 50_000  # the error is then all in its leading term
        for region in self.problem.geometry.regions:
            for cells in self.space.batches(region, 2 * self.space.degree + (2 if fine else 4)):
                dimension = len(cells.points)
                yield Sample(
                    region,
                    cells.points.reshape(dimension, -1),
                    cells.volumes.ravel(),
                    self.model.reference + cells.values(self.state.rise).ravel(),
                    cells.gradients(self.state.rise).reshape(dimension, -1),
                )

    def accounts(self) -> Accounts:
        transient = self.problem.is_transient
        heat = self.state.totals if transient else self._rates
        stored, churned = self._stored() if transient else (0.0, 0.0)
        missing = heat.generated - stored - sum(heat.outflows.values())
        imbalance = abs(missing) / ((heat.moved + churned) or 1)
        return Accounts(heat.generated, stored, heat.outflows, imbalance)

    def peak(self, region: str) -> tuple[float, float]:
        if self.space.degree > 1:
            return super().peak(region)
        # Straight cells peak only at a node; the parabola through three nodes peaks between them.
        cells = self.space.grid.cells[self.space.grid.regions[region]]
        x = np.unique(self.space.grid.points[cells, self._spine_axis])
        T = self._along(x, region)[0]
        middle = int(np.clip(T.argmax(), 1, max(len(x) - 2, 1)))
        near = slice(middle - 1, middle + 2)
        curve = np.polynomial.Polynomial.fit(x[near], T[near] - T.max(), len(x[near]) - 1)
        places = np.clip([*x[near], *curve.deriv().roots()], x[near][0], x[near][-1])
        best = places[curve(places).argmax()]
        return float(best), float(T.max() + curve(best))

    def _field(self, points: Array, region: str | None) -> tuple[Array, Array]:
        sites, rise = self.space.probe(points, region), self.state.rise
        return self.model.reference + sites.values(rise), sites.gradients(rise)

    def _heat_rate(self, boundary: str) -> float:
        return self._rates.outflows.get(boundary, 0.0)

    @cached_property
    def _rates(self) -> Flows:
        state = self.state
        return flows(self.model, state.rise, state.time, state.warming, state.remainder)

    def _moment_of(self, point: tuple[float, ...], T: float) -> Self:
        """Newton's method, then secants: each trial costs a factorisation, and this needs few."""
        sites, now = self.space.probe(self.problem.geometry.points(point), None), self
        rate = 0.0 if self.state.warming is None else sites.values(self.state.warming)[0]
        for _ in range(8):
            short = T - now.temperature(*point)
            if abs(short) <= 1e-13 * now.time * abs(rate) + 2 * np.spacing(T):
                return now
            if abs(short) > now.time * abs(rate) / 2:
                break
            later = self.at(now.time + short / rate)
            rate, now = (later.temperature(*point) - T + short) / (later.time - now.time), later
        return super()._moment_of(point, T)

    def _energy(self) -> float:
        return self._stored()[0]

    def _stored(self) -> tuple[float, float]:
        """The energy gained, and the gains and losses together, without the capacity matrix."""
        net = gross = 0.0
        for region in self.problem.geometry.regions:
            for cells in self.space.batches(region):
                start = evaluate(self.problem.initial(region), cells.place()) - self.model.reference
                change = (cells.values(self.state.rise) - start) * cells.volumes
                net += self.problem.material(region).heat_capacity * change.sum()
                gross += self.problem.material(region).heat_capacity * np.abs(change).sum()
        return float(net), float(gross)

    def _at(self, time: float) -> Self:
        """From the last stored step before it, with steps no longer than the run's own."""
        if self.scheme is None:
            raise SolverError(
                "a case's own model gives the solution at the end of its duration only"
            )
        state = self.states[bisect_right(self.states, time, key=lambda state: state.time) - 1]
        if state.time < time:
            steps = min(math.ceil((time - state.time) / self.states[1].time), len(self.states))
            state = march(self.model, self.scheme, state, time, steps)[-1]
        other = type(self)(self.model, self.states, self.scheme)
        other.state, other.time, other._probes = state, time, self._probes
        return other
