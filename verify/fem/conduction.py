"""The one conduction model: the heat balance at every dof, and its derivative.

The unknown is the rise above a reference temperature, so that 300 K costs no digits.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.assembly import summed
from verify.fem.cells import Cells
from verify.fem.held import HeldBoundaries
from verify.fem.joints import Joint
from verify.fem.linear import ZeroSum
from verify.fem.space import Space
from verify.fem.storage import Motion, Storage
from verify.problem.conditions import (
    Condition,
    Endless,
    FixedTemperature,
    Heater,
    Insulated,
    LumpedMass,
    Periodic,
)
from verify.problem.data import arguments, evaluate, slope_with_temperature
from verify.problem.material import conducted
from verify.problem.problem import Problem

# In longer cells than this, the rounding of the large entries across a cell swamps the conduction
# along it. The matrix then only steers Newton's method, and the balance comes from gradients.
SLIVER = 1000


class Conduction:
    def __init__(self, problem: Problem, space: Space) -> None:
        self.problem, self.space = problem, space
        self.reference = _reference_temperature(problem, space)
        self.materials = {region: problem.material(region) for region in problem.geometry.regions}
        self.storage = Storage(problem, space, self.reference)
        self.motion = Motion(self.storage)
        silent = FixedTemperature | Insulated | Endless | LumpedMass | Periodic
        self.laws = [c for c in problem.conditions if not isinstance(c, silent)]
        laws = [*problem.contacts, *problem.gaps]
        joints = [Joint(problem, space, law, self.reference) for law in laws]  # type: ignore[arg-type]
        self.varying_joints = [joint for joint in joints if not joint.is_linear]
        self.varying_k: list[Cells] = []  # k(T)
        self.slivers: list[Cells] = []
        self.varying_source: list[Cells] = []  # of time or temperature
        self.steady_source = np.zeros(space.size)
        contacts = [joint.tangent(np.zeros(space.size)) for joint in joints if joint.is_linear]
        parts = self.space.map(lambda batch: batch[0].conduction(batch[1]), self._sorted_cells())
        self.stiffness = summed(chain(contacts, parts), space.size)
        # The boundaries come after that sum, which takes the most memory.
        self.held = HeldBoundaries(problem, space, self.reference)
        self.surfaces = space.together([law.boundary for law in self.laws])
        self._links = ZeroSum(summed(contacts, space.size) if self.slivers else self.stiffness)
        self._known: dict[tuple[str, float], Array] = {}
        self.systems: Any = None  # those of a fixed tangent, which serve every step

    def _sorted_cells(self) -> Iterator[tuple[Cells, Array]]:
        """Notes those whose terms vary, and yields the conductivity of the others."""
        for region, material in self.materials.items():
            for cells in self.space.batches(region):
                if {"t", "T"} & {*arguments(material.generation)}:
                    self.varying_source.append(cells)
                elif material.generation:
                    cells.load(self.generation(cells), self.steady_source)
                if "T" in material.k_arguments:
                    self.varying_k.append(cells)
                    continue
                if self.space.stretch > SLIVER:
                    self.slivers.append(cells)
                yield cells, self.conductivity(cells)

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
        rows = [material.k_rows for material in self.materials.values()]
        mirrored = all(k == [list(column) for column in zip(*k, strict=True)] for k in rows)
        return mirrored and not (self.varying_k or self.varying_joints or self.problem.velocity)

    def conductivity(self, cells: Cells, T: Any = None) -> Array:
        material = self.materials[cells.region]

        def k_at(T: Any) -> Array:
            return material.conductivity(
                cells.place(T=T) if material.k_arguments else {}, cells.counts
            )

        if T is not None and "T" in material.k_arguments:
            return self.storage.enthalpies[cells.region].blended(k_at, T)
        k = k_at(T)
        if k.ndim == 2 and any(k.strides) and not np.all(k > 0):
            raise SolverError(f"the conductivity in '{cells.region}' is not positive everywhere")
        return k

    def generation(self, cells: Cells, T: Any = None, time: float = 0) -> Any:
        return cells.evaluate(self.materials[cells.region].generation, T=T, t=time)

    def outflow(self, law: Condition, rise: Array, time: float) -> Any:
        """The flux out at a boundary's quadrature points, given the rise there."""
        place = self.space.boundary(law.boundary).place(t=time)
        return law.outflow(rise, self.reference, self.problem.absolute_zero, place)

    def leaving(self, rise: Array, time: float) -> Array:
        """The heat that the laws take out, at the quadrature points of all their boundaries."""
        at_points = self.surfaces.sampling @ rise
        if not self.has_fixed_tangent:
            return self._leaving_at(at_points, time)
        at_zero = self._recent("leaving", time, partial(self._leaving_at, 0 * at_points, time))
        return np.asarray(self._conductances * at_points + at_zero)

    def _leaving_at(self, at_points: Array, time: float) -> Array:
        rises = zip(self.laws, self.surfaces.split(at_points), strict=True)
        return self.surfaces.areas * np.concatenate([self.outflow(*each, time) for each in rises])

    @cached_property
    def _conductances(self) -> Array:
        level = np.zeros(self.space.size)
        h = np.concatenate([self.film_coefficient(law, level, 0.0) for law in self.laws])
        return np.asarray(h * self.surfaces.areas)

    def source(self, rise: Array, time: float) -> Array:
        """The heat that generation and heaters give to each dof."""
        if self._feeding_back:
            return self._source(rise, time)
        return self._recent("source", time, partial(self._source, rise, time))

    def _source(self, rise: Array, time: float) -> Array:
        total = self.steady_source.copy()
        for cells in self.varying_source:
            T = self.reference + cells.values(rise) if self._feeding_back else None
            cells.load(self.generation(cells, T, time), total)
        for heater in self.problem.heaters:
            total += self.heater(heater, time)
        return total

    def _recent(self, name: str, time: float, make: Callable[[], Array]) -> Array:
        """What depends on the time alone. A step asks again and again for that of its stages."""
        key = (name, time if self.problem.depends_on("t") else 0.0)
        if key not in self._known:
            self._known = dict([*self._known.items(), (key, make())][-6:])
        return self._known[key]

    def heater(self, heater: Heater, time: float) -> Array:
        film, _ = self.space.interface(heater.first, heater.second)
        return film.load(evaluate(heater.flux, film.place(t=time)))

    def loss(self, rise: Array, time: float) -> Array:
        """The net heat that each dof loses. It is zero in a steady state, except where held."""
        loss = self._links.times(rise)
        loss -= self.source(rise, time)
        for cells in [*self.varying_k, *self.slivers]:
            k = self.conductivity(cells, self.reference + cells.values(rise))
            cells.flux_load(conducted(k, cells.gradients(rise)), loss)
        if self.laws:
            loss += self.surfaces.spreading @ self.leaving(rise, time)
        for joint in self.varying_joints:
            loss += joint.loss(rise)
        if self.problem.velocity:
            loss += self.motion.carried(rise)
        return loss

    def tangent(self, rise: Array, time: float, *, with_fixed_k: bool = False) -> Any:
        """The derivative of `loss` with respect to the rise."""
        parts = self.varying_parts(rise, time, with_fixed_k=with_fixed_k)
        return self.stiffness + summed(parts, self.space.size)

    def varying_parts(
        self, rise: Array, time: float, *, with_fixed_k: bool = False
    ) -> Iterator[Any]:
        """What the tangent has beside the stiffness, one part at a time to save memory."""
        yield from (self.film(law, rise, time) for law in self.laws)
        yield from (joint.tangent(rise) for joint in self.varying_joints)
        yield from self.motion.parts(rise)
        for cells in self.varying_k:
            T = self.reference + cells.values(rise)
            yield cells.conduction(self.conductivity(cells, T))
            if not with_fixed_k:
                yield self._change_of_k(cells, rise)
        yield from (self._feedback(cells, rise, time) for cells in self._feeding_back)

    def film(self, law: Condition, rise: Array, time: float) -> Any:
        return self.space.boundary(law.boundary).film(self.film_coefficient(law, rise, time))

    def film_coefficient(self, law: Condition, rise: Array, time: float) -> Any:
        """The slope of the law at the quadrature points of its boundary."""
        at_surface = self.space.boundary(law.boundary).sites.sampling @ rise
        if not law.is_linear:
            return slope_with_temperature(lambda u: self.outflow(law, u, time), at_surface)
        # A wide secant is exact for these, and loses no digits.
        return (
            self.outflow(law, at_surface + 1e9, time) - self.outflow(law, at_surface, time)
        ) / 1e9

    @cached_property
    def _feeding_back(self) -> list[Cells]:
        """The cells whose generation depends on the temperature."""
        of = self.materials
        return [c for c in self.varying_source if "T" in arguments(of[c.region].generation)]

    def _change_of_k(self, cells: Cells, rise: Array) -> Any:
        T = self.reference + cells.values(rise)
        change = slope_with_temperature(lambda T: self.conductivity(cells, T), T)
        drift = conducted(change, cells.gradients(rise))
        return cells.conductivity_change(drift)

    def _feedback(self, cells: Cells, rise: Array, time: float) -> Any:
        T = self.reference + cells.values(rise)
        return cells.storage(-slope_with_temperature(lambda T: self.generation(cells, T, time), T))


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
