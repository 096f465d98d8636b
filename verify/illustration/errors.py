"""Pictures of the error."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import scipy

from verify.arrays import Array, Indices
from verify.illustration.solutions import shortened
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
    if not mains:
        return
    main, model = min(mains, key=lambda pair: all(s.verdict in PASSING for s in pair[0].studies))
    errors = [rung.errors for rung in main.rungs if rung.errors]
    names = [rung.level.file or f"{rung.level.cells} cells" for rung in main.rungs]
    if not errors or not all(math.isfinite(level.largest) for level in errors):
        return
    if (times := errors[-1].level.times) is not None:
        result.plots = _histories(errors[-1], times, model.problem)
    else:
        result.plots = _profiles(errors, names, model.problem)
        result.fields = _maps(errors[-1], model.problem)


def _profiles(errors: Sequence[Errors], names: Sequence[str], problem: Problem) -> list[LinePlot]:
    """The error of the finest levels along the first coordinate; in 1-D, the temperature too."""
    along, unit = f"{problem.geometry.coordinates[0]} (m)", problem.scale
    misses = []
    for level, name in list(zip(errors, names, strict=True))[-3:]:
        rows = _shown(level, MOST_MARKERS)
        x, y = shortened(level.level.points[0, rows]), shortened(level.values[rows], 4)
        misses.append(Series(label=Path(name).name, x=x, y=y, style="numeric"))
    if problem.geometry.dimension > 1:
        return [_error_plot(along, unit, misses)]
    both = _exact_and_numerical("T", x, errors[-1], rows)  # those of the last level, the finest
    plot = LinePlot(title="Temperature", x_label=along, y_label=f"T ({unit})", series=both)
    return [plot, _error_plot(along, unit, misses)]


def _histories(errors: Errors, times: Array, problem: Problem) -> list[LinePlot]:
    """The finest level at its first few probes, and its error there."""
    points, unit = errors.level.points, problem.scale
    both, misses = [], []
    for point in np.unique(points, axis=1).T[:MOST_PROBES]:
        rows = np.flatnonzero((point == points.T).all(axis=1))
        stride = 1 + len(rows) // MOST_MARKERS
        rows = rows[np.argsort(times[rows])][::stride]
        label, t = described(problem.geometry, point), shortened(times[rows])
        both += _exact_and_numerical(label, t, errors, rows)
        error = shortened(errors.values[rows], 4)
        misses.append(Series(label=label, x=t, y=error, style="numeric"))
    plot = LinePlot(
        title="Temperature history", x_label="t (s)", y_label=f"T ({unit})", series=both
    )
    return [plot, _error_plot("t (s)", unit, misses)]


def _exact_and_numerical(label: str, x: list[float], errors: Errors, rows: Indices) -> list[Series]:
    T = errors.level.temperature[rows]
    return [
        Series(label=label, x=x, y=shortened(T - errors.values[rows]), style="exact"),
        Series(label=label, x=x, y=shortened(T), style="numeric"),
    ]


def _error_plot(along: str, unit: str, series: list[Series]) -> LinePlot:
    y_label = f"error ({unit})"
    return LinePlot(title="Numerical less exact", x_label=along, y_label=y_label, series=series)


def _maps(errors: Errors, problem: Problem) -> list[FieldPlot]:
    """The finest level on triangles; of a 3-D body, the slice that holds the largest error."""
    body, points = problem.geometry, errors.level.points
    if body.dimension == 1:
        return []
    title, among = "The finest level", None
    peak = points[:, np.abs(errors.values).argmax()]
    if body.dimension == 3:
        off = np.abs(points[2] - peak[2])
        # A cubic lattice of n points has the share n^(-1/3) of them in each plane.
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
            x=shortened(flat[0]),
            y=shortened(flat[1]),
            triangles=list(map(tuple, triangles[body.region_of(centres, 1e-3) >= 0].tolist())),
            temperature=shortened(errors.level.temperature[rows]),
            error=shortened(errors.values[rows], 3),
        )
    ]


def _shown(errors: Errors, count: int, among: Indices | None = None) -> Indices:
    """Some rows, in order along the first coordinate, with the ends and the largest error."""
    rows = np.arange(len(errors.values)) if among is None else among
    points = errors.level.points[:, rows]
    marked = [np.abs(errors.values[rows]).argmax(), *points.argmin(axis=1), *points.argmax(axis=1)]
    kept = np.union1d(some(len(rows), count), marked)
    return np.asarray(rows[kept[np.argsort(points[0, kept], kind="stable")]])
