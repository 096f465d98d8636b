"""A body that is known by its mesh files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError
from verify.mesh.curves import Curve
from verify.mesh.grid import Grid
from verify.mesh.outline import Outline
from verify.problem.geometry import NEARNESS, Geometry

BULGE = 1e-4  # of the body's size: cells only approach a curve, so points this far out count too


@checked
@dataclass(frozen=True)
class Circle:
    """A true boundary. Called with a row for each point, it moves the points onto itself."""

    radius: float
    centre: tuple[float, ...] = (0.0, 0.0)

    def __call__(self, points: Array) -> Array:
        offset = points - self.centre
        return self.centre + self.radius * offset / np.linalg.norm(offset, axis=1, keepdims=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Meshed(Geometry):
    """One grid to refine, or a ladder of grids from coarse to fine."""

    grids: tuple[Grid, ...]
    curves: Mapping[str, Curve] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in self.curves:
            self.require_boundary(name)
        if self.system != "planar" and self.grid.points[:, 0].min() < -NEARNESS * self.size:
            raise InputError("an axisymmetric mesh has points with r < 0")
        for grid in self.grids:
            if {*grid.regions} != {*self.regions} or {*grid.boundaries} != {*self.boundaries}:
                raise InputError("the meshes of a ladder must name the same regions and boundaries")

    @property
    def is_curved(self) -> bool:
        return bool(self.curves)

    @property
    def grid(self) -> Grid:
        return self.grids[0]

    @property
    def coordinates(self) -> tuple[str, ...]:
        names = ("x", "y", "z") if self.system == "planar" else ("r", "z")
        return names[: self.grid.dimension]

    @property
    def regions(self) -> tuple[str, ...]:
        return tuple(self.grid.regions)

    @property
    def boundaries(self) -> tuple[str, ...]:
        return tuple(self.grid.boundaries)

    @property
    def bounds(self) -> Array:
        """Of the first mesh's nodes. A curve may bulge a little beyond them."""
        return np.column_stack([self.grid.points.min(axis=0), self.grid.points.max(axis=0)])

    @cached_property
    def measure(self) -> float:
        return self._outline.measure

    def in_region(self, points: Array, region: str, slack: float = NEARNESS) -> Any:
        return self._outline.distance(points, region) <= max(slack, BULGE) * self.size

    def region_of(self, points: Array, slack: float = NEARNESS) -> Any:
        distances = np.array([self._outline.distance(points, name) for name in self.regions])
        near = distances.min(axis=0) <= max(slack, BULGE) * self.size
        return np.where(near, distances.argmin(axis=0), -1)

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self.grids[-1], self.curves)
