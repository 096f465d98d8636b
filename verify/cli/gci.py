"""`heat-verify gci`: error bars for a grid study that has no exact solution."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from verify.cli.options import json_option
from verify.errors import InputError

if TYPE_CHECKING:
    from verify.arrays import Array
    from verify.study.gci import GridConvergence
    from verify.tables.grid_table import GridTable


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
@json_option
def gci(
    file: Path, dimension: int | None, size: str | None, quantity: tuple[str, ...], as_json: bool
) -> None:
    """Estimate discretisation uncertainty from a table of grid results.

    FILE has a row for each of three grids or more: a size column (h, dx, dt, or a count: cells,
    N) and a column for each quantity. Exits 1 if a quantity diverges.
    """
    from verify.study.gci import grid_convergence
    from verify.tables.grid_table import read_grid_table

    table = read_grid_table(file, size, quantity)
    sizes = _sizes(table, dimension)
    values = {name: column.values for name, column in table.quantities.items()}
    try:
        results = {name: grid_convergence(sizes, values[name]) for name in values}
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    click.echo(_as_json(table, results) if as_json else "\n".join(_as_text(table, results)))
    if any(result.convergence == "divergent" for result in results.values()):
        raise click.exceptions.Exit(1)


def _sizes(table: GridTable, dimension: int | None) -> Array:
    from verify.study.gci import sizes_from_counts
    from verify.tables.grid_table import SIZES

    column = table.size
    if table.counts_cells and dimension is None:
        raise InputError(
            f"{column.path}: '{column.header}' is a count, so the order depends on --dimension: "
            "give 2 or 3 for the total of a plane or solid mesh, 1 for a count along one side"
        )
    if dimension is None or column.name.casefold() in map(str.casefold, SIZES):
        return column.values
    return sizes_from_counts(column.values, dimension)


def _as_json(table: GridTable, results: dict[str, GridConvergence]) -> str:
    quantities = {
        name: {**asdict(result), "gci_fine": result.gci_fine, "unit": table.quantities[name].unit}
        for name, result in results.items()
    }
    document = {"size": table.size.header, "quantities": quantities, "left_out": table.left_out}
    return json.dumps(document, indent=2, allow_nan=False)


def _as_text(table: GridTable, results: dict[str, GridConvergence]) -> Iterator[str]:
    yield f"{len(table.size.values)} grids, by '{table.size.header}'"
    for header, reason in table.left_out.items():
        yield f"left out '{header}': {reason}"
    for name, result in results.items():
        yield f"\n{name}: {result.convergence}"
        for label, text in _findings(result, table.quantities[name].unit):
            yield f"  {label:<16}{text}"


def _findings(result: GridConvergence, unit: str | None) -> Iterator[tuple[str, str]]:
    unit = f" {unit}" if unit else ""
    yield "finest grid", f"{result.finest:.10g}{unit}"
    if result.order is not None:
        yield "observed order", f"{result.order:.3f}"
        yield "extrapolated", f"{_to_precision(result.extrapolated, result.uncertainty)}{unit}"
    if result.uncertainty is None:
        yield "GCI", "none: a divergent series has no uncertainty"
    else:
        share = "" if result.gci_fine is None else f" ({100 * result.gci_fine:.3g}%)"
        yield "GCI", f"± {result.uncertainty:.3g}{unit}{share}"
    if fit := result.least_squares:
        limit = _to_precision(fit.extrapolated, fit.uncertainty)
        kind = "weighted fit" if fit.weighted else "fit"
        method = f"{kind} in {fit.fit}, safety factor {fit.safety_factor:g}"
        yield "least squares", f"± {fit.uncertainty:.3g}{unit}, limit {limit}{unit} ({method})"
    for note in result.notes:
        yield "note", note


def _to_precision(value: float | None, uncertainty: float | None) -> str:
    """A value with the digits that its uncertainty's first four reach, and no more."""
    spread = abs(value / uncertainty) if value and uncertainty else 1.0
    return f"{value:.{min(len(f'{spread:.0f}') + 3, 15)}g}"
