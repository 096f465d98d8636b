"""Each task in a process of its own, so that one that crashes or hangs takes no other with it."""

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Lost:
    """A task that gave no answer, and what became of it."""

    cause: str


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def isolated(
    tasks: Sequence[Callable[[], Outcome]], jobs: int, timeout: float
) -> Iterator[tuple[int, Outcome | Lost]]:
    """The index and the outcome of each task, as they finish."""
    # A fork starts with everything imported. Elsewhere forking is unsafe, and tasks are pickled.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    waiting = list(enumerate(tasks))[::-1]
    running: dict[Connection, tuple[int, Any, float]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                index, task = waiting.pop()
                receiver, sender = context.Pipe(duplex=False)
                process = context.Process(target=_work, args=(task, sender))
                process.start()
                sender.close()
                running[receiver] = (index, process, time.monotonic() + timeout)
            soonest = min(deadline for _, _, deadline in running.values())
            ready = wait(list(running), min(max(soonest - time.monotonic(), 0), 3600))
            for receiver, (index, process, deadline) in list(running.items()):
                if receiver in ready or time.monotonic() >= deadline:
                    late = Lost(f"it did not finish within {timeout:g} s (--timeout)")
                    outcome = _received(receiver, process) if receiver in ready else late
                    _stop(receiver, running.pop(receiver)[1])
                    yield index, outcome
    finally:
        for receiver, (_, process, _) in running.items():
            _stop(receiver, process)


def _work(task: Callable[[], Any], sender: Connection) -> None:
    from threadpoolctl import threadpool_limits

    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)  # Ctrl-C then reaches the parent alone, which stops the whole group
    _end_with_parent()
    with threadpool_limits(1):  # the same sums in the same order, however many jobs there are
        sender.send(task())


def _end_with_parent() -> None:
    """A worker that hangs must not outlive a parent that was killed."""
    import threading

    def watch(parent: int = os.getppid()) -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _received(receiver: Connection, process: Any) -> Any:
    try:
        return receiver.recv()
    except (EOFError, OSError):
        process.join(5)
    if process.exitcode is not None and process.exitcode < 0:
        return Lost(f"its process was killed by {signal.Signals(-process.exitcode).name}")
    return Lost(f"its process ended early, with status {process.exitcode}")


def _stop(receiver: Connection, process: Any) -> None:
    """With whatever programs the task has started."""
    receiver.close()
    try:
        os.killpg(process.pid, signal.SIGKILL)
    except (AttributeError, OSError):
        process.kill()
    process.join()
