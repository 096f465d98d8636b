"""What errors are measured against, so that 0.01 K does not look small beside 300 K."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from verify.errors import InputError, SolverError
from verify.meshing.family import MeshFamily
from verify.plugin.quantity import Quantity
from verify.problem.data import evaluate
from verify.problem.meshed import Meshed
from verify.solution import Solution
from verify.study.theory import ROUND_OFF

# A quantity under this share of its natural size counts as nearly zero, with no relative error.
NEARLY_ZERO = 1e-4


@dataclass(frozen=True)
class Scales:
    """Of a reference solution: the exact one, where there is one."""

    solution: Solution
    _swings: dict[str, float] = field(default_factory=dict)

    @cached_property
    def temperature_range(self) -> float:
        """From the coldest to the hottest temperature in the body or stated round it."""
        spread = float(np.ptp(self._temperatures))
        if spread <= 1e-7 * np.abs(self._temperatures).max():
            raise InputError(
                f"every temperature is {self._temperatures[0]:.7g} {self.solution.problem.scale}, "
                "so there is nothing to verify"
            )
        return spread

    @property
    def extremes(self) -> tuple[float, float]:
        return float(self._temperatures.min()), float(self._temperatures.max())

    @property
    def round_off(self) -> float:
        """The relative error that means nothing. It grows where the range is tiny beside T."""
        return max(ROUND_OFF, 1e3 * self.precision)

    @property
    def precision(self) -> float:
        return float(
            np.finfo(float).eps * np.abs(self._temperatures).max() / self.temperature_range
        )

    def of(self, quantity: Quantity, value: float) -> float:
        """The scale of a quantity's error in a study."""
        if quantity.is_temperature:
            return self.temperature_range
        return self.relative_to(quantity, value)

    def relative_to(self, quantity: Quantity, value: float) -> float:
        """The value's own size, unless that is nearly zero."""
        if quantity.is_temperature:
            return max(abs(value), 0.1 * self.temperature_range)
        return max(abs(value), NEARLY_ZERO * self.natural_size(quantity.unit)) or 1.0

    def swing(self, quantity: Quantity) -> float:
        """The largest that a heat rate or an energy is during a transient; else 0.

        A boundary that passes little heat is measured by the heat that moves elsewhere.
        """
        problem = self.solution.problem
        rate = problem.geometry.heat_unit
        if quantity.name not in self._swings and quantity.unit in (rate, rate.replace("W", "J")):
            with suppress(InputError):
                own = max(abs(quantity.of(moment)) for moment in self._moments)
                others = self._heat_moved if quantity.unit == rate else 0.0
                self._swings[quantity.name] = max(own, others)
        return float(self._swings.get(quantity.name, 0.0))

    @cached_property
    def _heat_moved(self) -> float:
        """As a rate: a tenth of the most through any boundary, or the mean of what is stored."""
        stored = max(abs(moment.energy_gained()) for moment in self._moments)
        return max(self._heat_flow / 10, stored / self.solution.time)

    @cached_property
    def _moments(self) -> list[Solution]:
        solution, duration = self.solution, self.solution.problem.duration
        if not (duration and getattr(solution, "scheme", True)):
            return [solution]
        return [solution, *(solution.at(duration * i / 8) for i in range(1, 8))]

    def natural_size(self, unit: str) -> float:
        problem = self.solution.problem
        if unit == "m":
            return problem.geometry.size / NEARLY_ZERO / 100
        if unit != problem.geometry.heat_unit:
            return 0.0
        return self._heat_flow

    @cached_property
    def _heat_flow(self) -> float:
        """The largest heat rate through a boundary, early on in a transient."""
        problem, rates = self.solution.problem, [0.0]
        moments = [self.solution]
        if problem.duration and getattr(self.solution, "scheme", True):
            moments.append(self.solution.at(problem.duration / 64))
        for condition in problem.conditions:
            try:
                rates += [abs(moment.heat_rate(condition.boundary)) for moment in moments]
            except InputError:  # a solution need not state every rate
                continue
        return max(filter(np.isfinite, rates))

    @cached_property
    def _temperatures(self) -> np.ndarray:
        problem = self.solution.problem
        family = MeshFamily(problem)
        cells = (
            1
            if isinstance(problem.geometry, Meshed)
            else (64, 16, 4)[problem.geometry.dimension - 1]
        )
        grid = family.grid(cells, family.elements[-2])
        found = [np.array(problem.stated_temperatures)]
        for region, indices in grid.regions.items():
            points = grid.points[np.unique(grid.cells[indices])].T
            with np.errstate(all="ignore"):
                found += [moment._field(points, region)[0] for moment in self._moments]
            if problem.is_transient:
                found.append(
                    np.ravel(evaluate(problem.initial(region), problem.geometry.place(points)))
                )
        temperatures = np.concatenate(found)
        if not np.isfinite(found[1]).any():
            raise SolverError("the exact solution is NaN or infinite")
        return temperatures[np.isfinite(temperatures)]
