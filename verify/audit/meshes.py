"""The survey of a body that is known by its mesh files."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from verify.arrays import Array, Indices
from verify.audit.survey import (
    Interior,
    Spots,
    Surface,
    Survey,
    product_rule,
    scattered,
    tanh_sinh_rules,
)
from verify.mesh.curves import Curve, snapped, with_all_nodes
from verify.mesh.grid import Grid
from verify.mesh.mapping import oriented, reference_nodes, shape_functions, shape_slopes
from verify.mesh.refine import refine
from verify.mesh.topology import cell_facets, distinct, first_order, shape_of
from verify.problem.meshed import Meshed

SAMPLES = 32  # cells of each region, and facets of each surface
MOST_POINTS = 150_000
NUDGE = 1e-4  # of a cell, for the tangents of a curve

# The regions on the two sides of a facet, or on its one side, and the boundaries that it is in.
Kind = tuple[tuple[str, ...], tuple[str, ...]]


@dataclass(frozen=True)
class Patches:
    """Cells or facets of one kind, each as the image of the unit cube."""

    kind: str
    nodes: Array  # axes: patch, node, coordinate
    curve: Curve | None = None

    @property
    def dimension(self) -> int:
        return shape_of(self.kind).dimension

    def at(self, shares: Array) -> Array:
        """A row for each point of each patch."""
        if first_order(self.kind) in ("triangle", "tetra"):  # collapse the cube onto the simplex
            shares = shares * np.cumprod([np.ones(shares.shape[1]), *(1 - shares[:-1])], axis=0)
        points = np.concatenate(shape_functions(self.kind, shares.T) @ self.nodes)
        return self.curve(points) if self.curve else points

    def spots(self, shares: Array, weights: Array) -> Spots:
        nudges = NUDGE * np.eye(self.dimension)[:, :, None]
        tangents = [(self.at(shares + d) - self.at(shares - d)) / (2 * NUDGE) for d in nudges]
        points, weights = self.at(shares).T, np.tile(weights, len(self.nodes))
        if self.dimension == len(points):
            volumes = np.abs(np.linalg.det(np.stack(tangents, axis=1)))
            return Spots(points, weights * volumes, 0 * points)
        if self.dimension == 0:
            return Spots(points, weights, np.ones_like(points))
        if self.dimension == 2:
            normals = np.cross(tangents[0], tangents[1]).T
        else:
            normals = (tangents[0][:, ::-1] * [1, -1]).T  # the tangent, turned clockwise
        areas = np.linalg.norm(normals, axis=0)
        return Spots(points, weights * areas, normals / np.where(areas > 0, areas, 1))

    def facet_rules(self, tilt: float = 0) -> Iterator[Spots]:
        for rule in tanh_sinh_rules(self.dimension, MOST_POINTS / len(self.nodes)):
            yield replace(self.spots(*rule), tilt=tilt)

    def few(self) -> "Patches":
        """From the smallest to the largest, since a mesh is fine where much happens."""
        by_size = np.argsort(np.ptp(self.nodes, axis=1).max(axis=1))
        chosen = np.unique(np.linspace(0, len(by_size) - 1, SAMPLES).astype(int))
        return replace(self, nodes=self.nodes[by_size[chosen]])


def survey_mesh(body: Meshed) -> Survey:
    grid = _true_grid(body, -1)
    facets = facets_by_kind(grid)
    coarsest = facets_by_kind(_true_grid(body, 0)) if len(body.grids) > 1 else facets
    surfaces: list[Surface] = []
    for (regions, names), patches in facets.items():
        curve = next((body.curves[name] for name in names if name in body.curves), None)
        if curve or _same_area(patches, coarsest.get((regions, names), patches)):
            surfaces += _known(regions, names, replace(patches, curve=curve), grid)
        else:
            surfaces.append(_approached(regions, names, patches))
    return Survey(
        {region: _interior(_cells(grid, region, body).few()) for region in grid.regions},
        surfaces,
        {region: partial(_volume_rules, body, region) for region in grid.regions},
    )


def _true_grid(body: Meshed, level: int) -> Grid:
    return oriented(snapped(body.grids[level], body.curves))


def _cells(grid: Grid, region: str, body: Meshed) -> Patches:
    if body.curves and grid.kind == first_order(grid.kind):
        grid = with_all_nodes(grid, body.curves)
    return Patches(grid.kind, grid.points[grid.cells[grid.regions[region]]])


def _interior(cells: Patches) -> Interior:
    middle = reference_nodes(cells.kind).mean(axis=0) + 0.02 * scattered(1, cells.dimension).T
    slopes = shape_slopes(cells.kind, middle)
    # The reference cell has room for a move of a fifth along each of its axes.
    reach = 0.2 / np.abs(np.linalg.inv(slopes @ cells.nodes)).sum(axis=2)
    points = (shape_functions(cells.kind, middle) @ cells.nodes)[:, 0]
    return Interior(points.T, reach.T, np.ones(len(points), dtype=bool))


def _volume_rules(body: Meshed, region: str) -> Iterator[Spots]:
    """Finer and finer meshes, since cells only approach a curved boundary."""
    nodes, weights = np.polynomial.legendre.leggauss(3)
    rule = product_rule((nodes + 1) / 2, weights / 2, body.dimension)
    for level in range(len(body.grids))[-2:]:
        grid = _true_grid(body, level)
        yield _cells(grid, region, body).spots(*rule)
    is_alone = len(body.grids) == 1
    while is_alone and (grid := refine(grid, body.curves)):
        yield _cells(grid, region, body).spots(*rule)
        if len(grid.cells) * 6**body.dimension > MOST_POINTS:
            return


def facets_by_kind(grid: Grid) -> dict[Kind, Patches]:
    """Every facet at which a condition may apply, facing out of its first region."""
    shape = shape_of(grid.kind)
    nodes, width = np.concatenate(cell_facets(grid)), len(shape.facets[0])
    named = [facets.reshape(-1, width) for facets in grid.boundaries.values()]
    which = distinct(np.vstack([nodes[:, :width], *named]))[1]
    own, *listed = np.split(which, np.cumsum([len(nodes), *map(len, named)])[:-1])
    member = {name: np.isin(own, ids) for name, ids in zip(grid.boundaries, listed, strict=True)}
    regions, of_cell = list(grid.regions), np.zeros(len(grid.cells), dtype=int)
    for index, cells in enumerate(grid.regions.values()):
        of_cell[cells] = index
    owner, twin = np.repeat(of_cell, len(shape.facets)), _twins(own)
    rows = np.arange(len(own))
    matters = (twin == rows) | (owner != owner[twin]) | np.any(list(member.values()), axis=0)
    groups = defaultdict(list)
    for row in rows[matters & (rows <= twin)]:
        sides = tuple(regions[owner[side]] for side in dict.fromkeys([row, twin[row]]))
        groups[sides, tuple(name for name in member if member[name][row])].append(row)
    kind = shape.facet_kind + (str(nodes.shape[1]) if nodes.shape[1] > width else "")
    return {key: Patches(kind, grid.points[nodes[rows]]) for key, rows in groups.items()}


def _twins(facets: Indices) -> Indices:
    """For each side of a cell, the side that lies against it, or else itself."""
    order = np.argsort(facets)
    pairs = np.flatnonzero(np.diff(facets[order]) == 0)
    twin = np.arange(len(facets))
    twin[order[pairs]], twin[order[pairs + 1]] = order[pairs + 1], order[pairs]
    return twin


def _same_area(fine: Patches, coarse: Patches) -> bool:
    areas = [next(patches.facet_rules()).measures.sum() for patches in (fine, coarse)]
    return bool(np.isclose(areas[0], areas[1], rtol=1e-10, atol=0))


def _known(
    regions: tuple[str, ...], names: tuple[str, ...], facets: Patches, grid: Grid
) -> Iterator[Surface]:
    if facets.dimension:
        spots = facets.few().spots(scattered(2, facets.dimension), np.ones(2))
        yield Surface(regions, names, spots, facets.facet_rules)
        return
    # A point has no tangent. It faces right if a cell of its region ends there.
    ends = grid.points[grid.cells[grid.regions[regions[0]], 1]]
    spots = next(facets.facet_rules())
    spots = replace(spots, normals=np.where(np.isin(spots.points, ends), 1.0, -1.0))
    yield Surface(regions, names, spots, lambda: iter([spots, spots]))


def _approached(regions: tuple[str, ...], names: tuple[str, ...], facets: Patches) -> Surface:
    """A curve that a ladder only approaches: its nodes are on it, but its normals are in doubt."""
    corners = facets.spots(*product_rule(np.array([0.0, 1.0]), np.ones(2), facets.dimension))
    normals = corners.normals[:, corners.measures > 0]
    points, node, count = np.unique(
        corners.points[:, corners.measures > 0], axis=1, return_inverse=True, return_counts=True
    )
    mean = np.array([np.bincount(node, component) for component in normals], dtype=float)
    mean /= np.linalg.norm(mean, axis=0)
    tilt = np.zeros(len(count))
    np.maximum.at(tilt, node, 2 * np.linalg.norm(normals - mean[:, node], axis=0))
    inner = np.flatnonzero(count > facets.dimension)
    chosen = inner[np.argsort(tilt[inner])[: min(SAMPLES, len(inner) // 2 + 1)]]
    spots = Spots(points[:, chosen], np.ones(len(chosen)), mean[:, chosen], tilt[chosen])
    turn = float(np.quantile(tilt, 0.9))
    return Surface(regions, names, spots, partial(facets.facet_rules, turn))
