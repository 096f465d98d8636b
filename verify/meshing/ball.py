"""Meshes of a sphere's r–z section: rings, round a square core if the sphere is solid."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from verify.arrays import Array, Indices
from verify.mesh.grid import Grid
from verify.mesh.lattice import lattice_cells
from verify.mesh.topology import SECOND_ORDER
from verify.meshing.blocks import joined
from verify.meshing.spacing import layer_nodes, with_midpoints
from verify.problem.block import Ball
from verify.problem.geometry import NEARNESS, Focus


def ball_grid(
    ball: Ball, cells: int, foci: Sequence[Focus], marks: Array, *, simplex: bool, curved: bool
) -> Grid:
    """`foci` and `marks` are in the sphere's radius. A curved grid has every node on its true circle."""
    breaks = list(ball.radial.axes["r"])
    refined = with_midpoints if curved else np.asarray
    stride = 2 if curved else 1
    solid = breaks[0] == 0
    if solid:
        first_circle = marks[marks > NEARNESS * ball.size].min(initial=breaks[1])
        breaks[0] = first_circle / 2
    outside = [focus for focus in foci if focus.at > 0]
    layers = [refined(layer_nodes(*span, cells, outside, marks))[1:] for span in pairwise(breaks)]
    radii = np.concatenate([breaks[:1], *layers])
    at_centre = [Focus("r", 0, 1, focus.power) for focus in foci if focus.at == 0]
    side = refined(layer_nodes(0, 1, cells, at_centre, []))

    points = radii[:, None, None] * _round_the_corner(
        np.cos(np.pi / 4 * side), np.sin(np.pi / 4 * side)
    )
    numbers = np.arange(points[..., 0].size).reshape(points.shape[:-1])
    stops = pairwise(np.cumsum([0, *map(len, layers)]))
    patches = {name: [numbers[a : b + 1]] for name, (a, b) in zip(ball.regions, stops, strict=True)}
    every_point = points.reshape(-1, 2)
    if solid:
        square = breaks[0] * _round_the_corner(np.ones_like(side), side)
        blend = np.clip(2 - 2 * radii / first_circle, 0, 1)
        circle = first_circle * points[0] / radii[0]
        inside = blend > 0
        points[inside] = circle + blend[inside, None, None] * (square - circle)
        core = breaks[0] * np.stack(np.meshgrid(side, side, indexing="ij"), axis=-1)
        patches[ball.regions[0]].append(_core_numbers(numbers))
        every_point = np.vstack([points.reshape(-1, 2), core.reshape(-1, 2)])

    rims = {"inner": numbers[0, ::stride], "outer": numbers[-1, ::stride]}
    kind = "triangle" if simplex else "quad"
    return joined(
        SECOND_ORDER[kind] if curved else kind,
        every_point,
        {
            name: [lattice_cells(patch, simplex=simplex, curved=curved) for patch in group]
            for name, group in patches.items()
        },
        {name: [lattice_cells(rims[name], simplex=simplex)] for name in ball.boundaries},
    )


def _round_the_corner(r: Array, z: Array) -> Array:
    """A curve from the equator to the diagonal, then its mirror image on to the pole."""
    half = np.column_stack([r, z])
    return np.vstack([half, half[-2::-1, ::-1]])


def _core_numbers(rings: Indices) -> Indices:
    """Point numbers of the core, whose two outer edges are the innermost ring."""
    count = (rings.shape[1] + 1) // 2
    core = rings.size + np.arange(count**2).reshape(count, count)
    core[-1, :] = rings[0, :count]
    core[:, -1] = rings[0, : count - 2 : -1]
    return core
