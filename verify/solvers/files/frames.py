"""The ways in which a file's coordinates may stand for a body's."""

from collections.abc import Sequence
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Frame:
    body: Geometry
    sources: tuple[str, ...]  # for each of the body's coordinates
    columns: tuple[str, ...]  # of the file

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
        return not isinstance(self.body, Block) or any(len(axes) > 1 for axes in self.sources)

    @property
    def slack(self) -> float:
        return CURVED_SLACK if self.is_curved else SLACK

    def whole(self, positions: Array) -> Array:
        """The body's points for the file's rows, on either side of its planes of symmetry."""
        picked = [positions[:, [self.columns.index(a) for a in axes]] for axes in self.sources]
        return np.array([p[:, 0] if p.shape[1] == 1 else np.linalg.norm(p, axis=1) for p in picked])

    def points(self, positions: Array) -> Array:
        return self.body.folded(self.whole(positions))


def frames(body: Geometry, columns: Sequence[str]) -> list[Frame]:
    """The most usual first. Planar axes keep their order, or a transposed field could pass."""
    if body.system == "planar":
        choices = list(combinations("xyz", body.dimension))
    else:
        round_ = _SPHERE if body.system == "spherical" else _CYLINDER
        choices = [tuple(c.split()) for c in (round_ if body.dimension == 1 else _AXISYMMETRIC)]
    return [Frame(body, c, tuple(columns)) for c in choices if {*"".join(c)} <= {*columns}]
