"""The points and cells that a structured grid implies. The first index runs fastest."""

from collections.abc import Sequence
from math import prod

import numpy as np

from verify.errors import InputError
from verify.files.dataset import Block, Numbers, in_sequence
from verify.files.source import check_size
from verify.mesh.lattice import BOX_KINDS, lattice_cells


def check_counts(counts: Sequence[int]) -> None:
    if not 1 <= len(counts) <= 3 or min(counts) < 1:
        raise InputError(f"a grid cannot have {' × '.join(map(str, counts))} points")
    check_size(8 * 8 * prod(counts), "the grid")


def grid_points(axes: Sequence[Numbers]) -> Numbers:
    check_counts([len(axis) for axis in axes])
    columns = np.meshgrid(*axes, indexing="ij")
    return np.column_stack([column.ravel(order="F") for column in columns])


def grid_blocks(counts: Sequence[int]) -> list[Block]:
    check_counts(counts)
    counts = [count for count in counts if count > 1]
    if not counts:
        return []
    numbers = np.arange(prod(counts)).reshape(counts, order="F")
    cells = lattice_cells(numbers, simplex=False)
    return in_sequence([(BOX_KINDS[len(counts)], cells[cells[:, 0].argsort()])])
