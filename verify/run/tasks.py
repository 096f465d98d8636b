"""What a worker does with one case. Whatever the case does, the worker answers."""

import sys
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from verify.diagnosis.evidence import Evidence
from verify.diagnosis.inquiry import explain
from verify.errors import InputError
from verify.plugin.definition import Case
from verify.plugin.loading import Source, cause
from verify.report import render_case
from verify.result import CaseResult
from verify.run.describe import described, shown_path
from verify.run.verification import NothingToRun, Verified, prepare, verify_case
from verify.solvers.loading import load_solver
from verify.study.options import Options
from verify.workers.inputs import Inputs, recording


@dataclass(frozen=True)
class Refusal:
    message: str
    nothing_to_run: bool = False


@dataclass(frozen=True)
class Task:
    """A case is named, not held, since its closures cannot travel to another process."""

    id: str
    source: Source
    options: Options
    created: str = ""  # the date on its pages
    shown_file: str = ""  # its file as the user knows it, where `source` is a copy

    @property
    def home(self) -> tuple[Path, Path]:
        return self.source.file, self.source.root

    def packed(self) -> Self:
        return replace(self, shown_file=shown_path(self.source.file))

    def moved(self, file: Path, root: Path) -> Self:
        return replace(self, source=replace(self.source, file=file, root=root))

    def check(self) -> Refusal | None:
        """Whether the request is bad input. Any other trouble is the run's to report."""
        try:
            with redirect_stdout(sys.stderr):
                prepare(self.source.case(self.id), self.options)
        except NothingToRun as error:
            return Refusal(str(error), nothing_to_run=True)
        except InputError as error:
            return Refusal(f"{self.id}: {error}")
        except BaseException:
            return None
        return None

    def verify(self, case: Case) -> Verified:
        return verify_case(case, self.options)

    def run(self) -> Verified:
        try:
            with redirect_stdout(sys.stderr):
                verified = self.verify(self.source.case(self.id))
            return self._with_pages(verified)
        except BaseException as error:  # Ctrl-C never reaches a worker, so the case raised it
            return self.failed(cause(error, self.source.file))

    def explain(self, evidence: Evidence) -> list[str]:
        with redirect_stdout(sys.stderr):
            return explain(self.source.case(self.id), self.options.changes, evidence)

    def run_recorded(self) -> tuple[Verified, Inputs]:
        """The outcome, and the files that it came from."""
        with recording(*self.home) as inputs:
            return self.run(), inputs

    def inputs(self) -> Inputs:
        """The files that the case reads while it is set up."""
        with recording(*self.home) as inputs, redirect_stdout(sys.stderr), suppress(BaseException):
            if self.options.solver:
                load_solver(self.options.solver)
            self.source.case(self.id).setup(self.options.changes)
        return inputs

    def failed(self, reason: str, *, loadable: bool = True) -> Verified:
        """A case that broke still gets its page, with as much of its description as there is."""
        if loadable:
            with suppress(Exception, SystemExit):
                result = described(self.source.case(self.id), self.options.changes)
                return self._with_pages(Verified(replace(result, reason=reason)))
        file = shown_path(self.source.file)
        bare = CaseResult(id=self.id, verdict="error", reason=reason, file=file)
        return self._with_pages(Verified(bare))

    def _with_pages(self, verified: Verified) -> Verified:
        verified.result.file = self.shown_file or verified.result.file
        verified.files |= render_case(verified.result, self.options.formats, self.created)
        return verified
