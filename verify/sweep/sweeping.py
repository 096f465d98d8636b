"""Verifying a case at every point of a grid."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace

from verify.errors import InputError
from verify.plugin.catalogue import Entry
from verify.report.pages.sweep import label
from verify.result import CaseResult, SweepAxis, points
from verify.run.batch import reason_for
from verify.run.tasks import Refusal, Task
from verify.study.options import Options
from verify.sweep.cache import Cache
from verify.workers.pool import Lost
from verify.workers.team import Workers


class Sweeping:
    """A sweep under way. It starts with the points that the cache holds."""

    def __init__(
        self, entry: Entry, axes: Sequence[SweepAxis], options: Options, cache: Cache
    ) -> None:
        case, grid = entry.working(), points(axes)
        for axis in axes:
            if axis.name in options.changes:
                raise InputError(f"{axis.name} is given to both --set and --over")
        fixed = case.values(options.changes)
        self._cache = cache
        self._labels = [label(point, axes) for point in grid]
        self._tasks = [  # a point has no page of its own
            Task(entry.id, entry.source, replace(options, changes=fixed | point, formats=("json",)))
            for point in grid
        ]
        self._results = {i: r for i, task in enumerate(self._tasks) if (r := cache.get(task))}
        self._lost: dict[int, Lost] = {}

    @property
    def remaining(self) -> list[int]:
        return [index for index in range(len(self._tasks)) if index not in self._results]

    def check(self, workers: Workers) -> None:
        """Refuse the first point that is bad input, by name."""
        waiting, refusals = self.remaining, {}
        unchecked = set(waiting)
        with closing(workers.map([self._tasks[i].check for i in waiting])) as checks:
            for position, outcome in checks:
                index = waiting[position]
                unchecked.remove(index)
                if isinstance(outcome, Lost):
                    self._lost[index] = outcome
                elif isinstance(outcome, Refusal):
                    refusals[index] = outcome
                first = min([*refusals, *unchecked], default=None)
                if first in refusals:  # no point before it is still to be checked
                    where = "" if refusals[first].nothing_to_run else f"at {self._labels[first]}: "
                    raise InputError(where + refusals[first].message)

    def finish(self, workers: Workers, done: Callable[[CaseResult, str], None]) -> list[CaseResult]:
        """Every point's result, in the grid's order, with the ids CASE.1, CASE.2 and so on."""

        def keep(index: int, result: CaseResult | Lost) -> None:
            if isinstance(result, Lost):
                result = self._tasks[index].failed(reason_for(self._tasks[index], result)).result
            self._results[index] = result
            done(result, self._labels[index])

        for index, lost in self._lost.items():
            keep(index, lost)
        waiting = self.remaining
        tasks = [self._tasks[index] for index in waiting]
        with closing(workers.perform(Task.run_recorded, tasks)) as finished:
            for position, outcome in finished:
                if isinstance(outcome, Lost):
                    keep(waiting[position], outcome)
                else:
                    verified, inputs = outcome
                    self._cache.put(tasks[position], verified.result, inputs)
                    keep(waiting[position], verified.result)
        return [
            replace(result, id=f"{result.id}.{index + 1}", description="")
            for index, result in sorted(self._results.items())
        ]
