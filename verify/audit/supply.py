"""Integrals of a problem's data, by rules that are far finer than a solver's."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from verify.arrays import Array
from verify.audit import laws
from verify.audit.blocks import spots_in
from verify.audit.meshes import Patches, facets_by_kind
from verify.audit.survey import Spots, product_rule
from verify.mesh.grid import Grid
from verify.mesh.mapping import oriented
from verify.problem.block import Ball
from verify.problem.data import Datum, arguments, evaluate
from verify.problem.domain import boxes
from verify.problem.features import features
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.problem.timeline import timeline

GAUSS = (16, 13)  # points in two rules, whose difference is the doubt
MOST_POINTS = 1_000_000  # in space and time together, where the data has edges that are not cut


@dataclass(frozen=True)
class Integral:
    value: float
    gross: float  # of the size of the data
    doubt: float


def integral_of(problem: Problem, datum: Datum, grid: Grid) -> Integral:
    """Over its part of the body, and over any duration. A body from a file is taken as `grid`."""
    (value, gross), (rough, _) = (_sums(problem, datum, grid, count) for count in GAUSS)
    return Integral(value, gross, 3 * abs(value - rough))


def _sums(problem: Problem, datum: Datum, grid: Grid, count: int) -> Array:
    body, sums = problem.geometry, np.zeros(2)
    moments = [(0.0, problem.duration or 1.0)]
    if problem.is_transient and "t" in arguments(datum.data):
        nodes, weights = _gauss(count, 1)
        moments = [
            (low + (high - low) * node, (high - low) * weight)
            for low, high in timeline(problem).spans()
            for node, weight in zip(nodes, weights, strict=True)
        ]
    weighed = body.radial if isinstance(body, Ball) else body
    weight = laws.perimeter if datum.boundary in body.sides else laws.girth
    most_points = MOST_POINTS * count / GAUSS[0] / len(moments)
    for spots in _spots(problem, datum, grid, count, most_points):
        sizes = spots.measures * weight(weighed, spots.points)
        for time, length in moments:
            values = evaluate(datum.data, body.place(spots.points, t=time, n=spots.normals))
            sums += length * np.array([np.sum(sizes * values), np.sum(sizes * np.abs(values))])
    return sums


def _spots(problem: Problem, datum: Datum, grid: Grid, count: int, most: float) -> Iterator[Spots]:
    body = problem.geometry
    if isinstance(body, Meshed):
        for patches in _patches(datum, oriented(grid)):
            along = (most / len(patches.nodes)) ** (1 / max(patches.dimension, 1))
            rule = _gauss(count // 4, int(along / (count // 4)))
            yield patches.spots(*product_rule(*rule, patches.dimension))
        return
    is_slanted = any(edge.domain.datum.data is datum.data for edge in features(problem).slanted)
    for extent, normal in boxes(body, datum):
        pieces = features(problem).pieces(extent)
        dimension = int(np.count_nonzero(np.diff(extent)))
        along = (most / len(pieces)) ** (1 / max(dimension, 1)) if is_slanted else count
        rule = product_rule(*_gauss(count, int(along / count)), dimension)
        yield from (spots_in([piece], normal[:, None], *rule) for piece in pieces)


def _patches(datum: Datum, grid: Grid) -> list[Patches]:
    if len(datum.regions) == 1:
        return [Patches(grid.kind, grid.points[grid.cells[grid.regions[datum.regions[0]]]])]
    kinds = facets_by_kind(grid).items()
    return [
        p for (sides, names), p in kinds if datum.boundary in names or {*sides} == {*datum.regions}
    ]


def _gauss(count: int, parts: int) -> tuple[Array, Array]:
    """Gauss's rule in each of some equal parts of the unit interval."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    parts = max(parts, 1)
    starts = np.arange(parts)[:, None]
    return ((starts + (nodes + 1) / 2) / parts).ravel(), np.tile(weights / 2 / parts, parts)
