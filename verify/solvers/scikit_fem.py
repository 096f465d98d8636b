"""The scikit-fem model as a source of answers: in space for each element, in time for each scheme."""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from verify.errors import InputError, NeverReached
from verify.fem.control import resolved_in_time
from verify.fem.schemes import DEFAULT_SCHEME, SCHEMES
from verify.fem.solution import Numerical
from verify.meshing.family import MeshFamily, degree
from verify.plugin.model import Model
from verify.problem.features import Feature, features
from verify.problem.fronts import has_front
from verify.problem.table import Table
from verify.problem.timeline import timeline
from verify.result import EnergyBalance
from verify.solvers.intake import missed_data, outrun_tables, slanted_edges
from verify.solvers.numerical import NumericalSide, Solved
from verify.solvers.own_model import broken_laws, disagreements
from verify.solvers.step_counts import StepCounts
from verify.study import theory
from verify.study.kinks import beside_kinks
from verify.study.ladder import USUAL_LEVELS
from verify.study.options import Options
from verify.study.points import Errors, Sampled, some
from verify.study.reference import Reference
from verify.study.scales import Scales
from verify.study.source import Answer, Ladder, Objection, Source
from verify.workers.memory import give_back

BALANCE_TOLERANCE = 1e-8  # of the heat that moves
KEPT_POINTS = 4000  # of each level, in case it has to be diagnosed
# How far a study refines of its own accord, in unknowns, by dimension: (steady, transient).
BUDGET = {1: (40_000, 20_000), 2: (600_000, 150_000), 3: (300_000, 40_000)}
TRANSIENT_COST = 4  # about how much more memory it takes than a steady solve
TIME_NOISE = 1e-12
IN_TIME = 1e-3  # a solve's error in time, as a share of the least error that its mesh may have
REFERENCE = 1e-9  # the error in time of the steps with which a study in time starts to compare

Level = TypeVar("Level")


class ScikitFem(Source):
    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options, self.problem = model, options, model.problem
        self.side = NumericalSide(model)
        self.scales = Scales(self.side.scout)
        self.reference = Reference(self.scales, model.exact, self.side.scouted)
        self.elements = elements_of(model, options)
        self.finest: Numerical | None = None  # with the best element
        self.timeline = timeline(self.problem, stops=self.side.stops)
        self.steps = StepCounts(model, self.side, self.scales, self.timeline, options.max_steps)

    def check_request(self) -> None:
        """Refuse what cannot be done, before anything large is allocated."""
        _ = self.scales.temperature_range
        if self._is_stepped and self.timeline.cuts and self.steps.most < 8 * self.timeline.fewest:
            raise InputError(
                f"the data breaks {len(self.timeline.cuts):,} times, so a study needs "
                f"{8 * self.timeline.fewest:,} steps or more, above the limit of "
                f"{self.options.max_steps:,}: --max-steps raises it"
            )
        most, why = self.options.max_unknowns, ""
        if self.problem.is_transient and self.problem.geometry.dimension > 1:
            most //= TRANSIENT_COST
            why = f" (1/{TRANSIENT_COST} of the usual, as a transient takes more memory)"
        for element in self.elements:
            for cells in self.options.cells or [max(self.side.family.ladder[:USUAL_LEVELS])]:
                if (count := self.side.family.unknowns(cells, element)) > most:
                    raise InputError(
                        f"{cells} cells make about {count:,} unknowns in the {self.model.kind} "
                        f"model with {element}, above the limit of {most:,}{why}: "
                        "--max-unknowns raises it"
                    )

    def ladders(self) -> Iterator[Ladder]:
        yield from map(self._in_space, self.elements[::-1])  # the best first, to try the steps
        if self._is_stepped and self.model.refine_time:
            yield from self._in_time(self.best_element)

    def objections(self, finest: Errors | None) -> Iterator[Objection]:
        if self.finest is None:
            return
        solution, targets = self.finest, self._targets_in_space(self.best_element)
        if self.model.solver:
            yield from broken_laws(solution, self.scales, targets)
            if self.model.exact:
                return
            solution = resolved_in_time(self.finest.space, self.problem)
            yield from disagreements(self.finest, solution, self.model, targets)
        yield from missed_data(solution, 10 * targets["integral"].tolerance)

    def remarks(self) -> Iterator[str]:
        yield from slanted_edges(self.problem)
        if any(isinstance(d.data, Table) and d.data.axis == "T" for d in self.problem._all_data()):
            yield from outrun_tables(self.problem, *self._reached)

    def balance(self) -> EnergyBalance | None:
        imbalances, unit = self.side.imbalances, self.problem.geometry.heat_unit
        if not imbalances or self.finest is None:
            return None
        accounts = self.finest.accounts()
        return EnergyBalance(
            model=self.model.kind,
            variant=self.model.label,
            unit=unit.replace("W", "J") if self.problem.is_transient else unit,
            generated=accounts.generated,
            stored=accounts.stored,
            outflows=accounts.outflows,
            worst_imbalance=float(max(imbalances)),
            solves=len(imbalances),
            closes=all(imbalance <= BALANCE_TOLERANCE for imbalance in imbalances),
        )

    def again(self, options: Options) -> "ScikitFem":
        """A fresh start with the best element, without working out the scales and probes anew."""
        twin = copy.copy(self)
        twin.options, twin.side, twin.elements = options, self.side.again(), [self.best_element]
        twin.steps = replace(self.steps, side=twin.side, limit=options.max_steps, trial=None)
        twin.finest = None
        return twin

    @property
    def best_element(self) -> str:
        return max(reversed(self.elements), key=degree)

    @property
    def error_in_time(self) -> float:
        """Of the finest mesh, as predicted. A comparison of meshes does not show it."""
        return self.steps.error_with(self.finest.steps) if self.finest else 0.0

    @property
    def _best_degree(self) -> int:
        """Of the case's own elements, whichever of them were asked for."""
        return max(map(degree, elements_of(self.model, Options())), default=2)

    @property
    def _is_stepped(self) -> bool:
        return self.problem.is_transient and not self.model.solver

    @cached_property
    def _reached(self) -> tuple[float, float]:
        return self.side.again().reached()

    @cached_property
    def _kinks(self) -> list[Feature]:
        """Of the data that depends on the temperature, among the temperatures of the body."""
        if not self.problem.depends_on("T"):
            return []
        found = features(self.problem).in_temperature(*self.scales.extremes)
        return [kink for kink in found if self._reached[0] < kink.at < self._reached[1]]

    def _targets_in_space(self, element: str) -> theory.Targets:
        """The face of a 1-D body is a node, so a kink in its law is no matter for the cells."""
        is_line = self.problem.geometry.dimension == 1
        kinks = [kink for kink in self._kinks if kink.domain.datum.regions or not is_line]
        kinks += [edge for edge in features(self.problem).slanted if edge.axis != "t"]
        return beside_kinks(theory.of_elements(degree(element), self.model), kinks, self.problem)

    def _in_space(self, element: str) -> Ladder:
        return Ladder(
            answers=self._meshes(element),
            targets=self._targets_in_space(element),
            element=element,
            scheme=DEFAULT_SCHEME if self._is_stepped else None,
            against="exact" if self.model.exact else "coarser level",
            is_open=not self.options.cells,
            is_main=element == self.best_element,
            published="finest" if degree(element) == self._best_degree else "no",
        )

    def _in_time(self, element: str) -> Iterator[Ladder]:
        """On one mesh, against far finer steps, so that no error in space can hide one in time."""
        coarsest = self._cell_counts(element)[:2]
        first = coarsest[0] if self.problem.geometry.dimension == 3 else coarsest[-1]

        def finely(cells: int) -> tuple[int, Solved]:
            space, fewest = self.side.space(element, cells), self.timeline.steps_like(64)
            if has_front(self.problem):
                return cells, self.side.answer(space, 4 * fewest)
            return cells, self.side.answer(
                space, max(fewest, self.steps.for_error(space, REFERENCE))
            )

        cells, finer = next(
            _answered(finely, [n for n in self._cell_counts(element) if n >= first])
        )
        kinks = self._kinks + [edge for edge in features(self.problem).slanted if edge.axis == "t"]
        for name, scheme in SCHEMES.items():
            targets = theory.of_scheme(scheme.order, scheme.stage_order, self.model)
            yield Ladder(
                answers=self._step_lengths(name, cells, finer),
                targets=beside_kinks(targets, kinks, self.problem),
                element=element,
                scheme=name,
                refines="time",
                against="finer steps",
                is_open=not self.options.steps,
            )

    def _cell_counts(self, element: str) -> list[int]:
        if self.options.cells:
            return list(self.options.cells)
        family = self.side.family
        steady, transient = BUDGET[self.problem.geometry.dimension]
        budget = min(transient if self.problem.is_transient else steady, self.options.max_unknowns)
        ladder, needed = family.ladder, USUAL_LEVELS
        if self.model.exact is None:  # the first mesh only serves the second as a reference
            ladder = family.ladder_from_one
            if self.problem.geometry.dimension < 3:  # in 3-D, one more takes eight times as long
                needed += 1
        return [
            n for i, n in enumerate(ladder) if i < needed or family.unknowns(n, element) <= budget
        ]

    def _meshes(self, element: str) -> Iterator[Answer]:
        counts, before = self._cell_counts(element), None
        first = cache(lambda: self.steps.error_of_mesh(self.side.space(element, counts[0])))

        def on_mesh(cells: int) -> Answer:
            nonlocal before
            space = self.side.space(element, cells)
            if not self._is_stepped:
                steps = 1
            elif has_front(self.problem):
                steps = self.steps.with_a_front(space)
            elif self.model.exact is None:
                steps = self.steps.for_all_meshes(space)
            else:  # no error falls faster than the energy norm squared
                least = first() * (counts[0] / cells) ** (2 * space.degree)
                steps = self.steps.for_error(space, max(TIME_NOISE, IN_TIME * least))
            close = before.rise_on(space) if before and not self.problem.is_transient else None
            if self.model.exact and space.is_large:
                before = None
                self.finest = None if element == self.best_element else self.finest
                give_back()
            solved = self.side.answer(space, steps, close=close)
            if element == self.best_element:
                self.finest = solved.solution
            answer = self._answer(solved, cells, steps)
            if self.model.exact is None:
                answer = replace(answer, coarser=before and before.on(solved.solution))
            before = solved.solution
            return answer

        return _answered(on_mesh, counts)

    def _step_lengths(self, scheme: str, cells: int, finer: Solved) -> Iterator[Answer]:
        space, first = finer.solution.space, self.timeline.steps_like(SCHEMES[scheme].first_steps)
        most = min(self.steps.most * (1 if scheme == DEFAULT_SCHEME else 4), self.options.max_steps)
        doubling = [first * 2**i for i in range(12) if first * 2**i <= most]

        def with_steps(steps: int) -> Answer:
            nonlocal finer
            margin = 4 if scheme == DEFAULT_SCHEME else 1
            if margin * steps > finer.solution.steps:
                finer = self.side.answer(space, 2 * margin * steps)
            reference = self._answer(finer, cells, finer.solution.steps)
            return self._answer(self.side.answer(space, steps, scheme), cells, steps, reference)

        chosen = dict.fromkeys(map(self.timeline.rounded, self.options.steps))
        return _answered(with_steps, list(chosen) or doubling)

    def _answer(
        self, solved: Solved, cells: int, steps: int, finer: Answer | None = None
    ) -> Answer:
        solution, space = solved.solution, solved.solution.space
        h = self.side.family.cell_size(space.grid)
        dt = (self.problem.duration or 0) / steps if self._is_stepped else None
        vertices = some(space.dofs.nodal_dofs.shape[1], KEPT_POINTS)
        points = Sampled(
            points=space.mesh.p[:, vertices],
            temperature=solution.nodal_temperature[space.dofs.nodal_dofs[0, vertices]],
            weights=np.ones(len(vertices)),
            size=dt if dt and finer else h,
            dt=dt,
        )
        return Answer(
            h=h,
            dt=dt,
            dofs=space.size,
            cells=cells,
            steps=steps if dt else None,
            points=points,
            field=solution,
            values=solved.values,
            finer=finer,
        )


def _answered(solve: Callable[[int], Level], counts: Sequence[int]) -> Iterator[Level]:
    """A level too coarse to reach a temperature that a quantity waits for is passed over."""
    for count in counts:
        try:
            yield solve(count)
        except NeverReached:
            if count == counts[-1]:
                raise


def elements_of(model: Model, options: Options) -> list[str]:
    """The elements that suit the body, the case and the request; none if the model is left out."""
    if options.models and model.kind not in options.models:
        return []
    wanted: Sequence[str] = options.elements or model.elements
    return [element for element in MeshFamily(model.problem).elements if element in wanted]
