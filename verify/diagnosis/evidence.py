"""What a diagnosis goes by: plain arrays, which can travel to a process of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from verify.result import PASSING, CaseResult
from verify.solvers.files.source import InFiles
from verify.solvers.scikit_fem import ScikitFem
from verify.study.judge import Examined
from verify.study.ladder import Climb
from verify.study.measures import Rung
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
    error: float  # of the finest level
    scale: float  # what its errors are measured against
    round_off: float  # as a share of the scale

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
    is_against_itself: bool = False  # each level was judged by the one before
    h: float = 0.0  # of the finest level
    accuracy: float = 0.0  # of the reference, as a share of the temperature range
    passed_L2: float = 0.0  # the root mean square error that was let through
    passed_max: float = 0.0  # and the largest

    def thinned(self, points: int, times: int) -> "Record":
        levels = [_at_few(level, times).thinned(points) for level in self.levels]
        return replace(self, levels=levels)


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
    source, ladder, finest = examined.source, climbed.ladder, climbed.rungs[-1]
    model, reference = source.model, source.reference
    target = ladder.targets.get("points") or ladder.targets["L2"]
    time = reference.solution.time if reference.solution else model.problem.duration
    # Where no order is asked for, any error up to the tolerance passes.
    allowed = 0 if target.order else target.tolerance * reference.scales.temperature_range
    L2, largest = (finest.errors.L2, finest.errors.largest) if finest.errors else (0, 0)
    norms = [study for study in climbed.studies if study.measure in _NORMS]
    return Record(
        levels=[rung.points.thinned(points) for rung in climbed.rungs[-levels:]],
        order=target.order,
        readings=list(_readings(climbed.rungs[-levels:])),
        kind=model.kind,
        label=model.label,
        time=time if model.problem.is_transient else None,
        refines=ladder.refines,
        is_field_right=all(s.verdict in PASSING for s in norms) and not examined.objections,
        is_from_files=isinstance(source, InFiles),
        is_against_itself=ladder.against != "exact",
        h=finest.level.h or 0,
        accuracy=reference.accuracy,
        passed_L2=max(L2, allowed),
        passed_max=max(largest, allowed),
    )


def _readings(rungs: Sequence[Rung]) -> Iterator[Reading]:
    """Those that were judged."""
    candidates = [(name, True, f"heat_rate({name})") for name in rungs[-1].heat_rates]
    candidates += [(name, False, name) for name in rungs[-1].values]
    for name, is_rate, measured in candidates:
        if all(measured in rung.measures for rung in rungs):
            values = [(rung.heat_rates if is_rate else rung.values)[name] for rung in rungs]
            measure = rungs[-1].measures[measured]
            yield Reading(name, is_rate, values, measure.error, measure.scale, measure.round_off)


def _at_few(level: Sampled, count: int) -> Sampled:
    """Each time in a history costs every trial a solve."""
    if level.times is None:
        return level
    times = np.unique(level.times)
    kept = times[np.linspace(len(times) - 1, 0, count, endpoint=False).astype(int)]
    return level.rows(np.flatnonzero(np.isin(level.times, kept)))


def blame(result: CaseResult) -> list[str]:
    """Which side is at fault, where the two disagree."""
    wrong = dict.fromkeys(check.what for check in result.exact_checks if not check.holds)
    if wrong:
        return [f"The exact solution is at fault: it does not satisfy {what}." for what in wrong]
    checked = {(check.model, check.variant) for check in result.exact_checks}
    failed = {(s.model, s.variant) for s in result.studies if s.verdict == "fail" and s.final}
    if not checked & failed:
        return []
    said = "The numerical side is at fault: the exact solution satisfies the equation and every condition."
    if result.solver == CaseResult.solver:
        said += " Look at the model, or at a singularity that its meshes do not allow for."
    return [said]
