"""How many time steps a mesh needs, so that their error does not hide its own."""

import math
from dataclasses import dataclass

import numpy as np

from verify.errors import SolverError
from verify.fem.schemes import DEFAULT_SCHEME, SCHEMES
from verify.fem.space import Space
from verify.plugin.model import Model
from verify.problem.timeline import Timeline
from verify.solvers.numerical import NumericalSide, Solved
from verify.study import theory
from verify.study.norms import error_norms
from verify.study.scales import Scales

MOST_STEPS = 1024  # that a study takes of its own accord
RESOLVED = 1e-5  # a change on halving the steps, from which their order can be trusted


@dataclass
class StepCounts:
    model: Model
    side: NumericalSide
    scales: Scales
    timeline: Timeline
    limit: int
    trial: tuple[int, float] | None = None  # some steps, and what twice as many change

    @property
    def most(self) -> int:
        most = max(self.timeline.steps_like(MOST_STEPS), 64 * self.timeline.fewest)
        return min(most, self.limit)

    @property
    def _order(self) -> float:
        table = SCHEMES[DEFAULT_SCHEME]
        return theory.time_order("point", table.order, table.stage_order, self.model.problem)[0]

    def error_with(self, steps: int) -> float:
        if not self.trial:
            return 0.0
        tried, change = self.trial
        return float(change * (tried / steps) ** min(self._order, 2))

    def with_a_front(self, space: Space) -> int:
        """It allows the first order in space and in time, so the steps shrink with the cells."""
        across = len(space.grid.cells) ** (1 / space.grid.dimension)
        return min(self.timeline.steps_like(math.ceil(across / 4)), self.most)

    def for_all_meshes(self, space: Space) -> int:
        """The same for each, so that the error in time drops out of their differences."""
        steps = self.for_error(space, 1e-2 * self.model.tolerance)
        # With no exact solution, nothing else would show an error in time.
        if self.trial and self.trial[1] > max(RESOLVED, self.model.tolerance):
            raise SolverError(f"{steps} steps do not resolve the transient")
        return steps

    def error_of_mesh(self, space: Space) -> float:
        """Roughly, as a share of the temperature range."""
        exact, times = self.model.exact, (*self.side.stops, self.side.scout.time)
        assert exact
        rough = self.side.solve(space, self.model.problem, self.timeline.steps_like(16))
        errors = [error_norms(rough.at(time).samples(), exact.at(time)).L2 for time in times]
        return max(errors) / self.scales.temperature_range

    def for_error(self, space: Space, error: float) -> int:
        """Predicted from how much the answers change when the steps are halved."""
        most, order = self.most, self._order
        # The error in time hardly depends on the mesh, so one trial serves every ladder.
        self.trial = steps, change = self.trial or self._halving_trial(space, most)
        needed = steps * (change / error) ** (1 / order)
        if self.timeline.cuts:  # steps that have only just resolved a pulse say nothing of fewer
            needed = max(needed, steps)
        least = self.timeline.steps_like(16)
        return least * math.ceil(min(most, max(1, needed)) / least)

    def _halving_trial(self, space: Space, most: int) -> tuple[int, float]:
        """A number of steps that resolves the transient, and what twice as many would change."""
        steps = self.side.workable_steps(space, 8)
        coarse = self.side.answer(space, steps)
        while True:
            fine = self.side.answer(space, 2 * steps)
            change = self._change(coarse, fine)
            if not change > RESOLVED or 2 * steps >= most:
                return steps, change
            steps, coarse = 2 * steps, fine

    def _change(self, coarse: Solved, fine: Solved) -> float:
        """The largest, in the field or in a quantity. A tenth of a quantity's is enough to heed."""
        gap = np.abs(fine.solution.state.rise - coarse.solution.state.rise).max()
        shifts = [
            abs(fine.values[q.name] - coarse.values[q.name])
            / self.scales.of(q, fine.values[q.name])
            for q in self.model.quantities
        ]
        return float(max([gap / self.scales.temperature_range, *(shift / 10 for shift in shifts)]))
