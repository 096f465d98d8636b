"""A solver in Python as a source of answers."""

import copy
import inspect
from pathlib import Path

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.mesh.grid import Grid
from verify.mesh.mapping import jacobians, oriented
from verify.plugin.loading import cause
from verify.plugin.model import Model
from verify.problem.problem import Problem
from verify.solvers import CannotPose, Solver
from verify.solvers.driven import Abilities, Driven, SolverFailed
from verify.solvers.files.numbers import derived_values
from verify.study.options import Options
from verify.study.points import Sampled
from verify.study.source import Answer


class InPython(Driven):
    """Values are compared where they stand. Spread over its cell, one would lose an order."""

    def __init__(self, solver: Solver, model: Model, options: Options) -> None:
        code = Abilities(solver.name, solver.elements, solver.space_order, solver.time_order)
        known = getattr(solver, "physics", ())
        if lacking := [name for name in model.problem.needs if name not in known]:
            raise CannotPose(f"{solver.name} does not list in its `physics`: {', '.join(lacking)}")
        super().__init__(code, model, options)
        self.solver = solver

    def solve(self, cells: int, steps: int, time: float | None = None) -> Answer:
        grid = oriented(self.family.grid(cells, self.element))
        points, weights = self._stations(grid)
        try:
            T = self._temperatures(self.until(time), grid, steps, len(points))
        except CannotPose:
            raise
        except (Exception, SystemExit) as error:
            code = getattr(inspect.unwrap(self.solver.solve), "__code__", None)
            why = cause(error, Path(code.co_filename if code else "solve"))
            raise SolverFailed(f"on the {self.model.kind} mesh of {cells} cells: {why}") from error
        h, dt, judged = self.family.cell_size(grid), self.step_length(steps), weights > 0
        sampled = Sampled(
            points=points[judged].T, temperature=T[judged], weights=weights[judged], size=h, dt=dt
        )
        derived = derived_values(self.model, sampled, {}) if self.reference.values else {}
        return Answer(
            h=h,
            dt=dt,
            dofs=len(T),
            cells=cells,
            steps=steps or None,
            points=sampled,
            derived=derived,
        )

    def _temperatures(self, problem: Problem, grid: Grid, steps: int, count: int) -> Array:
        # A copy, since a solver that moved the points would move what it is judged on.
        answer = self.solver.solve(problem, copy.deepcopy(grid), steps)
        T = np.array(np.ma.filled(answer, np.nan))
        if T.shape != (count,) or T.dtype.kind not in "fiu":
            raise SolverError(
                f"solve() returned {T.dtype.name} of shape {T.shape}, "
                f"and not a number for each of the {count} {self.solver.location}"
            )
        if not np.isfinite(T).all():
            raise SolverError("solve() returned NaN or infinite temperatures")
        return T.astype(float)

    def _stations(self, grid: Grid) -> tuple[Array, Array]:
        """The points, and their weights. A factor of r would hide an error on the axis."""
        offsets = grid.points[grid.cells] - grid.points[grid.cells[:, :1]]
        sizes = np.abs(jacobians(grid)[:, 0]) * np.abs(offsets).max(axis=(1, 2)) ** grid.dimension
        if self.solver.location == "cells":
            return grid.points[grid.cells].mean(axis=1), sizes
        weights = np.bincount(grid.cells.ravel(), np.repeat(sizes, grid.cells.shape[1]))
        for contact in self.problem._cuts:  # a node there has two temperatures, and room for one
            near, far = (grid.cells[grid.regions[name]] for name in (contact.first, contact.second))
            weights[np.intersect1d(near, far)] = 0
        return grid.points, np.asarray(weights, dtype=float)
