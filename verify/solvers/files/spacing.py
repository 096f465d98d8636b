"""How fine a file's mesh or cloud of points is, and how much of the body each value stands for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from verify.arrays import Array, Indices
from verify.files.cells import shape
from verify.files.labels import distinct_rows
from verify.files.results import Mesh, sizes_and_centroids
from verify.problem.block import Ball
from verify.solvers.files.frames import Frame
from verify.solvers.files.reading import Reading
from verify.study.points import some

SIMPLICES_IN_A_BOX = {"triangle": 2, "tetra": 6, "wedge": 2, "pyramid": 3}


@dataclass(frozen=True, eq=False)
class Spacing:
    h: float  # the side of the mean cell, in the body's own coordinates
    along: Array  # the same along each coordinate
    weights: Array  # for each value


def spacing_of(reading: Reading, frame: Frame) -> Spacing:
    snapshot = reading.snapshot
    if reading.moments is not None:  # probes say nothing of the mesh
        size = frame.body.size
        return Spacing(size, np.full(frame.body.dimension, size), np.ones(len(snapshot.values)))
    if snapshot.mesh is None:
        return _of_cloud(snapshot.positions, frame, reading.position_noise)
    mesh, body = snapshot.mesh, frame.body
    sizes, centroids = sizes_and_centroids(mesh)
    low, high = cell_boxes(mesh, frame.whole(mesh.points))
    if mesh.dimension == body.dimension:
        boxes = sum(len(c) / SIMPLICES_IN_A_BOX.get(shape(k), 1) for k, c in mesh.cells.items())
        mean_cell = sizes.sum() / boxes
    else:  # cells added in a direction that the body lacks refine nothing
        mean_cell = (high - low).prod(axis=0).mean()
    if not frame.is_revolved:  # else the cells have their true volumes
        sizes = sizes * np.abs(body.weight(frame.points(centroids)))
    weights = sizes if snapshot.location == "cells" else _shared_among_nodes(mesh, sizes)
    return Spacing(float(mean_cell ** (1 / body.dimension)), (high - low).mean(axis=1), weights)


def cell_boxes(mesh: Mesh, points: Array) -> tuple[Array, Array]:
    """The least and the greatest of each coordinate in each cell."""
    low, high = [], []
    for cells in mesh.cells.values():
        least = most = points[:, cells[:, 0]]
        for node in cells.T[1:]:
            least, most = np.minimum(least, points[:, node]), np.maximum(most, points[:, node])
        low.append(least)
        high.append(most)
    return np.hstack(low), np.hstack(high)


def stations(values: Array, noise: float) -> tuple[Array, Indices]:
    """The distinct values, to within the noise, and which of them each value is."""
    distinct, index = np.unique(values, return_inverse=True)
    is_new = np.diff(distinct, prepend=-np.inf) > 4 * noise + 1e-12 * np.abs(distinct).max()
    return distinct[is_new], (np.cumsum(is_new) - 1)[index]


def is_irregular(readings: Sequence[Reading]) -> bool:
    """Whether the levels are neither lattices nor parts of one another, so that errors scatter."""
    coarse, fine = readings[0].snapshot.points, readings[-1].snapshot.points
    noise = readings[-1].position_noise
    lines = [stations(x, noise)[0] for x in fine.T]
    if math.prod(map(len, lines)) <= 4 * len(fine):
        gaps = np.log(np.diff(max(lines, key=len)))
        return len(gaps) > 3 and bool(np.median(np.abs(np.diff(gaps, 2))) > 0.2)
    if coarse.shape[1] != fine.shape[1]:
        return True
    distances = scipy.spatial.KDTree(fine).query(coarse[some(len(coarse), 200)])[0]
    return bool(distances.max() > 4 * noise + 1e-9 * np.ptp(fine))


def _shared_among_nodes(mesh: Mesh, sizes: Array) -> Array:
    weights, start = np.zeros(len(mesh.points)), 0
    for cells in mesh.cells.values():
        share = sizes[start : start + len(cells)] / cells.shape[1]
        for node in cells.T:
            weights += np.bincount(node, share, len(weights))
        start += len(cells)
    return weights


def _of_cloud(positions: Array, frame: Frame, noise: float) -> Spacing:
    """A point on the boundary counts half, so that n + 1 nodes and n centres both make n cells."""
    body, points = frame.body, frame.whole(positions)
    bounds = frame.bounds
    is_whole = (body.folded(points) != points).any(axis=1)  # by axis: both mirror halves are there
    share = np.prod(np.ptp(bounds, axis=1) / np.ptp(body.bounds, axis=1))
    bounds[is_whole, 0] = -bounds[is_whole, 1]
    near = 4 * noise + 1e-9 * body.size
    shares = np.where(np.abs(points[:, :, None] - bounds[:, None]).min(axis=2) <= near, 0.5, 1)
    weights = shares.prod(axis=0)
    if isinstance(body, Ball):
        on_surface = np.abs(np.hypot(*points)[:, None] - body.radial.bounds).min(axis=1) <= near
        weights[on_surface] = 0.5

    labels = np.array([stations(row, noise)[1] for row in points])
    first, twin = distinct_rows(labels.T)
    repeats = np.bincount(twin)
    spread = [row for row in positions.T if len(stations(row, noise)[0]) > 3]
    if len(spread) > body.dimension and not _is_swept(points, repeats, frame, noise):
        count = weights[distinct_rows(positions)[0]].sum()
        h = (math.prod(map(np.ptp, spread)) / count) ** (1 / len(spread))
        return Spacing(float(h), np.full(body.dimension, h), weights)

    h = (share * body.measure * 2 ** is_whole.sum() / weights[first].sum()) ** (1 / body.dimension)
    along = np.full(body.dimension, h)
    if math.prod((labels.max(axis=1) + 1).tolist()) <= 4 * len(first):  # rows and columns
        firsts = [np.unique(row, return_index=True)[1] for row in labels]
        along = np.ptp(bounds, axis=1) / [s[i].sum() for s, i in zip(shares, firsts, strict=True)]
    return Spacing(float(h), along, weights / repeats[twin])


def _is_swept(points: Array, repeats: Indices, frame: Frame, noise: float) -> bool:
    """Whether the file repeats one mesh of the body along a line or round an axis.

    Mirror images in an unstructured mesh repeat each radius too, but at irregular intervals.
    """
    usual = np.median(repeats)
    if usual == 1 or np.mean(repeats == usual) <= 0.6:
        return False
    if len(points) > 1 or len(frame.sources[0]) == 1:
        return True
    gaps = np.log(np.diff(stations(points[0], noise)[0]))
    return len(gaps) < 3 or bool(np.median(np.abs(np.diff(gaps, 2))) < 0.2)
