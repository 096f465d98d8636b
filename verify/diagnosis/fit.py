"""Whether changing one number of the problem would explain a solver's error."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from verify.arrays import Array
from verify.solution import Solution
from verify.study.points import Errors, errors_of
from verify.study.richardson import extrapolated, lasting

NUDGE = 1e-3
MOST_TRIALS = 12


@dataclass(frozen=True, eq=False)
class Dial:
    """One number of a problem. `pose` gives the solution at another value of it."""

    name: str
    value: float
    unit: str
    pose: Callable[[float], Solution]


@dataclass(frozen=True, eq=False)
class Fit:
    """`shifts` best explain each level's error. `slopes` are the changes for a unit shift."""

    dial: Dial
    levels: Sequence[Errors]
    shifts: Sequence[float]
    slopes: Sequence[Array]

    def left(self, shift: float, index: int = -1) -> float:
        """The norm of a level's error, once the shift is allowed for."""
        errors = self.levels[index]
        return errors.level.norm(errors.values - shift * self.slopes[index])

    def lasting_shift(self, order: float) -> float | None:
        """The shift that refinement would leave. One that fades only mimics the mesh's error."""
        return lasting([errors.level.size for errors in self.levels], self.shifts, order)

    def unexplained(self, shift: float, order: float) -> float:
        """What neither the shift nor refinement would remove, as a share of the shift's effect."""
        finest, left = self.levels[-1], self.left(shift)
        if len(self.levels) > 1:
            coarse = self.levels[-2].level.size, self.left(shift, -2)
            left = min(left, abs(extrapolated(coarse, (finest.level.size, left), order)))
        return max(left - finest.round_off, 0) / finest.level.norm(shift * self.slopes[-1])


def fit(dial: Dial, levels: Sequence[Errors]) -> Fit | None:
    """Least squares at the finest level, by secants. The others use the same chord."""
    finest = levels[-1]
    try:
        start = dial.pose(dial.value)
        bases = [errors_of(errors.level, start).values for errors in levels]
    except Exception:  # a case's own code may refuse anything, and a diagnosis is only a hint
        return None

    def effect(solution: Solution, index: int) -> Array:
        return np.asarray(bases[index] - errors_of(levels[index].level, solution).values)

    shift, last_shift, last_effect = NUDGE * (abs(dial.value) or 1), 0.0, 0 * finest.values
    best = None
    for trial in range(MOST_TRIALS):
        try:
            solution = dial.pose(dial.value + shift)
            now = effect(solution, -1)
        except Exception:  # likewise: step back from an unphysical value
            shift = (shift + last_shift) / 2 if trial else -shift
            continue
        slope = (now - last_effect) / (shift - last_shift)
        if not finest.level.norm(now) > 1e-9 * finest.L2 or not finest.level.norm(slope) > 0:
            break
        best = shift, solution
        step = _projection(finest, finest.values - now, slope)
        is_hopeless = finest.level.norm(finest.values - now - step * slope) > 0.97 * finest.L2
        if abs(step) < 1e-4 * abs(shift) or (trial and is_hopeless):
            break
        last_shift, last_effect, shift = shift, now, shift + step
    if best is None:
        return None
    slopes = [effect(best[1], index) / best[0] for index in range(len(levels))]
    if not all(e.level.norm(slope) > 0 for e, slope in zip(levels, slopes, strict=True)):
        return None
    shifts = [_projection(e, e.values, slope) for e, slope in zip(levels, slopes, strict=True)]
    return Fit(dial, levels, shifts, slopes)


def restated(dial: Dial, shift: float) -> str:
    """'k = 50.5, not 50', with no more digits than the fit can bear."""
    one_digit = float(f"{shift:.0e}")
    shift = one_digit if math.isclose(shift, one_digit, rel_tol=0.02) else float(f"{shift:.2e}")
    return f"{dial.name} = {dial.value + shift:.8g}, not {dial.value:.8g} {dial.unit}".strip()


def _projection(errors: Errors, values: Array, slope: Array) -> float:
    return errors.level.mean(values * slope) / errors.level.mean(slope**2)
