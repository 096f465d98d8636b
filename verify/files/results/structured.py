"""The points and cells that a structured grid implies. The first index runs fastest."""

from collections.abc import Sequence
from math import prod

import numpy as np

from verify.errors import InputError
from verify.files.results.dataset import Block, Numbers, in_sequence
from verify.files.results.source import check_size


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
    first_corners = numbers[(slice(-1),) * len(counts)].ravel(order="F")
    row, layer = counts[0], prod(counts[:2])
    square = [0, 1, row + 1, row]
    steps = [*square, *(layer + step for step in square)][: 2 ** len(counts)]
    kind = ("line", "quad", "hexahedron")[len(counts) - 1]
    return in_sequence([(kind, first_corners[:, None] + steps)])
