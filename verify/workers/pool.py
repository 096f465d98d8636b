"""Each task in a process of its own, so that one that crashes or hangs takes no other with it."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from verify.workers.memory import keep_freed

Outcome = TypeVar("Outcome")

# A fork starts with everything imported. Elsewhere forking is unsafe, and tasks are pickled.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_GLANCE = 0.25  # seconds between looks at the clock, and at whether a process still lives
_PATIENCE = 12  # a task that only waits is ended after so many times its processor time


@dataclass(frozen=True)
class Lost:
    """A task that gave no answer, and what became of it."""

    cause: str


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def isolated(
    tasks: Sequence[Callable[[], Outcome]], jobs: int, timeout: float
) -> Generator[tuple[int, Outcome | Lost], None, None]:
    """The index and the outcome of each task, as they finish."""
    if not tasks:
        return
    context: Any = multiprocessing.get_context(START_METHOD)
    waiting = list(enumerate(tasks))[::-1]
    running: dict[Connection, tuple[int, Any, float]] = {}
    # One thread does the same sums in the same order, however many jobs there are. A fork inherits
    # the limit: setting it there would start the libraries' threads anew.
    limits = threadpool_limits(1)
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                index, task = waiting.pop()
                receiver, sender = context.Pipe(duplex=False)
                process = context.Process(target=_work, args=(task, sender, os.getpid()))
                process.start()
                running[receiver] = (index, process, time.monotonic() + timeout)
                sender.close()
            wait(list(running), _GLANCE)
            for receiver, (index, process, deadline) in list(running.items()):
                # A process may die with its pipe held open by a child of its own.
                if not process.is_alive() or receiver.poll():
                    outcome = _received(receiver, process)
                elif time.monotonic() >= deadline:
                    outcome = Lost(f"it did not finish within {timeout:g} s (--timeout)")
                else:
                    continue
                _stop(receiver, running.pop(receiver)[1])
                yield index, outcome
    finally:
        for receiver, (_, process, _) in running.items():
            _stop(receiver, process)
        limits.restore_original_limits()


def end_with(parent: int) -> None:
    """Lead a process group, which does not outlive the parent even if that is killed.

    Ctrl-C then reaches the parent alone, which stops the whole group.
    """
    if not hasattr(os, "setpgid"):
        return

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_GLANCE)
        os.killpg(0, signal.SIGKILL)

    os.setpgid(0, 0)
    threading.Thread(target=watch, daemon=True).start()


def limit_memory(more: int) -> None:
    """Let this process grow by so many bytes at most, where the system can see to that."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        pages = int(Path("/proc/self/statm").read_text().split()[0])
        limit, ceiling = resource.getrlimit(resource.RLIMIT_AS)
        wanted = pages * resource.getpagesize() + more
        if limit == resource.RLIM_INFINITY or wanted < limit:
            resource.setrlimit(resource.RLIMIT_AS, (wanted, ceiling))


@dataclass
class Allowance:
    """Seconds of processor time, for each of some small tasks and for all of them together.

    Each runs in a fork, which shares what this process has made, and which the system ends when its
    time is up, even inside compiled code. Where forking is unsafe, only the total is kept to.
    """

    each: float
    total: float

    def run(self, task: Callable[[], Outcome]) -> Outcome | Lost:
        if self.total <= 0:
            return Lost("no time was left")
        started = sum(os.times()[:4])
        try:
            return _forked(task, self.each) if START_METHOD == "fork" else task()
        except MemoryError:
            return Lost("it ran out of memory")
        finally:
            self.total -= sum(os.times()[:4]) - started


def _forked(task: Callable[[], Outcome], seconds: float) -> Outcome | Lost:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    if (child := os.fork()) == 0:
        try:
            for timer, alarm, limit in (
                (signal.ITIMER_PROF, signal.SIGPROF, seconds),
                (signal.ITIMER_REAL, signal.SIGALRM, _PATIENCE * seconds),
            ):
                signal.signal(alarm, signal.SIG_DFL)
                signal.setitimer(timer, limit)
            sender.send(task())
        finally:
            os._exit(0)
    sender.close()
    try:
        return receiver.recv()
    except (EOFError, OSError):
        return Lost("it ran out of time or memory")
    finally:
        receiver.close()
        os.waitpid(child, 0)


def _work(task: Callable[[], Any], sender: Connection, parent: int) -> None:
    gc.freeze()  # a collection would copy every page that it shares with its parent
    keep_freed()
    end_with(parent)
    os.dup2(2, 1)  # standard output may be JSON, and compiled code prints past sys.stdout
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))  # for libraries yet to be loaded
    if START_METHOD != "fork":
        threadpool_limits(1)
    sender.send(task())


def _received(receiver: Connection, process: Any) -> Any:
    with suppress(EOFError, OSError):
        if receiver.poll():
            return receiver.recv()
    process.join(5)
    if process.exitcode is not None and process.exitcode < 0:
        names = {known.value: known.name for known in signal.Signals}
        return Lost(f"its process was killed by {names.get(-process.exitcode, 'a signal')}")
    return Lost(f"its process ended early, with status {process.exitcode}")


def _stop(receiver: Connection, process: Any) -> None:
    """With whatever programs the task has started."""
    try:
        os.killpg(process.pid, signal.SIGKILL)
    except (AttributeError, OSError):
        process.kill()
    process.join()
    receiver.close()
