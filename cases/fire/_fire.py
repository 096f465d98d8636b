"""What the fire benchmarks share."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from verify import Published, Quantity

from .._readings import reading

MINUTES = (30, 60, 90, 120, 150, 180)
HALF = 0.1  # of the side of each square section, in m
POINTS = {"centre": (0, 0), "side": (HALF, 0), "corner": (HALF, HALF)}


def standard_fire(T_start: float) -> Callable:
    """The gas temperature of ISO 834."""
    return lambda t: T_start + 345 * np.log10(8 * t / 60 + 1)


def half_hourly(table: Mapping[str, Sequence[float]]) -> list[Quantity]:
    """SFPE's values for a square section. They are whole degrees, and our own limit is 2 K."""
    return [
        reading(name, POINTS[name], minute, "min", Published(row[i], 2, own_limit=True))
        for i, minute in enumerate(MINUTES)
        for name, row in table.items()
    ]
