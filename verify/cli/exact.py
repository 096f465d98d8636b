"""The `exact` command."""

import json
import math
from pathlib import Path
from typing import Any

import click
import numpy as np

from verify.cli.options import cases_option, json_option, one_case, parse_changes, set_option
from verify.errors import InputError
from verify.exact.base import Widened
from verify.plugin.definition import Setup
from verify.plugin.model import Model
from verify.problem.data import evaluate
from verify.run.options import MODELS

# Coordinates that were typed or exported to six digits may miss the boundary by this much.
SLACK = 1e-6


@click.command()
@click.argument("id", metavar="CASE")
@click.option(
    "--at",
    "table",
    type=Path,
    metavar="POINTS.csv",
    help="Print the field at these points, as CSV.",
)
@click.option(
    "--time", metavar="T", help="For --at: the time.  [default: a time column, or the case's own]"
)
@click.option(
    "--model",
    "kind",
    type=click.Choice(MODELS, case_sensitive=False),
    help="For --at.  [default: the one with the table's coordinates]",
)
@set_option
@cases_option
@json_option
def exact(
    id: str,
    table: Path | None,
    time: str | None,
    kind: str | None,
    changes: tuple[str, ...],
    paths: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Print a case's exact quantities, or its exact field at given points."""
    if table is None and (time is not None or kind):
        raise InputError("--time and --model go with --at POINTS.csv; --set changes a parameter")
    with one_case(id, paths) as case:
        values = case.values(parse_changes(changes))
        setup = case.setup(values)
        if table:
            from verify.files.tables import format_csv

            columns = field_at(setup, table, time, kind)
            text = (
                json.dumps(columns)
                if as_json
                else format_csv(list(columns), zip(*columns.values(), strict=True))
            )
        else:
            found = quantities(setup, at_defaults=values == case.values())
            text = (
                json.dumps({"id": id, "quantities": found}, indent=2)
                if as_json
                else _as_lines(found)
            )
    click.echo(text.rstrip("\n"))


def quantities(setup: Setup, *, at_defaults: bool) -> dict[str, dict[str, Any]]:
    """Every quantity that has an exact value. The others need a run."""
    asked: list[tuple[Any, float]] = [(formula, formula.value) for formula in setup.formulas]
    asked += [
        (q, q.of(model.exact)) for model in setup.models if model.exact for q in model.quantities
    ]
    found: dict[str, dict[str, Any]] = {}
    for quantity, value in asked:
        if not math.isfinite(value):
            raise InputError(f"the exact value of {quantity.name} is NaN or infinite")
        entry = found.setdefault(quantity.name, {"exact": float(value), "unit": quantity.unit})
        if quantity.key and at_defaults:
            entry["key"] = {
                "printed": float(quantity.key.printed),
                "status": quantity.key.status(value),
            }
    return found


def field_at(
    setup: Setup, path: Path, time: str | None, kind: str | None
) -> dict[str, list[float]]:
    from verify.files.points import read_points
    from verify.units import to_declared

    given, times = read_points(path)
    model = _model_for(setup, given, kind)
    geometry = model.problem.geometry
    points = _points_of(model, given)
    geometry.require_inside(points, None, SLACK)
    if time is not None and times is not None:
        raise InputError(f"{path} has a time column, so leave out --time")
    if not model.problem.is_transient and time is not None:
        raise InputError("--time has no meaning here: the case is steady")
    columns = {name: values.tolist() for name, values in given.items()}
    if times is not None:
        columns["t"] = times.tolist()
    elif time is not None:
        times = np.full(points.shape[1], to_declared(time, "s", name="--time"))
    if times is None or not model.problem.is_transient:
        return columns | {"T": _temperatures(model, points, None).tolist()}
    T = np.empty(len(times))
    for moment in np.unique(times):
        T[times == moment] = _temperatures(model, points[:, times == moment], float(moment))
    return columns | {"T": T.tolist()}


def _model_for(setup: Setup, given: dict[str, Any], kind: str | None) -> Model:
    """The first model with just the table's coordinates, or else with some of them."""
    models = [model for model in setup.models if model.exact and kind in (None, model.kind)]
    if not models:
        raise InputError(f"the case has no exact field{f' for a {kind} model' if kind else ''}")
    models = [m for m in models if m.label.startswith(models[0].label)]
    models = [m for m in models if kind or not isinstance(m.exact, Widened)] or models
    same = [m for m in models if {*m.problem.geometry.coordinates} == {*given}]
    return (same or models)[0]


def _points_of(model: Model, given: dict[str, Any]) -> Any:
    geometry = model.problem.geometry
    names, cartesian = geometry.coordinates, [given[name] for name in "xyz" if name in given]
    if names == ("r",) and "r" not in given and cartesian:
        return np.linalg.norm(cartesian[: 3 if geometry.system == "spherical" else 2], axis=0)[None]
    if names == ("r",) and geometry.system == "spherical" and "z" in given:
        return np.hypot(given["r"], given["z"])[None]
    if missing := [name for name in names if name not in given]:
        raise InputError(
            f"the table needs the column {missing[0]}: points here have {', '.join(names)}"
        )
    points = np.array([given[name] for name in names])
    return geometry.folded(points)


def _temperatures(model: Model, points: Any, time: float | None) -> Any:
    assert model.exact is not None
    geometry = model.problem.geometry
    if time == 0:
        T, owner = np.empty(points.shape[1]), geometry.region_of(points, SLACK)
        for index, region in enumerate(geometry.regions):
            here = owner == index
            T[here] = evaluate(model.problem.initial(region), geometry.place(points[:, here]))
        return T
    solution = model.exact if time is None else model.exact.at(time)
    chunks = np.split(points, range(50_000, points.shape[1], 50_000), axis=1)
    with np.errstate(all="ignore"):
        return np.concatenate([solution._field(chunk, None)[0] for chunk in chunks])


def _as_lines(found: dict[str, dict[str, Any]]) -> str:
    if not found:
        return "This case has no quantity with an exact value: `run` extrapolates them."
    width = max(map(len, found))
    return "\n".join(
        f"{name:{width}}  {q['exact']:.10g} {q['unit']}".rstrip()
        + (f"  (key {q['key']['printed']:g}: {q['key']['status']})" if "key" in q else "")
        for name, q in found.items()
    )
