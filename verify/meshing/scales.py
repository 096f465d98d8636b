"""The lengths over which a problem's temperature changes, and so where its mesh should crowd."""

import numpy as np

from verify.arrays import Array
from verify.problem.block import Ball, Block
from verify.problem.conditions import Convection, Endless, Insulated
from verify.problem.data import evaluate
from verify.problem.geometry import Focus
from verify.problem.problem import Problem

# Even cells resolve a layer that is thicker than this share of its tile.
THIN = 0.25


def foci(problem: Problem, probes: Array) -> list[Focus]:
    """The geometry's own foci, and those that follow from √(αt), 1/m and the probes."""
    geometry = problem.geometry
    if isinstance(geometry, Ball):
        geometry, probes = geometry.radial, np.hypot(*probes)[None]
    assert isinstance(geometry, Block)
    found = [*geometry.focus, *_boundary_layers(problem, geometry)]
    if geometry.system != "planar" and (probes[0] == 0).any():
        # On even cells, linear elements lose a factor of ln h at r = 0. Grading removes it.
        found.append(Focus("r", 0, np.ptp(geometry.bounds[0]), power=2))
    return found


def _boundary_layers(problem: Problem, block: Block) -> list[Focus]:
    """A layer forms at each face through which heat enters a tile."""
    active = [c.boundary for c in problem.conditions if not isinstance(c, Insulated | Endless)]
    open_faces = {face for name in active for face in block.faces.get(name, ())}
    widths: dict[tuple[str, float], float] = {}
    for face in block.all_faces():
        region = block.tiles[face.tile]
        if face in open_faces or block.tiles.get(face.neighbour, region) != region:
            extent = block.extent(face.tile)
            width = _depth(problem, block, region, extent.mean(axis=1))
            if width < THIN * np.ptp(extent[face.axis]):
                where = (block.coordinates[face.axis], extent[face.axis, face.end])
                widths[where] = min(width, widths.get(where, width))
    return [Focus(*where, width) for where, width in widths.items()]


def _depth(problem: Problem, block: Block, region: str, centre: Array) -> float:
    """How far a disturbance reaches into a region."""
    material = problem.material(region)
    T = max(problem.stated_temperatures, default=300 + problem.absolute_zero)
    place = problem.geometry.place(problem.geometry.points(list(centre)), T=T, t=0.0, n=None)
    k = float(np.max(material.conductivity(place, (1,))))
    depth = np.inf
    if problem.duration and k > 0:
        depth = np.sqrt(k / material.heat_capacity * problem.duration)
    for side in (name for name, wrapped in block.sides.items() if wrapped == region):
        cooling = problem.condition(side)
        if isinstance(cooling, Convection) and np.all(evaluate(cooling.h, place) > 0):
            area_ratio = block.weight(centre[:, None]) / block.side_weight(centre[:, None])
            depth = min(depth, np.sqrt(k * area_ratio / evaluate(cooling.h, place)).item())
    return float(depth)
