"""The `grade` command."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import click

from verify.cli.options import (
    cases_option,
    catalogue,
    format_option,
    model_options,
    out_option,
    parse_changes,
    read_formats,
    set_option,
    working,
)
from verify.files.probe import Probe
from verify.plugin.catalogue import find
from verify.result import PASSING
from verify.solvers.files.request import Request
from verify.study.options import Options


@click.command()
@click.argument("id", metavar="CASE")
@click.argument("files", nargs=-1, required=True, type=Path, metavar="FILE...")
@click.option("--order", type=float, metavar="P", help="The order that the ladder must show.")
@click.option(
    "--tolerance", metavar="X", help="The largest error allowed, in the case's temperature unit."
)
@click.option("--field", metavar="NAME", help="The field that holds the temperature.")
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
def grade(
    id: str, paths: tuple[Path, ...], out: Path, formats: tuple[str, ...], **asked: Any
) -> int:
    """Judge another solver's results: one file for each level, in any order."""
    request, formats = _request(**asked), read_formats(formats)

    from verify.cli.progress import conclude, line, say_more
    from verify.report import mark_unfinished, render_case
    from verify.run import batch
    from verify.run.diagnosing import add_diagnoses
    from verify.run.grading import grade_case
    from verify.run.tasks import Task

    try:
        entry = find(catalogue(paths), id)
        with working(entry) as case:
            verified, notes = grade_case(case, request)
    except KeyboardInterrupt:  # bad input leaves the last report alone, but this makes it stale
        mark_unfinished(out, formats)
        raise
    result = verified.result
    mark_unfinished(out, formats)
    said = [*result.diagnoses, *notes]
    if result.verdict in PASSING:  # its line has only its seconds, and here the error is the news
        said.insert(0, result.reason)
    click.echo(line(replace(result, diagnoses=said)))
    run = batch.summarise([result], _settings(id, request))
    verified.files = render_case(result, formats, run.created)
    batch.write_reports(out, run, [verified], formats)
    task = Task(entry.id, entry.source, Options(request.changes, formats=formats), run.created)
    if add_diagnoses([(task, verified)], 1, say_more):
        batch.write_reports(out, run, [verified], formats)
    return conclude(run, out, formats)


def _request(
    *,
    tolerance: str | None,
    time: str | None,
    dt: str | None,
    h: str | None,
    changes: tuple[str, ...],
    probes: tuple[str, ...],
    quantities: tuple[str, ...],
    **plain: Any,
) -> Request:
    from verify.units import to_declared

    def number(text: str, unit: str, name: str) -> float:
        return to_declared(text, unit, name=name, difference=unit == "K")

    def numbers(text: str | None, unit: str, name: str) -> tuple[float, ...]:
        return () if text is None else tuple(number(part, unit, name) for part in text.split(","))

    def probe(text: str) -> Probe:
        column, _, place = text.rpartition("=")
        return Probe(column.strip() or None, numbers(place, "m", "--probe"))

    lists = parse_changes(quantities, "--quantity")
    return Request(
        probes=tuple(map(probe, probes)),
        quantities={name: tuple(text.split(",")) for name, text in lists.items()},
        tolerance=None if tolerance is None else number(tolerance, "K", "--tolerance"),
        time=None if time is None else number(time, "s", "--time"),
        dt=numbers(dt, "s", "--dt"),
        h=numbers(h, "m", "--h"),
        changes=parse_changes(changes),
        **plain,
    )


def _settings(id: str, request: Request) -> dict[str, Any]:
    stated = {field.name: getattr(request, field.name) for field in fields(request)}
    stated["changes"] = tuple(f"{name}={value}" for name, value in request.changes.items())
    stated["quantities"] = tuple(f"{n}={','.join(v)}" for n, v in request.quantities.items())
    given = {k: list(map(str, v)) if isinstance(v, tuple) else v for k, v in stated.items() if v}
    return {"command": "grade", "cases": [id], **given}
