"""The `grade` command."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from verify.cli.options import (
    baseline_option,
    cases_option,
    catalogue,
    columns_option,
    format_option,
    model_options,
    out_option,
    parse_changes,
    read_baseline,
    read_formats,
    set_option,
    worker_options,
    working,
)
from verify.errors import InputError
from verify.files.probe import Probe
from verify.plugin.catalogue import Entry, find
from verify.result import PASSING
from verify.solvers.files.request import Request
from verify.study.options import Options

if TYPE_CHECKING:
    from verify.run.tasks import Task
    from verify.run.verification import Verified
    from verify.workers.team import Workers

_OF_ONE_CASE = {
    "changes": "--set",
    "model": "--model",
    "variant": "--variant",
    "time": "--time",
    "dt": "--dt",
    "h": "--h",
    "probes": "--probe",
    "quantities": "--quantity",
}


@click.command()
@click.argument("id", required=False, metavar="CASE")
@click.argument("files", nargs=-1, type=Path, metavar="FILE...")
@click.option(
    "--batch", type=Path, metavar="DIR", help="Grade DIR/CASE/results/ for every case there."
)
@click.option("--order", type=float, metavar="P", help="The order that the ladder must show.")
@click.option(
    "--tolerance", metavar="X", help="The largest error allowed, in the case's temperature unit."
)
@click.option("--field", metavar="NAME", help="The field that holds the temperature.")
@columns_option
@click.option("--time", metavar="T", help="The time to compare.  [default: the last record]")
@model_options("the one whose body the files fill")
@click.option("--length-unit", metavar="UNIT", help="Of the files, such as mm.  [default: m]")
@click.option(
    "--temperature-unit", metavar="UNIT", help="Of the files: K, C or F.  [default: the case's]"
)
@click.option("--dt", metavar="LIST", help="Each file's time step, in the order of the files.")
@click.option("--h", metavar="LIST", help="Each file's mesh size, if its points do not show it.")
@click.option(
    "--probe",
    "probes",
    multiple=True,
    metavar="[COLUMN=]X[,Y,Z]",
    help="The files are histories T(t), and this is where a column was measured.",
)
@click.option(
    "--quantity",
    "quantities",
    multiple=True,
    metavar="NAME=LIST",
    help="Each file's value of a quantity of the case, or of the heat rate out of a boundary.",
)
@set_option
@cases_option
@out_option
@format_option
@baseline_option
@worker_options
def grade(
    id: str | None,
    files: tuple[Path, ...],
    batch: Path | None,
    paths: tuple[Path, ...],
    out: Path,
    formats: tuple[str, ...],
    baseline: Path | None,
    jobs: int,
    timeout: float,
    **texts: Any,
) -> int:
    """Judge another solver's results: one file for each level, in any order."""
    asked, formats = _asked(**texts), read_formats(formats)
    _require_whole(id, files, batch, asked)
    earlier = read_baseline(baseline, "grade")

    from verify.cli.reporting import report_run
    from verify.run.batch import now, summarise, workers_for

    options, created = Options(asked["changes"], formats=formats, out=str(out)), now()
    if batch:
        workers = workers_for(jobs, timeout)
        cases = _many(batch, catalogue(paths, timeout), asked, options, created, workers)
    else:
        request = Request(files=files, **asked)
        cases = [_one(find(catalogue(paths), str(id)), request, options, created)]
    stated = {"cases": (id,) if id else (), "files": files, "batch": batch, "baseline": baseline}
    run = summarise([case.result for _, case in cases], _settings(stated | asked), created)
    return report_run(run, cases, earlier, out, formats, jobs)


def _require_whole(
    id: str | None, files: tuple[Path, ...], batch: Path | None, asked: dict[str, Any]
) -> None:
    if batch is None:
        if not files:
            raise InputError("grade needs a case and its files, or --batch DIR")
        return
    if id:
        raise InputError("--batch finds the cases and their files itself: name none")
    for name, option in _OF_ONE_CASE.items():
        if asked[name]:
            raise InputError(f"{option} is for one case, and does not go with --batch")
    Request(files=(), **asked)  # which refuses bad numbers before any case is started


def _one(
    entry: Entry, request: Request, options: Options, created: str
) -> tuple["Task", "Verified"]:
    from verify.cli.progress import line
    from verify.report import mark_unfinished, render_case
    from verify.run.grading import grade_case
    from verify.run.tasks import Task

    try:
        with working(entry) as case:
            verified, notes = grade_case(case, request)
    except KeyboardInterrupt:  # bad input leaves the last report alone, but this makes it stale
        mark_unfinished(Path(options.out), options.formats)
        raise
    result = verified.result
    mark_unfinished(Path(options.out), options.formats)
    said = [*result.diagnoses, *notes]
    if result.verdict in PASSING:  # its line has only its seconds, and here the error is the news
        said.insert(0, result.reason)
    click.echo(line(replace(result, diagnoses=said)))
    verified.files = render_case(result, options.formats, created)
    return Task(entry.id, entry.source, options, created), verified


def _many(
    folder: Path,
    entries: dict[str, Entry],
    asked: dict[str, Any],
    options: Options,
    created: str,
    workers: "Workers",
) -> list[tuple["Task", "Verified"]]:
    from verify.cli.progress import progress
    from verify.report import mark_unfinished
    from verify.run.batch import execute
    from verify.run.grading import plan_batch

    planned = plan_batch(folder, entries, asked, options, created)
    mark_unfinished(Path(options.out), options.formats)
    with progress(len(planned)) as done:
        verified = execute(planned, workers, done)
    return [(task, case) for (_, task), case in zip(planned, verified, strict=True)]


def _asked(
    *,
    tolerance: str | None,
    time: str | None,
    dt: str | None,
    h: str | None,
    changes: tuple[str, ...],
    probes: tuple[str, ...],
    quantities: tuple[str, ...],
    **plain: Any,
) -> dict[str, Any]:
    """A request, less its files."""
    from verify.units import to_declared

    def number(text: str, unit: str, name: str) -> float:
        return to_declared(text, unit, name=name, difference=unit == "K")

    def numbers(text: str | None, unit: str, name: str) -> tuple[float, ...]:
        return () if text is None else tuple(number(part, unit, name) for part in text.split(","))

    def probe(text: str) -> Probe:
        column, _, place = text.rpartition("=")
        return Probe(column.strip() or None, numbers(place, "m", "--probe"))

    lists = parse_changes(quantities, "--quantity")
    return plain | {
        "tolerance": None if tolerance is None else number(tolerance, "K", "--tolerance"),
        "time": None if time is None else number(time, "s", "--time"),
        "dt": numbers(dt, "s", "--dt"),
        "h": numbers(h, "m", "--h"),
        "changes": parse_changes(changes),
        "probes": tuple(map(probe, probes)),
        "quantities": {name: tuple(text.split(",")) for name, text in lists.items()},
    }


def _settings(stated: dict[str, Any]) -> dict[str, Any]:
    """The request as a stored result holds it."""
    stated["changes"] = tuple(f"{name}={value}" for name, value in stated["changes"].items())
    stated["quantities"] = tuple(f"{n}={','.join(v)}" for n, v in stated["quantities"].items())
    settings: dict[str, Any] = {"command": "grade"}
    for name, value in stated.items():
        if value and isinstance(value, tuple):
            settings[name] = list(map(str, value))
        elif value:
            settings[name] = str(value) if isinstance(value, Path) else value
    return settings
