"""The named boundaries and interfaces of a body, and how far points are from them."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import scipy

from verify.arrays import Array
from verify.problem.block import Ball, Block, Face
from verify.problem.geometry import Geometry
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem


def boundary_distances(body: Geometry, points: Array) -> Iterator[tuple[str, Array]]:
    """As shares of the body's extent. A fin's sides are everywhere, and are left out."""
    if isinstance(body, Ball):
        yield from boundary_distances(body.radial, np.hypot(*points)[None])
    elif isinstance(body, Block):
        for name, faces in body.faces.items():
            yield name, np.min([_to_face(body, face, points) for face in faces], axis=0)
    elif isinstance(body, Meshed):
        grid = body.grids[-1]
        for name, facets in grid.boundaries.items():
            corners = grid.points[facets]
            shares = np.linspace(0, 1, 9)[:, None, None, None]
            marks = shares * corners + (1 - shares) * np.roll(corners, 1, axis=1)
            yield name, _to_marks(body, marks.reshape(-1, grid.dimension), points)


def interface_distances(body: Geometry, points: Array) -> Iterator[tuple[str, Array]]:
    if isinstance(body, Ball):
        yield from interface_distances(body.radial, np.hypot(*points)[None])
        return
    for pair in combinations(body.regions, 2):
        if isinstance(body, Block):
            if found := [_to_face(body, face, points) for face in body.faces_between(*pair)]:
                yield "|".join(pair), np.min(found, axis=0)
        elif isinstance(body, Meshed):
            grid = body.grids[-1]
            one, other = (grid.cells[grid.regions[name]] for name in pair)
            if len(shared := np.intersect1d(one, other)):
                yield "|".join(pair), _to_marks(body, grid.points[shared], points)


def on_held(problem: Problem, points: Array, noise: float) -> dict[str, np.ndarray]:
    """Which points lie on each held boundary."""
    body, held = problem.geometry, {condition.boundary for condition in problem.held}
    near = 1e-9 + 2 * noise / np.ptp(body.bounds, axis=1).min()
    return {name: d <= near for name, d in boundary_distances(body, points) if name in held}


def described(body: Geometry, point: Array) -> str:
    return ", ".join(f"{name} = {x:.4g}" for name, x in body.place(point).items()) + " m"


def spanned(body: Geometry, points: Array) -> str:
    ranges = body.place(points).items()
    return ", ".join(f"{name} from {x.min():.4g} to {x.max():.4g}" for name, x in ranges) + " m"


def _to_face(body: Block, face: Face, points: Array) -> Array:
    low, high = np.hsplit(body.face_extent(face), 2)
    beyond = np.maximum(low - points, points - high) / np.ptp(body.bounds, axis=1)[:, None]
    return np.asarray(beyond.max(axis=0, initial=0))


def _to_marks(body: Geometry, marks: Array, points: Array) -> Array:
    return np.asarray(scipy.spatial.KDTree(marks).query(points.T)[0] / body.size)
