"""The levels that the suite chooses for another code: in space, and in time."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from verify.errors import InputError, SolverError
from verify.mesh.grid import ELEMENTS
from verify.meshing.family import MeshFamily, degree
from verify.plugin.model import Model
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.problem.timeline import timeline
from verify.result import Level
from verify.solvers import CannotPose
from verify.solvers.files.numbers import values_in_time
from verify.solvers.references import can_judge, reference_for, remark_on
from verify.study import theory
from verify.study.claimed import of_claim
from verify.study.kinks import beside_kinks, kinks_for_equal_steps
from verify.study.ladder import USUAL_LEVELS
from verify.study.options import Options
from verify.study.source import Answer, Ladder, Source
from verify.study.theory import Target

# By dimension. A small error in the physics shows only once that of the mesh has fallen below it,
# so a ladder climbs on past its tolerance: to an aim in L2, within a budget of unknowns.
STEADY_AIM_AND_BUDGET = {1: (1e-6, 10_000), 2: (1e-4, 150_000), 3: (1e-3, 40_000)}
TRANSIENT_AIM_AND_BUDGET = {1: (1e-4, 2_000), 2: (1e-3, 40_000), 3: (1e-3, 15_000)}
FIRST_STEPS, MOST_STEPS = 4, 4096


class SolverFailed(Exception):
    """Says on which level the solver broke down, and how."""


@dataclass(frozen=True)
class Abilities:
    """What a code says of itself."""

    name: str
    elements: Sequence[str]  # the meshes that it takes, best first
    space_order: float
    time_order: float | None  # None if it solves steady problems only


class Driven(Source):
    """A subclass runs the code on one level."""

    def __init__(self, code: Abilities, model: Model, options: Options) -> None:
        self.code, self.model, self.options = code, model, options
        self.problem, self.family = model.problem, MeshFamily(model.problem)
        if model.solver:
            raise CannotPose("the case brings a finite-element model of its own")
        if not can_judge(model):
            raise CannotPose("there is no exact field to compare with")
        if self.problem.is_transient and code.time_order is None:
            raise CannotPose(f"{code.name} solves steady problems only")
        self.element, self.reference = self._element(), reference_for(model)
        limits = TRANSIENT_AIM_AND_BUDGET if self.problem.is_transient else STEADY_AIM_AND_BUDGET
        self._aim, self._budget = limits[self.problem.geometry.dimension]

    @abstractmethod
    def solve(self, cells: int, steps: int, time: float | None = None) -> Answer:
        """On the mesh of so many cells, to that time or the end. The points keep their order."""

    def until(self, time: float | None) -> Problem:
        return self.problem if time is None else replace(self.problem, duration=time)

    def published_values(self, level: Level, known: Mapping[str, float]) -> dict[str, float]:
        """The code is run again to each time at which a value is published."""
        wanted = [q for q in self.model.quantities if q.published and q.name not in known]
        if not (self.problem.duration and self.reference.values):
            return {}

        def answer_at(time: float) -> Answer:
            longer = max(time / (self.problem.duration or time), 1)
            try:
                return self.solve(level.cells or 0, round((level.steps or 0) * longer), time)
            except CannotPose as lack:  # which costs that value, and not the verdict
                raise InputError(str(lack)) from None

        return values_in_time(self.model, wanted, answer_at)

    def meets_published(self, level: Level, known: dict[str, float]) -> bool:
        if self.options.changes:
            return True
        known.update(self.published_values(level, known))
        given = (q for q in self.model.quantities if q.name in known)
        return all(q.published._holds(known[q.name]) for q in given if q.published)

    def ladders(self) -> Iterator[Ladder]:
        is_transient, target = self.problem.is_transient, self._in_space()
        body = self.problem.geometry
        is_irregular = isinstance(body, Meshed) and len(body.grids) > 1
        scheme = self.code.name if is_transient else None
        kinks = kinks_for_equal_steps(self.problem, *self.reference.scales.extremes)
        targets = of_claim(target, self.model, on_own_meshes=False, is_irregular=is_irregular)
        yield Ladder(
            answers=self._meshes(target.order or 1),
            targets=beside_kinks(targets, kinks, self.problem),
            element=self.element,
            scheme=scheme,
            is_open=not self.options.cells,
            aim=self._aim,
            is_main=True,
        )
        if is_transient and self.model.refine_time and (order := self.code.time_order):
            targets = {"points": Target(order, theory.time_tolerance("L2", int(order), 1e-4))}
            yield Ladder(
                answers=self._step_lengths(),
                targets=beside_kinks(targets, kinks, self.problem),
                element=self.element,
                scheme=scheme,
                refines="time",
                against="coarser level",
                is_open=not self.options.steps,
                aim=1,
            )

    def remarks(self) -> Iterator[str]:
        if self.reference.accuracy:
            yield remark_on(self.reference)
        if lack := timeline(self.problem).against_equal_steps:
            yield f"A solver is asked for equal steps, but {lack}."

    def _element(self) -> str:
        offered = [e for e in self.family.elements if e in (self.options.elements or ELEMENTS)]
        for element in self.code.elements:
            if element in offered:
                return element
        takes, have = " or ".join(self.code.elements), " or ".join(offered)
        raise CannotPose(f"{self.code.name} takes {takes} meshes, not {have}")

    def _meshes(self, order: float) -> Iterator[Answer]:
        """The steps shrink with the cells, so that both errors fall at the order in space."""
        counts, most_steps = self._cell_counts(), min(MOST_STEPS, self.options.max_steps)
        for level, cells in enumerate(counts):
            steps = 0
            if self.problem.is_transient and self.code.time_order:
                refinement = self.cell_size(counts[0]) / self.cell_size(cells)
                growth = refinement ** (order / self.code.time_order)
                steps = round(max(FIRST_STEPS, counts[0]) * growth)
            if steps > most_steps and level >= USUAL_LEVELS and not self.options.cells:
                return
            if steps > self.options.max_steps:
                raise SolverError(
                    f"{cells} cells need {steps:,} steps, above the limit of "
                    f"{self.options.max_steps:,}: --max-steps raises it"
                )
            yield self.solve(cells, steps)

    def _step_lengths(self) -> Iterator[Answer]:
        """On one mesh, each against the steps before it, so that the error in space drops out."""
        meshes = self._cell_counts()
        cells = meshes[1] if len(meshes) > 1 else meshes[0]
        most = min(MOST_STEPS // 2, self.options.max_steps)
        counts = [FIRST_STEPS * 2**i for i in range(12) if FIRST_STEPS * 2**i <= most]
        if chosen := self.options.steps:
            counts = [max(chosen[0] // 2, 1), *chosen]
        for steps in dict.fromkeys(counts):
            answer = self.solve(cells, steps)
            yield replace(answer, points=replace(answer.points, size=answer.dt or 0))

    def _cell_counts(self) -> list[int]:
        budget = min(self._budget, self.options.max_unknowns)
        return list(self.options.cells) or [
            cells
            for level, cells in enumerate(self.family.ladder)
            if level < USUAL_LEVELS or self.family.unknowns(cells, self.element) <= budget
        ]

    def cell_size(self, cells: int) -> float:
        return self.family.cell_size(self.family.grid(cells, self.element))

    def step_length(self, steps: int) -> float | None:
        return (self.problem.duration or 0) / steps if steps else None

    def _in_space(self) -> Target:
        limits, body = [(self.code.space_order, "")], self.problem.geometry
        if body.is_curved and degree(self.element) == 1:
            limits.append((2, "Straight edges on a curved boundary allow no more than order 2."))
        if singularity := self.model.singularity:
            limits.append((singularity.L2, singularity.reason))
        order, note = min(limits)
        tolerance = theory.space_tolerance("L2", 1, self.model.tolerance)
        return Target(order, tolerance if self.code.space_order >= 2 else 1e-2, note)
