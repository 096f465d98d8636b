"""Where the two surfaces of a radiating gap lie."""

from dataclasses import dataclass

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.problem.block import Ball, Block, Face
from verify.problem.conditions import Gap
from verify.problem.geometry import Geometry


@dataclass(frozen=True)
class Layer:
    """The transparent region in a gap. It reaches from the first surface, `near`, to `far`."""

    body: Geometry
    region: str
    axis: int
    near: float
    far: float

    def across(self, points: Array) -> Array:
        """The points of the second surface that face those of the first."""
        if isinstance(self.body, Ball):
            return points * self.far / self.near
        facing = points.copy()
        facing[self.axis] = self.far
        return facing

    @property
    def area_ratio(self) -> float:
        """Of the first surface to the second."""
        if isinstance(self.body, Ball) or self.body.system == "spherical":
            return (self.near / self.far) ** 2
        return self.near / self.far if self.body.coordinates[self.axis] == "r" else 1.0


def layer_in(body: Geometry, gap: Gap) -> Layer | None:
    """None if the two regions touch, as they have to in a mesh from a file."""
    block = body.radial if isinstance(body, Ball) else body
    if not isinstance(block, Block) or block.faces_between(gap.first, gap.second):
        return None
    for region in block.regions:
        if block.section or region in (gap.first, gap.second):  # a fin has no transparent layer
            continue
        near, far = (block.faces_between(name, region) for name in (gap.first, gap.second))
        if near and _face_each_other(near, far):
            positions = [float(block.face_extent(f[0])[f[0].axis, 0]) for f in (near, far)]
            return Layer(body, region, near[0].axis, *positions)
    raise InputError(
        f"the regions of the gap {gap.name} must touch, or lie on either side of one even layer"
    )


def _face_each_other(near: list[Face], far: list[Face]) -> bool:
    planes = [{(f.axis, f.tile[f.axis], f.end) for f in faces} for faces in (near, far)]
    shadows = [{tuple(np.delete(f.tile, f.axis)) for f in faces} for faces in (near, far)]
    if any(len(plane) != 1 for plane in planes) or shadows[0] != shadows[1]:
        return False
    one, other = near[0], far[0]
    is_ahead = one.outward * (other.tile[one.axis] - one.tile[one.axis]) > 0
    return one.axis == other.axis and one.end != other.end and is_ahead
