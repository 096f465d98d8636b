"""The hunt: verify a solver on one draw after another, and shrink the first that it fails."""

import math
import time
import warnings
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from verify.hunt.draft import Draft
from verify.hunt.drawing import drawn
from verify.hunt.shrinking import simpler
from verify.hunt.writing import case_file
from verify.plugin.loading import Source, cause
from verify.problem.problem import Problem
from verify.result import PASSING
from verify.run.tasks import Task
from verify.study.options import Options
from verify.study.scales import Scales
from verify.units import in_si
from verify.workers.pool import Lost
from verify.workers.team import Workers

FAILING = ("fail", "error")
MOST_SHRINKS = 400  # trials
BATCH = 1000  # draws

Concern = Callable[[Problem], object]


@dataclass(frozen=True)
class Outcome:
    """A case's verdict, or "refused" for a draft that poses no problem with a solution."""

    draft: Draft
    verdict: str
    reason: str


@dataclass
class Hunt:
    """`plant` puts a fault into the built-in solver for each trial that it `concerns`."""

    options: Options
    workers: Workers
    seconds: float = math.inf
    plant: Callable[[], AbstractContextManager[Any]] = nullcontext
    concerns: Concern = bool  # true of every problem and, unlike a lambda, it can be pickled
    verdicts: Counter[str] = field(default_factory=Counter)

    def draws(self, seed: int, count: int) -> Iterator[Outcome]:
        """In the seed's own order, however many processes there are, until the time is up."""
        deadline = time.monotonic() + self.seconds
        for first in range(0, count, BATCH):
            drafts = [drawn(seed, number) for number in range(first, min(first + BATCH, count))]
            with closing(self._tried(drafts)) as outcomes:
                for outcome in outcomes:
                    self.verdicts[outcome.verdict] += 1
                    yield outcome
                    if time.monotonic() > deadline:
                        return

    def passes(self, draft: Draft) -> bool:
        (outcome,) = self._tried([draft])
        return outcome.verdict in PASSING

    def shrunk(self, failure: Outcome) -> tuple[Outcome, bool]:
        """The simplest problem that still fails, and whether every step from it was tried."""
        deadline, seen = time.monotonic() + self.seconds, {case_file(failure.draft, "")}
        while True:
            fresh = {case_file(draft, ""): draft for draft in simpler(failure.draft)}
            texts = [text for text in fresh if text not in seen]
            with closing(self._tried([fresh[text] for text in texts])) as outcomes:
                for text, outcome in zip(texts, outcomes, strict=True):
                    seen.add(text)
                    if outcome.verdict == failure.verdict:  # another would be another fault
                        failure = outcome
                        break
                    if time.monotonic() > deadline or len(seen) > MOST_SHRINKS:
                        return failure, False
                else:
                    return failure, True

    def _tried(self, drafts: Sequence[Draft]) -> Generator[Outcome, None, None]:
        """In the order of the drafts. One that finishes early waits for its turn."""
        waiting: dict[int, Outcome] = {}
        in_si("W")  # the units load once here, and not in each trial's process
        with TemporaryDirectory(prefix="heat-verify-hunt-") as folder:
            trial = partial(_trial, self.options, self.plant, self.concerns)
            tasks = [partial(trial, draft, Path(folder, str(i))) for i, draft in enumerate(drafts)]
            with closing(self.workers.map(tasks)) as finished:
                for turn in range(len(drafts)):
                    while turn not in waiting:
                        i, found = next(finished)
                        if isinstance(found, Lost):
                            found = Outcome(drafts[i], "error", found.cause)
                        waiting[i] = found
                    yield waiting.pop(turn)


def _trial(
    options: Options, plant: Callable[[], Any], concerns: Concern, draft: Draft, folder: Path
) -> Outcome:
    if draft.is_singular:  # a manufactured solution would not notice
        return Outcome(draft, "refused", "nothing fixes the level of its temperature")
    folder.mkdir()
    source = Source(folder / "drawn.py", folder)
    source.file.write_text(case_file(draft, "drawn"), encoding="utf-8")
    try:
        (model,) = source.case("drawn").setup().models
        assert model.exact is not None
        if not concerns(model.problem):
            return Outcome(draft, "skipped", "it has no term that is in question")
        _ = Scales(model.exact).temperature_range  # an exact solution may fail only when asked
    except Exception as refusal:  # the solver has had no part in it
        return Outcome(draft, "refused", cause(refusal, source.file))
    if draft.element and not (options.elements or options.solver or options.solver_command):
        options = replace(options, elements=(draft.element,))
    with plant(), warnings.catch_warnings(action="ignore"):  # a faulty solver may overflow
        result = Task("drawn", source, replace(options, out=str(folder), formats=())).run().result
    return Outcome(draft, result.verdict, result.reason)
