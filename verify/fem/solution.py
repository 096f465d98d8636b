"""A finite-element solution, answering the same questions as an exact one."""

import copy
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Self

import numpy as np

from verify.arrays import Array
from verify.crossing import Bracket
from verify.errors import SolverError
from verify.fem.cells import Cells
from verify.fem.conduction import Conduction
from verify.fem.schemes import DEFAULT_SCHEME, SCHEMES, Scheme
from verify.fem.space import Space
from verify.fem.start import initial_state
from verify.fem.state import Flows, State, flows, totals
from verify.fem.steady import steady_state
from verify.fem.stepping import march
from verify.problem.features import features, jumps
from verify.problem.material import CAPACITY, Melting
from verify.problem.problem import Problem
from verify.problem.timeline import timeline
from verify.solution import Sample, Solution

FEW_STEPS = 8


@dataclass(frozen=True)
class Accounts:
    """generated = stored + Σ outflows, as rates in a steady state and as totals in a transient."""

    generated: float
    stored: float
    outflows: dict[str, float]
    imbalance: float  # as a share of the heat that moves


def solve_on(
    space: Space,
    problem: Problem,
    scheme: str = DEFAULT_SCHEME,
    steps: int = 64,
    stops: tuple[float, ...] = (),
    close: Array | None = None,
) -> "Numerical":
    """A step ends at each of the `stops`. `close` are nodal temperatures that are nearly right."""
    # A trial step of Newton's may overflow, and NaN is caught by name.
    with np.errstate(all="ignore"), _naming_jumps(problem):
        model = Conduction(problem, space)
        if problem.duration is None:
            states = [steady_state(model, close)]
        else:
            start, breaks = initial_state(model), timeline(problem, stops=stops)
            states = [start, *march(model, SCHEMES[scheme], start, breaks, steps)]
    _require_physical(model, states[-1])
    return Numerical(model, states, SCHEMES[scheme])


@contextmanager
def _naming_jumps(problem: Problem) -> Iterator[None]:
    """A balance that jumps with the temperature need not pass through zero."""
    try:
        yield
    except SolverError as error:
        stated = problem.stated_temperatures if "Newton" in str(error) else []
        found = features(problem).in_temperature(min(stated), max(stated)) if stated else []
        for jump in (j for j in jumps(found) if j.domain.datum.name not in CAPACITY):
            raise SolverError(
                f"{jump.domain.datum.what} jumps at T = {jump.at:.6g} {problem.scale}, and "
                "Newton's method finds no balance across it: spread the jump over a few degrees"
            ) from error
        raise


def _require_physical(model: Conduction, state: State) -> None:
    """A nonlinear problem has roots that are no solutions, such as −T in a radiation law."""
    if model.problem.is_linear:
        return
    for cells in model.varying_k:
        k = model.conductivity(cells, model.reference + cells.values(state.rise))
        if k.ndim == 2 and not np.all(k > 0):
            raise SolverError(f"k(T) in '{cells.region}' is not positive at the solution")
    if model.problem.is_transient:
        for cells, enthalpy, place in model.storage.varying:
            if not np.all(enthalpy.slope(place, cells.values(state.rise)) > 0):
                raise SolverError(f"ρc in '{cells.region}' is not positive at the solution")
    for joint in model.varying_joints:
        if not np.all(joint.conductance(*(s @ state.rise for s in joint.samplings)) > 0):
            raise SolverError(f"the resistance at {joint.law.name} is not positive at the solution")
    if model.reference + np.median(state.rise) < model.problem.absolute_zero:
        raise SolverError("Newton's method found only a solution below absolute zero")


class Numerical(Solution):
    def __init__(self, model: Conduction, states: list[State], scheme: Scheme | None) -> None:
        super().__init__(model.problem)
        self.model, self.space, self.scheme = model, model.space, scheme
        self.states, self.state = states, states[-1]
        self._latest = self.state  # the last state that was made between the steps

    @property
    def _kind(self) -> str:  # type: ignore[override]
        steps = f" and {self.steps} steps" if self.steps else ""
        return f"Finite-element solution with {self.space.size:,} unknowns{steps}"

    @property
    def steps(self) -> int:
        return self.states[-1].step

    @property
    def nodal_temperature(self) -> Array:
        return self.model.reference + self.state.rise

    def samples(self) -> Iterator[Sample]:
        """With more points than assembly uses: those understate an L2 error by up to a sixth."""
        fine = len(self.space.grid.cells) > 50_000  # the error is then all in its leading term
        order = 2 * self.space.degree + (2 if fine else 4)
        batches = (self.space.batches(region, order) for region in self.problem.geometry.regions)
        return self.space.map(self._sample, chain.from_iterable(batches))

    def _sample(self, cells: Cells) -> Sample:
        dimension, rise = len(cells.points), self.state.rise
        return Sample(
            cells.region,
            cells.points.reshape(dimension, -1),
            cells.volumes.ravel(),
            self.model.reference + cells.values(rise).ravel(),
            cells.gradients(rise).reshape(dimension, -1),
            cells.axes() if self.space.is_large else None,
        )

    def on(self, other: "Numerical") -> "Numerical | None":
        """The same field with the finer cells of another, where a lattice makes that quick."""
        rise = None if self.space.mesh.affine else self.rise_on(other.space, other.model.reference)
        return None if rise is None else Numerical(other.model, [State(self.time, rise)], None)

    def rise_on(self, fine: Space, reference: float = 0.0) -> Array | None:
        """At the dofs of a finer lattice, if there is one. On simplices it is only close."""
        coarse = self.space
        if coarse.places is None or fine.places is None:
            return None
        assert coarse.lattice and fine.lattice
        if not fine.lattice.refines(coarse.lattice):
            return None
        rise = np.zeros(math.prod(coarse.lattice.shape))
        rise[coarse.places] = self.state.rise + (self.model.reference - reference)
        return np.asarray(coarse.lattice.interpolated(rise, fine.lattice)[fine.places])

    def accounts(self) -> Accounts:
        transient = self.problem.is_transient
        heat = totals(self.model, self.states[0], self.state) if transient else self._rates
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
        (time,) = timeline(self.problem).within(np.array([state.time]), 0, state.time)
        return flows(self.model, replace(state, time=time))

    def _times_to_try(self) -> Array:
        """Its own steps, which cost nothing, and more where a hump could lie within one."""
        times = np.array([state.time for state in self.states])
        if len(times) > FEW_STEPS:
            return times[1:]
        return np.union1d(times[1:], times[1] * np.array([0.25, 0.5]))

    def _within(self, bracket: Bracket, excess: Callable[[float], float], points: Array) -> Self:
        """Newton's method, then secants: each trial costs a factorisation, and this needs few."""
        time = min(bracket, key=lambda time: abs(excess(time)))
        now = self.at(time)
        sites = self.space.probe(points, None)
        rate = 0.0 if now.state.warming is None else sites.values(now.state.warming)[0]
        noise = 2 * np.spacing(abs(now._field(points, None)[0][0]))
        for _ in range(8):
            if abs(excess(time)) <= 1e-13 * time * abs(rate) + noise:
                return self.at(time)
            if not rate or not bracket[0] <= (later := time - excess(time) / rate) <= bracket[1]:
                break
            rate, time = (excess(later) - excess(time)) / (later - time), later
        return super()._within(bracket, excess, points)

    def _melting(self, region: str) -> Melting:
        return self.model.storage.enthalpies[region].melting or super()._melting(region)

    def _mean_temperature(self, regions: tuple[str, ...]) -> float:
        batches = [cells for region in regions for cells in self.space.batches(region)]
        total = sum((cells.values(self.state.rise) * cells.volumes).sum() for cells in batches)
        return float(self.model.reference + total / sum(cells.volumes.sum() for cells in batches))

    def _energy(self) -> float:
        return self._stored()[0]

    def _stored(self) -> tuple[float, float]:
        """The energy gained, and the gains and losses together, without the capacity matrix."""
        net = gross = 0.0
        for cells, enthalpy, place in self.model.storage.batches():
            start = cells.evaluate(self.problem.initial(cells.region)) - self.model.reference
            change = enthalpy.change(place, start, cells.values(self.state.rise)) * cells.volumes
            net, gross = net + change.sum(), gross + np.abs(change).sum()
        return float(net), float(gross)

    def _at(self, time: float) -> Self:
        """From the last stored step before it, with steps no longer than the run's own."""
        if self.scheme is None:
            raise SolverError(
                "a case's own model gives the solution at the end of its duration only"
            )
        index = bisect_right(self.states, time, key=lambda state: state.time) - 1
        state = self.states[index]
        if self._latest.time == time:
            state = self._latest
        elif state.time < time:
            is_last = state is self.states[-1]
            steps = (
                self._steps_beyond(time) if is_last else self.states[index + 1].step - state.step
            )
            breaks = timeline(self.problem, state.time, time)
            state = self._latest = march(self.model, self.scheme, state, breaks, steps)[-1]
        other = copy.copy(self)
        other.state, other.time = state, time
        vars(other).pop("_rates", None)
        return other

    def _steps_beyond(self, time: float) -> int:
        end, own = self.states[-1].time, self.steps
        breaks = timeline(self.problem, end, time)
        if breaks.cuts:
            return breaks.steps_like(math.ceil(own / timeline(self.problem).steps_like(1)))
        return min(math.ceil((time - end) / end * own), own + 1)
