"""The `run` command."""

import webbrowser
from pathlib import Path
from typing import Any

import click

from verify.cli.keeping import Keeping, keeping_options
from verify.cli.options import (
    baseline_option,
    cases_option,
    catalogue,
    out_option,
    read_baseline,
    read_options,
    scheduler_option,
    solver_option,
    study_options,
    tag_option,
    worker_options,
)
from verify.errors import InputError
from verify.plugin.catalogue import select
from verify.workers.memory import importing


@click.command()
@click.argument("ids", nargs=-1, metavar="[CASE]...")
@tag_option
@baseline_option
@solver_option
@cases_option
@out_option
@study_options
@worker_options
@scheduler_option
@keeping_options
@click.option("--open", "opens", is_flag=True, help="Open the report in a browser.")
def run(
    ids: tuple[str, ...],
    tags: tuple[str, ...],
    baseline: Path | None,
    paths: tuple[Path, ...],
    out: Path,
    jobs: int,
    timeout: float,
    scheduler: str | None,
    save_baseline: Path | None,
    record: Path | None,
    by: str | None,
    opens: bool,
    **study: Any,
) -> int:
    """Run convergence studies and write the reports. All cases by default."""
    options = read_options(**study, out=str(out), timeout=timeout)
    if opens and "html" not in options.formats:
        raise InputError("--open needs the format html")
    keeping = Keeping(save_baseline, record, by)
    entries = select(catalogue(paths, timeout), ids, tags)
    keeping.require_room(out, [entry.id for entry in entries])
    earlier = read_baseline(baseline, "run")  # now, as this run may replace the file

    with importing():
        from verify.cli.progress import progress
        from verify.cli.reporting import report_run
        from verify.report import mark_unfinished
        from verify.run import batch
        from verify.sweep.atlas import atlas

    workers, created = batch.workers_for(jobs, timeout, scheduler), batch.now()
    planned = batch.plan(entries, options, workers, named=bool(ids), created=created)
    mark_unfinished(out, options.formats)
    with progress(len(planned)) as done:
        verified = batch.execute(planned, workers, done)
    asked = {"cases": ids, "tags": tags, "paths": paths, "baseline": str(baseline or "")}
    settings = batch.settings_of(options, command="run", **asked)
    result = batch.summarise([case.result for case in verified], settings, created)
    keeping.sign(result)
    if options.wants_pages:
        result.maps = atlas([task for _, task in planned], result.cases, workers)
    cases = [(task, case) for (_, task), case in zip(planned, verified, strict=True)]
    status = report_run(result, cases, earlier, out, options.formats, jobs, keeping)
    if opens:
        page = result.cases[0].id if len(cases) == 1 else "index"
        _open(out / f"{page}.html")
    return status


def _open(page: Path) -> None:
    if not webbrowser.open(page.resolve().as_uri()):
        click.echo(f"heat-verify: no browser was found to open {page}", err=True)
