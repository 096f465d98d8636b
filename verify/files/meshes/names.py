"""A file's groups, which may overlap, as a Grid's regions and boundaries."""

from dataclasses import replace

import numpy as np

from verify.arrays import Indices
from verify.errors import InputError
from verify.files.meshes.draft import DIMENSIONS, Draft
from verify.mesh.grid import Grid
from verify.mesh.topology import boundary_nodes, cell_facets, distinct, shape_of


def regions_of(draft: Draft, elements: Indices, cells: Indices) -> dict[str, Indices]:
    """Each cell in one region. `elements` and `cells` pair the draft's rows with the grid's."""
    groups = {}
    for name, parts in draft.groups.items():
        rows = np.unique(cells[np.isin(elements, np.concatenate(parts))])
        if rows.size:
            groups[name] = rows
    count = int(cells.max()) + 1
    regions = _partition(draft, groups, count)
    named = np.zeros(count, dtype=bool)
    for rows in regions.values():
        named[rows] = True
    if not named.all():
        name = "body"
        while name in regions:
            name += "_rest"
        regions[name] = np.flatnonzero(~named)
    return regions


def _partition(draft: Draft, groups: dict[str, Indices], count: int) -> dict[str, Indices]:
    """Give each cell to the smallest group that holds it."""
    # Of two names for the same cells, a word wins over a number, and then the one with a material.
    names = sorted(groups, key=lambda n: (len(groups[n]), n.isdigit(), n not in draft.materials))
    owner = np.full(count, -1)
    regions: dict[str, Indices] = {}
    notes = []
    for index, name in enumerate(names):
        rows = groups[name]
        owners, shared = np.unique(owner[rows], return_counts=True)
        inside = {names[i]: n for i, n in zip(owners, shared, strict=True) if i >= 0}
        for other in inside:
            if inside[other] < len(regions[other]):
                spare = _spare_one(draft, other, name, inside[other])
                return _partition(draft, {n: r for n, r in groups.items() if n != spare}, count)
        free = rows[owner[rows] < 0]
        fate = "is left out: its cells are all in"
        if free.size:
            owner[free], regions[name] = index, free
            fate = f"keeps the {free.size} cells that are not in"
        if inside:
            notes.append(f"group '{name}' {fate} {_listed(list(inside))}")
    draft.notes += notes
    return {name: regions[name] for name in groups if name in regions}


def _spare_one(draft: Draft, first: str, second: str, shared: int) -> str:
    """Of two groups that cut across each other, the one that can be done without."""
    spare = [name for name in (first, second) if name not in draft.materials]
    if not (draft.materials and spare):
        raise InputError(
            f"groups '{first}' and '{second}' share {shared} of their cells, and neither holds "
            "the other, so the region of those cells is ambiguous: put them in only one"
        )
    other = second if spare[0] == first else first
    draft.notes.append(f"group '{spare[0]}' is left out: it has no material and overlaps '{other}'")
    return spare[0]


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return ", ".join(f"'{name}'" for name in names[:6]) + more


def boundaries_of(draft: Draft, grid: Grid) -> dict[str, Indices]:
    """The groups of facets, outer or inner, and the facets that node sets mark out."""
    boundaries = {}
    for name, facets in _facet_groups(draft, grid).items():
        named = replace(grid, boundaries={name: facets[np.sort(distinct(facets)[0])]})
        try:
            boundaries[name] = boundary_nodes(named, name)[:, : facets.shape[1]]
        except InputError as error:
            if draft.has_chosen_groups:
                raise
            draft.notes.append(f"{error}, so it is left out")
    for name, nodes in draft.node_sets.items():
        facets = _facets_among(grid, nodes)
        if name not in boundaries and len(facets):
            boundaries[name] = facets
        elif name not in boundaries:
            draft.notes.append(f"node set '{name}' is left out: it does not mark out a boundary")
        elif not np.array_equal(np.unique(facets), np.unique(boundaries[name])):
            draft.notes.append(f"node set '{name}' is left out: a surface has the same name")
    return boundaries


def _facet_groups(draft: Draft, grid: Grid) -> dict[str, Indices]:
    width = len(shape_of(grid.kind).facets[0])
    dimensions = np.zeros(draft.size, dtype=int)
    corners = np.full((draft.size, width), -1)
    for block in draft.blocks:
        dimensions[block.rows] = DIMENSIONS[block.kind]
        if DIMENSIONS[block.kind] < grid.dimension and len(shape_of(block.kind).corners) == width:
            corners[block.rows] = block.nodes[:, :width]
    groups = {}
    for name, parts in draft.groups.items():
        rows = np.concatenate(parts)
        facets = corners[rows[dimensions[rows] == grid.dimension - 1]]
        if (facets < 0).any() and not draft.has_chosen_groups:
            draft.notes.append(f"boundary '{name}' is left out: its faces do not fit the cells")
            continue
        if (facets < 0).any():
            raise InputError(f"boundary '{name}' has faces of a shape that the cells do not have")
        if len(facets):
            groups[name] = facets
        if not rows.size:
            draft.notes.append(f"group '{name}' is left out: the file puts no element in it")
        elif (dimensions[rows] < grid.dimension - 1).any():
            what = "points" if dimensions[rows].min() == 0 else "curves"
            draft.notes.append(
                f"the {what} of group '{name}' are left out: they bound no {grid.dimension}-D cell"
            )
    return groups


def _facets_among(grid: Grid, nodes: Indices) -> Indices:
    """The facets that a node set stands for; none, if it is a set of whole cells."""
    width = len(shape_of(grid.kind).facets[0])
    member = np.zeros(len(grid.points), dtype=bool)
    member[nodes] = True
    nearby = replace(grid, cells=grid.cells[member[grid.corners].sum(axis=1) >= width])
    facets = np.concatenate(cell_facets(nearby).swapaxes(0, 1))[:, :width]
    facets = facets[member[facets].all(axis=1)]
    first, which = distinct(facets)
    facets, outer = facets[first], np.bincount(which) == 1
    # An inner facet that only joins two outer ones, as across a corner, is not meant.
    inner = ~outer & ~np.isin(facets, facets[outer]).all(axis=1)
    whole_cells = member[grid.corners].all(axis=1)
    if whole_cells.all() or (whole_cells.any() and inner.any()):
        return facets[:0]
    return facets[outer | inner]
