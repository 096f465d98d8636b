"""The processes that a run may use: this machine's, or a cluster's."""

import importlib
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from verify.workers import cluster
from verify.workers.memory import importing
from verify.workers.pool import isolated

Outcomes = Generator[tuple[int, Any], None, None]


@dataclass(frozen=True)
class Workers:
    """Each outcome comes with the index of its task, and may be `Lost`."""

    jobs: int
    timeout: float
    scheduler: str | None = None
    slow_imports: Sequence[str] = ()

    def map(self, tasks: Sequence[Callable[[], Any]]) -> Outcomes:
        """On this machine, whatever the scheduler."""
        if len(tasks) > 2:  # once here, instead of once in each forked worker
            with importing():
                for module in self.slow_imports:
                    importlib.import_module(module)
        return isolated(tasks, self.jobs, self.timeout)

    def perform(self, action: Callable[[Any], Any], tasks: Sequence[cluster.Job]) -> Outcomes:
        if self.scheduler is None or not tasks:
            return self.map([partial(action, task) for task in tasks])
        found = dict(self.map([task.inputs for task in tasks]))
        inputs = [found[index] for index in range(len(tasks))]
        return cluster.perform(self.scheduler, action, tasks, inputs, self.timeout)
