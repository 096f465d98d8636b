"""Whether a file's points lie in the body, and fill it."""

from itertools import product

import numpy as np
import scipy

from verify.arrays import Array
from verify.files.results import Mesh
from verify.problem.geometry import Geometry
from verify.solvers.files.frames import Frame
from verify.solvers.files.reading import Reading
from verify.solvers.files.spacing import cell_boxes, stations

PROBES = {1: 512, 2: 64, 3: 20}  # along each side


def outside(reading: Reading, frame: Frame, points: Array) -> np.ndarray:
    body = frame.body
    slack = frame.slack + 2 * reading.position_noise / np.ptp(body.bounds, axis=1).min()
    return np.asarray(body.region_of(points, slack) < 0)


def uncovered(reading: Reading, frame: Frame) -> tuple[float, Array]:
    """The share of the body that the file leaves out, and points in that part."""
    body, snapshot = frame.body, reading.snapshot
    count = PROBES[body.dimension]
    lattice = (np.indices([count] * body.dimension).reshape(body.dimension, -1) + 0.5) / count
    probes = body.bounds[:, :1] + lattice * np.ptp(body.bounds, axis=1)[:, None]
    owners = np.where(frame.models(probes), body.region_of(probes), -1)
    if snapshot.mesh:
        missed = ~_in_cells(snapshot.mesh, frame, count) & (owners >= 0)
    else:
        points, missed = frame.points(snapshot.positions), np.zeros(len(owners), bool)
        for index, region in enumerate(body.regions):  # each may have a spacing of its own
            if (here := owners == index).any():
                own = points[:, body.in_region(points, region, frame.slack)]
                missed[here] = _far_from(own, probes[:, here], body, reading.position_noise)
        if missed.any() and body.dimension == 1 and frame.is_curved:
            missed[missed] = _between_rings(snapshot.positions, points[0], probes[0, missed])
    return float(missed.sum() / max((owners >= 0).sum(), 1)), probes[:, missed]


def _between_rings(positions: Array, radii: Array, probes: Array) -> np.ndarray:
    """Which radii are further from every point than the nearest one is from its own neighbours.

    Round a thin layer the radii crowd on its two faces, although the cells fill it.
    """
    distance, nearest = scipy.spatial.KDTree(radii[:, None]).query(probes[:, None])
    distinct = np.unique(positions, axis=0)
    spacing = scipy.spatial.KDTree(distinct).query(positions[nearest], [2])[0][:, 0]
    is_flanked = (radii.min() < probes) & (probes < radii.max())
    return np.asarray((distance > spacing) | ~is_flanked)


def _in_cells(mesh: Mesh, frame: Frame, count: int) -> np.ndarray:
    """Which probes lie in a cell's bounding box. Each box marks its corners, and sums fill it."""
    body = frame.body
    low, high = cell_boxes(mesh, frame.whole(mesh.points))
    ends = body.folded(low), body.folded(high)
    straddles = (low * high < 0) & (ends[0] != low)
    low, high = np.where(straddles, 0, np.minimum(*ends)), np.maximum(*ends)
    for axis, source in enumerate(frame.sources):
        if len(source) > 1 and body.bounds[axis, 0] == 0:  # a cell may hold the axis
            core = low[axis].min()
            if core <= 2 * (high[axis] - low[axis]).max():
                low[axis, low[axis] <= core] = 0
    start, extent = body.bounds[:, :1], np.ptp(body.bounds, axis=1)[:, None]
    edges = [np.rint(np.clip((x - start) / extent, 0, 1) * count).astype(int) for x in (low, high)]
    marks = np.zeros([count + 1] * body.dimension, int)
    for corner in product((0, 1), repeat=body.dimension):
        place = tuple(edges[end][axis] for axis, end in enumerate(corner))
        np.add.at(marks, place, (-1) ** sum(corner))
    for axis in range(body.dimension):
        marks = marks.cumsum(axis)
    return np.asarray(marks[(slice(count),) * body.dimension].ravel() > 0)


def _far_from(points: Array, probes: Array, body: Geometry, noise: float) -> np.ndarray:
    """Which probes are further from every point than grading, stretching or chance explains."""
    dimension = body.dimension
    if not points.size:
        return np.ones(probes.shape[1], bool)
    extent = np.ptp(probes, axis=1) + np.ptp(body.bounds, axis=1) / PROBES[dimension]
    lines = [stations(row, noise)[0] / side for row, side in zip(points, extent, strict=True)]
    if dimension > 1 and min(map(len, lines)) == 1:
        return np.ones(probes.shape[1], bool)
    cloud = lines[0][:, None] if dimension == 1 else points.T / extent
    tree = scipy.spatial.KDTree(cloud, balanced_tree=False, compact_nodes=False)
    distance, nearest = tree.query(probes.T / extent, p=np.inf, distance_upper_bound=0.51)
    nearest = np.minimum(nearest, len(cloud) - 1)
    local = tree.query(cloud[nearest], [2 * dimension], p=np.inf)[0][:, 0]
    stretched = max(np.median(np.diff(line)) if len(line) > 1 else 0 for line in lines)
    by_chance = (np.log(len(cloud)) / len(cloud)) ** (1 / dimension)
    usual = np.clip(max(0.51 * stretched, by_chance), 0.02, 0.26)
    return np.asarray(distance > np.clip(2 * np.nan_to_num(local, posinf=0), usual, 0.51))
