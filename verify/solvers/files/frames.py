"""The ways in which a file's coordinates may stand for a body's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from verify.arrays import Array
from verify.problem.block import Block
from verify.problem.geometry import Geometry

# Each word holds the file's axes that make one coordinate: several are a distance from an axis.
_CYLINDER = ["r", "x", "xy", "xz", "yz", "y"]
_SPHERE = ["rz", "r", "x", "xyz", "xy", "xz"]
_AXISYMMETRIC = ["r z", "r y", "r x", "x y", "x z", "xz y", "xy z", "yz x", "y x"]

# How far outside a point may lie, as a share of the body: a typed coordinate, a faceted curve.
SLACK, CURVED_SLACK = 1e-4, 2e-2


@dataclass(frozen=True, eq=False)
class Plane:
    """A plane of symmetry. Its normal points away from the side that a file holds."""

    normal: Array
    offset: float

    def beyond(self, points: Array) -> Array:
        return np.asarray(self.normal @ points - self.offset)

    def mirrored(self, points: Array) -> Array:
        return points - 2 * self.normal[:, None] * self.beyond(points)


@dataclass(frozen=True, eq=False)
class Frame:
    body: Geometry
    sources: tuple[str, ...]  # for each of the body's coordinates
    columns: tuple[str, ...]  # of the file
    # Where the file cuts off an endless body, by axis and end (0 or 1).
    ends: Mapping[tuple[int, int], float] = field(default_factory=dict)
    planes: tuple[Plane, ...] = ()

    def __str__(self) -> str:
        words = (
            source if len(source) == 1 else f"√({' + '.join(f'{axis}²' for axis in source)})"
            for source in self.sources
        )
        return ", ".join(f"{n} = {w}" for n, w in zip(self.body.coordinates, words, strict=True))

    @property
    def is_plain(self) -> bool:
        return self.sources == self.body.coordinates

    @property
    def is_curved(self) -> bool:
        return not isinstance(self.body, Block) or self.is_revolved

    @property
    def is_revolved(self) -> bool:
        """Whether a radius is made from several of the file's axes."""
        return any(len(axes) > 1 for axes in self.sources)

    @property
    def slack(self) -> float:
        return CURVED_SLACK if self.is_curved else SLACK

    def whole(self, positions: Array) -> Array:
        """The body's points for the file's rows, on either side of its planes of symmetry."""
        picked = [positions[:, [self.columns.index(a) for a in axes]] for axes in self.sources]
        return np.array([p[:, 0] if p.shape[1] == 1 else np.linalg.norm(p, axis=1) for p in picked])

    def points(self, positions: Array) -> Array:
        """Beyond the case's own cut, an endless body is as it is at that cut."""
        points = self.body.folded(self.whole(positions))
        for axis, end in self.ends:
            nearer = np.minimum if end else np.maximum
            points[axis] = nearer(points[axis], self.body.bounds[axis, end])
        return points

    def gradients(self, positions: Array, gradients: Array) -> Array:
        """Along the body's coordinates, from rows along the file's."""
        whole, found = self.whole(positions), []
        for distance, axes in zip(whole, self.sources, strict=True):
            columns = [self.columns.index(axis) for axis in axes]
            direction = positions[:, columns] / distance[:, None] if len(axes) > 1 else 1
            found.append((direction * gradients[:, columns]).sum(axis=1))
        return np.where(self.body.folded(whole) == whole, 1, -1) * np.array(found)

    @property
    def bounds(self) -> Array:
        """Of the part that the file models."""
        bounds = np.array(self.body.bounds, dtype=float)
        for place, cut in self.ends.items():
            bounds[place] = cut
        for plane in self.planes:
            if len(axes := np.flatnonzero(plane.normal)) == 1:
                sign = plane.normal[axes[0]]
                bounds[axes[0], 1 if sign > 0 else 0] = sign * plane.offset
        return bounds

    def models(self, points: Array) -> np.ndarray:
        """Which of the body's points are in that part."""
        low, high = np.hsplit(self.bounds, 2)
        within = ((low <= points) & (points <= high)).all(axis=0)
        for plane in self.planes:
            within &= plane.beyond(points) < 0
        return np.asarray(within)

    def unfolded(self, points: Array) -> Array:
        """The points with their mirror images."""
        for plane in self.planes:
            points = np.hstack([points, plane.mirrored(points)])
        return points


def frames(body: Geometry, columns: Sequence[str]) -> list[Frame]:
    """The most usual first. Planar axes keep their order, or a transposed field could pass."""
    if body.system == "planar":
        choices = list(combinations("xyz", body.dimension))
    elif body.dimension == 1:
        choices = [(axes,) for axes in (_SPHERE if body.system == "spherical" else _CYLINDER)]
    else:
        choices = [tuple(words.split()) for words in _AXISYMMETRIC]
    return [Frame(body, c, tuple(columns)) for c in choices if {*"".join(c)} <= {*columns}]
