"""Pictures of the error."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import scipy

from verify.arrays import Array, Indices
from verify.illustration.solutions import shortened as short
from verify.problem.places import described
from verify.problem.problem import Problem
from verify.result import PASSING, CaseResult, FieldPlot, LinePlot, Series
from verify.study.judge import Examined
from verify.study.points import Errors, some

MOST_MARKERS = 80
MOST_PROBES = 4
MOST_VERTICES = 1500


def illustrate(result: CaseResult, examined: Sequence[Examined]) -> None:
    """Add the errors at the points of one model: the first that does not pass, if any."""
    mains = [(each.main, each.source.model) for each in examined if each.main]
    mains.sort(key=lambda pair: all(study.verdict in PASSING for study in pair[0].studies))
    for main, model in mains[:1]:
        errors = [rung.errors for rung in main.rungs if rung.errors]
        names = [rung.level.file or f"{rung.level.cells} cells" for rung in main.rungs]
        if errors and all(math.isfinite(level.largest) for level in errors):
            if (times := errors[-1].level.times) is not None:
                result.plots = histories(errors[-1], times, model.problem)
            else:
                result.plots = profiles(errors, names, model.problem)
                result.fields = maps(errors[-1], model.problem)


def profiles(errors: Sequence[Errors], names: Sequence[str], problem: Problem) -> list[LinePlot]:
    """The error of the finest levels along the first coordinate; in 1-D, the temperature too."""
    body, unit = problem.geometry, problem.scale
    along = f"{body.coordinates[0]} (m)"
    series = []
    for level, name in list(zip(errors, names, strict=True))[-3:]:
        rows = _shown(level, MOST_MARKERS)
        x, y = short(level.level.points[0, rows]), short(level.values[rows], 4)
        series.append(Series(label=Path(name).name, x=x, y=y, style="numeric"))
    plots = [
        LinePlot(
            title="Numerical less exact", x_label=along, y_label=f"error ({unit})", series=series
        )
    ]
    if body.dimension == 1:
        T = errors[-1].level.temperature[rows]
        both = [
            Series(label="T", x=x, y=short(T - errors[-1].values[rows]), style="exact"),
            Series(label="T", x=x, y=short(T), style="numeric"),
        ]
        plots.insert(
            0, LinePlot(title="Temperature", x_label=along, y_label=f"T ({unit})", series=both)
        )
    return plots


def histories(errors: Errors, times: Array, problem: Problem) -> list[LinePlot]:
    """The finest level at its first few probes, and its error there."""
    level, temperatures, misses = errors.level, [], []
    for point in np.unique(level.points, axis=1).T[:MOST_PROBES]:
        rows = np.flatnonzero((point == level.points.T).all(axis=1))
        rows = rows[np.argsort(times[rows])][:: 1 + len(rows) // MOST_MARKERS]
        label, t, T = (
            described(problem.geometry, point),
            short(times[rows]),
            level.temperature[rows],
        )
        temperatures.append(
            Series(label=label, x=t, y=short(T - errors.values[rows]), style="exact")
        )
        temperatures.append(Series(label=label, x=t, y=short(T), style="numeric"))
        misses.append(Series(label=label, x=t, y=short(errors.values[rows], 4), style="numeric"))
    unit = problem.scale
    return [
        LinePlot(
            title="Temperature history", x_label="t (s)", y_label=f"T ({unit})", series=temperatures
        ),
        LinePlot(
            title="Numerical less exact", x_label="t (s)", y_label=f"error ({unit})", series=misses
        ),
    ]


def maps(errors: Errors, problem: Problem) -> list[FieldPlot]:
    """The finest level on triangles; of a 3-D body, the slice that holds the largest error."""
    body, points = problem.geometry, errors.level.points
    if body.dimension == 1:
        return []
    title, among = "The finest level", None
    peak = points[:, np.abs(errors.values).argmax()]
    if body.dimension == 3:
        off = np.abs(points[2] - peak[2])
        among = np.flatnonzero(off <= np.quantile(off, 0.5 * len(off) ** (-1 / 3)))
        title += f", near z = {peak[2]:.4g} m"
    rows = _shown(errors, MOST_VERTICES, among)
    flat = points[:2, rows]
    try:
        triangles = scipy.spatial.Delaunay(flat.T / np.ptp(body.bounds[:2], axis=1)).simplices
    except scipy.spatial.QhullError:  # the points lie on a line
        return []
    centres = points[:, rows][:, triangles].mean(axis=2)
    return [
        FieldPlot(
            title=title,
            x_label=f"{body.coordinates[0]} (m)",
            y_label=f"{body.coordinates[1]} (m)",
            unit=problem.scale,
            x=short(flat[0]),
            y=short(flat[1]),
            triangles=list(map(tuple, triangles[body.region_of(centres, 1e-3) >= 0].tolist())),
            temperature=short(errors.level.temperature[rows]),
            error=short(errors.values[rows], 3),
        )
    ]


def _shown(errors: Errors, count: int, among: Indices | None = None) -> Indices:
    """Some rows, in order along the first coordinate, with the ends and the largest error."""
    rows = np.arange(len(errors.values)) if among is None else among
    points = errors.level.points[:, rows]
    marked = [np.abs(errors.values[rows]).argmax(), *points.argmin(axis=1), *points.argmax(axis=1)]
    kept = np.union1d(some(len(rows), count), marked)
    return np.asarray(rows[kept[np.argsort(points[0, kept], kind="stable")]])
