"""Another code's convergence studies on one model: in space, and in time."""

import copy
import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.mesh.family import MeshFamily
from verify.mesh.grid import Grid
from verify.mesh.mapping import oriented
from verify.plugin.model import Model
from verify.problem.block import Ball
from verify.result import PASSING, Study
from verify.run.ladder import FEWEST_LEVELS, Measure, Rung, climb
from verify.run.options import Options
from verify.solvers import CannotPose, Solver
from verify.solvers.stations import Stations
from verify.study import theory
from verify.study.scales import Scales

# By dimension: (steady, transient). A small error in the physics shows only once that of the mesh
# has fallen below it, so a ladder climbs on past its tolerance, to this aim, within its budget.
AIM = {1: (1e-6, 1e-4), 2: (1e-4, 1e-3), 3: (1e-3, 1e-3)}
BUDGET = {1: (10_000, 2_000), 2: (150_000, 40_000), 3: (40_000, 15_000)}  # cells
FIRST_STEPS, MOST_STEPS = 4, 4096


class SolverFailed(Exception):
    """Says on which level. Its cause is what the solver did."""


class SolverStudies:
    def __init__(self, solver: Solver, model: Model, options: Options) -> None:
        self.solver, self.model, self.options = solver, model, options
        self.problem, self.family = model.problem, MeshFamily(model.problem)
        if model.solver:
            raise CannotPose("the case brings a finite-element model of its own")
        if model.exact is None:
            raise CannotPose("there is no exact field to compare with")
        if self.problem.is_transient and solver.time_order is None:
            raise CannotPose(f"{solver.name} solves steady problems only")
        self.exact, self.scales = model.exact, Scales(model.exact)
        self.element = self._element()
        dimension, is_transient = self.problem.geometry.dimension, self.problem.is_transient
        self.aim, self.budget = AIM[dimension][is_transient], BUDGET[dimension][is_transient]

    def run(self) -> list[Study]:
        studies = self._climb(self._meshes(), self.aim, self.options.cells, refines="space")
        if self.problem.is_transient and self.model.refine_time:
            labels = {"refines": "time", "against": "coarser level"}
            studies += self._climb(self._step_lengths(), math.inf, self.options.steps, **labels)
        return studies

    def _element(self) -> str:
        offered = [e for e in self.family.elements if e in (self.options.elements or ("P1", "Q1"))]
        for element in self.solver.elements:
            if element in offered:
                return element
        takes, have = " or ".join(self.solver.elements), " or ".join(offered)
        raise CannotPose(f"{self.solver.name} takes {takes} meshes, not {have}")

    def _climb(
        self, rungs: Iterable[Rung], aim: float, chosen: tuple[int, ...], **labels: Any
    ) -> list[Study]:
        """Up to the first pass that meets the aim, or through all the levels that were chosen."""
        labels |= {"model": self.model.kind, "variant": self.model.label, "element": self.element}
        labels["scheme"] = self.solver.name if self.problem.is_transient else None
        climbed: list[Rung] = []
        studies: list[Study] = []
        for rung in rungs:
            climbed.append(rung)
            (study,) = studies = climb(climbed, stop_early=False, **labels)
            is_done = study.verdict in PASSING and (study.levels[-1].error or 0) <= aim
            if study.verdict == "error" or (
                is_done and not chosen and len(climbed) >= FEWEST_LEVELS
            ):
                break
        return studies

    def _meshes(self) -> Iterator[Rung]:
        """The steps shrink with the cells, so that both errors fall at the order in space."""
        measure, coarsest = self._space_measure(), None
        most_steps = min(MOST_STEPS, self.options.max_steps)
        counts = self._cell_counts()
        for level, cells in enumerate(counts):
            grid = self._grid(cells)
            h, steps = self.family.cell_size(grid), 0
            coarsest = coarsest or h
            if self.problem.is_transient and self.solver.time_order:
                growth = (coarsest / h) ** (measure.order / self.solver.time_order)
                steps = round(max(FIRST_STEPS, counts[0]) * growth)
                if steps > most_steps and level >= FEWEST_LEVELS and not self.options.cells:
                    return
                if steps > self.options.max_steps:
                    raise SolverError(
                        f"{cells} cells need {steps:,} steps, above the limit of "
                        f"{self.options.max_steps:,}: --max-steps raises it"
                    )
            stations = Stations(self.problem, grid, self.solver.location)
            T = self._solve(stations, cells, steps)
            error = stations.norm(stations.judged(T) - stations.of(self.exact))
            yield Rung(h, self._level(stations, cells, steps), [measure], {"L2": error})

    def _step_lengths(self) -> Iterator[Rung]:
        """On one mesh, each against the steps before it, so that the error in space drops out."""
        order = self.solver.time_order or 1
        measure = self._measure(order, theory.time_tolerance("L2", int(order), 1e-4))
        cells = self._cell_counts()[:2][-1]
        stations = Stations(self.problem, self._grid(cells), self.solver.location)
        most = min(MOST_STEPS // 2, self.options.max_steps)
        doubling = [n for i in range(12) if (n := FIRST_STEPS * 2**i) <= most]
        chosen = self.options.steps
        counts = [max(chosen[0] // 2, 1), *chosen] if chosen else doubling
        answers = ((n, self._solve(stations, cells, n)) for n in dict.fromkeys(counts))
        for (fewer, coarse), (steps, fine) in pairwise(answers):
            # Richardson's estimate of the finer one's error.
            error = stations.norm(stations.judged(fine - coarse)) / ((steps / fewer) ** order - 1)
            level = self._level(stations, cells, steps)
            yield Rung(level["dt"], level, [measure], {"L2": error})

    def _cell_counts(self) -> list[int]:
        budget = min(self.budget, self.options.max_unknowns)
        return list(self.options.cells) or [
            cells
            for level, cells in enumerate(self.family.ladder)
            if level < FEWEST_LEVELS or self.family.unknowns(cells, self.element) <= budget
        ]

    def _grid(self, cells: int) -> Grid:
        return oriented(self.family.grid(cells, self.element))

    def _solve(self, stations: Stations, cells: int, steps: int) -> Array:
        try:
            # A copy, since a solver that moved the points would move what it is judged on.
            answer = self.solver.solve(self.problem, copy.deepcopy(stations.grid), steps)
            T = np.array(np.ma.filled(answer, np.nan))
            if T.shape != (stations.count,) or T.dtype.kind not in "fiu":
                raise SolverError(
                    f"solve() returned {T.dtype.name} of shape {T.shape}, "
                    f"and not a number for each of the {stations.count} {self.solver.location}"
                )
            if not np.isfinite(T).all():
                raise SolverError("solve() returned NaN or infinite temperatures")
        except CannotPose:
            raise
        except (Exception, SystemExit) as error:
            raise SolverFailed(f"on the {self.model.kind} mesh of {cells} cells") from error
        return T.astype(float)

    def _level(self, stations: Stations, cells: int, steps: int) -> dict[str, Any]:
        return {
            "h": self.family.cell_size(stations.grid),
            "dt": (self.problem.duration or 0) / steps if steps else None,
            "dofs": stations.count,
            "cells": cells,
            "steps": steps or None,
        }

    def _space_measure(self) -> Measure:
        limits, body = [(self.solver.space_order, "")], self.problem.geometry
        if isinstance(body, Ball) or getattr(body, "curves", None):
            limits.append((2, "Straight edges on a curved boundary allow no more than order 2."))
        if singularity := self.model.singularity:
            limits.append((singularity.L2, singularity.reason))
        order, note = min(limits)
        tolerance = theory.space_tolerance("L2", 1, self.model.tolerance)
        return self._measure(order, tolerance if self.solver.space_order >= 2 else 1e-2, note)

    def _measure(self, order: float, tolerance: float, note: str = "") -> Measure:
        scales = self.scales
        return Measure("L2", order, tolerance, scales.temperature_range, scales.round_off, note)
