"""Grading result files: one case's, or those of every case in a folder of exports."""

import json
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from verify.errors import InputError
from verify.plugin.catalogue import Entry, find
from verify.plugin.definition import Case
from verify.result import PASSING, CaseResult
from verify.run.describe import described
from verify.run.tasks import Task
from verify.run.verification import Verified, finish
from verify.solvers.files.folders import result_files
from verify.solvers.files.request import Request
from verify.solvers.files.source import InFiles
from verify.study.judge import examine
from verify.study.options import Options
from verify.tables.text import read_text

SOLVER = "read from files"


def grade_case(case: Case, request: Request) -> tuple[Verified, list[str]]:
    """With the notes on how the files were read."""
    started = time.perf_counter()
    result, setup = described(case, request.changes), case.setup(request.changes)
    source = InFiles(setup.models, request)
    result.solver = SOLVER
    verified = finish(result, [examine(source, result, always_audit=False)], with_pictures=True)
    _tell_the_error(result, source)
    result.seconds = time.perf_counter() - started
    return verified, source.notes


def _tell_the_error(result: CaseResult, source: InFiles) -> None:
    """There is one ladder only, and its error is the news."""
    studies = {study.measure: study for study in result.studies}
    if "max" not in studies:
        return
    if result.verdict in PASSING:
        result.reason = studies["L2" if source.request.order else "max"].reason
    error = studies["max"].levels[-1].value
    if error is not None and "the largest error" not in result.reason:
        result.reason += f"; the largest error is {error:.3g} {source.model.problem.scale}"
    if source.time is not None:
        result.reason += f"; compared at t = {source.time:.7g} s"


@dataclass(frozen=True, kw_only=True)
class Grading(Task):
    """One case of a batch. Whatever is wrong with its files is its own `error`."""

    folder: Path  # of its results
    asked: Mapping[str, Any]  # a request, less its files

    def verify(self, case: Case) -> Verified:
        result = replace(described(case, self.options.changes), solver=SOLVER)
        if not (files := tuple(_levels_in(self.folder))):
            reason = f"there is no result in {self.folder}"
            return Verified(replace(result, verdict="skipped", reason=reason))
        try:
            return grade_case(case, Request(files=files, in_batch=True, **self.asked))[0]
        except InputError as error:
            return Verified(replace(result, reason=str(error)))


def plan_batch(
    folder: Path,
    entries: Mapping[str, Entry],
    asked: Mapping[str, Any],
    options: Options,
    created: str,
) -> list[tuple[Entry, Task]]:
    """A task for each folder that holds an export or results, on the problem that was exported."""
    if not folder.is_dir():
        raise InputError(f"--batch {folder}: there is no such folder")
    planned: list[tuple[Entry, Task]] = []
    for place in sorted(folder.iterdir()):
        if not ((place / "results").is_dir() or (place / "problem.json").is_file()):
            continue
        entry = find(entries, place.name)
        try:
            own = {**asked, **_as_exported(place, entry.working())}
        except InputError as error:
            entry, own = replace(entry, fault=str(error)), dict(asked)
        changed = replace(options, changes=own.get("changes", {}))
        task = Grading(
            entry.id, entry.source, changed, created, folder=place / "results", asked=own
        )
        planned.append((entry, task))
    if not planned:
        raise InputError(f"--batch {folder} holds no case: each needs a folder CASE/results")
    return planned


def _as_exported(place: Path, case: Case) -> dict[str, Any]:
    """The model and the parameters that the user was told to solve."""
    path = place / "problem.json"
    if not path.exists():
        return {}
    try:
        problem = json.loads(read_text(path))
        values = {name: given["value"] for name, given in problem["parameters"].items()}
        id, model, variant = problem["case"], problem["model"], problem["variant"]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is not as `export` wrote it") from None
    if id != case.id:
        raise InputError(f"{path} is of the case {id}, and lies in the folder of {case.id}")
    usual = case.values()
    changes = {name: value for name, value in values.items() if value != usual.get(name)}
    case.values(changes)
    return {"changes": changes, "model": model, "variant": variant}


def _levels_in(results: Path) -> Iterator[Path]:
    """A file for each level, or a folder for each with its result.* in it."""
    if not results.is_dir():
        return
    yield from result_files(results)
    for level in sorted(path for path in results.iterdir() if path.is_dir()):
        yield from (path for path in result_files(level) if path.stem == "result")
