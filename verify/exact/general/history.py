"""From the Laplace domain back to time.

A body answers a load that varies as exp(st) with H(s) exp(st). A history is a list of nodes s,
and an amplitude of each load at each: the temperature is then the real part of Σ amplitude × H(s).
"""

from collections.abc import Collection
from math import ceil, comb, factorial, log
from typing import Any, Protocol

import numpy as np

from verify.arrays import Array
from verify.exact.general.signal import Signal

# Bromwich's integral by the midpoint rule, on the upper half of s t = μ (1 + sin(iu − α)).
# These μ, α and step hold its error to 1e-14 for all ages from t/RATIO to t.
RATIO, NODES, MU, ALPHA, STEP = 4, 36, 16.44153546, 0.81610565, 0.08985762
_ANGLES = 1j * STEP * (np.arange(NODES) + 0.5) - ALPHA

HAIR = 1e-13  # of the time: a break so recent is round-off, and has not happened yet
CYCLES = 16  # so many periods back, a table's harmonics lie well clear of the contour


def contours(ages: Array) -> tuple[Array, Array]:
    """The nodes and weights that serve each age, in a row for each."""
    scale = MU / ages[:, None]
    return scale * (1 + np.sin(_ANGLES)), scale * STEP / np.pi * np.cos(_ANGLES)


class History(Protocol):
    s: Array

    def of(self, signal: Signal) -> Array: ...


class Steady:
    """The state under constant loads, or under their mean over a period."""

    def __init__(self, period: float = 1.0) -> None:
        self.s, self.period = np.zeros(1, dtype=complex), period

    def of(self, signal: Signal) -> Array:
        return np.array([signal.line_mean(self.period)])


class Transient:
    """What the loads of the last `span` seconds before `time` have done to a body at rest.

    One contour serves a window of ages. Windows shrink until the last holds no break of any table.
    """

    def __init__(self, time: float, span: float, signals: Collection[Signal]) -> None:
        breaks = np.concatenate([[float(time - span)], *(signal.breaks for signal in signals)])
        self.time = breaks[np.abs(breaks - time) <= HAIR * span].min(initial=time)
        latest = self.time - breaks[breaks < self.time].max(initial=-np.inf)
        count = 1 + max(0, ceil(log(span / min(latest, span), RATIO) - HAIR))
        self.ages = span / float(RATIO) ** np.arange(count)
        self.nodes, self.weights = contours(self.ages)
        # A pole off the negative axis may lie outside the contour, so it is a node of its own.
        rates = {p for signal in signals for _, p in signal.terms if abs(p) * span > 0.01}
        self.poles = sorted((p for p in rates if p.imag or p.real > 0), key=abs)
        self.s = np.append(self.nodes, self.poles)

    def of(self, signal: Signal) -> Array:
        starts = self.time - self.ages
        on_contours, at_poles = np.zeros_like(self.nodes), np.zeros(len(self.poles), dtype=complex)
        last = len(starts) - 1 if signal.breaks.size else 0
        for i in range(last):
            on_contours[i] = self.weighed(signal, starts[i], starts[i + 1], self.nodes[i])
        on_contours[last] = self._ramp(signal, last)
        s, growth = self.nodes[0], np.exp(self.nodes[0] * self.ages[0])
        for (n, p), coefficient in signal.terms.items():
            a = coefficient * np.exp(p * starts[0])
            on_contours[0] += growth * _transform(a, n, p, starts[0], s)
            if p in self.poles:
                weights = self.weights[0] * growth / 2
                counted = (weights / (s - p) + weights.conj() / (s.conj() - p)).sum()
                at_poles[self.poles.index(p)] += a * (np.exp(p * self.ages[0]) - counted)
        return np.append(self.weights * on_contours, at_poles)

    def weighed(self, signal: Signal, start: float, end: float, s: Array) -> Array:
        """∫ line(t) exp(s (time − t)) dt between two times."""
        times, first, last = signal.pieces(start, end)
        lengths, ages = np.diff(times), self.time - times[1:]
        level, sloping = _moments(np.outer(s, lengths))
        return (np.exp(np.outer(s, ages)) * (last * level + (first - last) * sloping)) @ lengths

    def _ramp(self, signal: Signal, window: int) -> Array:
        """The line's last straight piece, as a load that was switched on as a window began."""
        s, start = self.nodes[window], self.time - self.ages[window]
        first, last = signal.line_after(start), signal.line_before(self.time)
        age = self.time - start if window else self.ages[0]  # as rounded for the window before
        return np.asarray(np.exp(s * age) * (first / s + (last - first) / (age * s**2)))


class Periodic:
    """The swing about the mean, once the start is forgotten. Tables repeat after `period`."""

    def __init__(self, time: float, period: float, signals: Collection[Signal]) -> None:
        self.time, self.period = time, period
        self.rates = sorted({p for signal in signals for _, p in signal.terms}, key=abs)
        self.repeated = {signal: self._repeated(signal) for signal in signals if signal.breaks.size}
        self.s = np.array(self.rates, dtype=complex)
        if self.repeated:
            late = CYCLES * period + time % period
            self.recent = Transient(late, late, self.repeated.values())
            self.s = np.append(self.s, self.recent.s)

    def of(self, signal: Signal) -> Array:
        amplitudes = np.zeros_like(self.s)
        for (_, p), a in signal.terms.items():
            amplitudes[self.rates.index(p)] = a * np.exp(p * self.time)
        if signal in self.repeated:
            line, s = self.repeated[signal], self.recent.nodes[0]
            recent = self.recent.of(line)
            # The cycles before the first are a geometric series.
            first = self.recent.weighed(line, 0, self.period, s)
            growth, weights = s * self.period, self.recent.weights[0]
            recent[:NODES] -= weights * first * np.exp(growth) / np.expm1(growth)
            amplitudes[len(self.rates) :] = recent
        return amplitudes

    def _repeated(self, signal: Signal) -> Signal:
        times, first, last = signal.pieces(0, self.period)
        points = np.column_stack([times[:-1], times[1:]]).ravel() / self.period
        values = np.column_stack([first, last]).ravel() - signal.line_mean(self.period)
        cycles = np.arange(CYCLES + 1)[:, None]
        return Signal(self.period * (cycles + points).ravel(), np.tile(values, CYCLES + 1))


def _transform(a: complex, n: int, p: complex, start: float, s: Array) -> Any:
    """Of the real part of a (start + t)ⁿ, or of a exp(pt)."""
    if n:
        powers = (comb(n, j) * start ** (n - j) * factorial(j) / s ** (j + 1) for j in range(n + 1))
        return a.real * sum(powers)
    return (a / (s - p) + np.conj(a) / (s - np.conj(p))) / 2


def _moments(z: Array) -> tuple[Array, Array]:
    """∫ exp(zu) du and ∫ u exp(zu) du from 0 to 1."""
    level = np.expm1(z) / z
    series = [1 / (factorial(j) * (j + 2)) for j in reversed(range(14))]
    return level, np.where(np.abs(z) < 0.3, np.polyval(series, z), (np.exp(z) - level) / z)
