"""Each fault, planted in turn, for the hunt to find."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from verify.faults import pairs, trial
from verify.hunt.search import FAILING, Hunt
from verify.hunt.writing import saved
from verify.problem.problem import Problem
from verify.study.options import Options
from verify.workers.team import Workers

FAULTS = [*trial.FAULTS, *pairs.FAULTS]


@dataclass(frozen=True)
class Find:
    draw: int
    needs: str
    file: Path


def hunted(name: str, draws: int, workers: Workers, folder: Path) -> Find | None:
    """The hunt is told nothing, but problems that lack the faulty term are passed without a solve.

    The small case counts only if the clean solver passes it, and not if it merely takes too long.
    """
    search = Hunt(
        Options(), workers, plant=partial(_planted, name), concerns=partial(_matters, name)
    )
    for number, outcome in enumerate(search.draws(0, draws)):
        if outcome.verdict in FAILING:
            small, _ = search.shrunk(outcome)
            if "--timeout" not in small.reason and Hunt(Options(), workers).passes(small.draft):
                id = f"fault-{[fault.name for fault in FAULTS].index(name) + 1}"
                return Find(number, small.draft.needs, saved(small.draft, folder, id))
    return None


def _planted(name: str) -> Any:
    return next(fault for fault in FAULTS if fault.name == name).plant()


def _matters(name: str, problem: Problem) -> object:
    return next(fault for fault in FAULTS if fault.name == name).matters(problem)
