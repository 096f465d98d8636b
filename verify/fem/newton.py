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


class Newton:
    """Keeps its Jacobian from one iteration, and one call, to the next while that converges fast."""

    def __init__(self, *, linear: bool) -> None:
        self.linear = linear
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

        fresh = self.linear or self.solve is None
        self.solve = self.solve or jacobian(x)
        if not self.linear:
            self.contraction = 1.0
        step = correction(x)
        for _ in range(MOST_ITERATIONS):
            size, whole = _size(step), max(scale, _size(x + step))
            if not np.isfinite(size):
                raise SolverError("the problem's data gives NaN or infinite values")
            if size * self.contraction <= TOLERANCE * whole:
                return x + step
            following = correction(x + step)
            self.contraction = _size(following) / size
            if self.contraction < 1:
                x, step = x + step, following
            elif size <= NOISE * whole:
                return x
            elif fresh:
                x = x + _damped(correction, x, step)
            fresh = self.linear
            if not self.linear and not self.contraction < SLOW:
                self.solve, self.contraction, fresh = jacobian(x), 1.0, True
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
