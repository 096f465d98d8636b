"""Held and periodic boundaries: the dofs that they leave free, and the heat that they take."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array, Indices
from verify.fem.space import Space
from verify.fem.ties import leaders
from verify.problem.data import evaluate
from verify.problem.problem import Problem

DISSECTED = {2: 30_000, 3: 500}  # free dofs, by dimension, from which on that order is quicker


class HeldBoundaries:
    """`dofs` are held, `followers` take the value of another dof, and the rest are `free`."""

    def __init__(self, problem: Problem, space: Space, reference: float) -> None:
        self.problem, self.space, self.reference = problem, space, reference
        self.dofs_of = {held.boundary: space.boundary_dofs(held.boundary) for held in problem.held}
        holders = _owners(self.dofs_of, space.size)
        self.dofs = np.flatnonzero(holders)
        self._holders = holders[self.dofs]
        self._places = [
            (np.searchsorted(self.dofs, dofs), problem.geometry.place(space.locations_of(dofs)))
            for dofs in self.dofs_of.values()
        ]
        leader = leaders(problem, space, holders > 0)
        leads = leader == np.arange(space.size)
        self._is_free = leads & (holders == 0)
        self.followers, self.free = np.flatnonzero(~leads), np.flatnonzero(self._is_free)
        self._leaders = leader[self.followers]
        self._are_all_free = len(self.free) == space.size
        periodic = [name for each in problem.periodic for name in (each.boundary, each.other)]
        self._passing = self.dofs_of | {name: space.boundary_dofs(name) for name in periodic}
        self._owners = _owners(self._passing, space.size)
        self.passing = np.flatnonzero(self._owners)  # where a residual is heat that leaves

    @cached_property
    def number(self) -> Indices:
        """Of the unknown whose value each dof takes, or -1 if that is held."""
        number = np.full(self.space.size, -1)
        number[self.free] = np.arange(len(self.free))
        number[self.followers] = number[self._leaders]
        return number

    @cached_property
    def dissection(self) -> Indices | None:
        """The order in which to eliminate the free dofs of a lattice, if that beats a general one."""
        lattice, places = self.space.lattice, self.space.places
        if lattice is None or places is None or len(self.followers):
            return None
        if len(self.free) < DISSECTED[self.space.grid.dimension]:
            return None
        return np.argsort(lattice.dissection()[places[self.free]], kind="stable")

    @cached_property
    def _spread(self) -> Any:
        dofs = np.flatnonzero(self.number >= 0)
        entries = np.ones(len(dofs)), (dofs, self.number[dofs])
        return scipy.sparse.csr_array(entries, (self.space.size, len(self.free)))

    def rise(self, time: float) -> Array:
        """At each held dof. Where two boundaries meet, it is the mean of their values."""
        total = np.zeros(len(self.dofs))
        for held, (indices, place) in zip(self.problem.held, self._places, strict=True):
            total[indices] += evaluate(held.T, {**place, "t": time}) - self.reference
        return total / self._holders

    def fill(self, whole: Array, unknown: Array, start: Array | None = None) -> Array:
        """Put the free values in their places. They may be changes from a `start`."""
        if self._are_all_free:
            whole[...] = unknown
        elif whole.ndim == 1:
            whole[self._is_free] = unknown  # a mask is three times as quick as indices
        else:
            whole[..., self.free] = unknown
        if len(self.followers):
            apart = 0 if start is None else start[self._leaders] - start[self.followers]
            whole[..., self.followers] = whole[..., self._leaders] + apart
        return whole

    def on_free(self, residual: Array) -> Array:
        if self._are_all_free:
            return residual
        if len(self.followers):
            return np.asarray(residual @ self._spread)
        return residual.take(self.free, axis=-1)

    def restricted(self, matrix: Any) -> Any:
        if self._are_all_free:
            return matrix
        if len(self.followers):
            return (self._spread.T @ matrix @ self._spread).tocsr()
        return matrix[self.free][:, self.free]

    def outflows(self, rise: Array, residual: Array) -> dict[str, float]:
        """Heat rates from the residual, which converge twice as fast as a raw gradient does."""
        if self._owners[self.passing].max() == 1:
            return {name: -float(residual[dofs].sum()) for name, dofs in self._passing.items()}
        # A shared dof's residual holds the heat of both boundaries; the gradient tells them apart.
        rough = {name: self._raw_outflow(name, rise) for name in self._passing}
        remainder = (-residual - sum(rough.values())) / np.maximum(self._owners, 1)
        return {n: float((rough[n][d] + remainder[d]).sum()) for n, d in self._passing.items()}

    def _raw_outflow(self, boundary: str, rise: Array) -> Array:
        surface = self.space.boundary(boundary)
        sites, geometry = surface.sites, self.problem.geometry
        T, gradient = self.reference + sites.values(rise), sites.gradients(rise)
        flux = np.zeros_like(gradient)
        for index, region in enumerate(geometry.regions):
            here = self.space.region_index[sites.cells] == index
            place = geometry.place(sites.points[:, here], T=T[here])
            flux[:, here] = self.problem.material(region).heat_flux(gradient[:, here], place)
        return surface.load((flux * surface.normals).sum(axis=0))


def _owners(dofs_of: dict[str, Any], size: int) -> Array:
    """How many of the boundaries each dof lies on."""
    counts = np.zeros(size, dtype=np.int8)
    for dofs in dofs_of.values():
        counts[dofs] += 1
    return counts  # type: ignore[return-value]
