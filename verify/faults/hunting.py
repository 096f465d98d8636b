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
_BY_NAME = {fault.name: fault for fault in FAULTS}  # a name can go to another process


@dataclass(frozen=True)
class Find:
    draw: int
    needs: str
    file: Path


def hunted(name: str, draws: int, workers: Workers, folder: Path) -> Find | None:
    """The hunt is told nothing, but problems that lack the faulty term are passed without a solve.

    The small case counts only if the clean solver passes it, and not if it merely takes too long.
    """
    hunt = Hunt(Options(), workers, plant=partial(_planted, name), concerns=partial(_matters, name))
    for number, outcome in enumerate(hunt.draws(0, draws)):
        if outcome.verdict in FAILING:
            small, _ = hunt.shrunk(outcome)
            if "--timeout" not in small.reason and Hunt(Options(), workers).passes(small.draft):
                id = f"fault-{list(_BY_NAME).index(name) + 1}"
                return Find(number, small.draft.needs, saved(small.draft, folder, id))
    return None


def _planted(name: str) -> Any:
    return _BY_NAME[name].plant()


def _matters(name: str, problem: Problem) -> object:
    return _BY_NAME[name].matters(problem)
