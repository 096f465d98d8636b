"""The survey of a body made of tiles, and of a ball, which is one in polar coordinates."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.audit.survey import (
    Interior,
    Rules,
    Spots,
    Surface,
    Survey,
    scattered,
    smallest_and_spread,
    tanh_sinh_rules,
)
from verify.problem.block import Ball, Block, Face

# Shares of a tile's width. Some point lies in any layer down to Fo = 1e-12 or mL = 1e6.
DEPTHS = 0.11 / 6.1 ** np.arange(8)
MOST_POINTS = 150_000
MOST_PIECES = 64

Cut = Callable[[Array], list[Array]]


def survey_block(block: Block, cut: Cut) -> Survey:
    """Each piece in which the data is plain is examined as if it were a tile."""
    tiles = {
        region: [piece for tile in block.tiles_of(region) for piece in cut(block.extent(tile))]
        for region in block.regions
    }
    names = {face: (name,) for name, faces in block.faces.items() for face in faces}
    # Faces make one surface if they share their regions, their name and the way that they face.
    groups: dict[tuple[Any, ...], list[Face]] = defaultdict(list)
    for face in block.all_faces():
        behind, ahead = block.tiles[face.tile], block.tiles.get(face.neighbour)
        if ahead is None:
            groups[(behind,), names.get(face, ()), face.axis, face.end].append(face)
        elif ahead != behind and face.end:
            groups[(behind, ahead), (), face.axis, face.end].append(face)
    return Survey(
        {region: _interior(_some(extents)) for region, extents in tiles.items()},
        [_surface(block, key[0], key[1], faces, cut) for key, faces in groups.items()],
        {region: partial(_rules, extents, 0) for region, extents in tiles.items()},
    )


def _some(extents: Sequence[Array]) -> list[Array]:
    sizes = [np.ptp(extent, axis=1).sum() for extent in extents]
    return [extents[index] for index in smallest_and_spread(sizes, MOST_PIECES)]


def _interior(extents: Sequence[Array]) -> Interior:
    dimension = len(extents[0])
    near_faces = np.concatenate([DEPTHS, 1 - DEPTHS])
    shares = [0.3 + 0.4 * scattered(4, dimension), scattered(8 * dimension, dimension)]
    for axis in range(dimension):
        # A few places along each face serve all the depths, which keeps a series cheap.
        shares.append(np.resize(scattered(3, dimension).T, (len(near_faces), dimension)).T)
        shares[-1][axis] = near_faces
    share = np.hstack(shares)
    to_face = np.minimum(share, 1 - share)
    return Interior(
        np.hstack([_within(extent, share) for extent in extents]),
        np.hstack([np.diff(extent) * to_face for extent in extents]),
        np.tile(to_face.min(axis=0) >= 0.3, len(extents)),
    )


def _surface(
    block: Block, regions: tuple[str, ...], names: tuple[str, ...], faces: Sequence[Face], cut: Cut
) -> Surface:
    extents = [piece for face in faces for piece in cut(block.face_extent(face))]
    normal = faces[0].outward * np.eye(block.dimension)[:, [faces[0].axis]]
    shares = scattered(1 + 8 * (block.dimension - 1), block.dimension - 1)
    spots = spots_in(_some(extents), normal, shares, np.ones(shares.shape[1]))
    return Surface(regions, names, spots, partial(_rules, extents, normal))


def _rules(extents: Sequence[Array], normal: Array | float) -> Iterator[Spots]:
    dimension = int(np.count_nonzero(np.diff(extents[0])))
    for shares, weights in tanh_sinh_rules(dimension, MOST_POINTS / len(extents)):
        yield spots_in(extents, normal, shares, weights)


def spots_in(
    extents: Sequence[Array], normal: Array | float, shares: Array, weights: Array
) -> Spots:
    """`shares` has a row for each direction in which the extents are not flat."""
    is_open = np.diff(extents[0])[:, 0] > 0
    share = np.zeros((len(is_open), len(weights)))
    share[is_open] = shares
    points = np.hstack([_within(extent, share) for extent in extents])
    measures = np.concatenate([np.diff(extent)[is_open].prod() * weights for extent in extents])
    return Spots(points, measures, normal + np.zeros_like(points))


def _within(extent: Array, share: Array) -> Array:
    return np.minimum(extent[:, :1] + np.diff(extent) * share, extent[:, 1:])


def survey_ball(ball: Ball, cut: Cut) -> Survey:
    polar = survey_block(ball.radial.extruded("angle", np.pi / 2), cut)

    def bent_interior(flat: Interior) -> Interior:
        reach = np.minimum(flat.reach[0], flat.points[0] * flat.reach[1])
        points = flat.points[0] * _outwards(flat.points[1])
        return Interior(points, np.array([reach, reach]), flat.is_central)

    def bent_rules(rules: Rules) -> Rules:
        return lambda: map(_bent, rules())

    return Survey(
        {region: bent_interior(flat) for region, flat in polar.interiors.items()},
        [replace(s, spots=_bent(s.spots), rules=bent_rules(s.rules)) for s in polar.surfaces],
        {region: bent_rules(rules) for region, rules in polar.volumes.items()},
    )


def _bent(flat: Spots) -> Spots:
    radius, angle = flat.points
    normals = flat.normals[0] * _outwards(angle) + flat.normals[1] * _outwards(angle + np.pi / 2)
    stretch = np.where(flat.normals[1], 1, radius)
    return Spots(radius * _outwards(angle), flat.measures * stretch, normals)


def _outwards(angle: Array) -> Array:
    """The angle is measured from the axis."""
    return np.array([np.sin(angle), np.cos(angle)])
