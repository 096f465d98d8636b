"""Climbing a ladder of levels until every measure has a verdict that more levels would not change."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from verify.problem.fronts import meltings
from verify.result import PASSING, Study, finite
from verify.study.kinks import has_stalled, upper_bounds
from verify.study.measures import Measure, Rung, measured
from verify.study.source import Ladder, Source
from verify.study.trend import observed_orders
from verify.study.verdict import APPROACH, FEWEST_LEVELS, Judgement, levelling_off
from verify.study.weighing import judged, with_field

USUAL_LEVELS = FEWEST_LEVELS + 1  # before a ladder may stop
_TOO_COARSE = "refine further"


@dataclass(frozen=True, eq=False)
class Climb:
    """A ladder, as far as it was climbed, with a study for each measure."""

    ladder: Ladder
    rungs: Sequence[Rung]
    studies: list[Study]

    @property
    def has_failed(self) -> bool:
        return any(study.final and study.verdict in ("fail", "error") for study in self.studies)

    @property
    def is_decided(self) -> bool:
        norm = self.studies[0]  # L2 comes first
        is_close = (norm.levels[-1].error or 0) <= self.ladder.aim
        return is_close and all(study.final for study in self.studies)


def climb(source: Source, ladder: Ladder) -> Climb:
    rungs: list[Rung] = []
    climbed, coarser = Climb(ladder, [], []), None
    for answer in ladder.answers:
        if coarser or ladder.against != "coarser level":
            rungs.append(measured(source, ladder, answer, coarser))
            before, climbed = climbed, _judged(source, ladder, rungs)
            # A ladder with an aim may start far too coarse, so a failure has to show twice.
            has_failed = climbed.has_failed and (before.has_failed or ladder.aim == math.inf)
            may_stop = ladder.is_open and len(rungs) >= USUAL_LEVELS
            if may_stop and (has_failed or _is_fine_enough(source, climbed)):
                return climbed
        if ladder.against == "coarser level":
            coarser = answer
        del answer  # the next one needs the memory
    if ladder.is_open:
        return replace(climbed, studies=list(map(_at_end_of_budget, climbed.studies)))
    return climbed


def _is_fine_enough(source: Source, climbed: Climb) -> bool:
    """A benchmark's value is not missed for want of a level that the ladder could have had."""
    if not climbed.is_decided:
        return False
    finest = climbed.rungs[-1]
    return not climbed.ladder.is_main or source.meets_published(finest.level, finest.values)


def _at_end_of_budget(study: Study) -> Study:
    """The levels were the ladder's own choice, so too few at the right order are no fault."""
    if study.verdict != "fail":
        return study
    if _is_on_its_way(study):
        order, expected = study.levels[-1].order, study.expected_order
        reason = f"the order is {order:.2f} and still rises towards {expected:g}: {_TOO_COARSE}"
        study = replace(study, reason=reason)
    if _TOO_COARSE not in study.reason:
        return study
    flag = "--steps" if study.refines == "time" else "--cells"
    ended = f"the ladder has used up its levels and found no fault, and {flag} sets finer ones"
    return replace(study, verdict="inconclusive", reason=study.reason.replace(_TOO_COARSE, ended))


def _is_on_its_way(study: Study) -> bool:
    """Whether an order that is a little low has not stopped rising."""
    if study.final or len(study.levels) < USUAL_LEVELS or _TOO_COARSE in study.reason:
        return False
    before, last = (level.order or 0 for level in study.levels[-2:])
    return last > max(before + 0.01, (study.expected_order or math.inf) - APPROACH)


def _judged(source: Source, ladder: Ladder, rungs: list[Rung]) -> Climb:
    """A field is integrated if every level has one, unless its nodal values are simply exact."""
    nodal = [rung.measures.get("max") for rung in rungs]
    is_exact = all(m and m.error <= m.round_off * m.scale for m in nodal)
    if all(rung.integrated for rung in rungs) and not is_exact:
        levels = [with_field(rung) for rung in rungs]
    else:
        levels = [dict(rung.measures) for rung in rungs]
    names = [name for name in levels[-1] if all(name in level for level in levels)]
    names.sort(key=lambda name: {"L2": 0, "max": 1}.get(name, 2))
    studies = [_study(source, ladder, rungs, n, [level[n] for level in levels]) for n in names]
    return Climb(ladder, list(rungs), studies)


def _study(
    source: Source, ladder: Ladder, rungs: list[Rung], name: str, measures: list[Measure]
) -> Study:
    finest = replace(measures[-1], round_off=max(measure.round_off for measure in measures))
    measures, target = [*measures[:-1], finest], finest.target
    sizes, errors = [r.size for r in rungs], [measure.error / finest.scale for measure in measures]
    judgement = judged(name, rungs, upper_bounds(measures, sizes) if target.is_bound else measures)
    if source.reference.accuracy and ladder.against == "exact":
        judgement = _beside_a_rough_reference(judgement, errors, finest)
    if judgement.verdict == "pass" and ladder.against == "coarser level":
        judgement = replace(judgement, final=True)  # no mistake can cancel in a difference
    if target.is_bound and judgement.verdict not in PASSING:
        # Until the cells are finer than the gaps between a table's kinks, the bound may still grow.
        judgement = replace(judgement, final=False)
        if name == "L2" and meltings(source.model.problem) and has_stalled(errors):
            judgement = Judgement("fail", levelling_off(errors[-1]))
    orders = observed_orders(sizes, errors)
    if max(map(abs, errors)) <= finest.round_off:  # the order of noise means nothing
        orders = [None] * len(rungs)
    return Study(
        model=source.model.kind,
        variant=source.model.label,
        element=ladder.element,
        scheme=ladder.scheme,
        refines=ladder.refines,
        against=ladder.against,
        measure=name,
        expected_order=judgement.expected or target.order,
        observed_order=orders[-1] if judgement.order is None else judgement.order,
        tolerance=target.tolerance,
        round_off=finest.round_off,
        verdict=judgement.verdict,
        reason=judgement.reason,
        final=judgement.final,
        note=target.note,
        levels=[
            replace(rung.level, error=finite(abs(error)), order=order, value=finite(measure.value))
            for rung, measure, error, order in zip(rungs, measures, errors, orders, strict=True)
        ],
    )


def _beside_a_rough_reference(
    judgement: Judgement, errors: Sequence[float], finest: Measure
) -> Judgement:
    """A numerical reference has an error of its own, in which an order may be lost."""
    if judgement.verdict == "exact":
        return Judgement("pass", "the error is within that of the reference at every level")
    is_hidden = sum(abs(error) > 2 * finest.round_off for error in errors) < FEWEST_LEVELS
    if judgement.verdict in ("pass", "error") or not is_hidden or len(errors) < FEWEST_LEVELS:
        return judgement
    error, hides = abs(errors[-1]), f"that of the reference, {finest.round_off:.0e}"
    if error <= min(finest.round_off, finest.target.tolerance):
        return Judgement("pass", f"the finest error, {error:.1e}, is within {hides}")
    if error > 2 * finest.round_off:
        return judgement
    reason = f"the error, {error:.1e}, is too close to {hides}"
    return Judgement("inconclusive", reason, final=False)
