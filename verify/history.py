"""A solution at several times."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.plotting import plot


class History:
    """It answers a solution's questions with an array, whose first axis runs through the times."""

    def __init__(self, moments: Sequence[Any]) -> None:
        self._moments = moments
        self.time = np.array([moment.time for moment in moments])

    def __repr__(self) -> str:
        return f"A solution at {len(self.time)} times, from {self.time.min():g} to {self.time.max():g} s"

    def temperature(self, *point: Any, region: str | None = None) -> Array:
        return np.array([s.temperature(*point, region=region) for s in self._moments])

    def gradient(self, *point: Any, region: str | None = None) -> Array:
        return np.array([s.gradient(*point, region=region) for s in self._moments])

    def heat_flux(self, *point: Any, region: str | None = None) -> Array:
        return np.array([s.heat_flux(*point, region=region) for s in self._moments])

    def heat_rate(self, boundary: str) -> Array:
        return np.array([s.heat_rate(boundary) for s in self._moments])

    def energy_gained(self) -> Array:
        return np.array([s.energy_gained() for s in self._moments])

    def mean_temperature(self, region: str | None = None) -> Array:
        return np.array([s.mean_temperature(region) for s in self._moments])

    def front(self, start: Sequence[float] = (), end: Sequence[float] = ()) -> Array:
        return np.array([s.front(start, end) for s in self._moments])

    def plot(self, axes: Any = None, **style: Any) -> Any:
        """A profile for each time, in a 1-D body."""
        return plot(self._moments, axes, style)
