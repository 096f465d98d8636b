"""Climbing a ladder of levels until every measure has a verdict that more levels would not change."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from verify.result import PASSING, Level, Study
from verify.study.verdict import APPROACH, SLACK, Judgement, judge, observed_orders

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
    allows_logarithm: bool = False  # whether theory lets the error go as h^p (a + b ln h)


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
    """If the errors follow h^p (a + b ln h), the order which that law predicts for the last pair."""
    if not measure.allows_logarithm or len(rungs) < FEWEST_LEVELS:
        return measure
    sizes, errors = (np.array(column[-FEWEST_LEVELS:]) for column in _scaled(rungs, measure))
    with np.errstate(all="ignore"):
        steps, constants = np.diff(np.log(sizes)), errors / sizes**measure.order
        b = np.diff(constants) / steps
        predicted = measure.order + np.log(1 + b[-2] * steps[-1] / constants[-2]) / steps[-1]
    # A lower order, or a lasting error, would make b double or more from each level to the next.
    is_logarithmic = np.ptp(b) < 0.25 * np.abs(b).min()
    if not (is_logarithmic and measure.order - APPROACH < predicted < measure.order - SLACK):
        return measure
    note = "With linear elements a point value may converge as h² ln h, and does so here."
    return replace(measure, order=round(float(predicted), 2), note=note)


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
