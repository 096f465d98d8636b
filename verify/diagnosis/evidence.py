"""What a diagnosis goes by: plain arrays, which can travel to a process of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from verify.result import PASSING, CaseResult
from verify.solvers.files.source import InFiles
from verify.solvers.scikit_fem import ScikitFem
from verify.study.judge import Examined
from verify.study.ladder import Climb
from verify.study.points import Sampled

MOST_POINTS = 50_000  # enough to find where an error peaks
FEW_POINTS = 2000  # enough to tell its shape
_NORMS = ("L2", "H1", "max")


@dataclass(frozen=True)
class Reading:
    """A boundary's heat rate, or a quantity, with its value at each level."""

    name: str
    is_rate: bool
    values: Sequence[float]

    def __str__(self) -> str:
        return f"the heat rate through '{self.name}'" if self.is_rate else self.name


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """What a solver gave for one model, from coarse to fine."""

    levels: Sequence[Sampled]
    order: float | None = None
    readings: Sequence[Reading] = ()
    kind: str = ""
    label: str = ""
    time: float | None = None
    refines: str = "space"
    is_field_right: bool = False
    is_from_files: bool = False
    tolerance: float = 0.0  # the error allowed, where nothing else was asked of the temperatures


@dataclass(frozen=True, eq=False)
class Evidence:
    """After a pass, every model that was judged. Otherwise the first that missed."""

    records: Sequence[Record]
    has_passed: bool


def evidence_of(result: CaseResult, examined: Sequence[Examined]) -> Evidence | None:
    if result.verdict in PASSING:
        others = [each for each in examined if not isinstance(each.source, ScikitFem)]
        records = [_record(each, each.main, 1, FEW_POINTS) for each in others if each.main]
        return Evidence(records, has_passed=True) if records else None
    if not all(check.holds for check in result.exact_checks):
        return None
    for each in examined:
        for climbed in each.climbs:
            has_missed = any(study.verdict not in PASSING for study in climbed.studies)
            is_comparable = climbed.ladder.against == "exact" or climbed.ladder.refines == "time"
            if climbed.rungs and is_comparable and (has_missed or each.objections):
                return Evidence([_record(each, climbed, 3, MOST_POINTS)], has_passed=False)
    return None


def _record(examined: Examined, climbed: Climb, levels: int, points: int) -> Record:
    source, norms = examined.source, [s for s in climbed.studies if s.measure in _NORMS]
    model, reference, target = source.model, source.reference, climbed.ladder.targets["L2"]
    time = reference.solution.time if reference.solution else model.problem.duration
    return Record(
        levels=[rung.points.thinned(points) for rung in climbed.rungs[-levels:]],
        order=target.order,
        readings=list(_readings(climbed, levels)),
        kind=model.kind,
        label=model.label,
        time=time if model.problem.is_transient else None,
        refines=climbed.ladder.refines,
        is_field_right=all(s.verdict in PASSING for s in norms) and not examined.objections,
        is_from_files=isinstance(source, InFiles),
        tolerance=0 if target.order else target.tolerance * reference.scales.temperature_range,
    )


def _readings(climbed: Climb, levels: int) -> Iterator[Reading]:
    rungs, judged = climbed.rungs[-levels:], {study.measure for study in climbed.studies}
    for name in rungs[-1].heat_rates:
        if all(name in rung.heat_rates for rung in rungs):
            yield Reading(name, True, [rung.heat_rates[name] for rung in rungs])
    for name in rungs[-1].values:
        if name in judged and all(name in rung.values for rung in rungs):
            yield Reading(name, False, [rung.values[name] for rung in rungs])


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
