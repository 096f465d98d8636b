"""One answer's errors, each with what it is scaled by and what is expected of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from verify.plugin.model import Model
from verify.plugin.quantity import Quantity
from verify.result import Level
from verify.solution import Solution
from verify.study.norms import Norms, error_norms
from verify.study.points import Errors, Sampled, errors_of
from verify.study.richardson import remaining
from verify.study.scales import Scales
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


@dataclass(frozen=True, eq=False)
class Rung:
    """What is kept of an answer once it has been measured."""

    level: Level
    points: Sampled
    measures: Mapping[str, Measure]
    values: Mapping[str, float]
    heat_rates: Mapping[str, float]
    errors: Errors | None  # at the points, if they are judged against a solution

    @property
    def size(self) -> float:
        return self.points.size


def measured(source: Source, ladder: Ladder, answer: Answer, coarser: Answer | None) -> Rung:
    """Against the reference, the answer's own finer steps, or the level before."""
    reference, targets = source.reference, ladder.targets
    other = {"exact": None, "finer steps": answer.finer, "coarser level": coarser}[ladder.against]
    measures: dict[str, Measure] = {}
    errors = None
    if answer.field is None or "max" in targets:
        errors = _at_points(answer, other or reference.solution)
        measures |= _of_points(errors, ladder, reference.scales, source.model.problem.scale)
    if answer.field is not None:
        measures |= _of_field(_norms(source, ladder, answer, other), ladder, source)
    values = other.values if other else reference.values
    best_known = answer.values if ladder.against == "coarser level" else values
    for quantity in source.model.quantities:
        target = targets.get("integral" if quantity.integral else "point")
        if target and quantity.name in answer.values:
            value, known = answer.values[quantity.name], best_known[quantity.name]
            error = value - values[quantity.name]
            measure = _of_quantity(quantity, error, target, reference.scales, known)
            measures[quantity.name] = replace(measure, value=value)
    if ladder.refines == "space":
        measures = _with_rough_gradients(measures, source.model)
    if coarser and other is coarser:
        measures = _estimated(measures, coarser.points.size / answer.points.size)
    level = Level(
        h=answer.h,
        dt=answer.dt,
        dofs=answer.dofs,
        cells=answer.cells,
        steps=answer.steps,
        file=answer.file,
        error=None,
    )
    errors = None if other else errors
    return Rung(level, answer.points, measures, answer.values, answer.heat_rates, errors)


def _at_points(answer: Answer, other: Answer | Solution | None) -> Errors:
    assert other is not None
    if isinstance(other, Solution):
        return errors_of(answer.points, other)
    change = answer.points.temperature - other.points.temperature
    return Errors(answer.points, change, 2 * answer.points.temperature_noise)


def _of_points(errors: Errors, ladder: Ladder, scales: Scales, unit: str) -> dict[str, Measure]:
    span = scales.temperature_range
    round_off = scales.round_off + errors.round_off / span
    measures = {"L2": Measure(errors.L2, ladder.targets["L2"], span, round_off, errors.L2, unit)}
    if target := ladder.targets.get("max"):
        measures["max"] = Measure(errors.largest, target, span, round_off, errors.largest, unit)
    return measures


def _norms(source: Source, ladder: Ladder, answer: Answer, other: Answer | None) -> Norms:
    assert answer.field is not None
    if other and other.field and ladder.refines == "time":  # one mesh, so the points are the same
        return error_norms(answer.field.samples(), other.field.samples())
    solution = other.field if other else source.reference.solution
    assert isinstance(solution, Solution)
    return error_norms(answer.field.samples(), solution)


def _of_field(norms: Norms, ladder: Ladder, source: Source) -> dict[str, Measure]:
    scales = source.reference.scales
    span = scales.temperature_range
    measures = {"L2": Measure(norms.L2, ladder.targets["L2"], span, scales.round_off)}
    if target := ladder.targets.get("H1"):
        slope = span / source.model.problem.geometry.size
        # A thin layer is far steeper than the range over the size, and so is its error.
        target = replace(target, tolerance=target.tolerance * max(1, norms.steepness / slope))
        measures["H1"] = Measure(norms.H1, target, slope, scales.round_off)
    return measures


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
        for name in ("H1", *(q.name for q in model.quantities if not q.is_temperature)):
            if name in measures:
                round_off = max(accuracy, measures[name].round_off)
                measures[name] = replace(measures[name], round_off=round_off)
    return measures


def _estimated(changes: dict[str, Measure], ratio: float) -> dict[str, Measure]:
    """The errors that remain, after these changes from the coarser level."""
    return {
        name: replace(change, error=remaining(change.error, ratio, change.target.order or 1))
        for name, change in changes.items()
    }
