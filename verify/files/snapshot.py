"""One field at one time, whichever solver wrote it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from verify.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Mesh:
    """The bulk cells, which all have one dimension, and the points that they use."""

    points: Array  # a row for each point, a column for each coordinate in the file
    cells: Mapping[str, Indices]  # by meshio's name for the kind, in meshio's node order
    dimension: int  # of the cells: 2 for triangles, even where the points have a z

    @property
    def cell_count(self) -> int:
        return sum(len(cells) for cells in self.cells.values())


@dataclass(frozen=True)
class Precision:
    """The most that storing a number has changed it, as a fraction of the largest of its kind."""

    values: float
    coordinates: float


@dataclass(frozen=True)
class Units:
    """As the file spells them, or None where it is silent. Nothing has been converted."""

    values: str | None = None
    length: str | None = None
    time: str | None = None


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`values[i]` sits at `positions[i]`. Both are finite, and neither is empty.

    For "nodes" the positions are the mesh's points. For "cells" they are the centroids, kind by
    kind in the order of `mesh.cells`. Loose "points" have no mesh.
    """

    path: Path
    field: str
    location: Literal["nodes", "cells", "points"]
    values: Array
    positions: Array
    coordinates: tuple[str, ...]  # the name of each column of `positions`: x, y, z or r
    mesh: Mesh | None
    time: float | None  # None where the file states none
    times: tuple[float, ...]  # of all the records in the file
    precision: Precision
    units: Units = Units()
    notes: tuple[str, ...] = ()  # what was chosen or left out, for the user to read
    columns: str = ""  # of a table: how each was read, and which were ignored

    @property
    def points(self) -> Array:
        """Those of the mesh, or else the loose ones."""
        return self.mesh.points if self.mesh else self.positions
