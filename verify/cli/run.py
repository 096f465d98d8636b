"""The `run` command."""

from pathlib import Path
from typing import Any

import click

from verify.cli.options import (
    cases_option,
    catalogue,
    out_option,
    read_options,
    study_options,
    worker_options,
)
from verify.plugin.catalogue import select


@click.command()
@click.argument("ids", nargs=-1, metavar="[CASE]...")
@click.option("--tag", "tags", multiple=True, help="Only the cases with this tag.")
@click.option("--solver", metavar="NAME", help="Another code to verify: fipy, or module:object.")
@cases_option
@out_option
@study_options
@worker_options
def run(
    ids: tuple[str, ...],
    tags: tuple[str, ...],
    paths: tuple[Path, ...],
    out: Path,
    jobs: int,
    timeout: float,
    **study: Any,
) -> int:
    """Run convergence studies and write the reports. All cases by default."""
    options = read_options(**study)
    entries = select(catalogue(paths, timeout), ids, tags)

    from verify.cli.progress import conclude, progress
    from verify.report import mark_unfinished
    from verify.run import batch

    workers = batch.Workers(jobs, timeout)
    planned = batch.plan(entries, options, workers, named=bool(ids))
    mark_unfinished(out)
    with progress(len(planned)) as done:
        verified = batch.execute(planned, workers, done)
    asked = {"cases": ids, "tags": tags, "paths": paths}
    settings = {
        "command": "run",
        **{k: list(map(str, v)) for k, v in asked.items() if v},
        **batch.settings_of(options),
    }
    result = batch.summarise([case.result for case in verified], settings)
    batch.write_reports(out, result, verified, options.formats)
    return conclude(result, out, options.formats)
