"""The field at loose points: probes, and the quadrature points of boundaries and interfaces.

scikit-fem's FacetBasis finds these by inverting each cell's map, which fails on thin cells far
from the origin. Here they start from the reference cell, so nothing needs inverting.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse
import skfem

from verify.arrays import Array, Indices
from verify.fem.elements import invert, quadrature, tables, tabulate
from verify.fem.linear import for_products
from verify.fem.numbering import Numbering

_FACET_ELEMENTS = {2: skfem.ElementLineP1, 3: skfem.ElementTriP1, 4: skfem.ElementQuad1}


class Sites:
    """Points, each given by a cell and its coordinates in the reference cell."""

    def __init__(self, space: Numbering, cells: Indices, reference: Array) -> None:
        self.space, self.cells, self.reference = space, cells, reference
        shape, slopes = tabulate(space.mesh.elem(), reference)
        nodes = space.nodes(cells)
        offsets = nodes - nodes[..., :1]
        self.points = nodes[..., 0] + np.einsum("inf,fn->in", offsets, shape)
        self.jacobian = np.einsum("inf,afn->ian", offsets, slopes)

    @property
    def dofs(self) -> Indices:
        return np.asarray(self.space.dofs.element_dofs[:, self.cells])

    @cached_property
    def sampling(self) -> Any:
        """The matrix that takes dofs to values at the points."""
        shape = tabulate(self.space.element, self.reference)[0]  # too large to keep
        kept = np.abs(shape) > 1e-13  # drop the functions that vanish on a facet
        where = kept.nonzero()[1].astype(np.int32), self.dofs[kept]
        return scipy.sparse.csr_array((shape[kept], where), (len(self.cells), self.space.size))

    def values(self, u: Array) -> Array:
        return np.asarray((self._tables[0] * u[self.dofs]).sum(axis=0))

    def gradients(self, u: Array) -> Array:
        local = u[self.dofs]
        along_reference = (self._tables[1] * (local - local[0])).sum(axis=1)
        return np.asarray(np.einsum("ain,an->in", self._inverse, along_reference))

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        return tabulate(self.space.element, self.reference)

    @cached_property
    def _inverse(self) -> Array:
        return invert(self.jacobian)[0]


@dataclass(eq=False)
class Surface:
    """Quadrature over a boundary or an interface. `areas` include the geometry's weight."""

    sites: Sites
    areas: Array
    normals: Array

    def place(self, **more: Any) -> dict[str, Any]:
        return self._place | more

    @cached_property
    def _place(self) -> dict[str, Any]:
        return self.sites.space.geometry.place(self.sites.points, n=self.normals)

    def load(self, flux: Any) -> Array:
        """∫ flux v"""
        return np.asarray(self._spreading @ (flux * self.areas))

    def film(self, h: Any, sampling: Any = None) -> Any:
        """∫ h u v"""
        spreading = self._spreading if sampling is None else sampling.T
        weighted = (self.sites.sampling if sampling is None else sampling).copy()
        weighted.data *= np.repeat(h * self.areas, np.diff(weighted.indptr))
        return weighted.T @ spreading.T

    @cached_property
    def _spreading(self) -> Any:
        return self.sites.sampling.T


class Surfaces:
    """The points of several surfaces, one after another."""

    def __init__(self, surfaces: list[Surface], size: int) -> None:
        nothing = scipy.sparse.csr_array((0, size))
        rows = [nothing, *(surface.sites.sampling for surface in surfaces)]
        self.sampling = for_products(scipy.sparse.vstack(rows, "csr"))
        self.spreading = self.sampling.T
        self.areas = np.concatenate([[], *(surface.areas for surface in surfaces)])
        self._edges = list(pairwise(np.cumsum([0, *(len(surface.areas) for surface in surfaces)])))

    def split(self, values: Array) -> list[Array]:
        return [values[start:end] for start, end in self._edges]


def facet_surface(space: Numbering, cells: Indices, corners: Indices, order: int) -> Surface:
    """The facets that have the given corners, by their numbers within each cell."""
    reference_cell = space.mesh.refdom.p
    vertices = reference_cell[:, corners]  # (axis, facet, corner)
    if corners.shape[1] == 1:
        shape, slopes, weights = np.ones((1, 1)), np.zeros((0, 1, 1)), np.ones(1)
    else:
        element = _FACET_ELEMENTS[corners.shape[1]]
        (shape, slopes), weights = tables(element, order), quadrature(element, order)[1]
    dimension = len(vertices)
    sites = Sites(space, np.repeat(cells, len(weights)), (vertices @ shape).reshape(dimension, -1))

    def mapped(direction: Array) -> Array:
        return np.asarray(np.einsum("ian,an->in", sites.jacobian, direction.reshape(dimension, -1)))

    normals = _perpendicular([mapped(vertices @ slope) for slope in slopes], len(sites.cells))
    outward = mapped(sites.reference - reference_cell.mean(axis=1, keepdims=True))
    stretch = np.linalg.norm(normals, axis=0)
    areas = stretch * np.tile(weights, len(cells)) * space.geometry.weight(sites.points)
    return Surface(sites, areas, normals / stretch * np.sign((normals * outward).sum(axis=0)))


def fin_side(space: Numbering, cells: Indices, order: int) -> Surface:
    """A fin's side lies along its cells, with the perimeter for a weight."""
    points, weights = quadrature(skfem.ElementLineP1, order)
    sites = Sites(space, np.repeat(cells, len(weights)), np.tile(points, len(cells)))
    lengths = np.abs(sites.jacobian[0, 0]) * np.tile(weights, len(cells))
    return Surface(sites, lengths * space.geometry.side_weight(sites.points), 0 * sites.points)


def _perpendicular(tangents: list[Array], count: int) -> Array:
    if not tangents:
        return np.ones((1, count))
    if len(tangents) == 1:
        return np.array([tangents[0][1], -tangents[0][0]])
    return np.cross(tangents[0], tangents[1], axis=0)
