"""The quadrature of Duhamel's integral, over the age of the heat that a load has put in."""

from itertools import pairwise
from math import ceil, log

import numpy as np
import scipy

from verify.arrays import Array
from verify.exact.general.history import RATIO, contours
from verify.exact.general.signal import Signal

YOUNGEST = 1e-24  # of the shortest time scale: what is left out falls as the root of this
_HALF = log(RATIO) / 2


class Ages:
    """Gauss's nodes in the logarithm of the age, in windows that each have one contour.

    The first window is the oldest. `age` is by window and node, and `s` by window and contour node.
    The nodes serve every time: only their weights depend on it.
    """

    def __init__(self, shortest: float, older_windows: int, *, is_steady: bool) -> None:
        powers = np.arange(older_windows, -ceil(-log(YOUNGEST, RATIO)) - 1, -1)
        self.edges, self.first_young = shortest * float(RATIO) ** powers, older_windows
        # Against a signal that varies or starts, they must interpolate, which takes twice as many.
        self._nodes, self._shares = np.polynomial.legendre.leggauss(10 if is_steady else 20)
        # Given, since SciPy finds them in a random order, which changes the last digit between runs.
        signs = (-1.0) ** np.arange(len(self._nodes))
        barycentric_weights = signs * np.sqrt((1 - self._nodes**2) * self._shares)
        self._basis = scipy.interpolate.BarycentricInterpolator(
            self._nodes, np.eye(len(self._nodes)), wi=barycentric_weights
        )
        self.age = self.edges[1:, None] * np.exp(_HALF * (self._nodes + 1))
        self.s, weights = contours(self.edges[:-1])
        self._growth = weights[:, None] * np.exp(self.s[:, None] * self.age[:, :, None])
        self._at_youngest = weights[-1] * np.exp(self.s[-1] * self.edges[-1])

    def inverted(self, transform: Array) -> Array:
        """From [..., s, x] to [..., age, x]."""
        *leading, _, points = transform.shape
        by_window = transform.reshape(*leading, *self.s.shape, points)
        return np.asarray((self._growth @ by_window).real.reshape(*leading, -1, points))

    def at_youngest(self, transform: Array) -> Array:
        """Likewise, for the one age at which the last window ends."""
        return np.asarray((self._at_youngest[None] @ transform[..., -self.s.shape[1] :, :]).real)

    def weights(self, signal: Signal, time: float) -> Array:
        """For ∫ signal(time − age) f(age) d(age) up to `time`, from f at each age."""
        weights = _HALF * self._shares * self.age * signal.before(np.maximum(time - self.age, 0))
        breaks = np.append(time - signal.breaks, time)
        fastest = max((abs(p) for _, p in signal.terms), default=0)
        for i, (old, young) in enumerate(pairwise(self.edges)):
            inside = breaks[(young < breaks) & (breaks < old) & (breaks <= time)]
            if young >= time:
                weights[i] = 0
            elif inside.size or fastest * old > 1:
                cuts = np.linspace(young, min(old, time), 2 + int(fastest * old / 8))
                weights[i] = self._piece_by_piece(signal, time, i, np.union1d(cuts, inside))
        return weights.ravel()

    def _piece_by_piece(self, signal: Signal, time: float, i: int, cuts: Array) -> Array:
        young = self.edges[i + 1]
        cuts = np.log(cuts / young) / _HALF - 1
        radii = np.diff(cuts)[:, None] / 2
        fine = (cuts[:-1, None] + radii * (self._nodes + 1)).ravel()
        values = signal.before(time - young * np.exp(_HALF * (fine + 1)))
        shares = (radii * self._shares).ravel() * values @ self._basis(fine)
        return np.asarray(_HALF * self.age[i] * shares)
