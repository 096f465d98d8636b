"""Where a function of one variable jumps, has a kink, or changes too fast for even samples.

Positions are shares of the interval, from 0 to 1.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import Chebyshev

from verify.arrays import Array, Indices

SAMPLES = 2**17  # so that one falls in anything wider than 1e-5
EPSILON = float(np.finfo(float).eps)
JUMP, KINK, SMOOTH = 0, 1, 3  # how many derivatives are bounded

# Four times closer samples have fourth differences that are 256 times smaller where a function is
# smooth, 16 times at a jump in its curvature, 4 times at a kink, and no smaller at a jump.
ZOOM, FADING = 4, 40
WINDOW = np.arange(-26, 27)
STANDS_OUT = 10  # times the differences round it, which may be noise

DEGREE = 24  # of the polynomial that must fit a piece without any narrow feature
MISFIT = 1e-6  # times the piece's width, as a share of the function's mean variation
NARROWEST, MOST_CUTS = 1e-9, 10_000


@dataclass(frozen=True)
class Break:
    at: float
    smoothness: int
    doubt: float = 0.0  # in its position


@dataclass(frozen=True, eq=False)
class Line:
    """`resolution` is the least share that rounding lets the function tell apart."""

    function: Callable[[Array], Array]
    resolution: float = 8 * EPSILON

    def at(self, shares: Array) -> Array:
        """NaN beyond the ends, and wherever the function is not finite."""
        values = self.function(np.clip(shares, 0, 1).ravel()).reshape(shares.shape)
        return np.where((shares >= 0) & (shares <= 1) & np.isfinite(values), values, np.nan)

    @cached_property
    def values(self) -> Array:
        return self.at(np.linspace(0, 1, SAMPLES + 1))

    @cached_property
    def breaks(self) -> list[Break]:
        """Each peak of roughness is followed to ever closer samples, for as long as it lasts."""
        _, columns = _peaks(self._roughness[None], FADING * self._round_off + self._noise)
        at, size, step = (columns + 2) / SAMPLES, self._roughness[columns], 1 / SAMPLES
        first_size, zooms, found = size, 0, []
        while at.size:
            window = at[:, None] + step / ZOOM * WINDOW
            rough = roughness(self.at(window))
            lasts = rough.max(axis=1) > size / FADING
            noise = STANDS_OUT * np.quantile(rough, 0.75, axis=1) + self._round_off
            if step / ZOOM < self.resolution:
                noise[:] = np.inf
            rows, columns = _peaks(rough, np.maximum(noise, size / FADING)[:, None])
            if zooms:
                ended = np.setdiff1d(np.flatnonzero(lasts), rows)
                orders = np.log(first_size[ended] / size[ended]) / np.log(ZOOM**zooms)
                for share, order in zip(at[ended], orders, strict=True):
                    found.append(Break(float(share), max(round(order), JUMP), 4 * step))
            at, kept = np.unique(window[rows, columns + 2], return_index=True)
            size, first_size = rough[rows, columns][kept], first_size[rows][kept]
            step, zooms = step / ZOOM, zooms + 1
        return [self._polished(each) for each in merged(found)]

    def cuts(self, breaks: Iterable[float]) -> Iterator[float]:
        """Halves the pieces between the breaks until none of them hides a narrow feature."""
        pieces = list(pairwise(sorted({0.0, *breaks, 1.0})))
        for count, (low, high) in enumerate(pieces):  # which grows on the way
            if count < 2 * MOST_CUTS and high - low > NARROWEST and not self._is_plain(low, high):
                middle = (low + high) / 2
                pieces += [(low, middle), (middle, high)]
                yield middle

    def _polished(self, found: Break) -> Break:
        """Placed to the last digit: for a pulse 1e-5 long, that digit is 1e-11 of its heat."""
        offsets = found.doubt * np.linspace(-4, 4, 1025 if found.smoothness == JUMP else 5)
        values = self.at(found.at + offsets)
        changes, shift = np.diff(values), np.nan
        if found.smoothness == JUMP and np.isfinite(changes).any():
            shift = offsets[np.nanargmax(np.abs(changes)) + 1]
        if found.smoothness == KINK and changes[0] != changes[3]:  # where the two sides' lines meet
            shift = offsets[3] * (values[3] - values[1] - changes[0] - changes[3])
            shift /= changes[0] - changes[3]
        return replace(found, at=float(found.at + shift)) if abs(shift) <= found.doubt else found

    def _is_plain(self, low: float, high: float) -> bool:
        fit = Chebyshev.interpolate(self.at, DEGREE, domain=[low, high])
        margin = 1e-3 * min(high - low, 1 / SAMPLES)  # the ends may belong to the next pieces
        inside = np.arange(int((low + margin) * SAMPLES) + 1, int((high - margin) * SAMPLES) + 1)
        fresh = np.linspace(low + margin, high - margin, DEGREE)
        shares = np.append(inside / SAMPLES, fresh)
        misfit = np.abs(fit(shares) - np.append(self.values[inside], self.at(fresh)))
        allowed = MISFIT * self._variation / (high - low) + self._round_off + self._noise
        return not (misfit > allowed).any()

    @cached_property
    def _roughness(self) -> Array:
        return roughness(self.values)

    @cached_property
    def _noise(self) -> float:
        return STANDS_OUT * float(np.median(self._roughness[::7]))

    @cached_property
    def _round_off(self) -> float:
        return 64 * EPSILON * float(np.nanmax(np.abs(self.values), initial=0))

    @cached_property
    def _variation(self) -> float:
        finite = self.values[np.isfinite(self.values)]
        return float(np.abs(finite - finite.mean()).mean()) if finite.size else 0.0


def roughness(values: Array) -> Array:
    """The size of the fourth differences along the last axis."""
    rough = np.abs(np.diff(values, 4))
    rough[~np.isfinite(rough)] = 0
    return rough


def merged(breaks: Iterable[Break]) -> list[Break]:
    """Of breaks that cannot be told apart, the sharpest and best known."""
    kept: list[Break] = []
    for found in sorted(breaks, key=lambda b: b.at):
        if kept and found.at - kept[-1].at <= found.doubt + kept[-1].doubt:
            kept[-1] = min(kept[-1], found, key=lambda b: (b.smoothness, b.doubt))
        else:
            kept.append(found)
    return kept


def _peaks(rough: Array, least: Array | float) -> tuple[Indices, Indices]:
    """The rows and columns that are above `least`, and above three neighbours on either side."""
    rows, columns = np.nonzero(rough > least)
    around = np.clip(columns[:, None] + np.arange(-3, 4), 0, rough.shape[1] - 1)
    is_peak = rough[rows, columns] >= rough[rows[:, None], around].max(axis=1, initial=0)
    return rows[is_peak], columns[is_peak]
