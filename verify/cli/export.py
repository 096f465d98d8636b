"""The `export` command."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from verify.cli.options import (
    cases_option,
    catalogue,
    max_unknowns_option,
    model_options,
    out_option,
    parse_changes,
    parse_counts,
    set_option,
    tag_option,
    working,
)
from verify.errors import InputError, SolverError, unknown
from verify.mesh.grid import ELEMENTS
from verify.plugin.catalogue import Entry, select

if TYPE_CHECKING:
    from verify.export.exporting import Request


@click.command()
@click.argument("ids", nargs=-1, metavar="[CASE]...")
@tag_option
@out_option
@model_options("the first")
@click.option(
    "--element", type=click.Choice(ELEMENTS, case_sensitive=False), help="[default: Q1, or else P1]"
)
@click.option("--cells", metavar="8,16,32", help="Cells along each side or layer, one mesh each.")
@max_unknowns_option
@set_option
@cases_option
def export(
    ids: tuple[str, ...],
    tags: tuple[str, ...],
    out: Path,
    changes: tuple[str, ...],
    cells: str | None,
    **plain: Any,
) -> int:
    """Write each case's statement, data and meshes, for another solver."""
    from verify.export.exporting import Request

    if not ids and not tags:
        raise InputError("name a CASE to export, or give --tag")
    request = Request(changes=parse_changes(changes), cells=parse_counts(cells, "--cells"), **plain)
    entries = select(catalogue(request.paths), ids, tags)
    if len(ids) > 1 or tags:
        return _export_each(entries, request, out)
    _export(entries[0], request, out, in_batch=False)
    return 0


def _export_each(entries: Sequence[Entry], request: "Request", out: Path) -> int:
    """A change goes to the cases that have its parameter. A bad case does not stop the others."""
    parameters = {entry.id: _parameters_of(entry) for entry in entries}
    known = sorted({name for names in parameters.values() for name in names})
    for name in request.changes:
        if name not in known:
            raise unknown("parameter", name, known)
    written = 0
    for entry in entries:
        changes = {n: value for n, value in request.changes.items() if n in parameters[entry.id]}
        try:
            _export(entry, replace(request, changes=changes), out / entry.id, in_batch=True)
            written += 1
        except (InputError, SolverError) as error:
            click.echo(f"heat-verify: {entry.id} was not exported: {error}", err=True)
    if not written:
        raise InputError("no case was exported")
    click.echo(f"Exported {written} of {len(entries)}. Results go in {out / 'CASE' / 'results'}")
    return 1 if written < len(entries) else 0


def _parameters_of(entry: Entry) -> list[str]:
    with suppress(InputError):  # exporting it will say why
        return list(entry.working().parameters)
    return []


def _export(entry: Entry, request: "Request", folder: Path, *, in_batch: bool) -> None:
    from verify.export.exporting import export_case

    with working(entry) as case:
        problem = export_case(case, request, folder, in_batch=in_batch)
    variant = f" ({problem['variant']})" if problem["variant"] else ""
    meshes = ", ".join(mesh["file"] for mesh in problem["meshes"])
    click.echo(
        f"Wrote the {problem['model']} model{variant} of {case.id}, with {meshes}. "
        f"See {folder / 'problem.md'}"
    )
