"""Kirchhoff's transform: where k depends on T alone, U = ∫ k dT obeys the linear steady equation."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from verify.arrays import Array
from verify.exact.base import Exact
from verify.exact.general import method, reading
from verify.exact.general.box import Box
from verify.exact.general.reading import OutOfReach
from verify.problem.conditions import Condition, FixedTemperature, HeatFlux, Insulated
from verify.problem.data import arguments, evaluate
from verify.problem.problem import Problem
from verify.problem.table import Table

ACCURACY = 3e-14


class Conductivity:
    """k(T) in one region."""

    def __init__(self, problem: Problem, region: str) -> None:
        material, self.coldest = problem.material(region), problem.absolute_zero
        self.k, self.region = material.k_rows[0][0], region
        if len(material.k_rows) > 1:
            raise OutOfReach(f"k in '{region}' is a tensor that depends on T")
        if others := material.k_arguments - {"T"}:
            raise OutOfReach(f"k in '{region}' depends on {' and '.join(sorted(others))}")
        self.corners = np.unique(self.k.points) if isinstance(self.k, Table) else np.empty(0)

    def __call__(self, T: Any) -> Any:
        with np.errstate(all="ignore"):
            return evaluate(self.k, {"T": T}) + 0 * T

    def potential(self, base: float, T: float) -> float:
        """∫ k dT from `base`."""
        low, high = sorted((base, T))
        stops = np.union1d(np.clip(self.corners, low, high), [low, high])
        quad = partial(scipy.integrate.quad, epsabs=0, epsrel=ACCURACY, full_output=True, limit=200)
        parts = (quad(self, start, end)[0] for start, end in pairwise(stops))
        return float(np.sign(T - base) * sum(parts))

    def temperature(self, base: float, U: Array) -> Array:
        """Where the potential is U. It is infinite where no temperature with a positive k has it."""
        if not arguments(self.k):
            T = base + U / self(base)
            return np.where(self.coldest > T, -np.inf, T)
        T = np.full(len(U), float(base))
        for sign in (-1, 1):
            if (side := sign * U > 0).any():
                T[side] = self._followed(base, sign * U[side], sign)
        return T

    def _followed(self, base: float, distances: Array, sign: int) -> Array:
        """dT/dU = 1/k, up or down from `base`, and afresh from each corner of a table."""
        T, reached = np.full(len(distances), sign * np.inf), 0.0
        corners = sorted(self.corners[sign * self.corners > sign * base], reverse=sign < 0)
        for corner in [*corners, None]:
            stop = np.inf if corner is None else reached + abs(self.potential(base, corner))
            if (here := (distances > reached) & (distances <= stop)).any():
                T[here] = self._smoothly(base, sign * (distances[here] - reached))
            if stop >= distances.max() or corner is None:
                break
            base, reached = corner, stop
        return T

    def _smoothly(self, base: float, U: Array) -> Array:
        farthest = U[np.abs(U).argmax()]

        def slope(share: float, rise: Array) -> Any:
            k = self(base + rise)
            return np.where((k > 0) & (base + rise >= self.coldest), farthest / k, np.nan)

        with np.errstate(all="ignore"):
            first = abs(slope(0, np.zeros(1))[0])
            if not first > 0:
                return np.full(len(U), np.sign(farthest) * np.inf)
            path = scipy.integrate.solve_ivp(
                slope,
                (0, 1),
                [0.0],
                "DOP853",
                dense_output=True,
                rtol=ACCURACY,
                atol=ACCURACY * min(first, abs(base) + 1),
            )
        T = np.full(len(U), np.sign(farthest) * np.inf)
        if (within := U / farthest <= path.t[-1]).any():
            T[within] = base + path.sol(U[within] / farthest)[0]
        return T

    def finite_temperature(self, base: float, U: Array) -> Array:
        T = self.temperature(base, U)
        if not np.isfinite(T).all():
            raise OutOfReach(
                f"no steady state carries its heat, with k > 0 and T above absolute zero in "
                f"'{self.region}'"
            )
        return T


class Kirchhoff(Exact):
    """A rectangle, a box or a rod of one material, whose faces are held or take a known flux."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        regions = problem.geometry.regions
        self.k = Conductivity(problem, regions[0])
        if problem.contacts or any(problem.material(r).k is not self.k.k for r in regions):
            raise OutOfReach("k depends on T, in more than one dimension and across an interface")
        if any("T" in arguments(problem.material(region).generation) for region in regions):
            raise OutOfReach("both k and the generation depend on T")
        self.base = min(problem.stated_temperatures, default=0.0)
        linear = replace(
            problem,
            materials={region: replace(problem.material(region), k=1.0) for region in regions},
            conditions=[self._transformed(condition) for condition in problem.conditions],
        )
        self.potential = Box(linear)

    def _transformed(self, condition: Condition) -> Condition:
        name = condition.boundary
        if isinstance(condition, FixedTemperature):
            T = reading.number(condition.T, f"T on '{name}'")
            return FixedTemperature(name, self.k.potential(self.base, T))
        if not isinstance(condition, HeatFlux | Insulated):
            raise OutOfReach(
                f"k depends on T, and Kirchhoff's transform would make {type(condition).__name__} "
                f"on '{name}' nonlinear"
            )
        return condition

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        U, gradient = self.potential._in_region(points, region)
        T = self.k.finite_temperature(self.base, U)
        return T, gradient / self.k(T)

    def _heat_rate(self, boundary: str) -> float:
        return self.potential.heat_rate(boundary)

    def _method(self) -> str:
        return method.of_kirchhoff(self.problem, self.base, self.potential._method())
