"""Whether what a cause leaves of an error is the mesh's own, which refinement would remove.

Levels share no points, so each is reduced to a few smooth moments. Richardson's extrapolation takes
those to a mesh size of zero, and the gap between two such limits shows how well the limit is known.
"""

import copy
from functools import cached_property
from itertools import product

import numpy as np

from verify.arrays import Array
from verify.diagnosis.bench import Bench
from verify.study.points import Sampled, errors_of
from verify.study.richardson import remaining
from verify.study.scales import Scales

WAVES = {1: 6, 2: 4, 3: 2, 4: 2}  # the most half-waves in a moment, by the number of coordinates
ROUGHEST = 0.02  # of the range: levels that are further out than this are not yet converging
UNRESOLVED = 0.02  # the share of an error that may be left where no finer mesh tells the mesh's own


class Gauge:
    """Measures misfits. Everything is in the case's temperature unit."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.levels, self.order = bench, bench.record.levels, bench.record.order or 2
        self.sees_the_mesh = len(self.levels) > 1 and bench.record.refines == "space"

    def limit(self, misfit: Array, level: int = -1) -> Array:
        """The moments and readings that refinement would leave, going by a level and the one before."""
        fields, readings = self.bench.split(misfit)
        readings = readings * self._reading_weights[:, None]
        fine = np.append(self._moments[level] @ fields[level], readings[:, level])
        if len(self.levels) == 1:
            return fine
        coarse = np.append(self._moments[level - 1] @ fields[level - 1], readings[:, level - 1])
        ratio = self.levels[level - 1].size / self.levels[level].size
        orders = [self.order] * len(self._moments[level]) + self._reading_orders
        return fine + (fine - coarse) * [remaining(1, ratio, order) for order in orders]

    def size(self, misfit: Array, level: int = -1) -> float:
        fields, readings = self.bench.split(misfit)
        in_readings = np.linalg.norm(readings[:, level] * self._reading_weights)
        return float(np.hypot(self.levels[level].norm(fields[level]), in_readings))

    def gap(self, misfit: Array) -> float:
        """Between the limit of the last two levels and that of the two before."""
        if len(self.levels) < 3 or not self.sees_the_mesh:
            return 0.0
        return float(np.linalg.norm(self.limit(misfit) - self.limit(misfit, -2)))

    def doubt(self, misfit: Array) -> float:
        """How large a limit could come out, if the misfit were all the mesh's own."""
        if not self.sees_the_mesh:
            return UNRESOLVED * self.size(self.bench.errors)
        own = self.size(misfit)
        if len(self.levels) == 2:
            return 0.4 * own
        spread = self.levels[0].size / self.levels[-1].size  # close levels have close limits
        return min(0.75 * self.gap(misfit) / (spread - 1) + 0.05 * own, 0.6 * own)

    def suited_to(self, misfit: Array) -> "Gauge":
        """Nodal values may converge a whole order faster than was claimed."""
        if len(self.levels) < 3 or not self.sees_the_mesh:
            return self
        fields = self.bench.split(misfit)[0]
        moments = [matrix @ field for matrix, field in zip(self._moments, fields, strict=True)]
        before, last = np.linalg.norm(np.diff(moments, axis=0), axis=1)
        seen = 2 * np.log(before / last) / np.log(self.levels[0].size / self.levels[-1].size)
        if not self.order + 0.8 < seen < 2 * self.order + 0.5:
            return self
        faster = copy.copy(self)
        faster.order = round(seen)
        return faster

    def vanishes(self, misfit: Array, noise: float) -> bool:
        """The moments miss fine detail, so the misfit's own size has to fall too."""
        noise += self.round_off
        finest = self.levels[-1]
        span = max(self.scales.temperature_range, np.ptp(finest.temperature))
        if finest.norm(self.bench.split(misfit)[0][-1]) > ROUGHEST * span + noise:
            return False
        if np.linalg.norm(self.limit(misfit)) > self.doubt(misfit) + noise:
            return False
        if len(self.levels) == 1:
            return self.size(misfit) <= self.doubt(misfit) + noise
        if not self.sees_the_mesh:
            noise += self.doubt(misfit)
        fall = (self.levels[-2].size / self.levels[-1].size) ** min(self.order / 2, 1)
        return self.size(misfit) <= self.size(misfit, -2) / fall + noise

    @cached_property
    def round_off(self) -> float:
        record, stored = self.bench.record, errors_of(self.levels[-1], self.bench.right).round_off
        shares = [self.scales.round_off, *(reading.round_off for reading in record.readings)]
        return stored + (max(shares) + record.accuracy) * self.scales.temperature_range

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.bench.right)

    @cached_property
    def _moments(self) -> list[Array]:
        """For each level, the matrix from values to moments. They are orthonormal on the finest."""
        waves = [self._waves(level) for level in self.levels]
        shares = [level.weights / level.weights.sum() for level in self.levels]
        squares, vectors = np.linalg.eigh(waves[-1] * shares[-1] @ waves[-1].T)
        kept = squares > 1e-3 * squares.max()
        basis = (vectors[:, kept] / np.sqrt(squares[kept])).T
        return [basis @ wave * share for wave, share in zip(waves, shares, strict=True)]

    def _waves(self, level: Sampled) -> Array:
        """Cosines in the ranks of the finest level's coordinates, so they crowd where it does."""
        phases = []
        for x, finest in zip(_coordinates(level), _coordinates(self.levels[-1]), strict=True):
            marks = np.quantile(finest, np.linspace(0, 1, 5))
            phases.append(np.pi * np.interp(x, marks, np.linspace(0, 1, 5)))
        most = WAVES[len(phases)]
        counts = [n for n in product(range(most + 1), repeat=len(phases)) if sum(n) <= most]
        return np.asarray(np.cos(np.array(counts)[:, :, None] * np.array(phases)).prod(axis=1))

    @cached_property
    def _reading_weights(self) -> Array:
        """A reading that is out by all of its size counts like a field that is out by its range."""
        sizes = np.array([reading.scale for reading in self.bench.record.readings])
        return self.scales.temperature_range / sizes

    @cached_property
    def _reading_orders(self) -> list[float]:
        """A heat rate may converge more slowly than the field, or twice as fast."""
        if len(self.levels) < 3:
            return [self.order] * len(self.bench.record.readings)
        changes = np.abs(np.diff(self.bench.split(self.bench.errors)[1])) + np.finfo(float).tiny
        ratio = np.sqrt(self.levels[-3].size / self.levels[-1].size)
        seen = -np.diff(np.log(changes))[:, -1] / np.log(ratio)
        return list(np.clip(seen, 1, 2 * self.order))


def _coordinates(level: Sampled) -> list[Array]:
    """Time is one more, in a history."""
    return [*level.points] if level.times is None else [*level.points, level.times]
