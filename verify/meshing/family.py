"""A problem's meshes, one for each number of cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.mesh.convert import straightened, triangulated, with_midpoints
from verify.mesh.grid import ELEMENTS, Grid
from verify.mesh.refine import refine
from verify.meshing.ball import ball_grid
from verify.meshing.blocks import block_grid
from verify.meshing.scales import foci
from verify.problem.block import Ball, Block
from verify.problem.features import features
from verify.problem.geometry import Focus
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem


def degree(element: str) -> int:
    return int(element[1])


@dataclass(frozen=True, eq=False)
class MeshFamily:
    """The meshes follow the problem's own scales, with a node at each probe and break of the data.

    For a body from one mesh file, `cells` is how many parts each edge of that mesh is cut into.
    For a ladder of files it counts them: 1, 2, 3, ...
    """

    problem: Problem
    probes: Sequence[Array] = ()

    @property
    def elements(self) -> tuple[str, ...]:
        geometry = self.problem.geometry
        kind = geometry.grid.kind if isinstance(geometry, Meshed) else ""
        if geometry.dimension == 1 or kind.startswith(("tri", "tetra")):
            return ("P1", "P2")
        return ("Q1", "Q2") if kind == "hexahedron" else ELEMENTS

    @property
    def ladder(self) -> list[int]:
        """The cell counts that a study goes through, for as long as it needs to."""
        geometry = self.problem.geometry
        if isinstance(geometry, Meshed):
            count = len(geometry.grids)
            return list(range(1, count + 1)) if count > 1 else [2**i for i in range(10)]
        if geometry.dimension == 3:
            coarsest = [2] if self._has_marks else [2, 3]
            return [*coarsest, 4, 6, 8, 12, 16, 24, 32, 48]
        return [2**i for i in range(2 if geometry.dimension == 1 else 1, 13)]

    @property
    def ladder_from_one(self) -> list[int]:
        """Each mesh within the next, and from as coarse a one as there is."""
        if isinstance(self.problem.geometry, Meshed):
            return self.ladder
        first = self.ladder[0] // (1 if self._has_marks else 2)
        return [first * 2**i for i in range(12)]

    @property
    def _has_marks(self) -> bool:
        """Whether a mark cuts a layer into parts, which then needs an even count of cells."""
        pairs = zip(self._marks, self._block.axes.values(), strict=True)
        return not all(np.isin(on_axis, breaks).all() for on_axis, breaks in pairs)

    @property
    def ample(self) -> int:
        """A cell count that is fine enough for a single solution."""
        if isinstance(self.problem.geometry, Meshed):
            return self.ladder[:3][-1]
        cells = {1: 512, 2: 32, 3: 4}[self.problem.geometry.dimension]
        parts = 1 + max(map(len, self._cuts))
        return max(cells >> max(parts.bit_length() - 3, 0), 2)  # each part has half that many

    def grid(self, cells: int, element: str) -> Grid:
        geometry = self.problem.geometry
        simplex, curved = element.startswith("P"), degree(element) == 2
        if isinstance(geometry, Block):
            return block_grid(geometry, cells, self._foci, self._marks, simplex=simplex)
        if isinstance(geometry, Ball):
            return ball_grid(
                geometry, cells, self._foci, self._marks[0], simplex=simplex, curved=curved
            )
        assert isinstance(geometry, Meshed)
        grid = _from_files(geometry, cells)
        if simplex and grid.kind.startswith("quad"):
            grid = triangulated(grid)
        if not curved:
            return straightened(grid)
        return with_midpoints(grid, geometry.curves) if geometry.curves else grid

    def cell_size(self, grid: Grid) -> float:
        """The side of the mean cell, counting the simplices of one box as one."""
        per_box = {"tri": 2, "tet": 6}.get(grid.kind[:3], 1)
        return float(
            (self.problem.geometry.measure * per_box / len(grid.cells)) ** (1 / grid.dimension)
        )

    def unknowns(self, cells: int, element: str) -> int:
        """About how many unknowns a level has, found without building it."""
        geometry = self.problem.geometry
        if isinstance(geometry, Meshed) and len(geometry.grids) > 1:
            boxes = (
                geometry.measure
                / self.cell_size(_from_files(geometry, cells)) ** geometry.dimension
            )
            return round(boxes * degree(element) ** geometry.dimension)
        return int(self._boxes_per_cell * (cells * degree(element)) ** geometry.dimension)

    @cached_property
    def _boxes_per_cell(self) -> float:
        geometry = self.problem.geometry
        size = self.cell_size(self.grid(2, self.elements[-1]))
        return float(round(geometry.measure / (2 * size) ** geometry.dimension, 3))

    @cached_property
    def _block(self) -> Block:
        """The body, or for a ball its radius."""
        geometry = self.problem.geometry
        block = geometry.radial if isinstance(geometry, Ball) else geometry
        assert isinstance(block, Block)
        return block

    @cached_property
    def _probes(self) -> Array:
        probes = np.reshape(self.probes, (-1, self.problem.geometry.dimension)).T
        return np.hypot(*probes)[None] if isinstance(self.problem.geometry, Ball) else probes

    @cached_property
    def _cuts(self) -> list[list[float]]:
        found = features(self.problem)
        return [found.cuts(axis, ends[0], ends[-1]) for axis, ends in self._block.axes.items()]

    @cached_property
    def _marks(self) -> list[Array]:
        """Along each axis: the probes, and the places at which the data breaks."""
        return [np.append(*pair) for pair in zip(self._probes, self._cuts, strict=True)]

    @cached_property
    def _foci(self) -> list[Focus]:
        return foci(self.problem, self._block, self._probes)


def _from_files(geometry: Meshed, cells: int) -> Grid:
    if len(geometry.grids) > 1:
        if cells > len(geometry.grids):
            raise InputError(f"--cells counts this case's mesh files: 1 to {len(geometry.grids)}")
        return geometry.grids[cells - 1]
    if cells & (cells - 1):
        raise InputError(f"a mesh file is refined by halving: use --cells 1,2,4,8, not {cells}")
    grid = geometry.grid
    for _ in range(cells.bit_length() - 1):
        grid = refine(grid, geometry.curves)
    return grid
