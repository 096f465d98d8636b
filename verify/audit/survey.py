"""The places at which a solution is examined, whatever the kind of body."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from verify.arrays import Array


@dataclass(frozen=True)
class Interior:
    """Points of one region, and how far each may move along each axis without leaving it."""

    points: Array
    reach: Array
    is_central: np.ndarray  # far from every face of its tile or cell


@dataclass(frozen=True)
class Spots:
    """Points of a surface or a volume, with the plain measure that each stands for."""

    points: Array
    measures: Array
    normals: Array
    tilt: Array | float = 0.0  # the angle by which a normal may be out


# Quadrature rules for one surface or volume, each finer than the last.
Rules = Callable[[], Iterator[Spots]]


@dataclass(frozen=True)
class Surface:
    """Has one region behind it and perhaps one in front, and belongs to the named boundaries."""

    regions: tuple[str, ...]
    names: tuple[str, ...]
    spots: Spots
    rules: Rules


@dataclass(frozen=True)
class Survey:
    interiors: Mapping[str, Interior]
    surfaces: Sequence[Surface]
    volumes: Mapping[str, Rules]


def scattered(count: int, dimension: int) -> Array:
    """Points well inside the unit cube, at no simple fraction where a mode could vanish."""
    strides = np.sqrt([2, 3, 7])[:dimension]
    return 0.04 + 0.92 * (np.outer(strides, np.arange(1, count + 1)) % 1)


def smallest_and_spread(sizes: Sequence[float], count: int) -> list[int]:
    """The indices of at most `count` of many pieces: the smallest, and others from all over."""
    if len(sizes) <= count:
        return list(range(len(sizes)))
    spread = np.linspace(0, len(sizes) - 1, count // 2).astype(int)
    return sorted({*np.argsort(sizes)[: count // 2].tolist(), *spread.tolist()})


def product_rule(nodes: Array, weights: Array, dimension: int) -> tuple[Array, Array]:
    index = np.indices([len(nodes)] * dimension).reshape(dimension, len(nodes) ** dimension)
    return nodes[index], weights[index].prod(axis=0)


def tanh_sinh_rules(dimension: int, most_points: float) -> Iterator[tuple[Array, Array]]:
    """Rules for the unit cube that crowd its faces, where layers and singularities are."""
    for level in range(1, 8):
        t = np.linspace(-3, 3, 6 * 2**level + 1)
        if level > 2 and len(t) ** dimension > most_points:
            return
        u = np.pi / 2 * np.sinh(t)
        weights = np.cosh(t) / np.cosh(u) ** 2
        yield product_rule(1 / (1 + np.exp(-2 * u)), weights / weights.sum(), dimension)
