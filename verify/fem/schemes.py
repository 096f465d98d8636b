"""Time schemes, as Runge–Kutta tables.

All are L-stable, since a quench starts from a state that breaks its boundary condition, and a
scheme that is not (Crank–Nicolson) loses its order there. All end on their last stage.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from verify.arrays import Array


@dataclass(frozen=True, eq=False)
class Scheme:
    order: int
    stage_order: int
    table: Array
    first_steps: int  # the coarsest level of a study

    @cached_property
    def times(self) -> Array:
        return np.asarray(self.table.sum(axis=1))

    @cached_property
    def extrapolation(self) -> Array:
        """From the stages' changes in one step to a guess at those in the next."""
        powers = np.arange(1, self.stage_order + 1)
        now, following = self.times[:, None] ** powers, (1 + self.times[:, None]) ** powers - 1
        return np.asarray(following @ np.linalg.pinv(now))

    @property
    def weights(self) -> Array:
        return np.asarray(self.table[-1])


_S6 = np.sqrt(6)
_RADAU = [
    [(88 - 7 * _S6) / 360, (296 - 169 * _S6) / 1800, (-2 + 3 * _S6) / 225],
    [(296 + 169 * _S6) / 1800, (88 + 7 * _S6) / 360, (-2 - 3 * _S6) / 225],
    [(16 - _S6) / 36, (16 + _S6) / 36, 1 / 9],
]

SCHEMES = {
    "backward Euler": Scheme(1, 1, np.array([[1.0]]), first_steps=8),
    "Lobatto IIIC": Scheme(2, 1, np.array([[0.5, -0.5], [0.5, 0.5]]), first_steps=4),
    "Radau IIA": Scheme(5, 3, np.array(_RADAU), first_steps=2),
}
DEFAULT_SCHEME = "Radau IIA"
