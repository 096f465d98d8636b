"""Marching in time with an implicit Runge–Kutta scheme."""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.conduction import Conduction
from verify.fem.leaping import Leap
from verify.fem.linear import Solve, factorise
from verify.fem.newton import Newton
from verify.fem.schemes import Scheme
from verify.fem.state import State, flows
from verify.fem.systems import Systems, is_large
from verify.problem.timeline import Timeline

MOST_HALVINGS = 8
LEAP_ERROR = 1e-10  # of the change in a leap, which nothing polishes
MOST_KEPT = 4e6  # temperatures, in all the states of a march together


def march(
    model: Conduction, scheme: Scheme, start: State, breaks: Timeline, steps: int
) -> list[State]:
    """The states after about `steps` steps, which are equal between the data's breaks.

    Of a long march on a fine mesh, only every second, fourth or eighth state is kept.
    """
    stride = 2 ** max(math.ceil(math.log2(steps * model.space.size / MOST_KEPT)), 0)
    state, states, stepper = start, [], None
    for stop, count in breaks.pieces(steps):
        dt = (stop - state.time) / count
        if stepper is None or abs(stepper.dt / dt - 1) > 1e-14:  # equal steps share their factors
            stepper = Stepper(model, scheme, dt, breaks)
        times, first = np.linspace(state.time, stop, count + 1)[1:].tolist(), state.step
        while (done := state.step - first) < count:
            state = stepper.through(state, times[done : done + stride - state.step % stride])
            states.append(state)
    return states


class Stepper:
    """Steps of one length. The unknowns are each stage's change from the start of the step."""

    def __init__(self, model: Conduction, scheme: Scheme, dt: float, breaks: Timeline) -> None:
        self.model, self.scheme, self.dt, self.timeline = model, scheme, dt, breaks
        self.to_rates = np.linalg.inv(scheme.table) / dt
        self.newton = Newton(linear=model.has_fixed_tangent, in_steps=True)
        self.foreseen: Any = 0.0  # the next step's changes, from the polynomial through the last's
        self.foresees_well = False
        self.scale, self.halvings = 0.0, 0
        self._leaps: dict[int, Leap | None] = {}

    def stage_times(self, start: float) -> Array:
        times = start + self.dt * self.scheme.times
        return self.timeline.within(times, start, start + self.dt)

    def through(self, state: State, times: list[float]) -> State:
        """The state after a step to each of the times."""
        if not state.step:  # the first takes up any jump between the start and a held face
            state, times = self.advance(state, times[0]), times[1:]
        if leap := self._leap(len(times)):
            return leap(self.model, state, times[-1])
        for time in times:
            state = self.advance(state, time)
        return state

    def _leap(self, count: int) -> Leap | None:
        if count < 2 or not (self.model.is_autonomous and self.model.systems):
            return None
        if count not in self._leaps:
            modes = self.model.systems.modes(1 / (count * self.dt), LEAP_ERROR)
            self._leaps[count] = modes and Leap(modes, self.scheme, self.dt, count)
        return self._leaps[count]

    def advance(self, state: State, end: float) -> State:
        """In two halves if Newton's method fails, as it may in a long step over a boiling curve."""
        try:
            return self._step(state, end)
        except SolverError:
            if self.model.has_fixed_tangent or self.halvings == MOST_HALVINGS:
                raise
        self.newton, self.foresees_well = Newton(linear=False, in_steps=True), False
        half = Stepper(self.model, self.scheme, self.dt / 2, self.timeline)
        half.halvings = self.halvings + 1
        return replace(
            half.advance(half.advance(state, end - self.dt / 2), end), step=state.step + 1
        )

    def _step(self, state: State, end: float) -> State:
        model, held = self.model, self.model.held
        times, attempts = self.stage_times(state.time), itertools.count()
        change = np.zeros((len(times), model.space.size))
        if len(held.dofs):
            change[:, held.dofs] = [held.rise(time) - state.rise[held.dofs] for time in times]

        def stages(unknown: Array) -> list[tuple[Array, float]]:
            return list(
                zip(state.rise + held.fill(change, unknown, state.rise), times, strict=True)
            )

        def residual(unknown: Array) -> Array:
            if model.is_autonomous and not held.fill(change, unknown, state.rise).any():
                loss = held.on_free(model.loss(state.rise, times[0]))  # the stages still coincide
                return np.broadcast_to(loss, unknown.shape)
            losses = [model.loss(*stage) for stage in stages(unknown)]
            return held.on_free(losses + self._storing(state, change))

        def jacobian(unknown: Array) -> Solve:
            # The middle stage's tangent usually serves all three. If not, Newton asks again.
            states = stages(unknown)
            if next(attempts) and len(states) > 1 and not is_large(model):
                return _coupled(self.to_rates, model, states)
            if model.systems is None or not model.has_fixed_tangent:
                model.systems = Systems(model, *states[len(states) // 2])
            return _decoupled(self.to_rates, model.systems)

        self.scale = max(
            self.scale, np.abs(state.rise).max(), np.abs(change[:, held.dofs]).max(initial=0)
        )
        guess = self.foreseen if self.foresees_well else np.zeros((len(times), len(held.free)))
        found = self.newton(residual, jacobian, guess, self.scale)
        if not model.has_fixed_tangent and found.size:
            self.foresees_well = np.abs(found - self.foreseen).max() < np.abs(found).max() / 2
            self.foreseen = self.scheme.extrapolation @ found
        held.fill(change, found, state.rise)
        return self._after(state, change, times, end)

    def _storing(self, state: State, change: Array) -> Array:
        """The rate at which each dof takes up heat, at each stage."""
        gained = self.model.storage.gained(state.rise, change)
        return self.to_rates @ (gained if state.surplus is None else gained - state.surplus)

    def _after(self, state: State, change: Array, times: Array, end: float) -> State:
        """The step's last stage, with the heat that has flowed on the way."""
        model, weights, warming = self.model, self.scheme.weights, self.to_rates @ change
        storing: Any = [None] * len(times)
        if model.storage.varying and len(model.held.passing):
            storing = self._storing(state, change)[:, model.held.passing]
        totals, history = state.totals, state.history
        if model.is_autonomous:
            history = history + self.dt * (state.rise + weights @ change)
        else:
            for i, weight in enumerate(weights):
                stage = State(times[i], state.rise + change[i], warming[i], storing[i])
                totals = totals.plus(flows(model, stage), weight * self.dt)
        rise = state.rise + change[-1]
        return State(end, rise, warming[-1].copy(), storing[-1], totals, history, state.step + 1)


def _decoupled(to_rates: Array, systems: Systems) -> Solve:
    """In the table's eigenvectors the stages part, and a conjugate pair needs one solve."""
    values, vectors = np.linalg.eig(to_rates)
    lefts, rights, solvers = [], [], []
    for value, right, left in zip(values, vectors.T, np.linalg.inv(vectors), strict=True):
        if value.imag == 0:
            lefts += [left.real]
            rights += [right.real]
            solvers.append((systems.solver(float(value.real)), False))
        elif value.imag > 0:
            lefts += [left.real, left.imag]
            rights += [2 * right.real, -2 * right.imag]
            solvers.append((systems.solver(complex(value)), True))
    into_modes, from_modes = np.array(lefts), np.array(rights).T

    def solve(rhs: Array) -> Array:
        modes, row = into_modes @ rhs, 0
        for solver, is_complex in solvers:
            if is_complex:
                found = solver(modes[row] + 1j * modes[row + 1])
                modes[row], modes[row + 1] = found.real, found.imag
            else:
                modes[row] = solver(modes[row])
            row += 2 if is_complex else 1
        return np.asarray(from_modes @ modes)

    return solve


def _coupled(to_rates: Array, model: Conduction, stages: list[tuple[Array, float]]) -> Solve:
    """The true Jacobian of all the stages, with those of one dof side by side."""
    count, data, rows, columns = len(stages), [], [], []

    def add(part: Any, factor: float, row: int, column: int) -> None:
        data.append(factor * part.data)
        rows.append(count * model.held.number[part.row] + row)
        columns.append(count * model.held.number[part.col] + column)

    for stage, (rise, time) in enumerate(stages):
        for part in [model.stiffness, *model.varying_parts(rise, time)]:
            add(part.tocoo(), 1, stage, stage)
        for part in [part.tocoo() for part in model.storage.parts(rise)]:
            for other in range(count):
                add(part, to_rates[other, stage], other, stage)
    where = np.array([np.concatenate(rows), np.concatenate(columns)])
    is_free, size = where.min(axis=0) >= 0, count * len(model.held.free)
    entries = np.concatenate(data)[is_free], tuple(where[:, is_free])
    solve = factorise(scipy.sparse.csc_array(entries, (size, size)))
    return lambda rhs: solve(rhs.T.ravel()).reshape(-1, count).T
