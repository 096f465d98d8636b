"""A program as a source of answers: a folder for each level, and the result that it leaves."""

import re
import shutil
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

import numpy as np

from verify.errors import InputError, SolverError
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.solvers import CannotPose
from verify.solvers.driven import Abilities, Driven, SolverFailed
from verify.solvers.files.answers import answer_of, remarks_on
from verify.solvers.files.folders import result_files
from verify.solvers.files.levels import File, file_of
from verify.solvers.files.matching import match
from verify.solvers.files.objections import objections, strays
from verify.solvers.files.reading import read
from verify.solvers.program import Program, output_of
from verify.solvers.references import reference_for
from verify.study.options import Options
from verify.study.points import Errors
from verify.study.source import Answer, Objection

SPARE = 0.1  # the share of a case's time that is kept for reporting a job that overruns


class Jobs:
    """The folders in which a program solves one case. They are kept until it has passed."""

    def __init__(self, program: Program, case: Case, options: Options) -> None:
        self.program, self.case, self.options = program, case, options
        self._deadline = time.monotonic() + (1 - SPARE) * options.timeout
        self.home: Path | None = None

    def posed(self, model: Model, level: tuple[str, int, int]) -> Path:
        """A fresh folder, with the problem and one mesh in it."""
        from verify.export.exporting import export_job  # SymPy is slow to import

        if self.home is None:
            parent = Path(self.options.out, "jobs")
            parent.mkdir(parents=True, exist_ok=True)
            self.home = parent / Path(mkdtemp(prefix=f"{self.case.id}-", dir=parent)).name
        _, cells, steps = level
        name = f"{model.kind} {model.label} {cells} cells" + (f" {steps} steps" if steps else "")
        folder = self.home / "-".join(re.findall(r"[a-z0-9]+", name.lower()))
        while folder.exists():
            folder = folder.with_name(f"{folder.name}-again")
        folder.mkdir()
        export_job(self.case, self.options.changes, model, level, folder)
        return folder

    def result_in(self, folder: Path) -> Path:
        self.program.run(folder.absolute(), self._deadline - time.monotonic())
        found = [path for path in result_files(folder) if path.name.startswith("result.")]
        if len(found) != 1:
            left = " and ".join(path.name for path in found) or "none"
            reason = f"it must leave one file result.*, and left {left}"
            raise SolverError(reason + output_of(folder))
        return found[0]

    def discard(self) -> None:
        if self.home:
            shutil.rmtree(self.home, ignore_errors=True)


class InCommand(Driven):
    def __init__(self, jobs: Jobs, model: Model, options: Options) -> None:
        program = jobs.program
        code = Abilities(program.name, program.elements, program.space_order, program.time_order)
        if model.problem.is_transient and program.time_order is None and options.solver_command:
            raise CannotPose("a transient needs the program's order in time, --time-order")
        super().__init__(code, model, options)
        self.jobs = jobs
        self._files: dict[tuple[int, int], File] = {}  # by cells and steps

    def solve(self, cells: int, steps: int, time: float | None = None) -> Answer:
        model, reference = self.model, self.reference
        if time is not None:
            model = replace(model, problem=self.until(time), quantities=())
            reference = reference_for(self.model, time)
        folder = self.jobs.posed(model, (self.element, cells, steps))
        try:
            file = self._read(self.jobs.result_in(folder), model, cells, steps)
            answer = answer_of(file, model, reference, self.code.space_order)
            if time is None:
                self._files[cells, steps] = file
        except (InputError, SolverError) as error:
            raise SolverFailed(f"in {folder}: {error}") from None
        # A parallel code may write its points in another order each time.
        points = answer.points.rows(np.lexsort(answer.points.points))
        return replace(answer, points=points, cells=cells, steps=steps or None, file=None)

    def remarks(self) -> Iterator[str]:
        yield from super().remarks()
        yield from remarks_on(self._by_size, self.reference)

    @property
    def _by_size(self) -> list[File]:
        return [self._files[level] for level in sorted(self._files)]

    def objections(self, finest: Errors | None) -> Iterator[Objection]:
        if finest:
            yield from objections(self._by_size, finest, self.problem, self.problem.duration)

    def _read(self, path: Path, model: Model, cells: int, steps: int) -> File:
        reading = read(path, model.problem)
        if reading.moments is not None:
            raise SolverError(f"{path.name} holds probes, and not the field")
        frame = match(reading, [self.model], None).frame
        file = file_of(reading, frame, self.cell_size(cells), self.step_length(steps))
        if stray := next(iter(strays([file])), None):
            raise SolverError(stray.detail)
        return file
