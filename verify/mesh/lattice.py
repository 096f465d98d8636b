"""Cells cut from a regular array of point numbers."""

from itertools import combinations, permutations

import numpy as np

from verify.arrays import Indices

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
# By dimension.
BOX_KINDS = {1: "line", 2: "quad", 3: "hexahedron"}
BOX_CORNERS: dict[int, list[tuple[int, ...]]] = {
    0: [()],
    1: [(0,), (1,)],
    2: list(_SQUARE),
    3: [(x, y, z) for z in (0, 1) for x, y in _SQUARE],
}


def lattice_cells(numbers: Indices, *, simplex: bool, curved: bool = False) -> Indices:
    """A row of points for each cell. A curved 2-D cell spans two intervals each way."""
    if numbers.ndim == 0:
        return numbers.reshape(1, 1)
    shapes = _simplices(numbers.ndim) if simplex else [np.array(BOX_CORNERS[numbers.ndim])]
    if curved:
        shapes = [_with_midpoints(corners) for corners in shapes]
    stride = 2 if curved else 1

    def shifted(offset: Indices) -> Indices:
        spans = zip(offset, numbers.shape, strict=True)
        return numbers[tuple(slice(o, o + count - stride, stride) for o, count in spans)].ravel()

    cells = np.array([[shifted(offset) for offset in shape] for shape in shapes])
    return cells.transpose(2, 0, 1).reshape(-1, len(shapes[0]))


def _simplices(dimension: int) -> list[Indices]:
    """Kuhn's split: one walk along the edges from corner to opposite corner for each simplex."""
    simplices = []
    for axes in permutations(range(dimension)):
        steps = np.eye(dimension, dtype=np.intp)[list(axes)]
        corners = np.vstack([0 * steps[0], steps.cumsum(axis=0)])
        if sum(a > b for a, b in combinations(axes, 2)) % 2:
            corners[-2:] = corners[-2:][::-1].copy()  # keep every cell right-handed
        simplices.append(corners)
    return simplices


def _with_midpoints(corners: Indices) -> Indices:
    centre = [(1, 1)] if len(corners) == 4 else []
    return np.vstack([2 * corners, corners + np.roll(corners, -1, axis=0), *centre])
