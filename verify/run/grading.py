"""Grading one case's files, from reading them to the verdict."""

import time
from collections.abc import Sequence

from verify.plugin.definition import Case
from verify.result import PASSING, CaseResult
from verify.run.describe import described
from verify.run.verification import Verified, finish
from verify.solvers.files.request import Request
from verify.solvers.files.source import InFiles
from verify.study.judge import examine


def grade_case(case: Case, request: Request) -> tuple[Verified, Sequence[str]]:
    """With the notes on what was chosen or left out."""
    started = time.perf_counter()
    result, setup = described(case, request.changes), case.setup(request.changes)
    source = InFiles(setup.models, request)
    result.solver = "read from files"
    verified = finish(result, [examine(source, result, always_audit=False)], with_pictures=True)
    _tell_the_error(result, source)
    result.seconds = time.perf_counter() - started
    return verified, source.notes


def _tell_the_error(result: CaseResult, source: InFiles) -> None:
    """There is one ladder only, and its error is the news."""
    studies = {study.measure: study for study in result.studies}
    if "max" not in studies:
        return
    if result.verdict in PASSING:
        result.reason = studies["L2" if source.request.order else "max"].reason
    error = studies["max"].levels[-1].value
    if error is not None and "the largest error" not in result.reason:
        result.reason += f"; the largest error is {error:.3g} {source.model.problem.scale}"
    if source.time is not None:
        result.reason += f"; compared at t = {source.time:.7g} s"
