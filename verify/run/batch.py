"""Many cases: checking the request, running the workers, and writing the reports."""

import importlib
import importlib.metadata
import platform
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from verify.errors import InputError, unknown
from verify.plugin.catalogue import Entry
from verify.report import publish, render_run
from verify.result import CaseResult, RunResult, worst
from verify.run.options import Options
from verify.run.pool import Lost, isolated
from verify.run.tasks import Refusal, Task
from verify.run.verification import Verified

_LIBRARIES = ("heat-verify", "scikit-fem", "numpy", "scipy", "sympy", "meshio")


@dataclass(frozen=True)
class Workers:
    jobs: int
    timeout: float

    def map(self, tasks: Sequence[Callable[[], Any]]) -> Iterator[tuple[int, Any]]:
        if len(tasks) > 2:  # once here, instead of once in each forked worker
            for module in (
                "scipy.optimize",
                "scipy.spatial",
                "scipy.special",
                "scipy.integrate",
                "meshio",
                "verify.exact.symbolic",
            ):
                importlib.import_module(module)
        return isolated(tasks, self.jobs, self.timeout)


def plan(
    entries: Sequence[Entry], options: Options, workers: Workers, *, named: bool
) -> list[tuple[Entry, Task]]:
    """The cases to run, each with the changes that concern it. Bad input is refused here."""
    known = {name for entry in entries if entry.case for name in entry.case.parameters}
    for name in options.changes:
        if name not in known and any(entry.case for entry in entries):
            owner = f" of {entries[0].id}" if len(entries) == 1 else ""
            raise unknown(f"parameter{owner}", name, sorted(known))
    planned = [
        (entry, Task(entry.id, entry.source, _for_case(entry, options))) for entry in entries
    ]
    # A plugin's own mistake must not stop the others, so only a changed request is checked.
    doubtful = [
        task
        for entry, task in planned
        if entry.case and (len(entries) == 1 or not task.options.is_plain)
    ]
    refusals = {
        doubtful[i].id: o
        for i, o in workers.map([t.check for t in doubtful])
        if isinstance(o, Refusal)
    }
    kept = [(entry, task) for entry, task in planned if entry.id not in refusals]
    for refusal in (refusals[entry.id] for entry in entries if entry.id in refusals):
        if named or not refusal.nothing_to_run or not kept:
            raise InputError(refusal.message)
    return kept


def execute(
    planned: Sequence[tuple[Entry, Task]], workers: Workers, done: Callable[[CaseResult], None]
) -> list[Verified]:
    outcomes = {
        i: t.failed(e.fault, loadable=False) for i, (e, t) in enumerate(planned) if e.case is None
    }
    for verified in outcomes.values():
        done(verified.result)
    working = [i for i in range(len(planned)) if i not in outcomes]
    for index, outcome in workers.map([planned[i][1].run for i in working]):
        task = planned[working[index]][1]
        if isinstance(outcome, Lost):
            outcome = task.failed(f"{task.source.file.name}: {outcome.cause}")
        outcomes[working[index]] = outcome
        done(outcome.result)
    return [outcomes[index] for index in range(len(planned))]


def summarise(cases: Sequence[CaseResult], settings: dict[str, Any]) -> RunResult:
    """A skipped case is no pass, so a run of nothing but skipped cases is an error."""
    return RunResult(
        verdict=worst(case.verdict for case in cases),
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        versions=versions(),
        settings=settings,
        cases=list(cases),
    )


def settings_of(options: Options) -> dict[str, Any]:
    """The options as a stored result holds them."""
    stated = asdict(options) | {
        "changes": [f"{name}={value}" for name, value in options.changes.items()]
    }
    return {k: list(map(str, v)) if isinstance(v, tuple) else v for k, v in stated.items() if v}


def versions() -> dict[str, str]:
    found = {
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
    }
    for library in _LIBRARIES:
        with suppress(importlib.metadata.PackageNotFoundError):
            found[library] = importlib.metadata.version(library)
    return found


def write_reports(
    folder: Path, run: RunResult, verified: Sequence[Verified], formats: Sequence[str]
) -> None:
    files = {name: content for case in verified for name, content in case.files.items()}
    publish(folder, files | render_run(run, formats))


def _for_case(entry: Entry, options: Options) -> Options:
    if entry.case is None:
        return replace(options, changes={})
    changes = {name: v for name, v in options.changes.items() if name in entry.case.parameters}
    values = entry.case.values(changes) if changes else {}
    return replace(options, changes={name: values[name] for name in changes})
