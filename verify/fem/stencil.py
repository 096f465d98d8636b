"""Adding up the matrices of a large lattice's cells, straight into their rows.

The cells have only a few shapes, so all dofs at the same place in their boxes have their
neighbours at the same offsets. Each entry's position then follows without sorting or searching.
"""

from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array, Indices
from verify.fem.lattice import Lattice

NEGLIGIBLE = 3e-14  # of the diagonal: round-off where a zero belongs


class Stencil:
    """For each shape of cell, where its dofs lie from one another, and where in their boxes."""

    def __init__(self, lattice: Lattice, places: Indices, element_dofs: Indices) -> None:
        _, examples, shapes = np.unique(
            lattice.corner_codes, return_index=True, return_inverse=True
        )
        self.shapes = shapes.astype(np.int16)  # of each cell
        self.parities = _parities(lattice).take(places)  # of each dof
        dofs = element_dofs[:, examples].T
        self.rows, self.columns = np.indices([len(element_dofs)] * 2).reshape(2, -1)  # of each pair
        self.offsets = places[dofs[:, self.columns]] - places[dofs[:, self.rows]]
        self.row_parities = self.parities[dofs[:, self.rows]]


class Batch:
    """The matrices `by_cell @ products`, by the cells' shapes, less the pairs that are all zero."""

    def __init__(
        self, stencil: Stencil, cells: Indices, dofs: Indices, by_cell: Array, products: Array
    ) -> None:
        self.stencil, self.groups = stencil, []
        self.is_used = np.zeros(stencil.offsets.shape, dtype=bool)
        shapes = stencil.shapes.take(cells)
        for shape in np.flatnonzero(np.bincount(shapes)):
            alike = np.flatnonzero(shapes == shape)
            entries = products.T @ by_cell.take(alike, axis=0).T
            least = NEGLIGIBLE * np.abs(entries[stencil.rows == stencil.columns]).min(axis=0)
            self.is_used[shape] = ~(np.abs(entries) < least).all(axis=1)  # a NaN stays
            pairs = np.flatnonzero(self.is_used[shape])
            self.groups.append((shape, pairs, dofs.take(alike, axis=0).T.copy(), entries[pairs]))

    def tocoo(self) -> Any:
        total = Rows(self.stencil, self.is_used)
        total.add(self)
        return total.matrix().tocoo()


class Rows:
    """A matrix whose rows have a slot for each neighbour that the used pairs can give them."""

    def __init__(self, stencil: Stencil, is_used: Any = True) -> None:
        self.stencil, self.is_used = stencil, np.broadcast_to(is_used, stencil.offsets.shape)
        self.slots = np.zeros_like(stencil.offsets)
        widths = np.zeros(stencil.parities.max() + 1, dtype=np.intp)
        for parity in range(len(widths)):
            pairs = self.is_used & (stencil.row_parities == parity)
            neighbours, self.slots[pairs] = np.unique(stencil.offsets[pairs], return_inverse=True)
            widths[parity] = len(neighbours)
        self.starts = np.append(0, widths.take(stencil.parities).cumsum())
        self.data = np.zeros(self.starts[-1])
        self.columns = np.zeros(self.starts[-1], dtype=np.int32)

    def has_room_for(self, batch: Batch) -> bool:
        return not (batch.is_used & ~self.is_used).any()

    def add(self, batch: Batch) -> None:
        for shape, pairs, dofs, entries in batch.groups:
            positions = self.starts.take(dofs)[self.stencil.rows[pairs]]
            positions += self.slots[shape, pairs, None]
            np.add.at(self.data, positions.ravel(), entries.ravel())
            self.columns[positions.ravel()] = dofs[self.stencil.columns[pairs]].ravel()

    def matrix(self) -> Any:
        size = len(self.starts) - 1
        starts = self.starts.astype(np.int32 if len(self.data) < 2**31 else np.int64)
        matrix = scipy.sparse.csr_array((self.data, self.columns, starts), (size, size))
        matrix.eliminate_zeros()  # and with them the slots of neighbours beyond the boundary
        return matrix


def _parities(lattice: Lattice) -> Indices:
    """For each place of the lattice, a number that says where in its box it lies."""
    parities = np.zeros((), dtype=np.int8)
    for count in lattice.shape:
        along = (np.arange(count) % lattice.degree).astype(np.int8)
        parities = np.add.outer(lattice.degree * parities, along)
    return parities.ravel()  # type: ignore[return-value]
