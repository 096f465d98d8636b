"""The part of a body that a file models: a symmetric piece, or an endless body cut elsewhere."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from verify.arrays import Array
from verify.problem.block import Block
from verify.problem.conditions import Endless
from verify.solution import Solution
from verify.solvers.files.frames import Frame, Plane
from verify.solvers.files.reading import Reading
from verify.study.points import some

FADED = 1e-3  # of the field's range: what may be left of it where an endless body is cut off
SYMMETRIC = 1e-8  # of that range: how far a point and its mirror image may differ


def fitted(frame: Frame, reading: Reading, exact: Solution) -> Frame:
    """The frame with the ends and the planes of symmetry that the file has chosen."""
    body = frame.body
    points = frame.points(reading.snapshot.points)
    probes = np.random.default_rng(0).random((body.dimension, 400))
    probes = body.bounds[:, :1] + probes * np.ptp(body.bounds, axis=1)[:, None]
    probes = probes[:, body.region_of(probes) >= 0]
    frame = replace(frame, ends=dict(_cut_ends(points, probes, exact)))
    if points.shape[1] <= 3:  # so few lie on one side by chance
        return frame
    near = frame.slack * body.size / 100 + 2 * reading.position_noise
    planes = [
        plane
        for plane in _planes(frame)
        if plane.beyond(points).max() <= near < -plane.beyond(points).min()
        and _is_symmetric(plane, probes, exact)
    ]
    return replace(frame, planes=tuple(planes))


def left_at_cut(frame: Frame, points: Array, exact: Solution) -> float:
    """How far the field still is from its distant value where the file ends, at the most."""
    left = [0.0]
    for (axis, end), cut in frame.ends.items():
        if frame.body.bounds[axis, 0] < cut < frame.body.bounds[axis, 1]:
            left.append(_left(points, axis, cut, frame.body.bounds[axis, end], exact))
    return max(left)


def _cut_ends(
    points: Array, probes: Array, exact: Solution
) -> Iterator[tuple[tuple[int, int], float]]:
    body = exact.problem.geometry
    cuts = [c.boundary for c in exact.problem.conditions if isinstance(c, Endless)]
    if not cuts or not isinstance(body, Block):
        return
    for axis, end in {(face.axis, face.end) for cut in cuts for face in body.faces.get(cut, ())}:
        low, high = body.bounds[axis]
        along = points[axis]
        if len(np.unique(along[(low <= along) & (along <= high)])) < 3:  # as when the unit is wrong
            continue
        cut, far = float(along.max() if end else along.min()), body.bounds[axis, end]
        spread = np.ptp(_temperatures(exact, probes))
        if not low < cut < high or _left(probes, axis, cut, far, exact) <= FADED * spread:
            yield (axis, end), cut


def _left(points: Array, axis: int, cut: float, far: float, exact: Solution) -> float:
    at_cut = points[:, some(points.shape[1], 50)].copy()
    far_away = at_cut.copy()
    at_cut[axis], far_away[axis] = cut, far
    return float(np.nanmax(np.abs(_temperatures(exact, at_cut) - _temperatures(exact, far_away))))


def _planes(frame: Frame) -> Iterator[Plane]:
    """Through the middle or the origin, across each axis and each diagonal, facing either way."""
    body = frame.body
    straight = [i for i, name in enumerate(body.coordinates) if name != "r"]
    axes = np.eye(body.dimension)[straight]
    diagonals = [(a + sign * b) / np.sqrt(2) for a, b in combinations(axes, 2) for sign in (1, -1)]
    for normal in [*axes, *diagonals]:
        for offset in {float(normal @ body.bounds.mean(axis=1)), 0.0}:
            yield from (Plane(normal, offset), Plane(-normal, -offset))


def _is_symmetric(plane: Plane, probes: Array, exact: Solution) -> bool:
    images = plane.mirrored(probes)
    if (exact.problem.geometry.region_of(images, 1e-3) < 0).any():
        return False
    T = _temperatures(exact, probes)
    return bool(np.abs(T - _temperatures(exact, images)).max() <= SYMMETRIC * np.ptp(T))


def _temperatures(exact: Solution, points: Array) -> Array:
    with np.errstate(all="ignore"):
        return exact._field(points, None)[0]
