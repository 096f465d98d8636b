"""What can be said of an error without knowing its cause."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from verify.diagnosis.evidence import Record
from verify.problem.places import boundary_distances, described, interface_distances
from verify.problem.problem import ABSOLUTE_ZERO, Problem
from verify.study.points import Errors
from verify.study.trend import observed_orders

LOW = 0.3  # how far under its target an order is worth a remark


def other_scale(errors: Errors, unit: str, is_from_files: bool) -> Iterator[str]:
    mean, T = errors.mean, errors.level.temperature
    fahrenheit = 32 + 1.8 * (T - errors.values - ABSOLUTE_ZERO[unit] - 273.15)
    scatter = errors.level.norm(errors.values - mean)
    if abs(abs(mean) - 273.15) < 1 and scatter < 5:
        said = f"the temperatures have a constant offset of {math.copysign(273.15, mean):+g}"
        other = "K" if mean > 0 else "°C"
        if other != unit and is_from_files:
            said += f": if they are in {other}, give --temperature-unit {other[-1]}"
        elif other != unit:
            said += f": they seem to be in {other}, and the problem is in {unit}"
        yield said
    elif errors.level.norm(T - fahrenheit) < 0.02 * errors.L2:
        advice = ": give --temperature-unit F" if is_from_files else f", and not in {unit}"
        yield f"the temperatures seem to be in °F{advice}"


def location(errors: Errors, problem: Problem) -> str:
    """A place stands out if the error beside it is near the largest, and larger than elsewhere."""
    body, points = problem.geometry, errors.level.points
    places = [(f"the boundary '{n}'", d) for n, d in boundary_distances(body, points)]
    places += [(f"the interface '{n}'", d) for n, d in interface_distances(body, points)]
    peak = int(np.abs(errors.values).argmax())
    size = f"{errors.largest:.3g} {problem.scale}, at {described(body, points[:, peak])}"
    at_peak = [name for name, distance in places if distance[peak] <= 1.5 * distance.min() + 0.03]
    if len(at_peak) == 2 and body.dimension > 1:
        return f"the error is largest, {size}, near where {at_peak[0]} meets {at_peak[1]}"
    beside = []
    for name, distance in places:
        near = distance <= 1.5 * distance.min() + 0.02
        beside.append((float(np.sqrt(np.mean(errors.values[near] ** 2))), name))
    if beside:
        (most, name), *others = sorted(beside, reverse=True)
        if name in at_peak and most > 1.15 * max([errors.L2, *(size for size, _ in others)]):
            return f"the error sits at {name}: it is largest there, {size}"
    return f"the error is largest, {size}"


def trend(levels: Sequence[Errors], order: float | None, unit: str) -> Iterator[str]:
    seen = observed_orders([e.level.size for e in levels], [e.L2 for e in levels])[-1]
    if seen is None:
        return
    size = f"{levels[-1].L2:.3g} {unit}"
    if seen < -0.5:
        yield f"the error grows under refinement, to {size}"
    elif seen < 0.3:
        yield f"the error levels off at {size}"
    elif order and seen < order - LOW:
        yield f"the order is low, {seen:.2f} against {order:g}"


def diverges(levels: Sequence[Errors], span: float) -> bool:
    """Whether the levels move apart, or by much of the temperature range.

    An error that merely grows may be two that cancel on the coarser levels.
    """
    if len(levels) < 3 or levels[-1].L2 < 1.4 * levels[-2].L2:
        return False
    coarse, middle, fine = (errors.mean for errors in levels[-3:])
    return abs(fine - middle) > min(abs(middle - coarse), 0.1 * span)


def first_order_in_time(record: Record) -> Iterator[str]:
    """On one mesh, the changes from level to level are the time scheme's error and nothing else."""
    levels = record.levels
    if record.refines != "time" or len(levels) < 3 or (record.order or 0) < 1.5:
        return
    if not all(np.array_equal(level.points, levels[0].points) for level in levels):
        return
    temperatures = [level.temperature for level in levels]
    changes = [levels[0].norm(change) for change in np.diff(temperatures, axis=0)]
    seen = observed_orders([level.size for level in levels[1:]], changes)[-1]
    if seen is not None and abs(seen - 1) < 0.2:
        yield f"the scheme is of first order in time: the changes between steps fall at order {seen:.2f}"
