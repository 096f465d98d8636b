"""Boundaries at a fixed temperature: their dofs, their values and the heat that they take."""

import numpy as np

from verify.arrays import Array
from verify.fem.space import Space
from verify.problem.data import evaluate
from verify.problem.problem import Problem


class HeldBoundaries:
    def __init__(self, problem: Problem, space: Space, reference: float) -> None:
        self.problem, self.space, self.reference = problem, space, reference
        self.dofs_of = {held.boundary: space.boundary_dofs(held.boundary) for held in problem.held}
        self.owners = np.zeros(space.size)
        for dofs in self.dofs_of.values():
            self.owners[dofs] += 1
        self.dofs, self.free = np.flatnonzero(self.owners), np.flatnonzero(self.owners == 0)
        self._share_corners = self.owners.max() > 1

    def rise(self, time: float) -> Array:
        """At each held dof. Where two boundaries meet, it is the mean of their values."""
        total = np.zeros(self.space.size)
        for held in self.problem.held:
            dofs = self.dofs_of[held.boundary]
            place = self.problem.geometry.place(self.space.locations[:, dofs], t=time)
            total[dofs] += evaluate(held.T, place) - self.reference
        return total[self.dofs] / self.owners[self.dofs]

    def outflows(self, rise: Array, residual: Array) -> dict[str, float]:
        """Heat rates from the residual, which converge twice as fast as a raw gradient does."""
        if not self._share_corners:
            return {name: -float(residual[dofs].sum()) for name, dofs in self.dofs_of.items()}
        # A shared dof's residual holds the heat of both boundaries; the gradient tells them apart.
        rough = {name: self._raw_outflow(name, rise) for name in self.dofs_of}
        remainder = (-residual - sum(rough.values())) / np.maximum(self.owners, 1)
        return {name: float((rough[name] + remainder)[d].sum()) for name, d in self.dofs_of.items()}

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
