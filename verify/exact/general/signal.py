"""Data in time, in the forms whose Laplace transforms are known."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from verify.arrays import Array


@dataclass(frozen=True, eq=False)
class Signal:
    """A broken line, as in a Table, plus the real part of Σ a tⁿ exp(pt).

    `terms` holds a for each (n, p). Either n or p is zero, and never both.
    """

    points: Array
    values: Array
    terms: Mapping[tuple[int, complex], complex] = field(default_factory=dict)

    @classmethod
    def constant(cls, value: float) -> "Signal":
        return cls(np.zeros(1), np.array([float(value)]))

    def line_after(self, t: Any) -> Any:
        return np.interp(t, self.points, self.values)

    def line_before(self, t: Any) -> Any:
        return np.interp(-t, -self.points[::-1], self.values[::-1])

    def before(self, t: Any) -> Any:
        """The value just before t: a jump at t has not yet had an effect."""
        smooth = sum(a * t**n * np.exp(p * t) for (n, p), a in self.terms.items())
        return self.line_before(t) + np.real(smooth)

    @property
    def breaks(self) -> Array:
        return self.points if np.ptp(self.values) else np.empty(0)

    def __bool__(self) -> bool:
        return bool(self.terms or self.values.any())

    def __add__(self, other: "Signal | float") -> "Signal":
        if not isinstance(other, Signal):
            return Signal(self.points, self.values + other, self.terms)
        times = np.union1d(self.points, other.points)
        before = self.line_before(times) + other.line_before(times)
        after = self.line_after(times) + other.line_after(times)
        kinds = dict.fromkeys([*self.terms, *other.terms])
        terms = {kind: self.terms.get(kind, 0) + other.terms.get(kind, 0) for kind in kinds}
        return Signal(np.repeat(times, 2), np.column_stack([before, after]).ravel(), terms)

    def __mul__(self, factor: float) -> "Signal":
        terms = {kind: factor * a for kind, a in self.terms.items() if factor}
        return Signal(self.points, factor * self.values, terms)

    def pieces(self, start: float, end: float) -> tuple[Array, Array, Array]:
        """The broken line between two times: its corners, and each piece's first and last value."""
        times = np.union1d(np.clip(self.points, start, end), [start, end])
        return times, self.line_after(times[:-1]), self.line_before(times[1:])

    def line_mean(self, period: float) -> float:
        times, first, last = self.pieces(0, period)
        return float(np.diff(times) @ (first + last) / (2 * period))


NOTHING = Signal.constant(0)
