"""Integrals over a batch of cells."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
import skfem

from verify.arrays import Array, Indices
from verify.fem import forms
from verify.fem.elements import invert, quadrature, tables
from verify.fem.numbering import Numbering

# From this many entries on, or with ten shape functions or more, element matrices come from one
# product for the whole batch, which is many times quicker than a form's loop over their pairs.
MANY_ENTRIES = 20_000


class Cells:
    """Cells of one region, with their quadrature points. Values have the axes (cell, point)."""

    def __init__(self, space: Numbering, region: str, indices: Indices, order: int) -> None:
        self.space, self.region, self.indices, self.order = space, region, indices, order
        self.dofs = space.dofs.element_dofs[:, indices].T
        self.shape, self.slopes = tables(space.element_type, order)
        self.rule = quadrature(space.element_type, order)
        shape, slopes = tables(space.mesh.elem, order)
        if space.mesh.affine:
            slopes = slopes[..., :1]
        nodes = space.nodes(indices)
        origin = nodes[..., :1]  # measuring from a corner keeps the digits of a thin cell
        self.points = origin + (nodes - origin) @ shape
        self.inverse, determinant = invert((nodes - origin)[:, None] @ slopes)
        self.size = np.abs(determinant)

    @cached_property
    def weight(self) -> Any:
        return self.space.geometry.weight(self.points)

    @cached_property
    def volumes(self) -> Array:
        return np.asarray(self.size * self.weight * self.rule[1])

    def place(self, **more: Any) -> dict[str, Any]:
        return self.space.geometry.place(self.points, **more)

    def values(self, u: Array) -> Array:
        return u[self.dofs] @ self.shape

    def gradients(self, u: Array) -> Array:
        local = u[self.dofs]
        along_reference = (local - local[:, :1]) @ self.slopes
        return sum(self.inverse[a] * slope for a, slope in enumerate(along_reference))  # type: ignore[return-value]

    def load(self, source: Any) -> Array:
        """∫ source v"""
        return self._gathered((source * self.volumes) @ self.shape.T)

    def flux_load(self, flux: Array) -> Array:
        """∫ flux · ∇v"""
        along_reference = (self.inverse * (flux * self.volumes)).sum(axis=1)
        return self._gathered((along_reference @ self.slopes.transpose(0, 2, 1)).sum(axis=0))

    def conduction(self, k: Array) -> Any:
        if self._is_small:
            return self._assembled(forms.conduction, k=k)
        if not any(k.strides[-2:]):  # one value throughout
            k = k[..., :1, :1]
        if k.ndim == 2:
            metric = k * (self.inverse[:, None] * self.inverse).sum(axis=2)
        else:
            metric = np.einsum("ai...,ij...,bj...->ab...", self.inverse, k, self.inverse)
        return self._contracted(metric, self.slopes, self.slopes)

    def storage(self, capacity: Any) -> Any:
        if self._is_small:
            return self._assembled(forms.storage, capacity=capacity)
        coefficient = np.array(capacity, ndmin=4)
        return self._contracted(coefficient, self.shape[None], self.shape[None])

    def conductivity_change(self, drift: Array) -> Any:
        if self._is_small:
            return self._assembled(forms.conductivity_change, drift=drift)
        along_reference = (self.inverse * drift).sum(axis=1)
        return self._contracted(along_reference[:, None], self.slopes, self.shape[None])

    @property
    def _is_small(self) -> bool:
        functions = self.dofs.shape[1]
        return functions < 10 and self.dofs.size * functions < MANY_ENTRIES

    @cached_property
    def _basis(self) -> Any:
        space = self.space
        return skfem.CellBasis(
            space.mesh,
            space.element,
            elements=self.indices,
            quadrature=self.rule,
            dofs=space.dofs,
            disable_doflocs=True,
        )

    def _assembled(self, form: Any, **data: Any) -> Any:
        data["weight"] = self.weight
        # scikit-fem takes a number or an array of values, but would read a vector as dofs.
        fields = {name: np.array(value, dtype=float, ndmin=2) for name, value in data.items()}
        return form.assemble(self._basis, **fields).tocoo()

    def _contracted(self, coefficient: Array, tests: Array, trials: Array) -> Any:
        """∫ Σ coefficient[a, b] tests[a] trials[b], for all cells in one product."""
        coefficient = coefficient * self.size * self.weight
        products = np.einsum("aiq,bjq,q->abqij", tests, trials, self.rule[1])
        if coefficient.shape[-1] == 1:
            products = products.sum(axis=2, keepdims=True)
        by_cell = coefficient.transpose(2, 0, 1, 3).reshape(len(self.dofs), -1)
        entries = by_cell @ products.reshape(by_cell.shape[1], -1)
        return self._merged(entries)

    def _merged(self, entries: Array) -> Any:
        """Add up shared entries while the batch is in the cache, and drop those that vanish."""
        dofs, local = np.unique(self.dofs, return_inverse=True)
        local, count = local.reshape(self.dofs.shape).astype(np.int32), self.dofs.shape[1]
        sizes = np.abs(entries)
        kept = ~(sizes < 1e-15 * sizes.max(axis=1, keepdims=True))  # a NaN stays, to be reported
        where = (np.repeat(local, count, axis=1)[kept], np.tile(local, count)[kept])
        part = scipy.sparse.csr_array((entries[kept], where), (len(dofs),) * 2).tocoo()
        whole = (self.space.size, self.space.size)
        return scipy.sparse.coo_array((part.data, (dofs[part.row], dofs[part.col])), whole)

    def _gathered(self, by_cell: Array) -> Array:
        return np.bincount(self.dofs.ravel(), by_cell.ravel(), self.space.size).astype(float)
