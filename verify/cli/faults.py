"""The `faults` command."""

import json
from functools import partial
from pathlib import Path

import click

from verify.cli.options import (
    cases_option,
    catalogue,
    json_option,
    out_option,
    tag_option,
    worker_options,
)
from verify.errors import InputError, unknown
from verify.plugin.catalogue import select
from verify.workers.team import Workers


@click.command()
@click.argument("ids", nargs=-1, metavar="[CASE]...")
@tag_option
@click.option("--fault", "names", multiple=True, metavar="NAME", help="Only this fault.")
@click.option(
    "--hunt",
    "draws",
    type=click.IntRange(1, 10**6),
    metavar="DRAWS",
    help="Hunt for each fault in so many random problems, in place of the cases.",
)
@cases_option
@out_option
@json_option
@worker_options
def faults(
    ids: tuple[str, ...],
    tags: tuple[str, ...],
    names: tuple[str, ...],
    draws: int | None,
    paths: tuple[Path, ...],
    out: Path,
    as_json: bool,
    jobs: int,
    timeout: float,
) -> int:
    """Plant faults in the solver, one at a time, and show which cases catch each."""
    if draws and (ids or tags or paths or as_json):
        raise InputError("--hunt draws its own problems, so it takes no cases, tags or --json")
    entries = select(catalogue(paths, timeout), ids, tags)

    from verify.faults import hunting
    from verify.faults.matrix import matrix_of
    from verify.faults.trial import FAULTS, try_case
    from verify.report import publish
    from verify.report.formats import PAGE_FORMATS, render_page
    from verify.report.pages.faults import faults_page
    from verify.result.faults import Trial
    from verify.run.batch import workers_for
    from verify.workers.pool import Lost

    known = [fault.name for fault in (hunting.FAULTS if draws else FAULTS)]
    for name in names:
        if name not in known:
            raise unknown("fault", name, known)
    planted = list(dict.fromkeys(names)) or known
    if draws:
        return _hunt_for(planted, draws, workers_for(jobs, timeout), out)
    tasks = [partial(try_case, entry.id, entry.source, planted) for entry in entries]
    trials = {}
    for index, outcome in workers_for(jobs, timeout).map(tasks):
        trial = Trial(entries[index].id, outcome.cause) if isinstance(outcome, Lost) else outcome
        trials[index] = trial
        score = f"catches {len(trial.caught)} of the {len(trial.tried)} faults that concern it"
        click.echo(f"{trial.id}: {trial.alarm or score}", err=True)
    matrix = matrix_of(planted, [trials[index] for index in sorted(trials)])
    publish(out, render_page(faults_page(matrix), PAGE_FORMATS))
    if as_json:
        click.echo(json.dumps(matrix.as_json(), indent=2))
    else:
        for name in planted:
            cases = matrix.caught_by(name)
            some = ", ".join(cases[:3]) + (f" and {len(cases) - 3} more" if len(cases) > 3 else "")
            click.echo(f"caught   {name}  ({some})" if cases else f"ESCAPED  {name}")
        click.echo(f"{matrix.summary} See {out / 'faults.html'}")
    return 1 if matrix.escaped or matrix.alarms else 0


def _hunt_for(planted: list[str], draws: int, workers: Workers, out: Path) -> int:
    from verify.faults.hunting import hunted

    found = 0
    for name in planted:
        if find := hunted(name, draws, workers, out / "hunted"):
            found += 1
            click.echo(f"found    {name}  (draw {find.draw}: {find.needs}; {find.file.name})")
        else:
            click.echo(f"ESCAPED  {name}")
    click.echo(
        f"The hunt finds {found} of {len(planted)} faults. The cases are in {out / 'hunted'}"
    )
    return 1 if found < len(planted) else 0
