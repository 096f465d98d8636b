"""The `sweep` command."""

from pathlib import Path
from typing import Any

import click

from verify.cli.options import (
    cases_option,
    catalogue,
    out_option,
    parse_changes,
    read_options,
    scheduler_option,
    solver_option,
    study_options,
    worker_options,
)
from verify.plugin.catalogue import find

MAX_POINTS = 1000


@click.command()
@click.argument("id", metavar="CASE")
@click.option(
    "--over",
    multiple=True,
    required=True,
    metavar="NAME=V1,V2,...",
    help="Values, or a range START:STOP:COUNT[:log]. Repeat it for a grid.",
)
@click.option(
    "--max-points",
    type=click.IntRange(1),
    default=MAX_POINTS,
    show_default=True,
    metavar="N",
    help="Refuse a larger grid.",
)
@solver_option
@cases_option
@out_option
@study_options
@worker_options
@scheduler_option
def sweep(
    id: str,
    over: tuple[str, ...],
    max_points: int,
    paths: tuple[Path, ...],
    out: Path,
    jobs: int,
    timeout: float,
    scheduler: str | None,
    **study: Any,
) -> int:
    """Verify a case over a grid of parameters.

    A sweep that was stopped goes on where it was, if it is given the same --out.
    """
    options = read_options(**study, out=str(out), timeout=timeout)
    texts = parse_changes(over, "--over")
    entry = find(catalogue(paths, timeout), id)

    from verify.cli.progress import conclude, progress, say
    from verify.report import mark_unfinished
    from verify.report.sweep_table import require_replaceable, withdraw_table
    from verify.result import Sweep, points
    from verify.run import batch
    from verify.sweep import grid
    from verify.sweep.cache import Cache
    from verify.sweep.maps import sweep_maps
    from verify.sweep.sweeping import Sweeping

    axes = grid.read_axes(entry.working(), texts, max_points)
    workers, created = batch.workers_for(jobs, timeout, scheduler), batch.now()
    require_replaceable(out)
    sweeping = Sweeping(entry, axes, options, Cache(out))
    batch.require_ready(workers, options)
    sweeping.check(workers)
    mark_unfinished(out, options.formats)
    withdraw_table(out)
    total, remaining = len(points(axes)), len(sweeping.remaining)
    if remaining < total:
        say(f"{total - remaining} of {total} points are reused from an earlier sweep")
    with progress(remaining) as done:
        cases = sweeping.finish(workers, done)
    settings = batch.settings_of(options, command="sweep", cases=(id,), over=over, paths=paths)
    result = batch.summarise(cases, settings, created)
    result.sweep, result.maps = Sweep(case=id, axes=axes), sweep_maps(axes, cases)
    batch.write_reports(out, result, [], options.formats)
    return conclude(result, out, options.formats)
