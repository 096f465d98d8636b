"""Climbing a ladder of levels until every measure has a verdict that more levels would not change."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from verify.result import PASSING, Level, Study
from verify.study.verdict import SETTLED, SLACK, Judgement, judge, observed_orders

FEWEST_LEVELS = 4


@dataclass(frozen=True)
class Measure:
    """What one study expects of its errors, once they are divided by `scale`."""

    name: str
    order: float
    tolerance: float
    scale: float
    round_off: float
    note: str = ""
    # The body's size, if theory allows the error a factor of ln(size/h).
    logarithm_of: float | None = None


@dataclass(frozen=True)
class Rung:
    """One level, with the measures that judge it and its signed, unscaled error in each."""

    size: float  # whichever of h and dt is being refined
    level: dict[str, Any]
    measures: Sequence[Measure]
    errors: dict[str, float]
    values: dict[str, float] = field(default_factory=dict)


def climb(rungs: Iterable[Rung], *, stop_early: bool, **labels: Any) -> list[Study]:
    """A study for each measure. `rungs` is lazy, so a level that is not needed is never solved."""
    climbed: list[Rung] = []
    for rung in rungs:
        climbed.append(rung)
        if stop_early and len(climbed) >= FEWEST_LEVELS and _is_decided(climbed):
            break
    measures = climbed[-1].measures if climbed else []
    return [_study(climbed, measure, labels) for measure in measures]


def _is_decided(rungs: list[Rung]) -> bool:
    judgements = [_judged(rungs, measure) for measure in rungs[-1].measures]
    has_failed = any(j.final and j.verdict not in (*PASSING, "inconclusive") for j in judgements)
    return has_failed or all(judgement.final for judgement in judgements)


def _scaled(rungs: list[Rung], measure: Measure) -> tuple[list[float], list[float]]:
    return [r.size for r in rungs], [r.errors[measure.name] / measure.scale for r in rungs]


def _judged(rungs: list[Rung], measure: Measure) -> Judgement:
    measure = _as_observed(rungs, measure)
    return judge(*_scaled(rungs, measure), measure.order, measure.tolerance, measure.round_off)


def _as_observed(rungs: list[Rung], measure: Measure) -> Measure:
    """The order of h^p ln(size/h) on the two finest levels, where the orders show its creep."""
    sizes, errors = _scaled(rungs, measure)
    if not measure.logarithm_of or len(rungs) < FEWEST_LEVELS:
        return measure
    before, order = (order or 0.0 for order in observed_orders(sizes, errors)[-2:])
    if order >= measure.order - SLACK or not 0 < order - before < 2 * SETTLED:
        return measure
    coarse, fine = (math.log(measure.logarithm_of / h) for h in sizes[-2:])
    reduced = measure.order - math.log(fine / coarse) / (fine - coarse)
    note = "On linear triangles and tetrahedra a point value converges as h² ln h."
    return replace(measure, order=round(reduced, 2), note=note, logarithm_of=None)


def _study(rungs: list[Rung], measure: Measure, labels: dict[str, Any]) -> Study:
    measure = _as_observed(rungs, measure)
    judgement, (sizes, errors) = _judged(rungs, measure), _scaled(rungs, measure)
    orders = observed_orders(sizes, errors)
    if judgement.verdict == "exact":  # the order of noise means nothing
        orders = [None] * len(rungs)
    return Study(
        **labels,
        measure=measure.name,
        expected_order=measure.order,
        observed_order=judgement.order,
        tolerance=measure.tolerance,
        round_off=measure.round_off,
        verdict=judgement.verdict,
        reason=judgement.reason,
        final=judgement.final,
        note=measure.note,
        levels=[
            Level(
                **rung.level,
                error=finite(abs(error)),
                order=order,
                value=finite(rung.values.get(measure.name)),
            )
            for rung, error, order in zip(rungs, errors, orders, strict=True)
        ],
    )


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
