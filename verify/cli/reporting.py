"""How `run` and `grade` end: the changes, the report, the diagnoses and the exit status."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from textwrap import indent

from verify.cli.keeping import Keeping
from verify.cli.progress import conclude, say, say_more
from verify.report.conformity import CAVEAT, Conformity, asked_for, conformities
from verify.report.summary import aligned, as_text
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
    keeping: Keeping | None = None,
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
    if len(run.cases) == 1 and (table := as_text(run.cases[0])):
        say(f"\n{table}\n")
    if keeping:
        keeping.write(run)
    for tag in asked_for(run):
        for conformity in conformities(run, tag):
            say("\n".join(_as_lines(conformity)))
        say(f"\n{CAVEAT}\n")
    return conclude(run, out, formats)


def _as_lines(conformity: Conformity) -> Iterator[str]:
    yield f"\n{conformity.name}: {conformity.tally}"
    rows = [[r.case.id, r.name, *r.cells, r.status] for r in conformity.requirements]
    if rows:
        heads = ["case", "quantity", "published", "result", "limit", "status"]
        yield indent(aligned([heads, *rows]), "  ")
    for required in conformity.requirements:
        if required.finding and required.status == "missed":
            yield f"  {required.case.id}, {required.name}: {required.finding}"
    yield from (f"  {remark}" for remark in conformity.remarks)
