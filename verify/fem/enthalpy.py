"""The heat that a material takes up as it warms and melts. Temperatures are rises, as in the model."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from verify.arrays import Array
from verify.problem.data import Place, evaluate
from verify.problem.features import features
from verify.problem.fronts import is_sharp, span_round
from verify.problem.material import CAPACITY, Melting
from verify.problem.problem import Problem

PANELS = 16  # between two breaks of ρc, which leaves Gauss's rule good to 1e-10 or better
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
FARTHEST = 8  # doublings of the stated range of temperatures. Only a wild trial goes beyond
SMEAR = 2  # a front is spread over so many times the mean change of temperature across a cell


class Enthalpy:
    """Of one region, which has about so many `cells` along each side."""

    def __init__(self, problem: Problem, region: str, reference: float, cells: float) -> None:
        self.problem, self.region, self.reference = problem, region, reference
        self.material = problem.material(region)
        self.melting = self.material.melting and _smeared(problem, region, cells)
        self.is_linear = not self.melting and "T" not in self.material.capacity_arguments

    def capacity(self, place: Place) -> Any:
        """ρc"""
        return self.material.capacity_at(place)

    def latent_heat(self, place: Place) -> Any:
        """For each unit of the solid's volume."""
        melting = self.material.melting
        assert melting
        solid = {**place, "T": np.full_like(place["T"], _just_below(melting.T))}
        return evaluate(self.material.density, solid) * melting.latent_heat

    def change(self, place: Place, start: Any, end: Any) -> Any:
        """Between two rises, in J/m³."""
        gained = self.sensible(place, start, end)
        if self.melting:
            before, after = (self.melting.liquid_fraction(self.reference + u) for u in (start, end))
            latent = self.latent_heat({**place, "T": self.reference + end})
            gained = gained + latent * (after - before)
        return gained

    def slope(self, place: Place, rise: Array) -> Array:
        """The derivative of `change`."""
        place = {**place, "T": self.reference + rise}
        slope = np.zeros_like(rise) + self.capacity(place)
        if melting := self.melting:
            is_melting = (place["T"] >= melting.T) & (place["T"] <= melting.T_end)
            slope += is_melting * self.latent_heat(place) / (melting.T_end - melting.T)
        return slope

    def sensible(self, place: Place, start: Any, end: Any) -> Any:
        """∫ρc dT, cut at each break of ρc, so that no step can leap over a peak."""
        if "T" not in self.material.capacity_arguments:
            return self.capacity(place) * (end - start)
        reached = np.array([np.min(start), np.max(start), np.min(end), np.max(end)])
        if not np.isfinite(reached).all():
            return np.nan * (end - start)
        covered = self._range_round(reached.min(), reached.max())
        if self.material.capacity_arguments == {"T"}:
            heat = _tabulated(self.problem, self.region, self.reference, *covered)
            return heat(end) - heat(start)
        edges = np.r_[
            -np.inf, _panels(self.problem, self.region, *covered) - self.reference, np.inf
        ]
        start, end = np.broadcast_arrays(start, end)
        low, high = np.minimum(start, end).ravel(), np.maximum(start, end).ravel()
        first = np.searchsorted(edges, low, "right")
        counts = np.searchsorted(edges, high, "right") - first + 1
        point = np.repeat(np.arange(len(low)), counts)
        panel = np.arange(len(point)) - (np.cumsum(counts) - counts - first)[point]
        left = np.maximum(edges[panel - 1], low[point])
        half = (np.minimum(edges[panel], high[point]) - left) / 2
        T = self.reference + left + half * (1 + _NODES[:, None])
        at = {"T": T}
        for name in self.material.capacity_arguments - {"T"}:
            at[name] = np.broadcast_to(
                np.broadcast_to(place[name], start.shape).flat[point], T.shape
            )
        parts = half * (_WEIGHTS @ np.broadcast_to(self.capacity(at), T.shape))
        return np.sign(end - start) * np.bincount(point, parts).reshape(start.shape)

    def blended(self, k_at: Callable[[Array], Array], T: Array) -> Array:
        """A conductivity that jumps at a front changes evenly where the front is spread out."""
        melting = self.melting
        if melting is None or melting is self.material.melting:
            return k_at(T)
        liquid = melting.liquid_fraction(T)
        below = np.minimum(T, _just_below(melting.T))
        above = np.maximum(T, -_just_below(-melting.T_end))
        return np.asarray((1 - liquid) * k_at(below) + liquid * k_at(above))

    def _range_round(self, low: float, high: float) -> tuple[float, float]:
        """One of a few ranges of temperature, so that each is surveyed only once."""
        least, most = self._stated
        span = most - least or 100.0
        beyond = max(least - self.reference - low, self.reference + high - most)
        reach = span * 2.0 ** min(math.ceil(math.log2(max(beyond / span, 1 / 16))), FARTHEST)
        return max(least - reach, self.problem.absolute_zero), most + reach

    @cached_property
    def _stated(self) -> tuple[float, float]:
        stated = [*self.problem.stated_temperatures, self.reference]
        return min(stated), max(stated)


@lru_cache(maxsize=64)
def _panels(problem: Problem, region: str, low: float, high: float) -> Array:
    found = features(problem).along_temperature(low, high, CAPACITY)
    breaks = {feature.at for feature in found if feature.domain.datum.regions == (region,)}
    pieces = pairwise([low, *sorted(breaks), high])
    edges = [np.linspace(*piece, PANELS, endpoint=False) for piece in pieces]
    return np.concatenate([*edges, [high]])


@lru_cache(maxsize=64)
def _tabulated(problem: Problem, region: str, reference: float, low: float, high: float) -> Any:
    """∫ρc dT against the rise, as a polynomial on each panel. Beyond them ρc stays as it is."""
    edges = _panels(problem, region, low, high)
    widths, shares = np.diff(edges), (1 + np.polynomial.chebyshev.chebpts1(12)) / 2
    T = edges[:-1] + widths * shares[:, None]
    capacity = np.broadcast_to(problem.material(region).capacity_at({"T": T}), T.shape)
    terms = np.linalg.solve(np.vander(shares), capacity) / np.vander(widths, len(shares)).T
    terms = np.pad(terms, [(0, 0), (1, 1)])
    terms[-1, [0, -1]] = capacity[0, 0], capacity[-1, -1]
    rises = np.r_[low - 1, edges, high + 1] - reference
    return scipy.interpolate.PPoly(terms, rises).antiderivative()


def _smeared(problem: Problem, region: str, cells: float) -> Melting:
    """A front is spread over a range that shrinks with the cells, and that leaves the start out."""
    melting = problem.material(region).melting
    assert melting
    width = SMEAR * span_round(problem, melting) / max(cells, 4)
    if not is_sharp(problem, melting) or width <= melting.T_end - melting.T:
        return melting
    low = (melting.T + melting.T_end - width) / 2
    if problem.is_transient and not callable(start := problem.initial(region)):
        liquid = float(melting.liquid_fraction(start))
        low = np.clip(
            low, start if liquid == 0 else -np.inf, start - width if liquid == 1 else np.inf
        )
        if 0 < liquid < 1:
            low = start - liquid * width
    return replace(melting, T=low, T_liquid=low + width)


def _just_below(T: float) -> float:
    return T - 1e-12 * (1 + abs(T))
