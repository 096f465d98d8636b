"""What keeps files from passing, however small their errors."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from verify.arrays import Array
from verify.problem.geometry import Geometry
from verify.problem.places import on_held, spanned
from verify.problem.problem import Problem
from verify.solvers.files.coverage import outside, uncovered
from verify.solvers.files.levels import File
from verify.solvers.files.matching import FACETS
from verify.solvers.files.reading import same_time
from verify.solvers.files.wedge import flattening
from verify.study.points import Errors, initial_temperatures, some
from verify.study.source import Objection

COARSE_GAP = 0.3  # the share of the body that a coarse level's few points may seem to miss
_PER_METRE = {"mm": 1e3, "cm": 1e2, "µm": 1e6, "in": 1 / 0.0254, "ft": 1 / 0.3048}


def strays(files: Sequence[File]) -> Iterator[Objection]:
    """Points outside the body, where there is no exact temperature to compare."""
    for file in reversed(files):
        body, points = file.frame.body, file.level.points
        if count := int(outside(file.reading, file.frame, points).sum()):
            yield Objection(
                "fail",
                "points lie outside the domain",
                f"{count:,} of the {points.shape[1]:,} points of {file.name} lie outside the "
                f"domain: the file has {spanned(body, points)}, and the body has "
                f"{spanned(body, body.bounds)}{_misplacement(body, points)}",
            )
            return


def objections(
    files: Sequence[File], finest: Errors, problem: Problem, time: float | None
) -> Iterator[Objection]:
    if finest.level.times is not None:
        yield from _of_probes(files[-1], finest, problem)
        return
    if time is not None:
        yield from _other_times(files, time)
        if _is_initial_state(finest, problem):
            yield Objection(
                "fail", f"{files[-1].name} holds the initial state, not that at t = {time:g} s"
            )
    if _is_all_held(files[-1], problem):
        yield Objection("inconclusive", f"{files[-1].name} has points only on held boundaries")
    yield from _gaps(files)


def _of_probes(file: File, errors: Errors, problem: Problem) -> Iterator[Objection]:
    """A probe at which hardly anything happens would agree with a solver that does nothing."""
    level = errors.level
    free = ~_on_held(level.points, problem, level.position_noise)
    change = level.temperature - errors.values - initial_temperatures(problem, level.points)
    if not free.any():
        yield Objection("inconclusive", f"{file.name} has probes only on held boundaries")
    elif (most := np.abs(change[free]).max()) <= 2 * max(errors.largest, errors.round_off):
        seen = f"{most:.2g} {problem.scale}"
        yield Objection(
            "inconclusive",
            f"the probes of {file.name} change by only {seen}, which is lost in their error",
        )


def _misplacement(body: Geometry, points: Array) -> str:
    ratio = np.abs(points).max() / np.abs(body.bounds).max()
    for unit, per_metre in _PER_METRE.items():
        if 0.8 < ratio / per_metre < 1.02:
            return f". If its lengths are in {unit}, give --length-unit {unit}"
    filled = np.ptp(points, axis=1) / np.ptp(body.bounds, axis=1)
    return ". Its origin seems to differ" if ((filled > 0.8) & (filled < 1.001)).all() else ""


def _other_times(files: Sequence[File], time: float) -> Iterator[Objection]:
    for file in reversed(files):
        stated, dt = file.reading.snapshot.time, file.level.dt
        if stated is not None and not same_time(stated, time):
            reason = f"{file.name} ends at t = {stated:.7g} s, not at {time:.7g} s"
            if dt and math.isclose(abs(stated - time), dt, rel_tol=0.05):
                reason += f": one time step too {'many' if stated > time else 'few'}"
            yield Objection("fail", f"{reason} (--time chooses a record that all the files have)")
            return


def _is_initial_state(errors: Errors, problem: Problem) -> bool:
    """Held boundaries aside, which a solver may have set already."""
    level = errors.level
    rows = some(len(errors.values), 5000)
    rows = rows[~_on_held(level.points[:, rows], problem, level.position_noise)]
    change = level.temperature[rows] - initial_temperatures(problem, level.points[:, rows])
    noise = errors.round_off + 1e-12 * np.abs(level.temperature).max()
    return bool(np.abs(change).max(initial=0) <= noise < np.abs(errors.values[rows]).max(initial=0))


def _is_all_held(file: File, problem: Problem) -> bool:
    level = file.level.thinned(5000)
    return bool(_on_held(level.points, problem, level.position_noise).all())


def _on_held(points: Array, problem: Problem, noise: float) -> np.ndarray:
    nowhere = np.zeros(points.shape[1], bool)
    return np.asarray(np.any([nowhere, *on_held(problem, points, noise).values()], axis=0))


def _gaps(files: Sequence[File]) -> Iterator[Objection]:
    finest = files[-1]
    body = finest.frame.body
    for file in reversed(files):
        share, missed = uncovered(file.reading, file.frame)
        has_facets = file.frame.is_curved or flattening(file.reading, file.frame) < 1
        allowed = FACETS if has_facets else 0
        if share > (allowed if file is finest else COARSE_GAP):
            yield Objection(
                "inconclusive",
                f"{file.name} covers only part of the body: it leaves out {share:.1%}, "
                f"within {spanned(body, missed)}",
            )
            return
    if len(body.regions) == 1:
        return
    for region in body.regions:  # a thin one may lie between the places that `uncovered` tries
        if not body.in_region(finest.frame.unfolded(finest.level.points), region, 1e-6).any():
            yield Objection("inconclusive", f"{finest.name} has no point in region '{region}'")
