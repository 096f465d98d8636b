"""Bodies made of intervals, rectangles or boxes, and the sphere's r–z section."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.errors import InputError, unknown
from verify.problem.data import require_number, require_positive
from verify.problem.geometry import NEARNESS, Focus, Geometry

Tile = tuple[int, ...]


@dataclass(frozen=True)
class Face:
    """One side of one tile: `end` is 0 for its low side along `axis` and 1 for its high side."""

    tile: Tile
    axis: int
    end: int

    @property
    def outward(self) -> int:
        return 2 * self.end - 1

    @property
    def neighbour(self) -> Tile:
        beyond = list(self.tile)
        beyond[self.axis] += self.outward
        return tuple(beyond)


@dataclass(frozen=True, kw_only=True, eq=False)
class Block(Geometry):
    """The breaks along each axis cut space into tiles, and each tile of the body has a region."""

    axes: Mapping[str, tuple[float, ...]]
    tiles: Mapping[Tile, str]
    faces: Mapping[str, tuple[Face, ...]]
    focus: tuple[Focus, ...] = ()
    mirrored: tuple[str, ...] = ()  # coordinates whose zero is a plane of symmetry
    # The line that a 1-D coordinate runs along: None marks the running coordinate.
    spine: tuple[float | None, ...] | None = None

    def __post_init__(self) -> None:
        for name, breaks in self.axes.items():
            require_number(breaks[0], f"the start of {name}", least=0 if name == "r" else -np.inf)
            for low, high in pairwise(breaks):
                require_positive(high - low, f"the extent in {name} from {low:g}")
        if not self.tiles:
            raise InputError("the body has no region")
        for focus in self.focus:
            if focus.coordinate not in self.axes:
                raise unknown("coordinate", focus.coordinate, self.axes)

    @property
    def coordinates(self) -> tuple[str, ...]:
        return tuple(self.axes)

    @cached_property
    def regions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.tiles.values()))

    @property
    def boundaries(self) -> tuple[str, ...]:
        return (*self.faces, *self.sides)

    @property
    def bounds(self) -> Array:
        return np.array([(breaks[0], breaks[-1]) for breaks in self.axes.values()], dtype=float)

    @property
    def measure(self) -> float:
        return float(sum(np.ptp(self.extent(tile), axis=1).prod() for tile in self.tiles))

    def extent(self, tile: Tile) -> Array:
        """The bounds of one tile."""
        spans = [breaks[i : i + 2] for breaks, i in zip(self.axes.values(), tile, strict=True)]
        return np.array(spans, dtype=float)

    def face_extent(self, face: Face) -> Array:
        extent = self.extent(face.tile)
        extent[face.axis] = extent[face.axis, face.end]
        return extent

    def meet(self, one: Face, other: Face) -> bool:
        """Whether two faces share an edge, or in two dimensions a corner."""
        extents = self.face_extent(one), self.face_extent(other)
        shared = np.min(extents, axis=0)[:, 1] - np.max(extents, axis=0)[:, 0]
        return bool(shared.min() >= 0 and np.count_nonzero(shared) == self.dimension - 2)

    def is_mirror(self, face: Face) -> bool:
        """Whether it lies in a plane of symmetry."""
        position = float(self.face_extent(face)[face.axis, 0])
        return self.coordinates[face.axis] in self.mirrored and position == 0

    def tiles_of(self, region: str) -> list[Tile]:
        return [tile for tile, name in self.tiles.items() if name == region]

    def all_faces(self) -> list[Face]:
        axes = range(self.dimension)
        return [Face(tile, axis, end) for tile in self.tiles for axis in axes for end in (0, 1)]

    def faces_between(self, first: str, second: str) -> list[Face]:
        """The faces of the first region's tiles that the second touches."""
        faces = (face for face in self.all_faces() if self.tiles[face.tile] == first)
        return [face for face in faces if self.tiles.get(face.neighbour) == second]

    def extruded(self, coordinate: str, extent: float) -> "Block":
        """A 1-D body drawn out along a second coordinate. The new faces have no names."""
        return replace(
            self,
            axes={**self.axes, coordinate: (0.0, extent)},
            tiles={(*tile, 0): region for tile, region in self.tiles.items()},
            faces={name: (Face((*f.tile, 0), 0, f.end),) for name, (f,) in self.faces.items()},
        )

    def in_region(self, points: Array, region: str, slack: float = NEARNESS) -> Any:
        reach = slack * np.ptp(self.bounds, axis=1)[:, None]
        inside = np.zeros(points.shape[1], dtype=bool)
        for tile in self.tiles_of(region):
            low, high = np.hsplit(self.extent(tile), 2)
            inside |= ((points >= low - reach) & (points <= high + reach)).all(axis=0)
        return inside

    def folded(self, points: Array) -> Array:
        is_mirrored = np.isin(self.coordinates, self.mirrored)
        return np.where(is_mirrored[:, None], np.abs(points), points)

    def span(self, region: str) -> Array:
        if self.dimension > 1 and self.spine is None:
            return super().span(region)
        axis = self.spine.index(None) if self.spine else 0
        ends = np.array([self.extent(tile)[axis] for tile in self.tiles_of(region)])
        return np.array([ends.min(), ends.max()])

    def along_spine(self, distance: Array) -> Array | None:
        if self.spine is None:
            return None
        return np.array([distance if x is None else np.full_like(distance, x) for x in self.spine])


@dataclass(frozen=True, kw_only=True, eq=False)
class Ball(Geometry):
    """The upper half of a sphere's r–z section: a quarter of a disc or of a ring."""

    radial: Block

    @property
    def is_curved(self) -> bool:
        return True

    @property
    def coordinates(self) -> tuple[str, ...]:
        return ("r", "z")

    @property
    def regions(self) -> tuple[str, ...]:
        return self.radial.regions

    @property
    def boundaries(self) -> tuple[str, ...]:
        return self.radial.boundaries

    @property
    def bounds(self) -> Array:
        return np.array([[0, self.radial.bounds[0, 1]]] * 2)

    @property
    def measure(self) -> float:
        inner, outer = self.radial.bounds[0]
        return float(np.pi / 4 * (outer**2 - inner**2))

    def in_region(self, points: Array, region: str, slack: float = NEARNESS) -> Any:
        in_quadrant = (points >= -slack * self.size).all(axis=0)
        return in_quadrant & self.radial.in_region(np.hypot(*points)[None], region, slack)

    def along_spine(self, distance: Array) -> Array:
        return np.array([distance, np.zeros_like(distance)])

    def span(self, region: str) -> Array:
        return self.radial.span(region)

    def folded(self, points: Array) -> Array:
        return np.array([points[0], np.abs(points[1])])
