"""A sweep's curves, and the maps of a shortcut's error."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from verify.report.figures.axes import Axis, Entry, Plot
from verify.report.figures.canvas import COLOURS
from verify.report.figures.contours import Contours
from verify.report.page import Image
from verify.report.text import number
from verify.result import ErrorMap, SweepAxis

# For each curve's label: x, the exact value and the numerical one, at each point.
Curves = Mapping[str, Sequence[tuple[float, float | None, float | None]]]

_LEVELS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3)
# Darker throughout, so that it reads in print and with any colour blindness.
_BANDS = ("#fcfbe3", "#f6f3a0", "#fbc93d", "#f58b30", "#d9504a", "#a02c68", "#56106e")


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit not in ("", "1") else name


def curves_image(name: str, title: str, y_label: str, along: SweepAxis, curves: Curves) -> Image:
    """Lines through the exact values, and markers at the numerical ones."""
    points = [point for curve in curves.values() for point in curve]
    xs = [x for x, _, _ in points]
    ys = [y for _, *pair in points for y in pair if y is not None]
    x = Axis.around(titled(along.name, along.unit), xs, along.logarithmic)
    spans_decades = bool(ys) and min(ys) > 0 and max(ys) > 30 * min(ys)
    plot = Plot(title, x, Axis.around(y_label, ys, spans_decades))
    plot.grid()
    entries = []
    for i, (label, curve) in enumerate(curves.items()):
        colour, rows = f"c{i % COLOURS}", sorted(curve, key=lambda row: row[0])
        pieces: list[list[complex]] = [[]]
        for at, value, _ in rows:  # a point without a value leaves a gap
            if value is None:
                pieces.append([])
            else:
                pieces[-1].append(plot.at(at, value))
        markers = [plot.at(at, value) for at, _, value in rows if value is not None]
        plot.lines(pieces, f"{colour} firm")
        plot.markers(markers, i, f"{colour} hollow")
        if label:
            line = "firm" if any(pieces) else None
            entries.append(Entry(label, colour, line, i if markers else None))
    plot.legend(entries)
    span = f", from {number(min(ys))} to {number(max(ys))}" if ys else ""
    return plot.image(name, f"{title}: {y_label} against {x.label}{span}.")


def map_image(name: str, data: ErrorMap) -> Image:
    """Bands of error, the edge of the rule of thumb, and the marks."""
    x, y = _frame_axis(data.x), _frame_axis(data.y)
    plot = Plot(data.title, x, y, 290 + 250j)
    errors, margins = np.array(data.errors, dtype=float), np.array(data.margins, dtype=float)
    pixels = np.array([plot.at(float(a), float(b)) for a in data.x.values for b in data.y.values])
    triangles = _triangles(data)
    triangles = triangles[np.isfinite(errors + margins)[triangles].all(axis=1)]
    entries = []
    if len(triangles):
        contours, decades = Contours(pixels, triangles), np.log10(np.fmax(errors, 1e-8))
        plot.patch(contours.outline(), _BANDS[0])
        for level, colour in zip(_LEVELS, _BANDS[1:], strict=True):
            plot.patch(contours.at_least(decades, math.log10(level)), colour)
        edge = _crossings(contours.at_least(np.nan_to_num(margins), 0), set(pixels.tolist()))
        plot.lines(edge, "paper heavy")
        plot.lines(edge, "firm dashed")
        met = "everywhere" if np.nanmin(margins) >= 0 else "nowhere"
        rule = f"limit of {data.rule}" if edge else f"{data.rule}: met {met}"
        entries.append(Entry(rule, "", "firm dashed" if edge else None))
    plot.shapes([plot.frame.corners], "quiet")
    for i, mark in enumerate(data.marks):
        plot.markers([plot.at(mark.x, mark.y)], i, "hollow firm")
        entries.append(Entry(mark.label, "", marker=i))
    labels = {i: f"{100 * level:g}%" for i, level in enumerate(_LEVELS, 1)}
    plot.colour_bar(plot.frame.high + 18, plot.frame.size.imag, _BANDS, labels)
    plot.legend(entries)
    known = [100 * error for error in data.errors if error is not None] or [math.nan]
    span = f"from {number(min(known), 2)}% to {number(max(known), 2)}%"
    return plot.image(name, f"{data.title}: map of the error over {x.label} and {y.label}, {span}.")


def _frame_axis(axis: SweepAxis) -> Axis:
    values = [float(value) for value in axis.values]
    return Axis(titled(axis.name, axis.unit), min(values), max(values), axis.logarithmic)


def _triangles(data: ErrorMap) -> np.ndarray:
    rows, columns = (np.argsort(axis.values) for axis in (data.x, data.y))
    index = rows[:, None] * len(columns) + columns
    a, b = index[:-1, :-1].ravel(), index[1:, :-1].ravel()
    c, d = index[1:, 1:].ravel(), index[:-1, 1:].ravel()
    return np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])])


def _crossings(loops: Sequence[Sequence[complex]], nodes: set[complex]) -> list[list[complex]]:
    """Closed outlines, less the parts along the rim of the data, which touch the grid's nodes."""
    pieces: list[list[complex]] = []
    for loop in loops:
        for start, end in zip(loop, [*loop[1:], loop[0]], strict=True):
            if start in nodes or end in nodes:
                continue
            if not pieces or pieces[-1][-1] != start:
                pieces.append([start])
            pieces[-1].append(end)
    return pieces
