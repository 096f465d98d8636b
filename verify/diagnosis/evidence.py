"""What a diagnosis goes by: plain arrays, which can travel to a process of their own."""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.result import PASSING, CaseResult
from verify.study.judge import Examined
from verify.study.points import Sampled

MOST_POINTS = 50_000


@dataclass(frozen=True, eq=False)
class Evidence:
    """One model's levels, from coarse to fine."""

    kind: str
    label: str
    time: float | None
    order: float | None
    levels: Sequence[Sampled]


def evidence_of(result: CaseResult, examined: Sequence[Examined]) -> Evidence | None:
    """Of the first ladder that misses a sound exact solution."""
    if result.verdict in PASSING or not all(check.holds for check in result.exact_checks):
        return None
    for each in examined:
        model, solution = each.source.model, each.source.reference.solution
        for climbed in each.climbs:
            has_missed = any(study.verdict not in PASSING for study in climbed.studies)
            if solution and climbed.ladder.against == "exact" and (has_missed or each.objections):
                levels = [rung.points.thinned(MOST_POINTS) for rung in climbed.rungs[-3:]]
                time = solution.time if model.problem.is_transient else None
                order = climbed.ladder.targets["L2"].order
                return Evidence(model.kind, model.label, time, order, levels)
    return None


def blame(result: CaseResult) -> list[str]:
    """Which side is at fault, where the two disagree."""
    wrong = dict.fromkeys(check.what for check in result.exact_checks if not check.holds)
    if wrong:
        return [f"The exact solution is at fault: it does not satisfy {what}." for what in wrong]
    checked = {(check.model, check.variant) for check in result.exact_checks}
    failed = {(s.model, s.variant) for s in result.studies if s.verdict == "fail" and s.final}
    if not checked & failed:
        return []
    return [
        "The numerical side is at fault: the exact solution satisfies the equation and every "
        "condition. Look at the model, or at a singularity that its meshes do not allow for."
    ]
