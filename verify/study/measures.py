"""One answer's errors, each with what it is scaled by and what is expected of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from verify.errors import SolverError
from verify.plugin.model import Model
from verify.plugin.quantity import Quantity
from verify.problem.fronts import has_front
from verify.problem.problem import Problem
from verify.result import Level
from verify.solution import Solution
from verify.study.norms import norms_of_each
from verify.study.points import Errors, Sampled, errors_of
from verify.study.richardson import remaining
from verify.study.scales import NEARLY_ZERO, Scales
from verify.study.source import Answer, Ladder, Source
from verify.study.theory import Target


@dataclass(frozen=True)
class Measure:
    """One error at one level. It has its sign and its unit, until it is divided by `scale`."""

    error: float
    target: Target
    scale: float
    round_off: float
    value: float | None = None  # what the report shows beside it
    unit: str = ""
    best: float | None = None  # the error of the reference's own interpolant on the same cells
    floor: float = 0.0  # a scaled error that the temperatures' own error accounts for


@dataclass(frozen=True, eq=False)
class Rung:
    """What is kept of an answer once it has been measured."""

    level: Level
    points: Sampled
    measures: Mapping[str, Measure]
    integrated: Mapping[str, Measure]  # L2 and H1, if it holds a field on cells
    values: dict[str, float]
    heat_rates: Mapping[str, float]
    errors: Errors | None  # at the points, if they are judged against a solution

    @property
    def size(self) -> float:
        return self.points.size


def measured(source: Source, ladder: Ladder, answer: Answer, coarser: Answer | None) -> Rung:
    """Against the reference, the answer's own finer steps, or the level before."""
    other = {"exact": None, "finer steps": answer.finer, "coarser level": coarser}[ladder.against]
    errors, measures, integrated = None, {}, {}
    if "points" in ladder.targets:
        errors = _at_points(answer, other or source.reference.solution)
        measures = _of_points(errors, ladder, source)
    # A slope has the noise of two stored temperatures, over the distance between them.
    noise = errors.round_off / source.reference.scales.temperature_range if errors else 0
    slope_noise = 2 * noise * source.model.problem.geometry.size / answer.h
    if answer.field is not None and "L2" in ladder.targets:
        integrated = _of_field(source, ladder, answer, other, (noise, slope_noise))
    numbers = _of_quantities(source, ladder, answer, other) | _of_heat_rates(source, ladder, answer)
    if "rate" in ladder.targets:
        norm = integrated.get("L2", measures["L2"])
        for name, number in numbers.items():
            round_off = max(number.round_off, answer.precision, slope_noise, norm.round_off)
            round_off = max(round_off, source.reference.accuracy_of_numbers)
            numbers[name] = replace(number, round_off=round_off, floor=norm.error / norm.scale)
    elif mean := integrated.get("L2"):
        for quantity in (q for q in source.model.quantities if q.name in numbers):
            share = _share_with_no_order(quantity, mean, ladder, source.model.problem)
            floor = share * mean.error / mean.scale
            numbers[quantity.name] = replace(numbers[quantity.name], floor=floor)
    measures |= numbers
    if ladder.refines == "space":
        measures, integrated = (
            _with_rough_gradients(m, source.model) for m in (measures, integrated)
        )
    if coarser and other is coarser:
        ratio = coarser.points.size / answer.points.size
        measures, integrated = _estimated(measures, ratio), _estimated(integrated, ratio)
    level = Level(
        h=answer.h,
        dt=answer.dt,
        dofs=answer.dofs,
        cells=answer.cells,
        steps=answer.steps,
        file=answer.file,
        error=None,
    )
    values = {**answer.derived, **answer.values}
    errors = None if other else errors
    return Rung(level, answer.points, measures, integrated, values, answer.heat_rates, errors)


def _share_with_no_order(
    quantity: Quantity, mean: Measure, ladder: Ladder, problem: Problem
) -> float:
    """The share of the field's error under which a quantity's shows nothing."""
    if has_front(problem):
        return 30  # the error is crowded at the front, and wanders with its place in its cell
    if quantity.is_temperature and mean.error <= mean.target.tolerance * mean.scale / 10:
        point = ladder.targets.get("point")
        # The point may lie where the error cancels, or where it has a factor of ln h.
        return 5 if point and point.allows_logarithm else 1
    if ladder.refines == "space" and ladder.scheme:
        return 0.01  # it may be exact in space, and what is left is the error of the steps
    return 0


def _at_points(answer: Answer, other: Answer | Solution | None) -> Errors:
    assert other is not None
    if isinstance(other, Solution):
        return errors_of(answer.points, other)
    if answer.points.points.shape != other.points.points.shape:
        raise SolverError("the solver gave other points for other steps on the same mesh")
    change = answer.points.temperature - other.points.temperature
    return Errors(answer.points, change, 2 * answer.points.temperature_noise)


def _of_points(errors: Errors, ladder: Ladder, source: Source) -> dict[str, Measure]:
    span, unit = source.reference.scales.temperature_range, source.model.problem.scale
    round_off = _round_off(source, ladder) + errors.round_off / span
    targets = ladder.targets
    reach = np.ptp(source.model.problem.geometry.bounds, axis=1).min() / 2
    counted = errors.values
    for corner in targets["points"].avoids:
        distance = np.linalg.norm(errors.level.points.T - corner, axis=1)
        counted = counted * np.minimum(distance / reach, 1) ** 2
    L2 = errors.level.norm(counted)
    measures = {"L2": Measure(L2, targets["points"], span, round_off, L2, unit)}
    if "max" in targets:
        # A converged solution is far less sure at its worst point than on the whole.
        round_off += 10 * source.reference.accuracy_of_numbers
        measures["max"] = Measure(
            errors.largest, targets["max"], span, round_off, errors.largest, unit
        )
    return measures


def _round_off(source: Source, ladder: Ladder) -> float:
    reference = source.reference
    return reference.scales.round_off + (reference.accuracy if ladder.against == "exact" else 0)


def _of_field(
    source: Source,
    ladder: Ladder,
    answer: Answer,
    other: Answer | None,
    noises: tuple[float, float],
) -> dict[str, Measure]:
    against: Any = other.field if other else source.reference.solution
    if other and ladder.refines == "time":  # one mesh, so the points are the same
        against = against.samples()
    elif other and answer.coarser:
        against = answer.coarser.samples()
    fields = [answer.field, None if other else answer.interpolant]
    norms, *rest = norms_of_each([field.samples() for field in fields if field], against)
    best = rest[0] if rest else None
    span, round_off = source.reference.scales.temperature_range, _round_off(source, ladder)
    L2 = Measure(norms.L2, ladder.targets["L2"], span, round_off + noises[0])
    if best:
        L2 = replace(L2, best=best.L2, value=norms.L2, unit=source.model.problem.scale)
    if "H1" not in ladder.targets or source.reference.accuracy:  # whose gradient is too rough
        return {"L2": L2}
    slope, target = span / source.model.problem.geometry.size, ladder.targets["H1"]
    # A thin layer is far steeper than the range over the size, and so is its error.
    target = replace(target, tolerance=target.tolerance * max(1, norms.steepness / slope))
    H1 = Measure(norms.H1, target, slope, round_off + noises[1], best=best.H1 if best else None)
    return {"L2": L2, "H1": H1}


def _of_quantities(
    source: Source, ladder: Ladder, answer: Answer, other: Answer | None
) -> dict[str, Measure]:
    known = other.values if other else source.reference.values
    best_known = answer.values if ladder.against == "coarser level" else known
    measures = {}
    for quantity in source.model.quantities:
        name, kind = quantity.name, "integral" if quantity.integral else "point"
        target = ladder.targets.get(kind) or ladder.targets.get("rate")  # type: ignore[call-overload]
        if target and name in answer.values:
            error, scales = answer.values[name] - known[name], source.reference.scales
            size = abs(best_known[name])
            if ladder.refines == "time":  # a scheme errs by all the heat that has moved
                size = max(size, scales.swing(quantity) / 10)
            measure = _of_quantity(quantity, error, target, scales, size)
            measures[name] = replace(measure, value=answer.values[name])
    return measures


def _of_heat_rates(source: Source, ladder: Ladder, answer: Answer) -> dict[str, Measure]:
    """As shares of the largest, so that a boundary that passes no heat can be judged too."""
    if not answer.heat_rates or "rate" not in ladder.targets:
        return {}
    known, scales = source.reference.heat_rates, source.reference.scales
    unit = source.model.problem.geometry.heat_unit
    scale = max([*map(abs, known.values()), NEARLY_ZERO * scales.natural_size(unit)]) or 1.0
    return {
        f"heat_rate({boundary})": Measure(
            rate - known[boundary], ladder.targets["rate"], scale, scales.round_off, rate, unit
        )
        for boundary, rate in answer.heat_rates.items()
        if boundary in known
    }


def _of_quantity(
    quantity: Quantity, error: float, target: Target, scales: Scales, value: float
) -> Measure:
    scale = scales.of(quantity, value)
    leeway = min(1, scales.relative_to(quantity, value) / scale)
    # A heat rate that has all but died away keeps the noise of its larger past.
    noise = max(1, scales.natural_size(quantity.unit) / scale / 100)
    target = replace(target, tolerance=target.tolerance * leeway)
    return Measure(error, target, scale, scales.round_off * noise, unit=quantity.unit)


def _with_rough_gradients(measures: dict[str, Measure], model: Model) -> dict[str, Measure]:
    """An exact gradient that comes from differences is worse than round-off, as is all made of it."""
    if model.exact and (accuracy := model.exact.gradient_accuracy):
        smooth = ("L2", "max", *(q.name for q in model.quantities if q.is_temperature))
        for name in measures:
            if name not in smooth:
                round_off = max(accuracy, measures[name].round_off)
                measures[name] = replace(measures[name], round_off=round_off)
    return measures


def _estimated(changes: dict[str, Measure], ratio: float) -> dict[str, Measure]:
    """The errors that remain, after these changes from the coarser level."""
    return {
        name: replace(change, error=remaining(change.error, ratio, change.target.order or 1))
        for name, change in changes.items()
    }
