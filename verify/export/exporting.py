"""Exporting one model of a case."""

import json
import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from verify.errors import InputError
from verify.export.data import Library
from verify.export.description import Plain, describe
from verify.export.folder import staging
from verify.export.meshes import ladder
from verify.export.statement import statement
from verify.files.meshes import write_gmsh
from verify.meshing.family import MeshFamily
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.parameters import Value
from verify.plugin.variants import offered
from verify.study.options import MAX_UNKNOWNS

FORMAT = 1
RESULTS = "results"


@dataclass(frozen=True)
class Request:
    """By default: the case's first model with an exact field, on linear elements."""

    changes: Mapping[str, str] = field(default_factory=dict)
    paths: Sequence[Path] = ()
    model: str | None = None
    variant: str | None = None
    element: str | None = None
    cells: Sequence[int] = ()
    max_unknowns: int = MAX_UNKNOWNS


def export_case(case: Case, request: Request, folder: Path, *, in_batch: bool = False) -> Plain:
    """Write the files, and return the content of problem.json.

    In a batch, the folder stands beside those of other cases, and has a place for the results.
    """
    models = case.setup(request.changes).models
    model, element = _chosen(offered(models, request.model, request.variant), request.element)
    levels = ladder(model.problem, element, request.cells, request.max_unknowns)
    library = Library(model, levels)
    problem = _problem(case, request.changes, element, library)
    if model.exact or model.quantities:
        problem["grade"] = _grade_command(case, _options_for(model, models), request)
    if in_batch:
        problem["batch"] = _batch(folder, request)
    others = [other for other in models if other is not model]
    problem["other_models"] = [shlex.join(_options_for(other, models)) for other in others]
    with staging(folder) as stage:
        _write(problem, library, stage)
        if in_batch:
            (folder / RESULTS).mkdir(exist_ok=True)
    return problem


def export_job(
    case: Case,
    changes: Mapping[str, Value],
    model: Model,
    level: tuple[str, int, int],
    folder: Path,
) -> None:
    """One `level` (element, cells, steps) for a solver to run, with nothing of the answer."""
    element, cells, steps = level
    (mesh,) = ladder(model.problem, element, [cells], sys.maxsize)
    library = Library(model, [replace(mesh, file="mesh.msh")], with_answers=False)
    problem = _problem(case, changes, element, library) | {"steps": steps, "description": ""}
    _write(problem, library, folder)


def _problem(case: Case, changes: Mapping[str, Value], element: str, library: Library) -> Plain:
    values = case.values(changes)
    return {
        "format": FORMAT,
        "case": case.id,
        "title": case.title,
        "element": element,
        **describe(library.model, library.levels, library),
        "own_model": library.model.solver is not None,
        "grade": None,
        "batch": None,
        "other_models": [],
        "parameters": {
            name: {"value": values[name], "unit": p.unit, "about": p.about}
            for name, p in case.parameters.items()
        },
        "description": case.description,
    }


def _write(problem: Plain, library: Library, folder: Path) -> None:
    texts = library.files(f"The data of {problem['case']}, as problem.md states it.") | {
        "problem.md": statement(problem),
        "problem.json": json.dumps(problem, indent=2, allow_nan=False, default=float) + "\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
    for level in library.levels:
        write_gmsh(level.grid, folder / level.file)


def _chosen(models: Sequence[Model], element: str | None) -> tuple[Model, str]:
    have = {model: MeshFamily(model.problem).elements for model in models}
    for model, elements in have.items():
        for wanted in [element] if element else ["Q1", "P1"]:
            if wanted in elements:
                return model, wanted
    listed = "; ".join(f"{model.kind} takes {', '.join(have[model])}" for model in models)
    raise InputError(f"there is no mesh of {element} to export: {listed}")


def _options_for(model: Model, models: Sequence[Model]) -> list[str]:
    has_variants = any(other.label for other in models if other.kind == model.kind)
    variant = ["--variant", model.label] if has_variants else []
    return ["--model", model.kind, *variant]


def _batch(folder: Path, request: Request) -> Plain:
    words = ["heat-verify", "grade", "--batch", str(folder.parent), "--order", "P"]
    for path in request.paths:
        words += ["--cases", str(path)]
    return {"results": f"{(folder / RESULTS).as_posix()}/", "grade": shlex.join(words)}


def _grade_command(case: Case, options: Sequence[str], request: Request) -> str:
    words = ["heat-verify", "grade", case.id, "FILE...", "--order", "P", *options]
    for name, value in request.changes.items():
        words += ["--set", f"{name}={value}"]
    for path in request.paths:
        words += ["--cases", str(path)]
    return shlex.join(words)
