"""Why a case failed, or what its pass could not have seen.

Both come after the report and in processes of their own, so no verdict waits.
"""

from collections.abc import Callable, Sequence
from functools import partial

from verify.report import render_case
from verify.result import PASSING
from verify.run.tasks import Task
from verify.run.verification import Verified
from verify.workers.pool import Lost, isolated, limit_memory

# The search keeps to a budget of processor time. This is for a machine that all but stands still.
SECONDS = 600
MEMORY = 1_500_000_000  # bytes, beyond what the process starts with


def add_diagnoses(
    cases: Sequence[tuple[Task, Verified]], jobs: int, say: Callable[[str, Sequence[str]], None]
) -> bool:
    """Whether there was any, so that the report has to be written again."""
    waiting = [(task, verified) for task, verified in cases if verified.evidence]
    inquiries = [partial(_bounded, task, verified) for task, verified in waiting]
    has_news = False
    for index, found in isolated(inquiries, jobs, SECONDS):
        task, verified = waiting[index]
        has_passed = verified.result.verdict in PASSING
        if isinstance(found, Lost):
            sought = "what this pass could not have seen" if has_passed else "a cause"
            cause = found.cause.removesuffix(" (--timeout)")
            found = [f"the search for {sought} was given up: {cause}"]
        if not found:
            continue
        has_news = True
        (verified.result.notes if has_passed else verified.result.diagnoses).extend(found)
        verified.files |= render_case(verified.result, task.options.formats, task.created)
        say(task.id, found)
    return has_news


def _bounded(task: Task, verified: Verified) -> list[str] | Lost:
    assert verified.evidence is not None
    limit_memory(MEMORY)
    try:
        return task.explain(verified.evidence)
    except MemoryError:
        return Lost("it ran out of memory")
    except Exception as error:  # the verdict stands, whatever goes wrong here
        return Lost(f"{type(error).__name__}: {error}")
