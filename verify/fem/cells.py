"""Integrals over a batch of cells."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import skfem

from verify.arrays import Array, Indices
from verify.fem import forms
from verify.fem.assembly import of_cells
from verify.fem.elements import invert, quadrature, tables
from verify.fem.numbering import Numbering
from verify.fem.stencil import Batch
from verify.problem.data import evaluate

# From this many entries or shape functions on, element matrices come from one product for the
# whole batch, which is many times quicker than a form's loop over the pairs of functions.
MANY_ENTRIES, MANY_FUNCTIONS = 20_000, 6


class _Lazy:
    """As cached_property, which before Python 3.12 lets only one thread work at a time."""

    def __init__(self, make: Callable[[Any], Any]) -> None:
        self.make = make

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        value = vars(owner)[self.make.__name__] = self.make(owner)
        return value


class Cells:
    """Cells of one region, with their quadrature points. Values have the axes (cell, point)."""

    def __init__(self, space: Numbering, region: str, indices: Indices, order: int) -> None:
        self.space, self.region, self.indices, self.order = space, region, indices, order
        self.shape, self.slopes = tables(space.element_type, order)
        self.rule = quadrature(space.element_type, order)
        self.counts = (len(indices), len(self.rule[1]))

    @_Lazy
    def dofs(self) -> Indices:
        return np.ascontiguousarray(self.space.dofs.element_dofs.take(self.indices, axis=1).T)

    @_Lazy
    def points(self) -> Array:
        origin, offsets = self._nodes
        points = offsets @ tables(self.space.mesh.elem, self.order)[0]
        points += origin
        return np.asarray(points)

    @_Lazy
    def weight(self) -> Any:
        body = self.space.geometry
        is_even = body.system == "planar" and not body.section
        return body.copies if is_even else body.weight(self.points)

    @_Lazy
    def volumes(self) -> Array:
        return np.asarray(self.size * self.weight * self.rule[1])

    @property
    def inverse(self) -> Array:
        return self._mapping[0]

    @property
    def size(self) -> Array:
        return self._mapping[1]

    def axes(self) -> list[Array] | None:
        """If the cells fill whole lines of a lattice, their points with each repeat left out."""
        if self.space.lattice is None:
            return None
        in_box, in_line = self.space.lattice.first_line(self.indices)
        if len(self.indices) % in_line or in_line % in_box:
            return None
        shape = (len(self.points), len(self.indices) // in_line, in_line // in_box, -1)
        nodes = self.space.nodes(self.indices).reshape(shape)
        if (nodes[:-1] != nodes[:-1, :, :1]).any() or (nodes[-1] != nodes[-1, :1]).any():
            return None
        points = self.points.reshape(shape)
        return [*points[:-1, :, :1], points[-1, :1]]

    def place(self, **more: Any) -> dict[str, Any]:
        return self.space.geometry.place(self.points, **more)

    def evaluate(self, data: Any, **more: Any) -> Any:
        return evaluate(data, self.place(**more)) if callable(data) else data

    def values(self, u: Array) -> Array:
        return np.asarray(u.take(self.dofs, axis=-1) @ self.shape)

    def gradients(self, u: Array) -> Array:
        local = u.take(self.dofs)
        local = local - local[:, :1]
        if not self.space.is_affine:
            return np.asarray((self.inverse * (local @ self.slopes)[:, None]).sum(axis=0))
        # With one map for a whole cell, a single product does it all.
        turned = self.inverse[..., 0].transpose(1, 2, 0)[..., None] * local[:, None]
        slopes = self.slopes.reshape(-1, self.counts[1])
        return np.asarray(turned.reshape(len(turned), len(local), -1) @ slopes)

    def load(self, source: Any, into: Array | None = None) -> Array:
        """∫ source v"""
        return self._gathered((source * self.volumes) @ self.shape.T, into)

    def flux_load(self, flux: Array, into: Array | None = None) -> Array:
        """∫ flux · ∇v"""
        along_reference = (self.inverse * (flux * self.volumes)).sum(axis=1)
        return self._gathered((along_reference @ self.slopes.transpose(0, 2, 1)).sum(axis=0), into)

    def conduction(self, k: Array) -> Any:
        if self._is_small:
            return self._assembled(forms.conduction, k=k)
        if not any(k.strides[-2:]):  # one value throughout
            k = k[..., :1, :1]
        if k.ndim == 2:
            metric = k * (self.inverse[:, None] * self.inverse).sum(axis=2)
        else:
            metric = np.einsum("ai...,ij...,bj...->ab...", self.inverse, k, self.inverse)
        return self._contracted(metric, tests="slopes", trials="slopes")

    def storage(self, capacity: Any) -> Any:
        if self._is_small:
            return self._assembled(forms.storage, capacity=capacity)
        return self._contracted(np.array(capacity, ndmin=4), tests="values", trials="values")

    def conductivity_change(self, drift: Array) -> Any:
        if self._is_small:
            return self._assembled(forms.conductivity_change, drift=drift)
        along_reference = (self.inverse * drift).sum(axis=1)
        return self._contracted(along_reference[:, None], tests="slopes", trials="values")

    def carrying(self, velocity: Array) -> Any:
        velocity = velocity[:, None, None]
        if self._is_small:
            everywhere = np.broadcast_to(velocity, (len(velocity), *self.counts))
            return self._assembled(forms.carrying, velocity=everywhere)
        along_reference = (self.inverse * velocity).sum(axis=1)
        return self._contracted(along_reference[None], tests="values", trials="slopes")

    @_Lazy
    def _nodes(self) -> tuple[Array, Array]:
        nodes = self.space.nodes(self.indices)
        origin = nodes[..., :1]  # measuring from a corner keeps the digits of a thin cell
        return origin, nodes - origin

    @_Lazy
    def _mapping(self) -> tuple[Array, Array]:
        slopes = tables(self.space.mesh.elem, self.order)[1]
        if self.space.is_affine:
            slopes = slopes[..., :1]
        inverse, determinant = invert(self._nodes[1][:, None] @ slopes)
        return inverse, np.abs(determinant)

    @property
    def _is_small(self) -> bool:
        functions = len(self.shape)
        is_small = functions < MANY_FUNCTIONS and len(self.indices) * functions**2 < MANY_ENTRIES
        return is_small and self.space.suits_forms

    @_Lazy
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

    def _contracted(self, coefficient: Array, *, tests: str, trials: str) -> Any:
        """∫ Σ coefficient[a, b] tests[a] trials[b], for all cells in one product."""
        coefficient = coefficient * (self.size * self.weight)
        is_even = coefficient.shape[-1] == 1
        products = _products(self.space.element_type, self.order, tests, trials, is_even)
        by_cell = coefficient.transpose(2, 0, 1, 3).reshape(len(self.indices), -1)
        if self.space.stencil:
            return Batch(self.space.stencil, self.indices, self.dofs, by_cell, products)
        return of_cells(self.dofs, by_cell @ products, self.space.size)

    def _gathered(self, by_cell: Array, into: Array | None) -> Array:
        total = np.zeros(self.space.size) if into is None else into
        np.add.at(total, self.dofs.ravel(), by_cell.ravel())
        return total


@cache
def _products(element: Any, order: int, tests: str, trials: str, is_even: bool) -> Array:
    """A column for each pair of functions. For an even coefficient, the points are summed over."""
    shape, slopes = tables(element, order)
    named = {"values": shape[None], "slopes": slopes}
    weights = quadrature(element, order)[1]
    products = np.einsum("aiq,bjq,q->abqij", named[tests], named[trials], weights)
    return np.asarray(products.sum(axis=2) if is_even else products).reshape(-1, len(shape) ** 2)
