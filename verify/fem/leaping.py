"""Many equal steps at once, where the equations part into modes and the data does not change.

Each step multiplies a mode's residual by the same factor, so the states between need not be formed.
"""

import numpy as np

from verify.arrays import Array
from verify.fem.conduction import Conduction
from verify.fem.schemes import Scheme
from verify.fem.separable import Separable
from verify.fem.state import State


class Leap:
    """What `count` steps do to each mode, for a residual of one at their start."""

    def __init__(self, modes: Separable, scheme: Scheme, dt: float, count: int) -> None:
        self.modes, self.count, self.span = modes, count, count * dt
        to_rates = np.linalg.inv(scheme.table) / dt
        stages = _stage_changes(to_rates * modes.capacity, modes.values)
        mean, rate = scheme.weights @ stages, to_rates[-1] @ stages
        self.change, self.history = np.zeros((2, len(mean)))
        for _ in range(count):
            residual = 1 + modes.values * self.change
            self.history += dt * (self.change + residual * mean)
            self.change += residual * stages[-1]
        self.warming = residual * rate

    def __call__(self, model: Conduction, state: State, end: float) -> State:
        residual = self.modes.into_modes(model.held.on_free(model.loss(state.rise, state.time)))
        change, history, warming = (
            model.held.fill(np.zeros(model.space.size), self.modes.from_modes(each * residual))
            for each in (self.change, self.history, self.warming)
        )
        return State(
            end,
            state.rise + change,
            warming,
            totals=state.totals,
            history=state.history + self.span * state.rise + history,
            step=state.step + self.count,
        )


def _stage_changes(storing: Array, losses: Array) -> Array:
    """Solves (storing + loss) changes = −1 for each mode's loss, in the eigenvectors of the table."""
    values, vectors = np.linalg.eig(storing)
    shares = vectors * np.linalg.solve(vectors, np.ones(len(values)))
    return -np.asarray(shares @ (1 / (values[:, None] + losses))).real
