"""Errors against mesh size or time step, on logarithmic axes."""

import math
from collections.abc import Sequence

import numpy as np

from verify.report.figures.axes import Axis, Entry, Plot
from verify.report.figures.canvas import COLOURS
from verify.report.page import Image
from verify.report.text import decimals, number
from verify.result import PASSING, Study

Points = list[tuple[float, float]]

_GREY = "c7"
_ZERO = 1e-17  # where an error of exactly nought is drawn
_FAN_SPAN = (0.4, 0.85)  # of the reference lines, as shares of the range of sizes
_GAP = 0.1  # between them and the curves, as a share of the range of errors


def convergence_image(name: str, method: str, studies: Sequence[Study]) -> Image | None:
    """One method's studies; None if no level has an error to show."""
    curves = [(i, study, points) for i, study in enumerate(studies) if (points := _points(study))]
    # Round-off would flatten the curves that have something to show.
    curves = [curve for curve in curves if curve[1].verdict != "exact"] or curves
    if not curves:
        return None
    slopes = _reference_lines([(study, points) for _, study, points in curves])
    lines = [points for _, _, points in curves] + list(slopes.values())
    xs = [x for line in lines for x, _ in line]
    ys = [y for line in lines for _, y in line]
    size = "time step Δt (s)" if studies[0].refines == "time" else "cell size h (m)"
    is_exact = curves[0][1].verdict == "exact"
    title = f"{method}: round-off at every level" if is_exact else method
    floor = min(study.round_off for _, study, _ in curves)
    if is_exact and floor > 0:
        ys.append(10 * floor)
    y = Axis.around("scaled error", ys, True, 0.07)
    plot = Plot(title, Axis.around(size, xs, True), y, 340 + (120j if is_exact else 230j))
    _shade_round_off(plot, floor)
    plot.grid()
    _draw_slopes(plot, slopes)
    _draw_curves(plot, curves, len(studies) > COLOURS)
    labels = "; ".join(_label(study) for _, study, _ in curves)
    return plot.image(name, f"Log-log plot of error against {size}. {title}. {labels}.")


def _draw_curves(plot: Plot, curves: Sequence[tuple[int, Study, Points]], is_crowded: bool) -> None:
    """If the colours run out, the rest are drawn in grey. Those that do not pass come first."""
    if is_crowded:
        ranked = sorted(curves, key=lambda curve: curve[1].verdict in PASSING)
        curves = [(i, study, points) for i, (_, study, points) in enumerate(ranked)]
    named = curves if len(curves) <= COLOURS else curves[: COLOURS // 2]
    others = [[plot.at(*point) for point in points] for _, _, points in curves[len(named) :]]
    plot.lines(others, _GREY)
    entries = []
    for i, study, points in named:
        pixels = [plot.at(*point) for point in points]
        plot.line(pixels, f"c{i} firm")
        plot.markers(pixels, i, f"c{i} hollow")
        entries.append(Entry(_label(study), f"c{i}", "firm", i))
    plot.legend([*entries, Entry(f"{len(others)} more", _GREY, "")] if others else entries)


def _points(study: Study) -> Points:
    points = []
    for level in study.levels:
        size, error = level.dt if study.refines == "time" else level.h, level.error
        if size is not None and error is not None and size > 0 and math.isfinite(size + error):
            points.append((size, min(max(abs(error), _ZERO), 1e100)))
    return sorted(points)


def _label(study: Study) -> str:
    if study.verdict == "exact" or study.observed_order is None:
        return study.measure
    return f"{study.measure}, order {decimals(study.observed_order)}"


def _reference_lines(curves: Sequence[tuple[Study, Points]]) -> dict[float, Points]:
    """A line for each order in theory, fanning out from one point in the room under the curves."""
    orders = {s.expected_order or 0 for s, _ in curves if s.verdict != "exact"}
    logs = [np.log(points).T for _, points in curves]
    fine, coarse = min(x[0] for x, _ in logs), max(x[-1] for x, _ in logs)
    if fine == coarse or not (slopes := sorted(order for order in orders if 0 < order < 20)):
        return {}
    xs = fine + (coarse - fine) * np.linspace(*_FAN_SPAN, 9)
    lowest = np.min([np.interp(xs, x, y, left=np.inf, right=np.inf) for x, y in logs], axis=0)
    heights = np.concatenate([y for _, y in logs])
    start = min(*(lowest - slopes[-1] * (xs - xs[0])), heights.max()) - _GAP * np.ptp(heights)
    return {
        order: [(math.exp(x), math.exp(start + order * (x - xs[0]))) for x in xs[[0, -1]]]
        for order in slopes
    }


def _draw_slopes(plot: Plot, lines: dict[float, Points]) -> None:
    height = -math.inf
    for order, line in reversed(lines.items()):
        start, end = (plot.at(*point) for point in line)
        height = max(end.imag, height + 12)
        plot.line([start, end], "quiet dashed")
        plot.text(complex(end.real + 4, height), f"slope {number(order, 3)}", style="quiet")


def _shade_round_off(plot: Plot, floor: float) -> None:
    if floor > plot.y.low:
        top, x, y = min(floor, plot.y.high), plot.x, plot.y
        corners = [(x.low, y.low), (x.high, y.low), (x.high, top), (x.low, top)]
        plot.shapes([[plot.at(*corner) for corner in corners]], "quiet wash")
