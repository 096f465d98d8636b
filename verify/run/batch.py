"""Many cases: checking the request, running the workers, and writing the reports."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import asdict, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from verify.errors import InputError, unknown
from verify.plugin.catalogue import Entry
from verify.plugin.loading import cause
from verify.report import publish, render_run
from verify.result import CaseResult, RunResult, worst
from verify.run.tasks import Refusal, Task
from verify.run.verification import Verified
from verify.solvers.loading import load_solver
from verify.study.options import Options
from verify.workers import cluster
from verify.workers.inputs import machine, versions
from verify.workers.pool import Lost
from verify.workers.team import Workers

SLOW_IMPORTS = (
    "scipy.optimize.elementwise",
    "scipy.spatial",
    "scipy.special",
    "scipy.integrate",
    "meshio",
    "verify.export.exporting",
    "verify.report.mathml",
    "verify.report.pages.case",
)
COSTS = {"3d": 20, "2d": 3, "transient": 4, "nonlinear": 2, "phase-change": 2}  # as factors


def workers_for(jobs: int, timeout: float, scheduler: str | None = None) -> Workers:
    return Workers(jobs, timeout, scheduler, SLOW_IMPORTS)


def require_ready(workers: Workers, options: Options) -> None:
    """Refuse a scheduler or a solver that is not there."""
    if workers.scheduler is not None:
        if options.solver_command:
            raise InputError("--solver-command runs on this machine: leave out --scheduler")
        cluster.require_usable(workers.scheduler)
    if options.solver is not None:
        ((_, fault),) = workers.map([partial(_fault_of_solver, options.solver)])
        if isinstance(fault, Lost):
            fault = f"--solver {options.solver}: on being imported, {fault.cause}"
        if fault:
            raise InputError(fault)


def plan(
    entries: Sequence[Entry], options: Options, workers: Workers, *, named: bool, created: str = ""
) -> list[tuple[Entry, Task]]:
    """The cases to run, each with the changes that concern it. Bad input is refused here."""
    entries = [_vetted(entry) for entry in entries]
    known = {name for entry in entries if entry.case for name in entry.case.parameters}
    for name in options.changes:
        if name not in known and any(entry.case for entry in entries):
            owner = f" of {entries[0].id}" if len(entries) == 1 else ""
            raise unknown(f"parameter{owner}", name, sorted(known))
    tasks = [Task(e.id, e.source, _for_case(e, options), created) for e in entries]
    require_ready(workers, options)
    # A plugin's own mistake must not stop the others, so only a changed request is checked.
    doubtful = [
        task
        for entry, task in zip(entries, tasks, strict=True)
        if entry.case and (len(entries) == 1 or not task.options.is_plain)
    ]
    checked = {doubtful[i].id: found for i, found in workers.map([t.check for t in doubtful])}
    kept, refusals = [], []
    for entry, task in zip(entries, tasks, strict=True):
        match checked.get(entry.id):
            case Refusal() as refusal:
                refusals.append(refusal)
            case Lost() as lost:  # a second try would only hang or crash again
                kept.append((replace(entry, fault=reason_for(task, lost)), task))
            case _:
                kept.append((entry, task))
    for refusal in refusals:
        if named or not refusal.nothing_to_run or not kept:
            raise InputError(refusal.message)
    return kept


def execute(
    planned: Sequence[tuple[Entry, Task]], workers: Workers, done: Callable[[CaseResult], None]
) -> list[Verified]:
    outcomes = {
        entry.id: task.failed(entry.fault, loadable=entry.case is not None)
        for entry, task in planned
        if entry.fault
    }
    for verified in outcomes.values():
        done(verified.result)
    slowest_first = sorted(planned, key=lambda pair: -_cost(pair[0]))
    tasks = [task for entry, task in slowest_first if not entry.fault]
    with closing(workers.perform(Task.run, tasks)) as finished:
        for index, outcome in finished:
            task = tasks[index]
            if isinstance(outcome, Lost):
                outcome = task.failed(reason_for(task, outcome))
            outcomes[task.id] = outcome
            done(outcome.result)
    return [outcomes[entry.id] for entry, _ in planned]


def _cost(entry: Entry) -> int:
    """A guess from the tags, since setting a case up is itself work for a worker."""
    return math.prod(COSTS.get(tag, 1) for tag in (entry.case.tags if entry.case else ()))


def reason_for(task: Task, lost: Lost) -> str:
    return f"{task.source.file.name}: {lost.cause}"


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def summarise(
    cases: Sequence[CaseResult], settings: dict[str, Any], created: str = ""
) -> RunResult:
    """A skipped case is no pass, so a run of nothing but skipped cases is an error."""
    return RunResult(
        verdict=worst(case.verdict for case in cases),
        created=created or now(),
        versions=versions(),
        machine=machine(),
        settings=settings,
        cases=list(cases),
    )


def settings_of(options: Options, **more: Any) -> dict[str, Any]:
    """The options as a stored result holds them."""
    changes = [f"{name}={value}" for name, value in options.changes.items()]
    stated = more | asdict(options) | {"changes": changes, "out": None}
    return {k: list(map(str, v)) if isinstance(v, tuple) else v for k, v in stated.items() if v}


def write_reports(
    folder: Path, run: RunResult, verified: Sequence[Verified], formats: Sequence[str]
) -> None:
    files = {name: content for case in verified for name, content in case.files.items()}
    publish(folder, files | render_run(run, formats))


def _fault_of_solver(name: str) -> str:
    try:
        load_solver(name)
    except InputError as error:
        return str(error)
    except BaseException as error:
        return f"--solver {cause(error, Path(name))}"
    return ""


def _vetted(entry: Entry) -> Entry:
    """A case whose own parameters are unusable is a broken plugin, and no bad request."""
    try:
        if entry.case:
            _ = entry.case.parameters
    except InputError as error:
        return replace(entry, case=None, fault=cause(error, entry.source.file))
    return entry


def _for_case(entry: Entry, options: Options) -> Options:
    if entry.case is None:
        return replace(options, changes={})
    changes = {name: v for name, v in options.changes.items() if name in entry.case.parameters}
    values = entry.case.values(changes) if changes else {}
    return replace(options, changes={name: values[name] for name in changes})
