"""The likely causes of a solver's error, from plain arrays."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from verify.diagnosis.dials import conductivity_dial
from verify.diagnosis.fit import Dial, Fit, fit, restated
from verify.problem.places import boundary_distances, described, interface_distances
from verify.problem.problem import ABSOLUTE_ZERO, Problem
from verify.solution import Solution
from verify.study.points import Errors, Sampled, errors_of
from verify.study.richardson import extrapolated
from verify.study.verdict import SLACK, observed_orders

FITTED_POINTS = 4000
EXPLAINED = 0.08  # the share of an error that its explanation may leave


def diagnose(
    exact: Solution,
    levels: Sequence[Sampled],
    order: float | None = None,
    *,
    dials: Iterable[Dial] = (),
    rivals: Mapping[str, Solution] | None = None,
) -> list[str]:
    """Sentences on levels that did not pass, given from coarse to fine. The most telling is first.

    `dials` are the parameters to fit, beside the time. `rivals` are the solutions of other problems
    that the solver may have been given.
    """
    errors = [errors_of(level, exact) for level in levels[-3:]]
    finest = errors[-1]
    if not math.isfinite(sum(e.largest for e in errors)) or finest.largest <= finest.round_off:
        return []
    few = [errors_of(level.thinned(FITTED_POINTS), exact) for level in levels[-3:]]
    causes = (
        list(_offset(finest, exact.problem.scale))
        or list(_rivals(few, rivals or {}))
        or list(_refitted(few, exact, list(dials), order))
        or list(_location(finest, exact.problem))
    )
    return [*causes, *_trend(errors, order, exact.problem)]


def _offset(errors: Errors, unit: str) -> Iterator[str]:
    mean, T = errors.mean, errors.level.temperature
    exact = T - errors.values
    fahrenheit = 32 + 1.8 * (exact - ABSOLUTE_ZERO[unit] - 273.15)
    scatter = errors.level.norm(errors.values - mean)
    if abs(abs(mean) - 273.15) < 1 and scatter < 5:
        other = "K" if mean > 0 else "°C"
        hint = f": if they are in {other}, give --temperature-unit {other[-1]}" * (other != unit)
        yield f"the temperatures have a constant offset of {math.copysign(273.15, mean):+g}{hint}"
    elif errors.level.norm(T - fahrenheit) < 0.02 * errors.L2:
        yield "the temperatures seem to be in °F: give --temperature-unit F"


def _rivals(levels: Sequence[Errors], rivals: Mapping[str, Solution]) -> Iterator[str]:
    finest = levels[-1]
    for name, solution in rivals.items():
        inside = solution.problem.geometry.region_of(finest.level.points, 0.02) >= 0
        if inside.all() and errors_of(finest.level, solution).L2 < EXPLAINED * finest.L2:
            yield f"the temperatures are those of {name}"


def _refitted(
    levels: Sequence[Errors], exact: Solution, dials: list[Dial], order: float | None
) -> Iterator[str]:
    problem, finest = exact.problem, levels[-1]
    clock = fit(Dial("t", exact.time, "s", exact.at), levels) if problem.is_transient else None
    if clock and (steps := _miscounted_steps(clock, order)):
        yield steps
        return
    fits = [found for found in (*(fit(dial, levels) for dial in dials), clock) if found]
    best = _best(fits, order or 2)
    if not best and finest.level.norm(finest.values - finest.mean) < 0.01 * abs(finest.mean):
        yield f"the temperatures have a constant offset of {finest.mean:+.3g} {problem.scale}"
        return
    if not best and _may_last(levels, order or 2):
        found = fit(conductivity_dial(problem, exact.time), levels)
        best = _best([found] if found else [], order or 2)
    if best:
        first, *others = (restated(found.dial, shift) for found, shift in best)
        sentence = f"the error is consistent with {first}"
        if others:
            sentence += f"; and equally with {'; or '.join(others)}"
        if len(levels) == 1:
            sentence += " (on a single level, the mesh's own error can look the same)"
        yield sentence
    for found, shift in best:
        if found is clock and finest.level.dt is None and (steps := _if_steps(clock, shift, 0.02)):
            yield steps


def _best(fits: Sequence[Fit], order: float) -> list[tuple[Fit, float]]:
    """The fits that explain the error, and do so as well as any other."""
    shifted = [(found, shift) for found in fits if (shift := found.lasting_shift(order))]
    left = [found.unexplained(shift, order) for found, shift in shifted]
    most = min(EXPLAINED, 2 * min(left, default=0) + 0.005)
    return [pair for pair, share in zip(shifted, left, strict=True) if share <= most]


def _may_last(levels: Sequence[Errors], order: float) -> bool:
    if len(levels) == 1:
        return True
    coarse, fine = ((errors.level.size, errors.L2) for errors in levels[-2:])
    return abs(extrapolated(coarse, fine, order)) > 0.2 * fine[1]


def _miscounted_steps(clock: Fit, order: float | None) -> str:
    finest, shift = clock.levels[-1], clock.shifts[-1]
    if clock.left(shift) > 0.3 * finest.L2:
        return ""
    said = f"the error is consistent with {restated(clock.dial, shift)}"
    if (dt := finest.level.dt) and abs(abs(shift) / dt - 1) < 0.15:
        return f"{said}: one time step too {'many' if shift > 0 else 'few'}"
    fading = observed_orders([errors.level.size for errors in clock.levels], clock.shifts)[-1]
    if dt is None and fading is not None and abs(fading - 1) < 0.25 and (order or 2) > 1.25:
        return f"{said}: {_if_steps(clock, shift, 1)}; otherwise a first-order error in time"
    return ""


def _if_steps(clock: Fit, shift: float, slack: float) -> str:
    """What a shift in time means if it is one step, provided that a whole number of them fit."""
    steps = abs(clock.dial.value / shift)
    if abs(steps - round(steps)) > slack * max(steps / 10, 1):
        return ""
    how = "many" if shift > 0 else "few"
    return f"that is one time step too {how}, if the finest level takes about {steps:.0f} steps"


def _location(errors: Errors, problem: Problem) -> Iterator[str]:
    """A place stands out if the error beside it is near the largest, and larger than elsewhere."""
    body, points = problem.geometry, errors.level.points
    places = [(f"the boundary '{n}'", d) for n, d in boundary_distances(body, points)]
    places += [(f"the interface '{n}'", d) for n, d in interface_distances(body, points)]
    peak = int(np.abs(errors.values).argmax())
    beside = []
    for name, distance in places:
        near = distance <= 1.5 * distance.min() + 0.02
        beside.append((float(np.sqrt(np.mean(errors.values[near] ** 2))), bool(near[peak]), name))
    beside.sort(reverse=True)
    size = f"{errors.largest:.3g} {problem.scale}, at {described(body, points[:, peak])}"
    if beside:
        (most, holds_peak, name), elsewhere = beside[0], [errors.L2, *(b[0] for b in beside[1:])]
        if holds_peak and most > 1.15 * max(elsewhere):
            yield f"the error sits at {name}: it is largest there, {size}"
            return
    yield f"the error is largest, {size}"


def _trend(levels: Sequence[Errors], order: float | None, problem: Problem) -> Iterator[str]:
    finest = levels[-1]
    seen = observed_orders([e.level.size for e in levels], [e.L2 for e in levels])[-1]
    if seen is None:
        return
    size = f"{finest.L2:.3g} {problem.scale}"
    if seen < -0.5:
        yield (
            f"the error grows under refinement, to {size}: look for an unstable scheme, "
            "an iteration that stops early, or two errors that cancel on the coarser levels"
        )
    elif seen < 0.3:
        others = "an iteration stopped early"
        if problem.is_transient:
            others += ", or only one of the mesh and the time step was refined"
        yield f"the error levels off at {size}: a different problem was solved, or {others}"
    elif order and seen < order - SLACK:
        parts = "a boundary, an interface" + ", the time scheme" * problem.is_transient
        yield (
            f"the order is low, {seen:.2f} against {order:g}: {parts} or the source may be "
            f"{'first-order' if abs(seen - 1) < 0.2 else 'less'} accurate"
        )
