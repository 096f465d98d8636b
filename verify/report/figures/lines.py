"""Profiles, histories and other curves."""

import math
from dataclasses import replace

from verify.report.figures.axes import Axis, Entry, Plot
from verify.report.figures.canvas import COLOURS
from verify.report.page import Image
from verify.report.text import number
from verify.result import LinePlot, Series

_LINES = {"exact": "firm", "estimate": "firm dashed"}
_KEYS = {
    "exact": Entry("exact", "quiet", _LINES["exact"]),
    "numeric": Entry("numerical", "quiet", marker=0),
    "estimate": Entry("estimate", "quiet", _LINES["estimate"]),
}


def line_image(name: str, data: LinePlot, width: float = 340) -> Image:
    curves = [(series, _drawable(series, data.logarithmic)) for series in data.series]
    xs = [x for _, points in curves for x, _ in points]
    ys = [y for _, points in curves for _, y in points]
    x = Axis.around(data.x_label, xs, data.logarithmic, 0.03)
    plot = Plot(data.title, x, Axis.around(data.y_label, ys, data.logarithmic), width + 240j)
    plot.grid()
    labels = list(dict.fromkeys(series.label for series in data.series))
    for series, points in sorted(curves, key=lambda curve: curve[0].style == "numeric"):
        i, pixels = labels.index(series.label), [plot.at(*point) for point in points]
        if series.style == "numeric":
            plot.markers(pixels, i, f"c{i % COLOURS} hollow")
        else:
            plot.line(pixels, f"c{i % COLOURS} {_LINES[series.style]}")
    plot.legend(_entries(data, labels))
    alt = f"{data.title}: {data.y_label} against {data.x_label}"
    if ys:
        alt += f", from {number(min(ys))} to {number(max(ys))}"
    return plot.image(name, f"{alt}. Curves: {', '.join(filter(None, labels)) or 'one'}.")


def _drawable(series: Series, logarithmic: bool) -> list[tuple[float, float]]:
    least = 0 if logarithmic else -math.inf
    points = zip(series.x, series.y, strict=False)
    return [(x, y) for x, y in points if least < x < math.inf and least < y < math.inf]


def _entries(data: LinePlot, labels: list[str]) -> list[Entry]:
    """Each label as it is drawn, then what lines and markers mean where a label has both."""
    if labels == [""] and len(used := {series.style for series in data.series}) > 1:
        return [replace(key, colour="c0") for style, key in _KEYS.items() if style in used]
    entries = []
    shared: set[str] = set()
    for i, label in enumerate(labels):
        styles = {series.style for series in data.series if series.label == label}
        line = next((look for style, look in _LINES.items() if style in styles), None)
        if label:
            marker = i if "numeric" in styles else None
            entries.append(Entry(label, f"c{i % COLOURS}", line, marker))
        if len(styles) > 1 or not label:
            shared |= styles
    return entries + [key for style, key in _KEYS.items() if style in shared]
