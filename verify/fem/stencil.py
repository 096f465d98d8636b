"""Where the entries of a cell's matrix belong in the whole, on a lattice.

There the cells have only a few shapes, so all dofs at the same place in their boxes have their
neighbours at the same offsets. Each entry's position then follows without sorting or searching.
"""

import numpy as np

from verify.arrays import Indices
from verify.fem.lattice import Lattice


class Stencil:
    """A matrix's rows, each with a slot for every neighbour that its dof could have."""

    def __init__(self, lattice: Lattice, places: Indices, element_dofs: Indices) -> None:
        self.shapes, examples = _shapes(lattice.corner_codes)
        of_examples = places[element_dofs[:, examples].T]
        offsets = of_examples[:, None, :] - of_examples[:, :, None]  # (shape, row, column)
        parities = _parities(lattice)
        self.slots = np.empty_like(offsets)
        widths = np.zeros(parities.max() + 1, dtype=np.intp)
        for parity in np.unique(parities[of_examples]):
            rows = parities[of_examples] == parity
            neighbours = np.unique(offsets[rows])
            self.slots[rows] = np.searchsorted(neighbours, offsets[rows])
            widths[parity] = len(neighbours)
        self.starts = np.append(0, widths.take(parities.take(places)).cumsum())

    def positions(self, cells: Indices, dofs: Indices) -> Indices:
        """In the matrix's data, with the axes (cell, row, column)."""
        positions = self.slots.take(self.shapes.take(cells), axis=0)
        positions += self.starts.take(dofs)[:, :, None]
        return positions


def _shapes(codes: Indices) -> tuple[Indices, Indices]:
    """The number of each cell's shape, and one cell of each shape."""
    _, examples, shapes = np.unique(codes, return_index=True, return_inverse=True)
    return shapes.astype(np.int16), examples


def _parities(lattice: Lattice) -> Indices:
    """For each place of the lattice, a number that says where in its box it lies."""
    parities = np.zeros((), dtype=np.int8)
    for count in lattice.shape:
        along = (np.arange(count) % lattice.degree).astype(np.int8)
        parities = np.add.outer(lattice.degree * parities, along)
    return parities.ravel()  # type: ignore[return-value]
