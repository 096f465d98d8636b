"""The one conduction model: the heat balance at every dof, and its derivative.

The unknown is the rise above a reference temperature, so that 300 K costs no digits.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.cells import Cells
from verify.fem.held import HeldBoundaries
from verify.fem.space import Space
from verify.problem.conditions import (
    Condition,
    Contact,
    Endless,
    FixedTemperature,
    Heater,
    Insulated,
)
from verify.problem.data import arguments, evaluate, slope_with_temperature
from verify.problem.material import conducted
from verify.problem.problem import Problem

ROWS = 8192  # of the matrix at a time, which keeps the work in the cache
# In longer cells than this, the rounding of the large entries across a cell swamps the conduction
# along it. The matrix then only steers Newton's method, and the balance comes from gradients.
SLIVER = 1000


class Conduction:
    def __init__(self, problem: Problem, space: Space) -> None:
        self.problem, self.space = problem, space
        self.reference = _reference_temperature(problem, space)
        self.held = HeldBoundaries(problem, space, self.reference)
        silent = FixedTemperature | Insulated | Endless
        self.laws = [c for c in problem.conditions if not isinstance(c, silent)]
        self.varying_k: list[Cells] = []  # k(T)
        self.slivers: list[Cells] = []
        self.varying_source: list[Cells] = []  # of time or temperature
        self.steady_source = np.zeros(space.size)
        contacts, parts = [self.contact(contact) for contact in problem.contacts], []
        for region in problem.geometry.regions:
            material = problem.material(region)
            for cells in space.batches(region):
                if "T" in material.k_arguments:
                    self.varying_k.append(cells)
                else:
                    parts.append(cells.conduction(self.conductivity(cells)))
                    if space.stretch > SLIVER:
                        self.slivers.append(cells)
                if {"t", "T"} & {*arguments(material.generation)}:
                    self.varying_source.append(cells)
                elif material.generation:
                    self.steady_source += cells.load(self.generation(cells))
        self.stiffness = self._summed([*contacts, *parts])
        self._links = self._summed(contacts) if self.slivers else self.stiffness
        self._row_lengths = np.diff(self._links.indptr)

    @cached_property
    def has_fixed_tangent(self) -> bool:
        changing_h = any("t" in arguments(law.data.get("h")) for law in self.laws)
        return self.problem.is_linear and not changing_h

    @cached_property
    def is_autonomous(self) -> bool:
        """Linear, with data that does not change in time."""
        return self.problem.is_linear and not self.problem.depends_on("t")

    @property
    def is_symmetric(self) -> bool:
        rows = [self.problem.material(region).k_rows for region in self.problem.geometry.regions]
        mirrored = all(k == [list(column) for column in zip(*k, strict=True)] for k in rows)
        return mirrored and not self.varying_k

    @cached_property
    def capacity(self) -> Any:
        return self._summed(
            cells.storage(self.heat_capacity(region))
            for region in self.problem.geometry.regions
            for cells in self.space.batches(region)
        )

    def heat_capacity(self, region: str) -> float:
        return self.problem.material(region).heat_capacity

    def conductivity(self, cells: Cells, T: Any = None) -> Array:
        k = self.problem.material(cells.region).conductivity(
            cells.place(T=T), cells.points.shape[1:]
        )
        if T is None and k.ndim == 2 and any(k.strides) and not np.all(k > 0):
            raise SolverError(f"the conductivity in '{cells.region}' is not positive everywhere")
        return k

    def generation(self, cells: Cells, T: Any = None, time: float = 0) -> Any:
        return evaluate(self.problem.material(cells.region).generation, cells.place(T=T, t=time))

    def contact(self, contact: Contact) -> Any:
        near, far = self.space.interface(contact)
        return near.film(1 / contact.resistance, near.sites.sampling - far.sites.sampling)

    def outflow(self, law: Condition, rise: Array, time: float) -> Any:
        """The flux out at a boundary's quadrature points, given the rise there."""
        place = self.space.boundary(law.boundary).place(t=time)
        return law.outflow(rise, self.reference, self.problem.absolute_zero, place)

    def surface_outflows(self, rise: Array, time: float) -> dict[str, float]:
        outflows = {}
        for law in self.laws:
            surface = self.space.boundary(law.boundary)
            flux = self.outflow(law, surface.sites.sampling @ rise, time)
            outflows[law.boundary] = float(surface.areas @ flux)
        return outflows

    def source(self, rise: Array, time: float) -> Array:
        """The heat that generation and heaters give to each dof."""
        total = self.steady_source
        for cells in self.varying_source:
            T = self.reference + cells.values(rise)
            total = total + cells.load(self.generation(cells, T, time))
        for heater in self.problem.heaters:
            total = total + self.heater(heater, time)
        return total

    def heater(self, heater: Heater, time: float) -> Array:
        film, _ = self.space.interface(heater)
        return film.load(evaluate(heater.flux, film.place(t=time)))

    def loss(self, rise: Array, time: float) -> Array:
        """The net heat that each dof loses. It is zero in a steady state, except where held."""
        loss = self._conducted_away(rise) - self.source(rise, time)
        for cells in [*self.varying_k, *self.slivers]:
            k = self.conductivity(cells, self.reference + cells.values(rise))
            loss += cells.flux_load(conducted(k, cells.gradients(rise)))
        for law in self.laws:
            surface = self.space.boundary(law.boundary)
            loss += surface.load(self.outflow(law, surface.sites.sampling @ rise, time))
        return loss

    def tangent(self, rise: Array, time: float, *, with_fixed_k: bool = False) -> Any:
        """The derivative of `loss` with respect to the rise."""
        parts = [self.film(law, rise, time) for law in self.laws]
        for cells in self.varying_k:
            T = self.reference + cells.values(rise)
            parts.append(cells.conduction(self.conductivity(cells, T)))
            if not with_fixed_k:
                parts.append(self._change_of_k(cells, rise))
        for cells in self.varying_source:
            if "T" in arguments(self.problem.material(cells.region).generation):
                parts.append(self._feedback(cells, rise, time))
        return self.stiffness + self._summed(parts) if parts else self.stiffness

    def film(self, law: Condition, rise: Array, time: float) -> Any:
        surface = self.space.boundary(law.boundary)
        at_surface = surface.sites.sampling @ rise
        if law.is_linear:  # a wide secant is exact for these, and loses no digits
            h = (
                self.outflow(law, at_surface + 1e9, time) - self.outflow(law, at_surface, time)
            ) / 1e9
        else:
            h = slope_with_temperature(lambda u: self.outflow(law, u, time), at_surface)
        return surface.film(h)

    def _change_of_k(self, cells: Cells, rise: Array) -> Any:
        T = self.reference + cells.values(rise)
        change = slope_with_temperature(lambda T: self.conductivity(cells, T), T)
        drift = conducted(change, cells.gradients(rise))
        return cells.conductivity_change(drift)

    def _feedback(self, cells: Cells, rise: Array, time: float) -> Any:
        T = self.reference + cells.values(rise)
        return cells.storage(-slope_with_temperature(lambda T: self.generation(cells, T, time), T))

    def _conducted_away(self, rise: Array) -> Array:
        """K u, summed as Σ K[i, j] (u[j] − u[i]).

        Rounding leaves the rows of K a little off zero, which at small Biot numbers acts as a false
        heat source. Differences leave none.
        """
        K, away = self._links, np.empty_like(rise)
        for first in range(0, len(rise), ROWS):
            rows, starts = slice(first, first + ROWS), K.indptr[first : first + ROWS + 1]
            entries = slice(starts[0], starts[-1])
            own = rise[rows].repeat(self._row_lengths[rows])
            flows = K.data[entries] * (rise.take(K.indices[entries]) - own)
            away[rows] = np.add.reduceat(flows, starts[:-1] - starts[0])
        return away

    def _summed(self, parts: Iterable[Any]) -> Any:
        """One matrix from many, with a stored diagonal, so that no row is empty."""
        diagonal = np.arange(self.space.size, dtype=np.int32)
        triples = [(p.data, p.row, p.col) for p in (part.tocoo() for part in parts)]
        triples.append((np.zeros(len(diagonal)), diagonal, diagonal))
        data, rows, columns = (np.concatenate(piece) for piece in zip(*triples, strict=True))
        return scipy.sparse.csr_array((data, (rows, columns)), (len(diagonal),) * 2)


def _reference_temperature(problem: Problem, space: Space) -> float:
    """A temperature from within the problem."""
    if problem.stated_temperatures:
        return problem.stated_temperatures[0]
    for condition in problem.conditions:
        for name in {"T", "T_ambient"} & {*condition.data}:
            place = space.boundary(condition.boundary).place(t=0.0)
            return float(np.mean(evaluate(condition.data[name], place)))
    if problem.is_transient:
        return float(np.mean(evaluate(problem.initial(), problem.geometry.place(space.locations))))
    return 0.0
