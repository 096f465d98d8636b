"""Diagnoses, which come after the report and in processes of their own, so no verdict waits."""

from collections.abc import Callable, Sequence
from functools import partial

from verify.report import render_case
from verify.run.tasks import Task
from verify.run.verification import Verified
from verify.workers.pool import Lost, isolated, limit_memory

SECONDS = 20
MEMORY = 1_500_000_000  # bytes, beyond what the process starts with


def add_diagnoses(
    cases: Sequence[tuple[Task, Verified]], jobs: int, say: Callable[[str, Sequence[str]], None]
) -> bool:
    """Whether there was any, so that the report has to be written again."""
    waiting = [(task, verified) for task, verified in cases if verified.evidence]
    inquiries = [partial(_bounded, task, verified) for task, verified in waiting]
    for index, found in isolated(inquiries, jobs, SECONDS):
        task, verified = waiting[index]
        if isinstance(found, Lost):
            found = [
                f"the search for a cause was given up: {found.cause.removesuffix(' (--timeout)')}"
            ]
        verified.result.diagnoses += found
        verified.files |= render_case(verified.result, task.options.formats, task.created)
        say(task.id, found)
    return bool(waiting)


def _bounded(task: Task, verified: Verified) -> list[str] | Lost:
    assert verified.evidence is not None
    limit_memory(MEMORY)
    try:
        return task.explain(verified.evidence)
    except MemoryError:
        return Lost("it ran out of memory")
    except Exception as error:  # the verdict stands, whatever goes wrong here
        return Lost(f"{type(error).__name__}: {error}")
