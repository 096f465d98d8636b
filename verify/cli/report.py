"""The `report` command."""

import math
from pathlib import Path, PurePosixPath

import click

from verify.cli.keeping import Keeping, keeping_options
from verify.cli.options import format_option, out_option, read_formats
from verify.errors import InputError
from verify.result import CaseResult, ErrorMap, RunResult, SweepAxis
from verify.tables.text import read_limited


@click.command()
@click.argument("file", type=Path, metavar="RESULTS.json")
@out_option
@format_option
@keeping_options
def report(
    file: Path,
    out: Path,
    formats: tuple[str, ...],
    save_baseline: Path | None,
    record: Path | None,
    by: str | None,
) -> int:
    """Write the reports of a stored run or sweep again. Nothing is solved.

    The exit status is that of the stored run.
    """
    from verify.cli.progress import conclude
    from verify.report import load_results, mark_unfinished, publish, render_case, render_run
    from verify.report.baseline import BRIEF
    from verify.report.sweep_table import require_replaceable

    formats = read_formats(formats)
    file = file / "results.json" if file.is_dir() else file
    run = load_results(file)
    _require_whole(run, file)
    if record and run.settings.get(BRIEF):
        raise InputError(f"--record needs a run's results.json, and {file} is only a baseline")
    keeping = Keeping(save_baseline, record, by)
    keeping.require_room(out, [case.id for case in run.cases])
    if save_baseline and (run.sweep or save_baseline.resolve() == file.resolve()):
        raise InputError("--save-baseline takes a run, not a sweep, and must not replace it")
    keeping.sign(run)
    files = render_run(run, formats)
    if run.sweep:
        require_replaceable(out)
    else:
        for case in run.cases:
            files |= _fields_beside(file, case) | render_case(case, formats, run.created)
    if file.resolve() == (out / "results.json").resolve():
        files.pop("results.json", None)  # it may hold keys that this release would drop
    elif file.resolve().parent != out.resolve() or "json" in formats:
        mark_unfinished(out, formats)  # which sets another run's results aside
    publish(out, files)
    keeping.write(run)
    return conclude(run, out, formats)


def _fields_beside(results: Path, case: CaseResult) -> dict[str, bytes]:
    """The case's field files that are still there. Its page links to no others."""
    found = {}
    for path in map(PurePosixPath, case.field_files):
        is_inside = not path.is_absolute() and ".." not in path.parts
        if is_inside and path.suffix == ".vtu" and (results.parent / path).is_file():
            found[str(path)] = results.parent / path
    case.field_files = list(found)
    return {name: read_limited(path) for name, path in found.items()}


def _require_whole(run: RunResult, file: Path) -> None:
    if run.sweep and not 0 < len(run.cases) == _size(*run.sweep.axes):
        raise InputError(f"{file} does not hold a result for each point of its sweep")
    for data in run.maps:
        if not _can_be_drawn(data):
            raise InputError(f"{file} holds a damaged map, '{data.title}'")


def _size(*axes: SweepAxis) -> int:
    return math.prod(len(axis.values) for axis in axes)


def _can_be_drawn(data: ErrorMap) -> bool:
    for axis in (data.x, data.y):
        if len(set(axis.values)) < 2:
            return False
        if any(isinstance(v, str) or (axis.logarithmic and not v > 0) for v in axis.values):
            return False
    return len(data.errors) == len(data.margins) == _size(data.x, data.y)
