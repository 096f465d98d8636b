"""The points and cells that a structured grid implies. The first index runs fastest."""

from collections.abc import Sequence
from math import prod

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Block, Numbers, in_sequence
from verify.files.source import check_size
from verify.mesh.lattice import BOX_KINDS, lattice_cells

MOST_POINTS_WITHOUT_DATA = 10**6


def check_counts(counts: Sequence[int], longest: int) -> None:
    """A header of a few bytes can announce any grid. Its `longest` array must bear it out."""
    shown = " × ".join(map(str, counts))
    if not 1 <= len(counts) <= 3 or min(counts) < 1:
        raise InputError(f"a grid cannot have {shown} points")
    if prod(counts) > max(MOST_POINTS_WITHOUT_DATA, 8 * longest):
        raise InputError(
            f"the file announces a grid of {shown} points, and holds no values for them: "
            "it is cut short or damaged"
        )
    check_size(8 * 8 * prod(counts), "the grid")


def grid_points(axes: Sequence[Numbers]) -> Numbers:
    columns = np.meshgrid(*axes, indexing="ij")
    return np.column_stack([column.ravel(order="F") for column in columns])


def grid_blocks(counts: Sequence[int]) -> list[Block]:
    counts = [count for count in counts if count > 1]
    if not counts:
        return []
    numbers = np.arange(prod(counts)).reshape(counts, order="F")
    cells = lattice_cells(numbers, simplex=False)
    return in_sequence([(BOX_KINDS[len(counts)], cells[cells[:, 0].argsort()])])
