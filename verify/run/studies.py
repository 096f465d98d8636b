"""The convergence studies of one model: in space for each element, and in time for each scheme."""

import copy
import math
from collections.abc import Iterator, Sequence

import numpy as np

from verify.errors import InputError, SolverError
from verify.fem.schemes import DEFAULT_SCHEME, SCHEMES
from verify.fem.space import Space
from verify.mesh.family import MeshFamily, degree
from verify.plugin.model import Model
from verify.result import Study
from verify.run.ladder import FEWEST_LEVELS, Rung, climb
from verify.run.measures import Expectations, errors
from verify.run.numerical import Answer, NumericalSide
from verify.run.options import Options
from verify.study import theory
from verify.study.norms import error_norms
from verify.study.scales import Scales

# How far a study refines of its own accord, in unknowns, by dimension: (steady, transient).
BUDGET = {1: (40_000, 20_000), 2: (600_000, 150_000), 3: (130_000, 40_000)}
MOST_STEPS = 1024  # likewise
# How much more room than a steady solve the factors of a transient take, by dimension.
FILL_IN = {2: 4, 3: 50}
# About how many times finer than its first mesh a study ends, by dimension.
REACH = {1: 32, 2: 16, 3: 5}
RESOLVED = 1e-5  # a change on halving the steps, from which their order can be trusted
TIME_NOISE = 1e-12


class ModelStudies:
    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options, self.problem = model, options, model.problem
        self.side = NumericalSide(model)
        self.scales = Scales(self.side.scout)
        self.elements = elements_of(model, options)
        self.finest: dict[str, Answer] = {}
        self._trial: tuple[int, float] | None = None

    def check_request(self) -> None:
        """Refuse what cannot be done, before anything large is allocated."""
        _ = self.scales.temperature_range
        most, why = self.options.max_unknowns, ""
        if self.problem.is_transient and (share := FILL_IN.get(self.problem.geometry.dimension)):
            most, why = (
                most // share,
                f" (1/{share} of the usual, as such a transient is factorised)",
            )
        for element in self.elements:
            for cells in self.options.cells or self.side.family.ladder[:FEWEST_LEVELS][-1:]:
                if (count := self.side.family.unknowns(cells, element)) > most:
                    raise InputError(
                        f"{cells} cells make about {count:,} unknowns in the {self.model.kind} "
                        f"model with {element}, above the limit of {most:,}{why}: "
                        "--max-unknowns raises it"
                    )

    def run(self) -> list[Study]:
        self.check_request()
        studies = [study for studies in self.stages(self.elements) for study in studies]
        return sorted(studies, key=lambda s: (s.refines, self.elements.index(s.element)))

    def stages(self, elements: Sequence[str]) -> Iterator[list[Study]]:
        """The studies of each ladder in turn."""
        yield from map(self.in_space, elements[::-1])  # the best first, for the trial of steps
        if self.problem.is_transient and self.model.refine_time and not self.model.solver:
            yield from self.in_time(self.best_element)

    def again(self, options: Options) -> "ModelStudies":
        """A fresh start, without working out the scales and the probes anew."""
        twin = copy.copy(self)
        twin.options, twin.side, twin.finest = options, self.side.again(), {}
        twin._trial = None
        return twin

    @property
    def best_element(self) -> str:
        return max(reversed(self.elements), key=degree)

    def in_space(self, element: str) -> list[Study]:
        return climb(
            self._meshes(element),
            stop_early=not self.options.cells,
            model=self.model.kind,
            variant=self.model.label,
            element=element,
            scheme=DEFAULT_SCHEME if self.problem.is_transient and not self.model.solver else None,
            refines="space",
            against="exact" if self.model.exact else "coarser level",
        )

    def in_time(self, element: str) -> Iterator[list[Study]]:
        """On one mesh, against far finer steps, so that no error in space can hide one in time."""
        cells = self._cell_counts(element)[: 1 if self.problem.geometry.dimension == 3 else 2][-1]
        space = self.side.space(element, cells)
        reference = self.side.answer(space, max(64, self._steps_for(space, TIME_NOISE)))
        for scheme in SCHEMES:
            yield climb(
                self._step_lengths(scheme, cells, reference),
                stop_early=not self.options.steps,
                model=self.model.kind,
                variant=self.model.label,
                element=element,
                scheme=scheme,
                refines="time",
                against="finer steps",
            )

    def _cell_counts(self, element: str) -> list[int]:
        if self.options.cells:
            return list(self.options.cells)
        family = self.side.family
        budget = BUDGET[self.problem.geometry.dimension][self.problem.is_transient]
        budget = min(budget, self.options.max_unknowns)
        ladder, needed = family.ladder, FEWEST_LEVELS
        if self.model.exact is None:  # the first mesh only serves the second as a reference
            ladder, needed = family.ladder_from_one, needed + 1
        return [
            n for i, n in enumerate(ladder) if i < needed or family.unknowns(n, element) <= budget
        ]

    def _meshes(self, element: str) -> Iterator[Rung]:
        steps, coarser = 0, None
        for cells in self._cell_counts(element):
            space = self.side.space(element, cells)
            steps = steps or self._steps_for_meshes(space)
            answer = self.finest[element] = self.side.answer(space, steps)
            level = self._level(space, cells, steps)
            if self.model.exact:
                norms = error_norms(answer.solution.samples(), self.model.exact)
                measures = self._expecting(self.side.scouted).in_space(space, norms)
                found = errors(norms, answer.values, self.side.scouted)
                yield Rung(level["h"], level, measures, found, answer.values)
            elif coarser:
                yield self._against_coarser(answer, level, *coarser)
            coarser = None if self.model.exact else (answer, level["h"])

    def _against_coarser(
        self, answer: Answer, level: dict, coarser: Answer, coarser_h: float
    ) -> Rung:
        """Richardson's estimate: the change from the coarser level, over r^p − 1."""
        norms = error_norms(answer.solution.samples(), coarser.solution)
        measures = self._expecting(answer.values).in_space(answer.solution.space, norms)
        changes, ratio = errors(norms, answer.values, coarser.values), coarser_h / level["h"]
        found = {m.name: changes[m.name] / ((ratio**m.order - 1) or math.nan) for m in measures}
        return Rung(level["h"], level, measures, found, answer.values)

    def _step_lengths(self, scheme: str, cells: int, reference: Answer) -> Iterator[Rung]:
        space, table = reference.solution.space, SCHEMES[scheme]
        most = min(MOST_STEPS * (1 if scheme == DEFAULT_SCHEME else 4), self.options.max_steps)
        doubling = [steps for i in range(12) if (steps := table.first_steps * 2**i) <= most]
        for steps in self.options.steps or doubling:
            if scheme == DEFAULT_SCHEME and 3 * steps >= len(reference.solution.states):
                reference = self.side.answer(space, 8 * steps)
            answer = self.side.answer(space, steps, scheme)
            norms = error_norms(answer.solution.samples(), reference.solution.samples())
            measures = self._expecting(reference.values).in_time(table, norms)
            level, found = (
                self._level(space, cells, steps),
                errors(norms, answer.values, reference.values),
            )
            yield Rung(level["dt"], level, measures, found, answer.values)

    def _expecting(self, values: dict[str, float]) -> Expectations:
        return Expectations(self.model, self.scales, values)

    def _level(self, space: Space, cells: int, steps: int) -> dict:
        stepped = self.problem.duration and not self.model.solver
        return {
            "h": self.side.family.cell_size(space.grid),
            "dt": (self.problem.duration or 0) / steps if stepped else None,
            "dofs": space.size,
            "cells": cells,
            "steps": steps if stepped else None,
        }

    def _steps_for_meshes(self, space: Space) -> int:
        """Enough steps to leave the error in time far below that of the finest mesh."""
        if not self.problem.is_transient or self.model.solver:
            return 1
        if self.model.exact is None:
            steps = self._steps_for(space, 1e-3 * self.model.tolerance)
            # With no exact solution, nothing else would show an error in time.
            if self._trial and self._trial[1] > max(RESOLVED, self.model.tolerance):
                raise SolverError(f"{steps} equal steps do not resolve the transient")
            return steps
        rough = self.side.solve(space, self.problem, steps=16)
        error = error_norms(rough.samples(), self.model.exact).L2 / self.scales.temperature_range
        at_finest = error / REACH[self.problem.geometry.dimension] ** (2 * space.degree)
        return self._steps_for(space, max(TIME_NOISE, 1e-3 * at_finest))

    def _steps_for(self, space: Space, error: float) -> int:
        """Predicted from how much the answers change when the steps are halved."""
        table, most = SCHEMES[DEFAULT_SCHEME], min(MOST_STEPS, self.options.max_steps)
        order = theory.time_order("point", table.order, table.stage_order, self.problem)[0]
        # The error in time hardly depends on the mesh, so one trial serves every ladder.
        self._trial = steps, change = self._trial or self._halving_trial(space, most)
        needed = steps * (change / error) ** (1 / order)
        return 16 * math.ceil(min(most, max(1, needed)) / 16)

    def _halving_trial(self, space: Space, most: int) -> tuple[int, float]:
        """A number of steps that resolves the transient, and what twice as many would change."""
        steps = self.side.workable_steps(space, 8)
        coarse = self.side.answer(space, steps)
        while True:
            fine = self.side.answer(space, 2 * steps)
            change = self._change(coarse, fine)
            if not change > RESOLVED or 2 * steps >= most:
                return steps, change
            steps, coarse = 2 * steps, fine

    def _change(self, coarse: Answer, fine: Answer) -> float:
        """The largest, in the field or in a quantity. A tenth of a quantity's is enough to heed."""
        gap = np.abs(fine.solution.state.rise - coarse.solution.state.rise).max()
        shifts = [
            abs(fine.values[q.name] - coarse.values[q.name])
            / self.scales.of(q, fine.values[q.name])
            for q in self.model.quantities
        ]
        return float(max([gap / self.scales.temperature_range, *(shift / 10 for shift in shifts)]))


def elements_of(model: Model, options: Options) -> list[str]:
    """The elements that suit the body, the case and the request; none if the model is left out."""
    if options.models and model.kind not in options.models:
        return []
    wanted: Sequence[str] = options.elements or model.elements
    return [element for element in MeshFamily(model.problem).elements if element in wanted]
