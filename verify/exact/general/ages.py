"""The quadrature of Duhamel's integral, over the age of the heat that a load has put in."""

from collections.abc import Collection
from math import ceil, log

import numpy as np
import scipy

from verify.arrays import Array
from verify.exact.general.history import RATIO, contours
from verify.exact.general.signal import Signal

YOUNGEST = 1e-24  # of the shortest time scale: what is left out falls as the root of this


class Ages:
    """Gauss's rule in the logarithm of the age, in windows that each have one contour.

    The first window is the oldest. `age` is by window and node, and `s` by window and contour node.
    """

    def __init__(self, time: float, oldest: float, shortest: float, signals: Collection[Signal]) -> None:
        self.time = time
        count = ceil(log(oldest / (YOUNGEST * min(shortest, oldest)), RATIO))
        self.edges = oldest / float(RATIO) ** np.arange(count + 1)
        self.first_young = int(np.argmax(self.edges <= shortest))
        # Against a signal that varies, the nodes must interpolate, which takes twice as many.
        is_plain = all(signal.is_constant for signal in signals)
        self._nodes, self._shares = np.polynomial.legendre.leggauss(10 if is_plain else 20)
        self.age = self.edges[1:, None] * RATIO ** ((self._nodes + 1) / 2)
        self.s, self._weights = contours(self.edges[:-1])
        self._growth = self._weights[:, :, None] * np.exp(self.s[:, :, None] * self.age[:, None])

    def inverted(self, transform: Array) -> Array:
        """From [row, s, x] to [row, age, x]. One more age follows: the youngest edge."""
        rows, _, points = transform.shape
        by_window = transform.reshape(rows, *self.s.shape, points)
        inside = self._growth.transpose(0, 2, 1) @ by_window
        last = self._weights[-1] * np.exp(self.s[-1] * self.edges[-1]) @ by_window[:, -1]
        return np.concatenate([inside.reshape(rows, -1, points), last[:, None]], axis=1).real

    def weights(self, signal: Signal) -> Array:
        """For ∫ signal(time − age) f(age) d(age), from f at each age."""
        return np.concatenate([self._in_window(signal, i) for i in range(len(self.age))])

    def _in_window(self, signal: Signal, i: int) -> Array:
        old, young = self.edges[i : i + 2]
        half = np.log(RATIO) / 2
        fastest = max((abs(p) for _, p in signal.terms), default=0)
        breaks = self.time - signal.breaks
        breaks = breaks[(young < breaks) & (breaks < old)]
        if not breaks.size and fastest * old < 1:
            return half * self._shares * self.age[i] * signal.before(self.time - self.age[i])
        cuts = np.union1d(np.linspace(young, old, 2 + int(fastest * old / 8)), breaks)
        cuts = np.log(cuts / young) / half - 1
        radii = np.diff(cuts)[:, None] / 2
        fine = (cuts[:-1, None] + radii * (self._nodes + 1)).ravel()
        values = signal.before(self.time - young * np.exp(half * (fine + 1)))
        basis = scipy.interpolate.BarycentricInterpolator(self._nodes, np.eye(len(self._nodes)))
        return np.asarray(
            half * self.age[i] * ((radii * self._shares).ravel() * values @ basis(fine))
        )
