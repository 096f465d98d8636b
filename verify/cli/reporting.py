"""How `run` and `grade` end: the changes, the report, the diagnoses and the exit status."""

from collections.abc import Sequence
from pathlib import Path

from verify.cli.progress import conclude, say_more
from verify.result import RunResult
from verify.run.batch import write_reports
from verify.run.diagnosing import add_diagnoses
from verify.run.tasks import Task
from verify.run.verification import Verified
from verify.study.changes import changes_since


def report_run(
    run: RunResult,
    cases: Sequence[tuple[Task, Verified]],
    baseline: RunResult | None,
    out: Path,
    formats: Sequence[str],
    jobs: int,
) -> int:
    """The verdicts are on disk before any cause is looked for."""
    if baseline:
        changes = changes_since(baseline, run)
        run.changes = [change.text for change in changes]
        run.regressions = sum(change.is_regression for change in changes)
    verified = [case for _, case in cases]
    write_reports(out, run, verified, formats)
    if add_diagnoses(cases, jobs, say_more):
        write_reports(out, run, verified, formats)
    return conclude(run, out, formats)
