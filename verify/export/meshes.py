"""A ladder of meshes in which every boundary and every interface has a name."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.mesh.curves import with_all_nodes
from verify.mesh.grid import Grid
from verify.mesh.mapping import oriented
from verify.mesh.topology import distinct, first_order, shape_of
from verify.meshing.family import MeshFamily, degree
from verify.problem.block import Ball
from verify.problem.conditions import Insulated
from verify.problem.geometry import NEARNESS, Geometry
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem

_CELLS = {1: (8, 16, 32, 64), 2: (4, 8, 16, 32), 3: (4, 8, 16)}


@dataclass(frozen=True, eq=False)
class Level:
    """`linear` is `grid` with corners alone in its cells. Interfaces count among their boundaries."""

    cells: int
    h: float
    grid: Grid
    linear: Grid
    interfaces: dict[str, tuple[str, str]]
    inner: list[str]  # the case's own names for curves and surfaces inside the body
    file: str


def ladder(
    problem: Problem, element: str, chosen: Collection[int], max_unknowns: int
) -> list[Level]:
    family, body = MeshFamily(problem), problem.geometry
    counts = chosen or (family.ladder[:4] if isinstance(body, Meshed) else _CELLS[body.dimension])
    if (unknowns := family.unknowns(max(counts), element)) > max_unknowns:
        raise InputError(
            f"{max(counts)} cells make about {unknowns:,} unknowns with {element}, "
            f"above the limit of {max_unknowns:,}: --max-unknowns raises it"
        )
    return [_level(family, cells, element) for cells in counts]


def _level(family: MeshFamily, cells: int, element: str) -> Level:
    grid = oriented(family.grid(cells, element))
    h, linear = family.cell_size(grid), replace(grid, cells=grid.corners)
    groups = dict(grid.boundaries)
    interfaces: dict[str, tuple[str, str]] = {}
    for name, facets, pair in _further_groups(family.problem, linear):
        name = _unused(name, [*groups, *grid.regions])
        groups[name] = facets
        if pair:
            interfaces[name] = pair
    inner = _set_inner_apart(family.problem, linear, groups)
    grid = replace(grid, boundaries=groups)
    linear = replace(grid, kind=first_order(grid.kind), cells=grid.corners)
    if grid.kind == linear.kind and degree(element) == 2:
        grid = with_all_nodes(grid, {})
    written = grid if degree(element) == 2 else linear
    return Level(cells, h, written, linear, interfaces, inner, f"mesh-{cells:03}.msh")


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _set_inner_apart(problem: Problem, grid: Grid, groups: dict[str, Indices]) -> list[str]:
    """Heat crosses a named curve that has cells on both sides, so it is not insulated."""
    inner = []
    for name, facets in grid.boundaries.items():
        if not isinstance(problem.condition(name), Insulated):
            continue
        is_inside = sum(sides_in(grid, region, facets) for region in grid.regions) == 2
        if np.all(is_inside):
            inner.append(name)
        elif np.any(is_inside):
            inner.append(_unused(f"{name}_inside", [*groups, *grid.regions]))
            groups[name], groups[inner[-1]] = facets[~is_inside], facets[is_inside]
    return inner


def sides_in(grid: Grid, region: str, facets: Indices) -> Indices:
    """How many cells of a region each facet borders."""
    of_cells = grid.cells[grid.regions[region]][:, shape_of(grid.kind).facets]
    return occurrences(facets, of_cells[np.isin(of_cells, facets).all(axis=2)])


def occurrences(facets: Indices, among: Indices) -> Indices:
    first, which = distinct(np.vstack([facets, among]))
    return np.bincount(which[len(facets) :], minlength=len(first))[which[: len(facets)]]


def _further_groups(
    problem: Problem, grid: Grid
) -> Iterator[tuple[str, Indices, tuple[str, str] | None]]:
    """The outer facets that the body leaves unnamed, then the facets between each two regions."""
    table = shape_of(grid.kind).facets
    facets = grid.cells[:, table].reshape(-1, len(table[0]))
    named = [rows.reshape(-1, facets.shape[1]) for rows in grid.boundaries.values()]
    first, which = distinct(np.vstack([facets, *named]))
    unnamed = facets[np.bincount(which)[which[: len(facets)]] == 1]
    for name, on_it in _idle_boundaries(problem.geometry, grid.points[unnamed]):
        if on_it.any():
            yield name, unnamed[on_it], None
    of_cells = which[: len(facets)].reshape(len(grid.cells), -1)
    for pair in combinations(grid.regions, 2):
        shared = np.intersect1d(of_cells[grid.regions[pair[0]]], of_cells[grid.regions[pair[1]]])
        if shared.size:
            interface = problem.interface(*pair)
            yield interface.name, facets[first[shared]], (interface.first, interface.second)


def _idle_boundaries(body: Geometry, corners: Array) -> Iterator[tuple[str, Any]]:
    left = np.ones(len(corners), dtype=bool)
    for axis, coordinate in enumerate(body.coordinates):
        if name := role_of_zero(body, coordinate):
            on_it = left & (np.abs(corners[..., axis]) <= NEARNESS * body.size).all(axis=1)
            left &= ~on_it
            yield name, on_it
    yield "insulated", left


def role_of_zero(body: Geometry, coordinate: str) -> str | None:
    """What the place where a coordinate is 0 is called, if it is an axis, a centre or a mirror."""
    if coordinate == "r":
        return "centre" if body.system == "spherical" else "axis"
    is_mirrored = isinstance(body, Ball) or coordinate in getattr(body, "mirrored", ())
    return "symmetry" if is_mirrored else None


def normals(grid: Grid, group: str) -> tuple[Array, Array]:
    """The centre of each facet of a group, and its unit normal out of the cell behind it."""
    wanted, table = grid.boundaries[group], shape_of(grid.kind).facets
    facets = grid.cells[:, table].reshape(-1, len(table[0]))
    first, which = distinct(np.vstack([facets, wanted]))
    behind = grid.cells[first[which[len(facets) :]] // len(table)]
    corners = grid.points[wanted]
    centres = corners.mean(axis=1)
    # A facet's corners do not spread at all in the direction of its normal.
    normal = np.linalg.svd(corners - centres[:, None])[2][:, -1]
    outward = np.sign(((centres - grid.points[behind].mean(axis=1)) * normal).sum(axis=1))
    return centres, normal * outward[:, None] + 0.0
