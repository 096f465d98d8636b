"""The lengths over which a problem's temperature changes, and so where its mesh should crowd."""

from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.meshing.corners import at_corners
from verify.problem.block import Block, Face
from verify.problem.conditions import Condition, Convection, Endless, Insulated, Periodic
from verify.problem.data import evaluate
from verify.problem.features import features, jumps
from verify.problem.geometry import Focus
from verify.problem.problem import Problem
from verify.problem.scan import JUMP, SMOOTH
from verify.problem.timeline import timeline
from verify.problem.widen import CORNER_GRADING

# Even cells resolve a layer that is thicker than this share of its tile.
THIN = 0.25


def foci(problem: Problem, geometry: Block, probes: Array) -> list[Focus]:
    """The geometry's own foci, and those that follow from √(αt), 1/m, the data and the probes."""
    found = [*(geometry.focus or _of_shape(problem, geometry)), *_of_data(problem, geometry)]
    if geometry.system != "planar" and (probes[0] == 0).any():
        # On even cells, linear elements lose a factor of ln h at r = 0. Grading removes it.
        found.append(Focus("r", 0, np.ptp(geometry.bounds[0]), power=2))
    return found


def _of_shape(problem: Problem, block: Block) -> list[Focus]:
    """For a case that names none: a bore, where ln r is steep, singular corners and far ends."""
    bore, beyond = block.axes.get("r", (0, 0))[:2]
    narrow = [Focus("r", bore, 2 * bore)] if 0 < bore < THIN * beyond else []
    return narrow + at_corners(problem, block) + _at_far_ends(problem, block)


def _at_far_ends(problem: Problem, block: Block) -> list[Focus]:
    """What happens at the end of a long body reaches about as far as the body is wide."""
    faces, extents = _open_faces(problem, block), np.ptp(block.bounds, axis=1)
    width = min((extents[face.axis] for face in faces), default=np.inf)
    ends = {(f.axis, f.end) for f in faces if width < THIN * extents[f.axis]}
    return [Focus(block.coordinates[a], block.bounds[a, end], width) for a, end in sorted(ends)]


def _open_faces(problem: Problem, block: Block) -> set[Face]:
    active = (c for c in problem.conditions if not isinstance(c, Insulated | Endless | Periodic))
    return {face for condition in active for face in block.faces.get(condition.boundary, ())}


def _of_data(problem: Problem, block: Block) -> list[Focus]:
    """The layers since the start and since the last break, and those that a start inherits."""
    found = _boundary_layers(problem, block, problem.duration) + _at_edges(problem, block)
    found += _at_patches(problem, block) + _under_spots(problem, block)
    found += _downstream(problem, block)
    if problem.duration and (cuts := timeline(problem).cuts):
        found += _boundary_layers(problem, block, problem.duration - cuts[-1])
    for earlier in features(problem).earlier:
        if isinstance(earlier.geometry, Block):
            found += _of_data(earlier, earlier.geometry)
    return list(dict.fromkeys(found))


def _downstream(problem: Problem, block: Block) -> list[Focus]:
    """Against the motion, heat reaches only as far as α/v from the face where the body leaves."""
    found, velocity = [], np.broadcast_to(problem.velocity or 0, block.dimension)
    ends = (name for name in block.faces if not isinstance(problem.condition(name), Periodic))
    for face in (face for name in ends for face in block.faces[name]):
        if (speed := velocity[face.axis] * face.outward) > 0:
            extent = block.extent(face.tile)
            width = _diffusivity(problem, block.tiles[face.tile], extent.mean(axis=1)) / speed
            if 0 < width < THIN * np.ptp(extent[face.axis]):
                found.append(
                    Focus(block.coordinates[face.axis], extent[face.axis, face.end], width)
                )
    return found


def _typical_place(problem: Problem, centre: Array) -> dict[str, Any]:
    T = max(problem.stated_temperatures, default=300 + problem.absolute_zero)
    return problem.geometry.place(problem.geometry.points(list(centre)), T=T, t=0.0, n=None)


def _diffusivity(problem: Problem, region: str, centre: Array) -> float:
    material, place = problem.material(region), _typical_place(problem, centre)
    return float(np.max(material.conductivity(place, (1,))) / np.max(material.capacity_at(place)))


def _at_edges(problem: Problem, block: Block) -> list[Focus]:
    """Where the data of a surface jumps, as at the edge of a heater, T varies as r ln r."""
    if block.dimension == 1:
        return []
    found = []
    for axis, ends in block.axes.items():
        cuts = features(problem).cuts(axis, ends[0], ends[-1])
        for jump in jumps(features(problem).along(axis)):
            if jump.at in cuts and jump.domain.normal.any() and not jump.is_slanted:
                width = min(abs(stop - jump.at) for stop in (*ends, *cuts) if stop != jump.at)
                across = block.coordinates[np.abs(jump.domain.normal).argmax()]
                found.append(Focus(axis, jump.at, width, CORNER_GRADING))
                found.append(Focus(across, jump.domain.ranges[across][0], width, CORNER_GRADING))
    return found


def _at_patches(problem: Problem, block: Block) -> list[Focus]:
    """Heat spreads from a small patch over distances that grow from the patch's own size."""
    if block.dimension == 1 and not problem.is_transient:
        return []
    found = []
    for axis, ends in block.axes.items():
        cuts = features(problem).cuts(axis, ends[0], ends[-1])
        stops = sorted({*ends, *cuts})
        for cut, beside in zip(stops[1:], pairwise(np.diff(stops)), strict=False):
            if cut in cuts and min(beside) < THIN * max(beside):
                found.append(Focus(axis, cut, min(beside)))
    return found


def _under_spots(problem: Problem, block: Block) -> list[Focus]:
    """What is narrow on a face, such as a laser's spot, reaches as far into the body."""
    if block.dimension == 1:
        return []
    widths: dict[tuple[str, float], float] = {}
    for axis, ends in block.axes.items():
        stops = np.array([ends[0], *features(problem).cuts(axis, ends[0], ends[-1]), ends[-1]])
        for feature in features(problem).along(axis):
            if feature.smoothness > JUMP and feature.domain.normal.any() and feature.at in stops:
                across = block.coordinates[np.abs(feature.domain.normal).argmax()]
                width = np.abs(stops[stops != feature.at] - feature.at).min()
                if feature.smoothness == SMOOTH:
                    width /= 6  # a plain piece holds a bump that is so much narrower than itself
                if width < THIN * np.ptp(block.axes[across]):
                    where = (across, feature.domain.ranges[across][0])
                    widths[where] = min(width, widths.get(where, width))
    return [Focus(*where, width) for where, width in widths.items()]


def _boundary_layers(problem: Problem, block: Block, time: float | None) -> list[Focus]:
    """A layer forms at each face through which heat enters a tile."""
    active = [c.boundary for c in problem.conditions if not isinstance(c, Insulated | Endless)]
    open_faces = _open_faces(problem, block)
    widths: dict[tuple[str, float], float] = {}
    for face in block.all_faces():
        region = block.tiles[face.tile]
        if face in open_faces or block.tiles.get(face.neighbour, region) != region:
            extent = block.extent(face.tile)
            width = _depth(problem, block, region, extent.mean(axis=1), time)
            for name in (name for name in active if face in block.faces.get(name, ())):
                share = _share_of_low_k(problem, region, problem.condition(name))
                width = min(width, share * min(width, np.ptp(extent[face.axis])))
            if width < THIN * np.ptp(extent[face.axis]):
                where = (block.coordinates[face.axis], extent[face.axis, face.end])
                widths[where] = min(width, widths.get(where, width))
    return [Focus(*where, width) for where, width in widths.items()]


def _share_of_low_k(problem: Problem, region: str, condition: Condition) -> float:
    """Where k(T) is low at a face, as at a cryogenic one, it doubles within this share of the way.

    Along the way, it is Kirchhoff's ∫k dT that changes evenly.
    """
    material, stated = problem.material(region), problem.stated_temperatures
    at_face = condition.data.get("T", condition.data.get("T_ambient"))
    if material.k_arguments != {"T"} or not material.is_isotropic or at_face not in stated:
        return np.inf
    farthest = max(stated, key=lambda T: abs(T - at_face))
    T = np.linspace(at_face, farthest, 2001)
    with suppress(ValueError), np.errstate(all="ignore"):  # k may not reach the surroundings' T
        k = material.conductivity({"T": T}, T.shape)
        if k.min() > 0 and k.max() > 4 * k[0]:
            return float(k[: np.argmax(k > 2 * k[0])].sum() / k.sum())
    return np.inf


def _depth(problem: Problem, block: Block, region: str, centre: Array, time: float | None) -> float:
    """How far a disturbance reaches into a region."""
    material, place = problem.material(region), _typical_place(problem, centre)
    k = float(np.max(material.conductivity(place, (1,))))
    depth = np.inf
    if time and k > 0:
        depth = np.sqrt(_diffusivity(problem, region, centre) * time)
    if side := block.side_of(region):
        cooling = problem.condition(side)
        if isinstance(cooling, Convection) and np.all(evaluate(cooling.h, place) > 0):
            area_ratio = block.weight(centre[:, None]) / block.side_weight(centre[:, None])
            depth = min(depth, np.sqrt(k * area_ratio / evaluate(cooling.h, place)).item())
    return float(depth)
