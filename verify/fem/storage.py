"""The heat that the dofs store, and that a moving body carries between them."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array
from verify.fem.assembly import summed
from verify.fem.cells import Cells
from verify.fem.enthalpy import Enthalpy
from verify.fem.linear import for_products
from verify.fem.space import Space
from verify.problem.conditions import LumpedMass
from verify.problem.problem import Problem


class Storage:
    """It works with changes of enthalpy, so that energy is conserved however ρc varies."""

    def __init__(self, problem: Problem, space: Space, reference: float) -> None:
        self.problem, self.space, self.reference = problem, space, reference
        self.enthalpies = {
            region: Enthalpy(problem, region, reference, len(cells) ** (1 / space.grid.dimension))
            for region, cells in space.grid.regions.items()
        }

    def batches(self) -> Iterator[tuple[Cells, Enthalpy, dict[str, Any]]]:
        """With their places, unless the material is the same at all of them."""
        for region, enthalpy in self.enthalpies.items():
            is_even = enthalpy.material.capacity_arguments <= {"T"}
            for cells in self.space.batches(region):
                yield cells, enthalpy, {} if is_even else cells.place()

    @cached_property
    def varying(self) -> list[tuple[Cells, Enthalpy, dict[str, Any]]]:
        return [batch for batch in self.batches() if not batch[1].is_linear]

    @cached_property
    def fixed(self) -> Any:
        """The capacity matrix of all that stores heat in proportion to its temperature."""
        linear = ((c, e.capacity(place)) for c, e, place in self.batches() if e.is_linear)
        parts = self.space.map(lambda batch: batch[0].storage(batch[1]), linear)
        masses = [self.space.boundary(m.boundary).film(self.mass(m)) for m in self.problem.masses]
        return summed((part for group in (parts, masses) for part in group), self.space.size)

    @cached_property
    def _fixed(self) -> Any:
        return for_products(self.fixed)

    def mass(self, mass: LumpedMass) -> float:
        return mass.capacity

    def gained(self, rise: Array, changes: Array) -> Array:
        """The heat that each dof takes up, for each row of changes."""
        gained = np.array([self._fixed @ change for change in changes])
        for cells, enthalpy, place in self.varying:
            start = cells.values(rise)
            taken = enthalpy.change(place, start, start + cells.values(changes))
            for row, heat in zip(gained, taken, strict=True):
                cells.load(heat, row)
        return gained

    def parts(self, rise: Array) -> Iterator[Any]:
        """Of the derivative of `gained`."""
        yield self.fixed
        for cells, enthalpy, place in self.varying:
            yield cells.storage(enthalpy.slope(place, cells.values(rise)))

    def into_masses(self, warming: Array) -> dict[str, float]:
        """The heat that goes into each mass, as a rate or as a total, like `warming`."""
        taken = {}
        for mass in self.problem.masses:
            surface = self.space.boundary(mass.boundary)
            mean = surface.areas @ (surface.sites.sampling @ warming)
            taken[mass.boundary] = float(self.mass(mass) * mean)
        return taken


class Motion:
    """∫ velocity · ∇h v, with the enthalpy h interpolated from the dofs, which conserves it."""

    def __init__(self, storage: Storage) -> None:
        space, self.size = storage.space, storage.space.size
        self.regions: list[tuple[Enthalpy, dict[str, Any], Any, Any]] = []
        if not storage.problem.velocity:
            return
        for region, enthalpy in storage.enthalpies.items():
            velocity = self.velocity(storage.problem)
            matrix = summed((c.carrying(velocity) for c in space.batches(region)), self.size)
            dofs = np.unique(space.dofs.element_dofs[:, space.grid.regions[region]])
            self.regions.append((enthalpy, space.place_within(dofs, region), dofs, matrix[:, dofs]))

    def velocity(self, problem: Problem) -> Array:
        return np.array(problem.velocity, dtype=float)

    def carried(self, rise: Array) -> Array:
        """Away from each dof."""
        total = np.zeros(self.size)
        for enthalpy, place, dofs, matrix in self.regions:
            total += matrix @ enthalpy.change(place, 0.0, rise[dofs])
        return total

    def parts(self, rise: Array) -> Iterator[Any]:
        """Of the derivative of `carried`."""
        for enthalpy, place, dofs, matrix in self.regions:
            entries = matrix.tocoo()
            data = entries.data * enthalpy.slope(place, rise[dofs])[entries.col]
            yield scipy.sparse.coo_array((data, (entries.row, dofs[entries.col])), (self.size,) * 2)
