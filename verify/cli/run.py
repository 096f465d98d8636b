"""The `run` command."""

from pathlib import Path
from typing import Any

import click

from verify.cli.options import (
    cases_option,
    catalogue,
    out_option,
    read_options,
    scheduler_option,
    solver_option,
    study_options,
    tag_option,
    worker_options,
)
from verify.errors import InputError
from verify.plugin.catalogue import select
from verify.result import RunResult


@click.command()
@click.argument("ids", nargs=-1, metavar="[CASE]...")
@tag_option
@click.option(
    "--baseline",
    type=Path,
    metavar="RESULTS.json",
    help="Show what has changed since that run, and exit 1 on a regression.",
)
@solver_option
@cases_option
@out_option
@study_options
@worker_options
@scheduler_option
def run(
    ids: tuple[str, ...],
    tags: tuple[str, ...],
    baseline: Path | None,
    paths: tuple[Path, ...],
    out: Path,
    jobs: int,
    timeout: float,
    scheduler: str | None,
    **study: Any,
) -> int:
    """Run convergence studies and write the reports. All cases by default."""
    options = read_options(**study, out=str(out), timeout=timeout)
    entries = select(catalogue(paths, timeout), ids, tags)
    # Now, as this run may replace the file.
    earlier = _read_baseline(baseline) if baseline else None

    from verify.cli.progress import conclude, progress, say_more
    from verify.report import mark_unfinished
    from verify.run import batch
    from verify.run.diagnosing import add_diagnoses
    from verify.study.changes import changes_since
    from verify.sweep.atlas import atlas

    workers, created = batch.workers_for(jobs, timeout, scheduler), batch.now()
    planned = batch.plan(entries, options, workers, named=bool(ids), created=created)
    mark_unfinished(out, options.formats)
    with progress(len(planned)) as done:
        verified = batch.execute(planned, workers, done)
    asked = {"cases": ids, "tags": tags, "paths": paths, "baseline": str(baseline or "")}
    settings = batch.settings_of(options, command="run", **asked)
    result = batch.summarise([case.result for case in verified], settings, created)
    if options.wants_pages:
        result.maps = atlas([task for _, task in planned], result.cases, workers)
    if earlier:
        changes = changes_since(earlier, result)
        result.changes = [change.text for change in changes]
        result.regressions = sum(change.is_regression for change in changes)
    batch.write_reports(out, result, verified, options.formats)
    cases = [(task, case) for (_, task), case in zip(planned, verified, strict=True)]
    if add_diagnoses(cases, jobs, say_more):
        batch.write_reports(out, result, verified, options.formats)
    return conclude(result, out, options.formats)


def _read_baseline(path: Path) -> RunResult:
    from verify.report import load_results

    earlier = load_results(path / "results.json" if path.is_dir() else path, or_previous=True)
    command = "sweep" if earlier.sweep else earlier.settings.get("command", "run")
    if command != "run":
        raise InputError(f"{path} is from `{command}`, and a baseline must be from `run`")
    if not earlier.cases:
        raise InputError(f"{path} holds no case, so nothing could be compared with it")
    return earlier
