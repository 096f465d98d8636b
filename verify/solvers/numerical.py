"""The numerical side of one model: its meshes, its solves and their energy balances."""

import copy
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from verify.arrays import Array
from verify.errors import NeverReached, SolverError
from verify.fem.conduction import Conduction
from verify.fem.linear import Solve, factorise
from verify.fem.newton import Newton
from verify.fem.schemes import DEFAULT_SCHEME
from verify.fem.solution import Numerical, solve_on
from verify.fem.space import Space
from verify.fem.state import State
from verify.meshing.family import MeshFamily, degree
from verify.plugin.model import Inverse, Model
from verify.problem.problem import Problem
from verify.problem.timeline import timeline
from verify.solution import Solution
from verify.study.reference import values_of

MOST_STOPS = 16
CROWDED = 1e-3  # of the duration


@dataclass(frozen=True)
class Solved:
    """The stated problem's solution, and each quantity's value."""

    solution: Numerical
    values: dict[str, float]


class NumericalSide:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.imbalances: list[float] = []
        self._search, self._logs = Newton(linear=False), np.zeros(0)
        self.family = MeshFamily(model.problem)
        self._tried: dict[tuple[object, ...], Numerical] = {}  # which is asked for next
        self.stops: tuple[float, ...] = ()
        self.scout, self.scouted = self._scouted()
        self.stops = _stops(self.scout)
        self.family = MeshFamily(model.problem, list(self.scout._probes))

    def again(self) -> "NumericalSide":
        """The same meshes, with no solve behind it."""
        twin = copy.copy(self)
        twin.imbalances, twin._search, twin._logs = [], Newton(linear=False), np.zeros(0)
        return twin

    def space(self, element: str, cells: int) -> Space:
        return Space(self.model.problem, self.family.grid(cells, element), degree(element))

    def answer(
        self,
        space: Space,
        steps: int,
        scheme: str = DEFAULT_SCHEME,
        close: Array | None = None,
    ) -> Solved:
        solution = asked = self.solve(space, self.model.problem, steps, scheme, close)
        if inverse := self.model.inverse:
            asked = self._identified(inverse, space, steps, scheme)
        return Solved(solution, values_of(self.model, asked))

    def solve(
        self,
        space: Space,
        problem: Problem,
        steps: int,
        scheme: str = DEFAULT_SCHEME,
        close: Array | None = None,
    ) -> Numerical:
        if self.model.solver:
            return self._by_own_model(space, problem)
        solution = self._tried.pop((space, problem, scheme, steps), None)
        solution = solution or solve_on(space, problem, scheme, steps, self.stops, close)
        self.imbalances.append(solution.accounts().imbalance)
        return solution

    def workable_steps(self, space: Space, steps: int) -> int:
        """Over too long a step, Newton's method may fail on a problem that has a solution."""
        problem = self.model.problem
        steps, most = map(timeline(problem, stops=self.stops).steps_like, (steps, 128))
        while problem.is_transient and not problem.is_linear and steps < most:
            with suppress(SolverError):
                self._tried = {
                    (space, problem, DEFAULT_SCHEME, steps): self.solve(space, problem, steps)
                }
                break
            steps *= 2
        return steps

    def reached(self) -> tuple[float, float]:
        """The lowest and highest temperature in the body, roughly."""
        rough = self.scout if isinstance(self.scout, Numerical) else self._rough_solution()
        T = rough.model.reference + np.array([state.rise for state in rough.states])
        return float(T.min()), float(T.max())

    def _scouted(self) -> tuple[Solution, dict[str, float]]:
        """Exact or rough, it shows the scales and where the quantities probe; it gives no value."""
        if self.model.exact:
            self.model.exact._times.clear()
            return self.model.exact, values_of(self.model, self.model.exact)
        with suppress(NeverReached):
            rough = self._rough_solution()
            return rough, values_of(self.model, rough)
        rough = self._rough_solution(self.family.ample, 64)
        return rough, values_of(self.model, rough)

    def _rough_solution(self, cells: int = 0, steps: int = 16) -> Numerical:
        space = self.space(self.family.elements[-1], cells or self.family.ladder[:2][-1])
        return self.solve(space, self.model.problem, self.workable_steps(space, steps))

    def _by_own_model(self, space: Space, problem: Problem) -> Numerical:
        assert self.model.solver is not None
        T = np.asarray(self.model.solver(problem, space.named_basis()))
        if T.dtype.kind not in "iuf":
            raise SolverError(
                "the case's solver must return an array, with a temperature for each dof"
            )
        if T.shape != (space.size,):
            raise SolverError(f"the case's solver returned {T.size} values for {space.size} dofs")
        if not np.isfinite(T).all():
            raise SolverError("the case's solver returned NaN or infinite temperatures")
        model, end = Conduction(problem, space), problem.duration or 0.0
        rise = T.astype(float) - model.reference
        return Numerical(model, [State(end, rise)], None)

    def _identified(self, inverse: Inverse, space: Space, steps: int, scheme: str) -> Numerical:
        """Newton's method on the logarithms, which keeps the unknowns positive."""

        def unknowns(logs: Array) -> Array:
            return np.asarray(inverse.guess) * np.exp(np.clip(logs, -30, 30))

        def misfit(logs: Array) -> Array:
            solution = self.solve(space, inverse.pose(*unknowns(logs)), steps, scheme)
            return np.array(inverse.misfit(solution), dtype=float)

        def jacobian(logs: Array) -> Solve:
            slopes = scipy.optimize.approx_fprime(logs, misfit, 1e-6).reshape(len(logs), -1)
            return factorise(scipy.sparse.csc_array(slopes))

        # Each level starts from the last one's answer and Jacobian, and so needs few solves.
        start = self._logs if len(self._logs) else np.zeros(len(inverse.guess))
        self._logs = self._search(misfit, jacobian, start, scale=100)
        return self.solve(
            space, (inverse.then or inverse.pose)(*unknowns(self._logs)), steps, scheme
        )


def _stops(scout: Solution) -> tuple[float, ...]:
    """The times that the quantities ask for. Inside a step, they would not be refined with it.

    Many or crowded ones are those of a search or an integral, and differ from level to level.
    """
    times = np.unique([time for time in scout._times if 0 < time < scout.time])
    if len(times) > MOST_STOPS or (np.diff(times) < CROWDED * scout.time).any():
        return ()
    return tuple(times.tolist())
