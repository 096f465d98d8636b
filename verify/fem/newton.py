"""Newton's method. On a linear problem it is iterative refinement, and so polishes the answer."""

from collections.abc import Callable

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.linear import Solve

TOLERANCE = 1e-14  # of the largest rise
NOISE = 1e-10  # below this, a step that no longer shrinks is round-off
MOST_ITERATIONS = 100
SLOW = 0.03  # a worse contraction than this pays for a fresh Jacobian
# A time step starts close to its root, and its Jacobian costs as much as many iterations.
SLOW_IN_A_STEP, USUAL_ITERATIONS, JACOBIAN_COST = 0.3, 3, 12
LENIENCE_IN_A_STEP = 1e3  # times the tolerance, of the step's own change


class Newton:
    """Keeps its Jacobian from one iteration, and one call, to the next while that converges fast."""

    def __init__(self, *, linear: bool, in_steps: bool = False) -> None:
        self.linear = linear
        self.slow = SLOW_IN_A_STEP if in_steps else SLOW
        self.lenience = LENIENCE_IN_A_STEP if in_steps and not linear else 1
        self.wasted = 0  # iterations that a fresh Jacobian might have saved
        self.solve: Solve | None = None
        self.contraction = 1.0

    def __call__(
        self,
        residual: Callable[[Array], Array],
        jacobian: Callable[[Array], Solve],
        x: Array,
        scale: float,
    ) -> Array:
        """The root near `x`. `scale` is the size of the temperature rise, as far as it is known."""

        def correction(x: Array) -> Array:
            assert self.solve is not None
            return -np.asarray(self.solve(residual(x)))

        if self.wasted > JACOBIAN_COST and not self.linear:
            self.solve, self.wasted = None, 0
        fresh = self.linear or self.solve is None
        self.solve = self.solve or jacobian(x)
        if not self.linear:
            self.contraction = 1.0
        step = correction(x)
        for iteration in range(MOST_ITERATIONS):
            size, root = _size(step), _size(x + step)
            whole = max(scale, root)
            if not np.isfinite(size):
                raise SolverError("the problem's data gives NaN or infinite values")
            if size * self.contraction <= TOLERANCE * max(whole, self.lenience * root):
                return x + step
            if iteration >= USUAL_ITERATIONS:
                self.wasted += 1
            following = correction(x + step)
            self.contraction = _size(following) / size
            if self.contraction < 1:
                x, step = x + step, following
            elif size <= NOISE * whole:
                return x
            elif fresh:
                x = x + _damped(correction, x, step)
            fresh = self.linear
            if not self.linear and not self.contraction < self.slow:
                self.solve, self.contraction, self.wasted, fresh = jacobian(x), 1.0, 0, True
                step = correction(x)
        raise SolverError(f"Newton's method did not converge in {MOST_ITERATIONS} iterations")


def picard(
    residual: Callable[[Array], Array], lagged: Callable[[Array], Solve], x: Array, scale: float
) -> Array:
    """Close to the root, where the slopes of a k(T) that rises and falls lead Newton astray."""
    share, before = 1.0, np.zeros_like(x)
    for _ in range(3 * MOST_ITERATIONS):
        step = -np.asarray(lagged(x)(residual(x)))
        if not _size(step) > NOISE * max(scale, _size(x)):
            break
        share = share / 2 if step @ before < 0 else min(1.2 * share, 1)  # shorter if it swings
        x, before = x + share * step, step
    return x


def _damped(correction: Callable[[Array], Array], x: Array, step: Array) -> Array:
    """Halve a step until it leads closer to the root."""
    for share in 0.5 ** np.arange(1, 40):
        if _size(correction(x + share * step)) < (1 - share / 4) * _size(step):
            return np.asarray(share * step)
    raise SolverError(
        "Newton's method did not converge: the problem is singular or has no solution"
    )


def _size(vector: Array) -> float:
    return float(np.abs(vector).max(initial=0))
