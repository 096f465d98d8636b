"""The `show` command."""

import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from verify.cli.options import cases_option, json_option, one_case
from verify.cli.progress import say
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.quantity import Formula, Quantity

WIDTH = 100
_BEFORE_AN_ITEM = re.compile(r"\n(?=- |\d+\. )")  # of a list


@click.command()
@click.argument("id", metavar="CASE")
@cases_option
@json_option
def show(id: str, paths: tuple[Path, ...], as_json: bool) -> None:
    """Print a case's statement, parameters, models and quantities. Nothing is solved."""
    with one_case(id, paths) as case:
        about = described(case)
    if as_json:
        click.echo(json.dumps(about, indent=2, default=float))
    else:
        say("\n\n".join(filter(None, _sections(about))))


def described(case: Case) -> dict[str, Any]:
    setup = case.setup()
    asked: list[Quantity | Formula] = [q for model in setup.models for q in model.quantities]
    return {
        "id": case.id,
        "title": case.title,
        "tags": case.tags,
        "source": case.source,
        "statement": f"\n{case.description}".partition("\n#")[0].strip(),
        "parameters": {
            name: {
                key: getattr(p, key) for key in ("default", "unit", "about", "origin", "choices")
            }
            for name, p in case.parameters.items()
        },
        "models": [_model(model) for model in setup.models],
        "quantities": {q.name: _quantity(q) for q in [*asked, *setup.formulas]},
    }


def _model(model: Model) -> dict[str, Any]:
    from verify.meshing.family import MeshFamily

    return {
        "model": model.kind,
        "variant": model.label,
        "elements": [e for e in MeshFamily(model.problem).elements if e in model.elements],
        "duration": model.problem.duration,
        "has_exact": model.exact is not None,
        "needs": model.problem.needs,
    }


def _quantity(q: Quantity | Formula) -> dict[str, Any]:
    published = q.published.value if isinstance(q, Quantity) and q.published else None
    key = q.key.printed if q.key else None
    return {"unit": q.unit, "about": q.about, "key": key, "published": published}


def _sections(about: dict[str, Any]) -> Iterator[str]:
    from verify.report.summary import aligned

    origin = " · ".join(filter(None, [about["source"], ", ".join(about["tags"])]))
    yield f"{about['id']}: {about['title']}\n{origin}"
    for paragraph in about["statement"].split("\n\n"):
        items = _BEFORE_AN_ITEM.split(paragraph)
        yield "\n".join(textwrap.fill(item, WIDTH) for item in items)
    parameters = [
        [
            name,
            _plain(p["default"]),
            p["unit"],
            p["about"],
            ", ".join(p["choices"]),
            "assumed" if p["origin"] == "assumed" else "",
        ]
        for name, p in about["parameters"].items()
    ]
    models = [
        [
            m["model"],
            m["variant"],
            ", ".join(m["elements"]),
            f"to {m['duration']:g} s" if m["duration"] else "steady",
            "exact" if m["has_exact"] else "finer meshes",
        ]
        for m in about["models"]
    ]
    quantities = [
        [name, q["unit"], q["about"], _plain(q["key"]), _plain(q["published"])]
        for name, q in about["quantities"].items()
    ]
    for heads, rows in (
        (["parameter (--set)", "default", "unit", "about", "choices", "origin"], parameters),
        (["model", "variant", "elements", "time", "compared with"], models),
        (["quantity", "unit", "about", "key", "published"], quantities),
    ):
        yield aligned([heads, *rows]) if rows else ""


def _plain(value: float | str | None) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else f"{value:.7g}"
