"""The `exact` command."""

import json
import math
from pathlib import Path
from typing import Any

import click
import numpy as np

from verify.cli.options import (
    cases_option,
    columns_option,
    json_option,
    model_options,
    one_case,
    parse_changes,
    set_option,
)
from verify.errors import InputError
from verify.exact.base import Widened
from verify.plugin import beck
from verify.plugin.definition import Case, Setup
from verify.plugin.model import Model
from verify.plugin.parameters import Value
from verify.plugin.variants import offered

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
@columns_option
@model_options("the one with the table's coordinates")
@set_option
@cases_option
@json_option
def exact(
    id: str,
    table: Path | None,
    time: str | None,
    columns: str | None,
    model: str | None,
    variant: str | None,
    changes: tuple[str, ...],
    paths: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Print a case's exact quantities, or its exact field at given points.

    CASE may also be a name in Beck's notation, such as X22B10T0.
    """
    if table is None and time is not None and beck.is_name(id):
        if "T" not in id.upper():
            raise InputError(f"--time has no meaning here: {id} has no T part, so it is steady")
        changes, time = (*changes, f"time={time}"), None
    if table is None and any(option is not None for option in (time, columns, model, variant)):
        raise InputError(
            "--columns, --time, --model and --variant go with --at POINTS.csv; "
            "--set changes a parameter"
        )
    with one_case(id, paths) as case:
        values = case.values(parse_changes(changes))
        setup = case.setup(values)
        if case.source == beck.NOTATION:
            click.echo(_reading_of(case, values), err=True)
        if table:
            from verify.tables.table import format_csv

            field = field_at(offered(setup.models, model, variant), table, time, columns)
            if as_json:
                text = json.dumps(field)
            else:
                text = format_csv(list(field), zip(*field.values(), strict=True))
        else:
            found = quantities(setup, at_defaults=values == case.values())
            document = {"id": id, "quantities": found}
            text = json.dumps(document, indent=2) if as_json else _as_lines(found)
    click.echo(text.rstrip("\n"))


def _reading_of(case: Case, values: dict[str, Value]) -> str:
    """A name leaves much open, so the user is told what was made of it."""
    settings = ", ".join(f"{name} = {value:g}" for name, value in values.items())
    statement = case.description.replace("\n\n", "\n")
    return f"{case.title}.\n{statement}\nParameters, for --set: {settings or 'none'}.\n"


def quantities(setup: Setup, *, at_defaults: bool) -> dict[str, dict[str, Any]]:
    """Every quantity that has an exact value. The others need a run."""
    asked: list[tuple[Any, float]] = [(formula, formula.value) for formula in setup.formulas]
    for model in setup.models:
        if model.exact:
            asked += [(quantity, quantity.of(model.exact)) for quantity in model.quantities]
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
    models: list[Model], path: Path, time: str | None, names: str | None = None
) -> dict[str, list[float]]:
    from verify.tables.points import read_points
    from verify.units import to_declared

    given, times, has_capital_t, reading = read_points(path, names)
    model = _model_for(models, given)
    geometry = model.problem.geometry
    points = _points_of(model, given)
    geometry.require_inside(points, None, SLACK)
    if time is not None and times is not None:
        raise InputError(f"{path} has a time column, so leave out --time")
    if not model.problem.is_transient and time is not None:
        raise InputError("--time has no meaning here: the case is steady")
    note = f"heat-verify: in {path}, {reading}."
    if model.problem.is_transient and time is None and times is None:
        note += f" The field is at {model.problem.duration:g} s, the case's own time."
        if has_capital_t:
            note += " If the column T holds times, call it 'time' with --columns time=T."
    click.echo(note, err=True)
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


def _model_for(models: list[Model], given: dict[str, Any]) -> Model:
    """The first model with just the table's coordinates, or else with some of them."""
    if not any(model.exact for model in models):
        raise InputError(f"the case has no exact field for a {models[0].kind} model")
    models = [model for model in models if model.exact]
    models = [model for model in models if not isinstance(model.exact, Widened)] or models
    same = [m for m in models if set(m.problem.geometry.coordinates) == set(given)]
    return (same or models)[0]


def _points_of(model: Model, given: dict[str, Any]) -> Any:
    geometry = model.problem.geometry
    names = geometry.coordinates
    if names == ("r",):
        # A cylinder lies along z. Beside x or y, a sphere's r is its radius, and not that of r–z.
        across = set(given) & set("xyz" if geometry.system == "spherical" else "xy")
        if across == {"z"} or (across and "r" not in given):
            axes = [given[name] for name in "rxyz" if name in given and name in {"r", *across}]
            return np.linalg.norm(axes, axis=0)[None]
    if missing := [name for name in names if name not in given]:
        raise InputError(
            f"the table needs the column {missing[0]}: points here have {', '.join(names)}"
        )
    points = np.array([given[name] for name in names])
    return geometry.folded(points)


def _temperatures(model: Model, points: Any, time: float | None) -> Any:
    assert model.exact is not None
    solution = model.exact if time is None else model.exact.at(time)
    chunks = np.split(points, range(50_000, points.shape[1], 50_000), axis=1)
    with np.errstate(all="ignore"):
        return np.concatenate([solution._field(chunk, None)[0] for chunk in chunks])


def _as_lines(found: dict[str, dict[str, Any]]) -> str:
    if not found:
        return "This case has no quantity with an exact value: `run` extrapolates them."
    width = max(map(len, found))
    lines = []
    for name, q in found.items():
        line = f"{name:{width}}  {q['exact']:.10g} {q['unit']}".rstrip()
        if "key" in q:
            line += f"  (key {q['key']['printed']:g}: {q['key']['status']})"
        lines.append(line)
    return "\n".join(lines)
