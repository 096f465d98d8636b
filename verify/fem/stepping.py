"""Marching in time with an implicit Runge–Kutta scheme."""

import itertools
from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.conduction import Conduction
from verify.fem.linear import Solve, factorise
from verify.fem.newton import Newton
from verify.fem.schemes import Scheme
from verify.fem.state import State, flows
from verify.problem.data import evaluate
from verify.problem.timeline import Timeline, timeline

MOST_HALVINGS = 8


def initial_state(model: Conduction) -> State:
    """The initial temperature, projected so that it holds the right energy."""
    problem, space = model.problem, model.space
    initial = [problem.initial(region) for region in problem.geometry.regions]
    if len(set(initial)) == 1 and not callable(initial[0]):
        return State(0.0, np.full(space.size, initial[0] - model.reference))
    energy = np.zeros(space.size)
    for region, T in zip(problem.geometry.regions, initial, strict=True):
        for cells in space.batches(region):
            rise = evaluate(T, cells.place()) - model.reference
            energy += cells.load(model.heat_capacity(region) * rise)
    return State(0.0, factorise(model.capacity)(energy))


def march(model: Conduction, scheme: Scheme, start: State, end: float, steps: int) -> list[State]:
    """The state after each of about `steps` steps, which are equal between the data's breaks."""
    breaks = timeline(model.problem, start.time, end)
    states, stepper = [start], None
    for stop, count in breaks.pieces(steps):
        dt = (stop - states[-1].time) / count
        if stepper is None or abs(stepper.dt / dt - 1) > 1e-14:  # equal steps share their factors
            stepper = Stepper(model, scheme, dt, breaks)
        for time in np.linspace(states[-1].time, stop, count + 1)[1:]:
            states.append(stepper.advance(states[-1], float(time)))
    return states[1:]


class Stepper:
    """Steps of one length. The unknowns are each stage's change from the start of the step."""

    def __init__(self, model: Conduction, scheme: Scheme, dt: float, breaks: Timeline) -> None:
        self.model, self.scheme, self.dt, self.timeline = model, scheme, dt, breaks
        self.to_rates = np.linalg.inv(scheme.table) / dt
        self.newton = Newton(linear=model.has_fixed_tangent)
        self.scale, self.halvings = 0.0, 0

    def stage_times(self, start: float) -> Array:
        times = start + self.dt * self.scheme.times
        return self.timeline.within(times, start, start + self.dt)

    def advance(self, state: State, end: float) -> State:
        """In two halves if Newton's method fails, as it may in a long step over a boiling curve."""
        try:
            return self._step(state, end)
        except SolverError:
            if self.model.has_fixed_tangent or self.halvings == MOST_HALVINGS:
                raise
        self.newton = Newton(linear=False)
        half = Stepper(self.model, self.scheme, self.dt / 2, self.timeline)
        half.halvings = self.halvings + 1
        return half.advance(half.advance(state, end - self.dt / 2), end)

    def _step(self, state: State, end: float) -> State:
        model, held, free = self.model, self.model.held, self.model.held.free
        times, attempts = self.stage_times(state.time), itertools.count()
        change = np.zeros((len(times), model.space.size))
        if len(held.dofs):
            change[:, held.dofs] = [held.rise(time) - state.rise[held.dofs] for time in times]

        def stages(unknown: Array) -> list[tuple[Array, float]]:
            change[:, free] = unknown
            return list(zip(state.rise + change, times, strict=True))

        def residual(unknown: Array) -> Array:
            states = stages(unknown)
            if model.is_autonomous and not change.any():  # the stages still coincide
                return np.tile(model.loss(*states[0])[free], (len(times), 1))
            storing = (model.capacity @ (self.to_rates @ change).T).T
            return np.asarray(([model.loss(*stage) for stage in states] + storing)[:, free])

        def jacobian(unknown: Array) -> Solve:
            # The middle stage's tangent usually serves all three. If not, Newton asks again.
            states, capacity = stages(unknown), model.capacity[free][:, free]
            if next(attempts) == 0 or len(states) == 1:
                tangent = model.tangent(*states[len(states) // 2])
                return _decoupled(self.to_rates, capacity, tangent[free][:, free])
            return _coupled(
                self.to_rates, capacity, [model.tangent(*s)[free][:, free] for s in states]
            )

        self.scale = max(self.scale, float(np.abs(state.rise + change).max()))
        solved = stages(self.newton(residual, jacobian, change[:, free], self.scale))
        warming, weights, totals = self.to_rates @ change, self.scheme.weights, state.totals
        if model.is_autonomous:  # flows are linear in the state, so the mean stage has their mean
            mean = flows(model, state.rise + weights @ change, end, weights @ warming)
            totals = totals.plus(mean, self.dt)
        else:
            for stage, rate, weight in zip(solved, warming, weights, strict=True):
                totals = totals.plus(flows(model, *stage, rate), weight * self.dt)
        return State(end, solved[-1][0].copy(), warming[-1].copy(), totals)


def _decoupled(to_rates: Array, capacity: Any, tangent: Any) -> Solve:
    """In the table's eigenvectors the stages part, and a conjugate pair needs one solve."""
    values, vectors = np.linalg.eig(to_rates)
    modes = []
    for value, right, left in zip(values, vectors.T, np.linalg.inv(vectors), strict=True):
        if value.imag == 0:
            modes.append((right.real, left.real, factorise(value.real * capacity + tangent)))
        elif value.imag > 0:
            modes.append((2 * right, left, factorise(value * capacity + tangent)))
    return lambda rhs: sum(
        (right[:, None] * solve(left @ rhs)).real for right, left, solve in modes
    )


def _coupled(to_rates: Array, capacity: Any, tangents: list[Any]) -> Solve:
    solve = factorise(
        scipy.sparse.kron(to_rates, capacity, "csr") + scipy.sparse.block_diag(tangents, "csr")
    )
    return lambda rhs: solve(rhs.ravel()).reshape(rhs.shape)
