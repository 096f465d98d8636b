"""Climbing a ladder of levels until every measure has a verdict that more levels would not change."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from verify.result import PASSING, Study, finite
from verify.study.measures import Measure, Rung, measured
from verify.study.richardson import lasting
from verify.study.source import Ladder, Source
from verify.study.trend import observed_orders
from verify.study.verdict import Judgement, judge

FEWEST_LEVELS = 4
_NAMES = {"L2": "the root mean square error", "max": "the largest error"}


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
        norm = self.studies[0]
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
            if (
                ladder.is_open
                and len(rungs) >= FEWEST_LEVELS
                and (has_failed or climbed.is_decided)
            ):
                break
        if ladder.against == "coarser level":
            coarser = answer
    return climbed


def _judged(source: Source, ladder: Ladder, rungs: list[Rung]) -> Climb:
    names = [name for name in rungs[-1].measures if all(name in r.measures for r in rungs)]
    return Climb(ladder, list(rungs), [_study(source, ladder, rungs, name) for name in names])


def _study(source: Source, ladder: Ladder, rungs: list[Rung], name: str) -> Study:
    measures, sizes = [rung.measures[name] for rung in rungs], [rung.size for rung in rungs]
    finest = replace(measures[-1], round_off=max(measure.round_off for measure in measures))
    errors = [measure.error / finest.scale for measure in measures]
    target = finest.target
    judgement = _within_tolerance(name, finest, len(rungs))
    if target.order is not None:
        trend = judge(
            sizes,
            errors,
            target.order,
            target.tolerance,
            finest.round_off,
            scatter=target.scatter,
            allows_logarithm=target.allows_logarithm,
        )
        if name == "L2":
            trend = _without_bias(trend, rungs, target.order, finest)
        is_beyond = target.is_stated and judgement.verdict not in PASSING
        judgement = replace(judgement, order=trend.order) if is_beyond else trend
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
        expected_order=target.order,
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


def _within_tolerance(name: str, measure: Measure, levels: int) -> Judgement:
    error, tolerance = abs(measure.error), measure.target.tolerance * measure.scale
    if not math.isfinite(error):
        return Judgement("error", "the error is NaN or infinite, so nothing can be judged")
    what = _NAMES.get(name, "the error")
    if levels > 1:
        what += " of the finest level"
    found = f"{what} is {error:.3g} {measure.unit}".rstrip()
    allowed = f"the tolerance of {tolerance:g} {measure.unit}".rstrip()
    if error <= tolerance:
        return Judgement("pass", f"{found}, within {allowed}")
    if error <= measure.round_off * measure.scale:
        reason = f"{found}, above {allowed} but within the file's round-off: write more digits"
        return Judgement("inconclusive", reason)
    return Judgement("fail", f"{found}, above {allowed}", final=False)


def _without_bias(
    judgement: Judgement, rungs: list[Rung], order: float, norm: Measure
) -> Judgement:
    """A wrong coefficient may cancel the mesh's error, and mimic a good order for a while."""
    finest = [rung.errors for rung in rungs[-3:] if rung.errors]
    noise = 2 * norm.round_off * norm.scale
    if judgement.verdict not in ("pass", "inconclusive") or len(finest) < 3:
        return judgement
    if noise >= finest[-1].L2:
        return judgement
    sizes = [errors.level.size for errors in finest]
    bias = lasting(sizes, [errors.mean for errors in finest], order) or 0
    if abs(bias) > max(0.2 * finest[-1].L2, noise):
        heads = f"the mean error heads for {bias:.2g} {norm.unit}, not for zero"
        if judgement.verdict == "pass":
            reason = f"{judgement.reason}, but {heads}: add a finer level"
            return Judgement("inconclusive", reason, judgement.order, final=False)
        reason = f"{heads}, so a different problem was solved"
        return Judgement("fail", reason, judgement.order, final=False)
    _, before, last = (o or 0 for o in observed_orders(sizes, [e.L2 for e in finest]))
    if judgement.verdict == "pass" and last - order > max(0.5, 2.5 * abs(before - order)):
        reason = (
            f"the order leaps from {before:.2f} to {last:.2f}, as it does where two errors "
            "cancel: add a finer level"
        )
        return Judgement("inconclusive", reason, judgement.order, final=False)
    return judgement
