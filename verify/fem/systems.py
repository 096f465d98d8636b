"""The quickest way to solve (shift × capacity + tangent) x = b on the free dofs."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.fem import multigrid
from verify.fem.assembly import summed
from verify.fem.conduction import Conduction
from verify.fem.krylov import Krylov
from verify.fem.linear import Solve, factorise, in_parts, require_finite, times
from verify.fem.separable import Properties, Separable, Swept, separated

# From so many unknowns on, by dimension, iterations are quicker than factors: for a few solves, and
# for the many of a transient that can keep its factors.
LARGE = {1: (np.inf, np.inf), 2: (12_000, 300_000), 3: (2_000, 6_000)}
SEPARATED = {1: np.inf, 2: 4_000, 3: 700}  # likewise for a diagonalisation that is exact
MOST_ITERATIONS = {2: 80, 3: 1000}  # before a factorisation, which in 3-D takes gigabytes
MOST_SEPARATED_ITERATIONS = 100
MOST_STRETCH = 30  # on longer cells than this, smoothing point by point fails
NEARLY_EXACT = 1e-5  # Newton's method soon polishes such an error away


def is_large(model: Conduction) -> bool:
    problem, dimension = model.problem, model.space.grid.dimension
    keeps_factors = problem.is_transient and (model.has_fixed_tangent or dimension == 2)
    for_few_solves, for_many_solves = LARGE[dimension]
    return len(model.held.free) >= (for_many_solves if keeps_factors else for_few_solves)


class Systems:
    """Those of a model at one state. The shift is 0 in a steady problem, and may be complex.

    `load` is the size of the residual without a good guess, by which iterations know when to stop.
    """

    def __init__(
        self,
        model: Conduction,
        rise: Array,
        time: float,
        *,
        with_fixed_k: bool = False,
        load: float = 0.0,
    ) -> None:
        self.load = load
        self.model, self.space, self.rise, self.time = model, model.space, rise.copy(), time
        self.held, self.dimension = model.held, model.space.grid.dimension
        varying = model.varying_parts(rise, time, with_fixed_k=with_fixed_k)
        self.tangents = [model.stiffness, summed(varying, self.space.size)]

    def solver(self, shift: complex = 0) -> Solve:
        if modes := self.modes(shift, NEARLY_EXACT):
            return modes.solver(shift)
        if not is_large(self.model):
            return self._factors(shift)
        for part in self.tangents:
            require_finite(part)
        if self._separable is None:
            return self._by_multigrid(shift)
        # Where the cells differ widely, single precision would lose the slowest modes.
        precision = np.float32 if self.space.stretch < MOST_STRETCH else np.float64
        preconditioner = self._separable.solver(shift, precision)
        fallback = partial(self._by_multigrid, shift)
        return self._iteration(shift, preconditioner, fallback, MOST_SEPARATED_ITERATIONS)

    def matrix(self, shift: complex) -> Any:
        return self._free_tangent + shift * self._free_capacity if shift else self._free_tangent

    def _factors(self, shift: complex) -> Solve:
        return factorise(self.matrix(shift), self.held.dissection)

    def _by_multigrid(self, shift: complex) -> Solve:
        """A real cycle serves a complex shift well enough."""
        space, free, real = self.space, self.held.free, abs(shift)
        is_stretched = space.stretch > MOST_STRETCH
        if self.dimension == 2 and (self.model.problem.velocity or is_stretched):
            return self._factors(shift)
        if self._properties and (is_stretched or not space.mesh.affine):
            cycle = multigrid.on_a_lattice(space, free, self._properties, real)
        else:
            cycle = multigrid.on_any_mesh(self.matrix(real), space, free)
        most = MOST_ITERATIONS[self.dimension]
        return self._iteration(shift, partial(in_parts, cycle), partial(self._factors, shift), most)

    def _iteration(
        self, shift: complex, preconditioner: Solve, fallback: Callable[[], Solve], most: int
    ) -> Solve:
        return Krylov(
            partial(self._product, shift),
            preconditioner,
            fallback,
            most=most,
            largest=self.load,
            symmetric=self.model.is_symmetric and not shift.imag,
            linear=self.model.has_fixed_tangent,
        )

    def _product(self, shift: complex, unknown: Any) -> Any:
        """Without the matrix, which would take as much memory again."""
        whole = self.held.fill(np.zeros(self.space.size, dtype=unknown.dtype), unknown)
        product = times(self.tangents[0], whole)
        if self.tangents[1].nnz:
            product += times(self.tangents[1], whole)
        if shift:
            product = product + shift * times(self._capacity, whole)
        return self.held.on_free(product)

    def modes(self, shift: complex, tolerance: float) -> Separable | None:
        """If they solve the system that well. It is tried, so that no term can be overlooked."""
        count = len(self.held.free)
        is_promising = self.model.has_fixed_tangent and not self.space.mesh.affine
        if count < SEPARATED[self.dimension] or not is_promising:
            return None
        if not isinstance(self._separable, Separable):
            return None
        trial = 1 + np.random.default_rng(0).random(count)
        found = self._separable.solver(shift)(self._product(shift, trial))
        return self._separable if np.abs(found - trial).max() < tolerance else None

    @cached_property
    def _capacity(self) -> Any:
        storage = self.model.storage
        if not storage.varying:
            return storage.fixed
        return summed(storage.parts(self.rise), self.space.size)

    @cached_property
    def _free_capacity(self) -> Any:
        return self.held.restricted(self._capacity)

    @cached_property
    def _free_tangent(self) -> Any:
        return self.held.restricted(self.tangents[0] + self.tangents[1])

    @cached_property
    def _separable(self) -> Separable | Swept | None:
        if self._properties is None or (self.model.problem.velocity and self.dimension == 2):
            return None
        return separated(self.space, self.held.free, self._properties)

    @cached_property
    def _properties(self) -> Properties | None:
        """None unless each dof has a place of its own on a lattice."""
        model, space, rise = self.model, self.space, self.rise
        if space.lattice is None or space.places is None or model.problem.periodic:
            return None
        k = np.zeros((self.dimension, *space.lattice.box_shape))
        capacity = np.zeros(space.lattice.box_shape)
        for cells, enthalpy, place in model.storage.batches():
            boxes = space.lattice.boxes[cells.indices]
            T = model.reference + cells.values(rise) if model.varying_k else None
            tensor = model.conductivity(cells, T)
            tensor = tensor.mean(axis=-1) if tensor.strides[-1] else tensor[..., 0]
            k.reshape(len(k), -1)[:, boxes] = np.diagonal(tensor).T if tensor.ndim == 3 else tensor
            if model.problem.is_transient:
                capacity.flat[boxes] = enthalpy.slope(place, cells.values(rise)).mean(axis=-1)
        films = [
            (space.boundary(law.boundary), model.film_coefficient(law, rise, self.time))
            for law in model.laws
        ]
        is_physical = np.all(k.reshape(len(k), -1)[:, space.lattice.boxes] > 0)
        return Properties(k, capacity, films) if is_physical else None
