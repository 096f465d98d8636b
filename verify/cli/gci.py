"""`heat-verify gci`: error bars for a grid study that has no exact solution."""

import json
from dataclasses import asdict
from pathlib import Path

import click

from verify.cli.options import columns_option, json_option
from verify.result.grids import GridStudy


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--dimension",
    type=click.IntRange(1, 3),
    metavar="D",
    help="For cell counts: 2 or 3 for the total of a plane or solid mesh, 1 for a count along "
    "one side.",
)
@click.option("--size", metavar="COLUMN", help="The column of sizes or counts, if in doubt.")
@click.option("--quantity", metavar="COLUMN", multiple=True, help="Judge only these (repeatable).")
@columns_option
@click.option("--out", type=Path, metavar="DIR", help="Also write a page with plots and tables.")
@json_option
def gci(
    file: Path,
    dimension: int | None,
    size: str | None,
    quantity: tuple[str, ...],
    columns: str | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Estimate discretisation uncertainty from a table of grid results.

    FILE has a row for each of three grids or more: a size column (h, dx, dt, or a count: cells,
    N) and a column for each quantity. Exits 1 if a quantity diverges.
    """
    from verify.report import publish, render_grids
    from verify.report.grid_text import as_lines
    from verify.study.grid_study import judge_grids
    from verify.tables.grid_table import read_grid_table

    study = judge_grids(read_grid_table(file, size, quantity, dimension, columns), dimension)
    if out:
        publish(out, render_grids(study))
    click.echo(_as_json(study) if as_json else "\n".join(as_lines(study)))
    if out and not as_json:
        click.echo(f"\nSee {out / 'gci.html'}")
    if any(series.found.convergence == "divergent" for series in study.series):
        raise click.exceptions.Exit(1)


def _as_json(study: GridStudy) -> str:
    quantities = {
        series.name: asdict(series.found) | {"gci_fine": series.found.gci_fine, "unit": series.unit}
        for series in study.series
    }
    document = {
        "size": study.size,
        "size_is_count": study.dimension is not None,
        "quantities": quantities,
        "left_out": study.left_out,
    }
    return json.dumps(document, indent=2, allow_nan=False)
