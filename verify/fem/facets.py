"""Which cells a boundary or an interface touches, and the cut along a contact.

`corners` has a column of corner points for each cell. A facet is a cell, with the numbers of the
facet's corners within that cell.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import InputError
from verify.mesh.rows import row_keys

Facets = tuple[Indices, Indices]


def boundary_facets(corners: Indices, local: Indices, wanted: Indices) -> Facets:
    """Each wanted facet once, even an inner one, which two cells share."""
    cells, sides, points = _facets_among(corners, local, np.arange(corners.shape[1]), wanted)
    chosen, _ = _matches(points, wanted)
    return cells[chosen], sides[chosen]


def shared_facets(
    corners: Indices, local: Indices, first: Indices, second: Indices
) -> tuple[Facets, Facets]:
    """The facets between two sets of cells, from either side, with their corners in one order."""
    shared = np.intersect1d(corners[:, first], corners[:, second])
    cells, sides, points = _facets_among(corners, local, first, shared)
    other_cells, _, other_points = _facets_among(corners, local, second, shared)
    here, there = _matches(points, other_points)
    same = points[here][:, :, None] == corners[:, other_cells[there]].T[:, None, :]
    return (cells[here], sides[here]), (other_cells[there], same.argmax(axis=2))


def cut_apart(
    points: Array, cells: Indices, regions: Mapping[str, Indices], cuts: Sequence[tuple[str, str]]
) -> tuple[Array, Indices]:
    """Give the two sides of each cut their own points, so that the temperature can jump."""
    used = {name: np.unique(cells[:, indices]) for name, indices in regions.items()}
    piece = {name: index for index, name in enumerate(regions)}
    for first in regions:
        for second in regions:
            is_cut = (first, second) in cuts or (second, first) in cuts
            if not is_cut and len(np.intersect1d(used[first], used[second])):
                old, new = piece[second], piece[first]
                piece = {name: new if index == old else index for name, index in piece.items()}
    for first, second in cuts:
        if piece[first] == piece[second]:
            raise InputError(f"the contact {first}|{second} must cut the body right through")
    copies = cells.copy()
    for name, indices in regions.items():
        copies[:, indices] += piece[name] * len(points)
    kept, renumbered = np.unique(copies, return_inverse=True)
    return points[kept % len(points)], renumbered.reshape(cells.shape)


def _facets_among(
    corners: Indices, local: Indices, cells: Indices, points: Indices
) -> tuple[Indices, Indices, Indices]:
    """The facets of `cells` that have all their corners among `points`."""
    marked = np.zeros(corners.max() + 1, dtype=bool)
    marked[points] = True
    cells = cells[marked[corners].any(axis=0).take(cells)]
    side, index = np.nonzero(marked[corners[:, cells]][local].all(axis=1))
    return cells[index], local[side], corners[local[side], cells[index, None]]


def _matches(first: Indices, second: Indices) -> tuple[Indices, Indices]:
    keys = row_keys(np.vstack([first, second]))
    _, here, there = np.intersect1d(keys[: len(first)], keys[len(first) :], return_indices=True)
    return here, there
