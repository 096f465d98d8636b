"""Where a mistaken problem is solved, and held against what the solver gave."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from verify.arrays import Array, Indices
from verify.diagnosis.evidence import Reading, Record
from verify.fem.schemes import DEFAULT_SCHEME
from verify.fem.sites import Sites
from verify.fem.solution import solve_on
from verify.fem.space import Space
from verify.meshing.family import MeshFamily, degree
from verify.plugin.model import Model
from verify.problem.problem import Problem
from verify.solution import Solution
from verify.solvers.references import reference_for
from verify.study.points import errors_of
from verify.study.reference import exact_at

UNKNOWNS = {1: 130, 2: 700, 3: 400}  # of the rough bench, by dimension
STEPS = 8


class Bench:
    """A misfit is one vector: the solver less a solution at each level's points, then in its readings.

    An effect is how far a mistake moves those numbers. It is the difference of two solutions by one
    method, so that most of that method's error drops out. `fineness` is 0 for rough, or 1.
    """

    def __init__(self, model: Model, record: Record, fineness: int = 0) -> None:
        self.model, self.record, self.fineness = model, record, fineness
        self.problem = self.until(model.problem)
        self.steps = STEPS * 2**fineness
        self._spaces: dict[tuple[object, ...], Space] = {}

    @cached_property
    def right(self) -> Solution:
        """What the solver was judged against."""
        if self.model.exact:
            return exact_at(self.model, self.record.time)
        solution = reference_for(self.model, self.record.time).solution
        assert solution is not None
        return solution

    @cached_property
    def errors(self) -> Array:
        return self.misfit(self.right)

    @cached_property
    def row_levels(self) -> Indices:
        """The level that each row of a misfit belongs to."""
        levels = np.arange(len(self.record.levels))
        at_points = np.repeat(levels, [len(level.temperature) for level in self.record.levels])
        return np.concatenate([at_points, np.tile(levels, len(self.record.readings))])

    def split(self, misfit: Array) -> tuple[list[Array], Array]:
        """Into each level's points, and a row for each reading."""
        counts = [len(level.temperature) for level in self.record.levels]
        *fields, rest = np.split(misfit, np.cumsum(counts))
        return fields, rest.reshape(-1, len(fields))

    def misfit(self, solution: Solution, model: Model | None = None) -> Array:
        at_points = [errors_of(level, solution).values for level in self.record.levels]
        readings = [
            np.array(reading.values) - read(reading, solution, model or self.model)
            for reading in self.record.readings
        ]
        return np.concatenate([*at_points, *readings])

    def effect(self, problem: Problem) -> Array:
        return self.effect_of(self.solved(self.until(problem)))

    def effect_of(self, numerical: Solution, model: Model | None = None) -> Array:
        """Of a solution on this bench's meshes."""
        return self.baseline - self.misfit(numerical, model)

    def effect_of_model(self, other: Model) -> Array:
        if not (other.exact and self.model.exact):
            return self.effect_of(self.solved(self.until(other.problem)), other)
        return self.errors - self.misfit(exact_at(other, self.record.time), other)

    @cached_property
    def baseline(self) -> Array:
        return self.misfit(self.solved(self.problem))

    def until(self, problem: Problem) -> Problem:
        """Ending at the time that was compared."""
        return replace(problem, duration=self.record.time) if self.record.time else problem

    def solved(self, problem: Problem, scheme: str = DEFAULT_SCHEME, steps: int = 0) -> Solution:
        return solve_on(self.space(problem), problem, scheme, steps or self.steps)

    def space(self, problem: Problem) -> Space:
        """The mesh follows the right problem's scales, so it stays put while a number is varied."""
        key = (problem.geometry, *(contact.name for contact in problem._cuts))
        if key not in self._spaces:
            is_same_body = problem.geometry.boundaries == self.problem.geometry.boundaries
            guide = replace(self.problem, geometry=problem.geometry) if is_same_body else problem
            family = MeshFamily(guide)
            element = family.elements[-1]
            grid = family.grid(self._cells, element)
            self._spaces[key] = _Remembering(problem, grid, degree(element))
        return self._spaces[key]

    @cached_property
    def _cells(self) -> int:
        family = MeshFamily(self.problem)
        most, ladder = UNKNOWNS[self.problem.geometry.dimension], family.ladder
        affordable = sum(family.unknowns(cells, family.elements[-1]) <= most for cells in ladder)
        rough = max(affordable - 1, 0)
        return ladder[min(rough + self.fineness, len(ladder) - 1)]


def read(reading: Reading, solution: Solution, model: Model) -> float:
    if reading.is_rate:
        return solution.heat_rate(reading.name)
    (quantity,) = [quantity for quantity in model.quantities if quantity.name == reading.name]
    return float(quantity.of(solution))


def rates(readings: Sequence[Reading]) -> list[Reading]:
    return [reading for reading in readings if reading.is_rate]


class _Remembering(Space):
    """Every trial asks for the same points, and finding their cells costs more than the solve."""

    def probe(self, points: Array, region: str | None) -> Sites:
        return self._once(Space._located, points, region, key=(points.tobytes(), region))
