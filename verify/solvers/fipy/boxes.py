"""A mesh of boxes, seen as part of a full lattice, which is what FiPy's grids are."""

import numpy as np
from numpy.typing import NDArray

from verify.arrays import Array, Indices
from verify.solvers import CannotPose, Mesh

_SKEW = "FiPy's two-point fluxes need a lattice of boxes, and this mesh is curved or unstructured"


class Boxes:
    """Boxes are numbered as FiPy does, with the first axis running fastest."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.lines = [np.unique(coordinate) for coordinate in mesh.points.T]
        self.shape = tuple(len(lines) - 1 for lines in self.lines)
        pairs = zip(self.lines, mesh.points.T, strict=True)
        self._ranks = np.array([np.searchsorted(lines, x) for lines, x in pairs])
        corners = self._ranks[:, mesh.cells]
        if corners.shape[2] != 2**mesh.dimension or (np.ptp(corners, axis=2) != 1).any():
            raise CannotPose(_SKEW)
        self.of_cells = self._numbers(corners.min(axis=2))
        self.widths = self._everywhere([np.diff(lines) for lines in self.lines])
        self.centres = self._everywhere([(x[1:] + x[:-1]) / 2 for x in self.lines])
        # The index of each box's region, or -1 in a hole.
        self.region = np.full(self.centres.shape[1], -1)
        for index, cells in enumerate(mesh.regions.values()):
            self.region[self.of_cells[cells]] = index

    def behind(self, boundary: str) -> tuple[Indices, Array]:
        """The box behind each facet of a boundary, and the outward normals."""
        corners = self._ranks[:, self.mesh.boundaries[boundary]]
        across = np.where(np.ptp(corners, axis=2) == 0, 1, 0)  # a step along the facet's normal
        above, below = corners.min(axis=2), corners.min(axis=2) - across
        is_below = self._is_solid(below)
        if (is_below == self._is_solid(above)).any():
            raise CannotPose(f"the boundary '{boundary}' runs through the body")
        outward = np.where(is_below, 1.0, -1.0)
        return self._numbers(np.where(is_below, below, above)), across * outward

    def _is_solid(self, ranks: Indices) -> NDArray[np.bool_]:
        inside = ((ranks >= 0) & (ranks < np.array(self.shape)[:, None])).all(axis=0)
        return inside & (self.region[self._numbers(ranks)] >= 0)

    def _numbers(self, ranks: Indices) -> Indices:
        return np.asarray(np.ravel_multi_index(tuple(ranks), self.shape, mode="clip", order="F"))

    def _everywhere(self, along_axes: list[Array]) -> Array:
        return np.array([x.ravel(order="F") for x in np.meshgrid(*along_axes, indexing="ij")])
