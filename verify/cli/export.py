"""The `export` command."""

from pathlib import Path
from typing import Any

import click

from verify.cli.options import (
    cases_option,
    max_unknowns_option,
    model_options,
    one_case,
    out_option,
    parse_changes,
    parse_counts,
    set_option,
)
from verify.mesh.grid import ELEMENTS


@click.command()
@click.argument("id", metavar="CASE")
@out_option
@model_options("the first")
@click.option(
    "--element", type=click.Choice(ELEMENTS, case_sensitive=False), help="[default: Q1, or else P1]"
)
@click.option("--cells", metavar="8,16,32", help="Cells along each side or layer, one mesh each.")
@max_unknowns_option
@set_option
@cases_option
def export(id: str, out: Path, changes: tuple[str, ...], cells: str | None, **plain: Any) -> None:
    """Write a case's statement, data and meshes, for another solver."""
    from verify.export.exporting import Request, export_case

    request = Request(changes=parse_changes(changes), cells=parse_counts(cells, "--cells"), **plain)
    with one_case(id, request.paths) as case:
        problem = export_case(case, request, out)
    model = f"{problem['model']} model" + (f" ({problem['variant']})" * bool(problem["variant"]))
    meshes = ", ".join(mesh["file"] for mesh in problem["meshes"])
    click.echo(f"Wrote the {model} of {case.id}, with {meshes}. See {out / 'problem.md'}")
