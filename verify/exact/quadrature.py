"""Adaptive quadrature that does not overlook a thin layer at a face."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import scipy

from verify.arrays import Array

ACCURACY = 1e-12
# Shares of the width, from each end: the face itself, and the first node of the rule.
NEAR_FACES = np.array([1e-10, 2e-3, 1 - 1e-10, 1 - 2e-3])


def integral(
    integrand: Callable[..., Any], extent: Array, *arguments: Any, accuracy: float = ACCURACY
) -> float:
    """Over a box, which may be flat in some directions."""
    low, high = extent.T
    open_ = high > low
    widths = (high - low)[open_]

    def at(shares: Array) -> Array:
        points = np.repeat(low[:, None], len(shares), axis=1)
        points[open_] += (widths * shares).T
        return np.broadcast_to(integrand(points, *arguments), len(shares))

    if not open_.any():
        return float(at(np.empty((1, 0)))[0])
    start, end = np.zeros(len(widths)), np.ones(len(widths))
    typical = np.abs(at(np.linspace(start, end, 9)[1:-1])).max()
    has_layer = np.array([_has_layer(at, axis, typical) for axis in np.eye(len(widths))])

    def crowded(u: Array) -> Array:
        shares = np.where(has_layer, u**3 * (10 - 15 * u + 6 * u**2), u)
        return at(shares) * np.where(has_layer, 30 * (u * (1 - u)) ** 2, 1).prod(axis=1)

    # Two fixed rules settle a smooth integrand, and spare the import of the adaptive one.
    rules = (_gauss(count, len(widths)) for count in (10, 21))
    rough, mean = (weights @ crowded(nodes) for nodes, weights in rules)
    if not abs(mean - rough) <= accuracy * (typical + abs(mean)):
        mean = scipy.integrate.cubature(
            crowded, start, end, rtol=accuracy, atol=accuracy * typical, max_subdivisions=200
        ).estimate
    return float(mean * widths.prod())


@cache
def _gauss(count: int, dimension: int) -> tuple[Array, Array]:
    """Points in the unit box, a row for each, and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    index = np.indices([count] * dimension).reshape(dimension, -1).T
    return (1 + nodes[index]) / 2, (weights[index] / 2).prod(axis=1)


def _has_layer(at: Callable[[Array], Array], axis: Array, typical: float) -> bool:
    """Whether the integrand changes sharply between a face and the rule's first node."""
    values = at(np.where(axis, NEAR_FACES[:, None], 0.41))
    return bool(np.abs(values[::2] - values[1::2]).max() > 0.1 * typical)
