"""A case's picture at the size of a stamp, without text. It takes its colours from its page."""

from collections.abc import Sequence

import numpy as np

from verify.report.figures.field import HEAT
from verify.report.page import Thumbnail
from verify.report.summary import study_of
from verify.result import CaseResult, FieldPlot, Series

WIDTH, HEIGHT, MARGIN = 72, 44, 3
PIXEL = 3  # the side of each square of a field
MOST_POINTS = 40  # of a curve


def thumbnail(case: CaseResult) -> Thumbnail | str:
    """Its temperatures; or else, as for another solver, how its error falls."""
    plot = next((plot for plot in case.plots if not plot.logarithmic), None)
    has_profile = plot and plot.title.startswith("Temperature profile")
    if case.fields and not has_profile:
        drawing, alt = _field(case.fields[0]), case.fields[0].title
    elif plot:
        drawing, alt = _curves(plot.series), plot.title
    else:
        study = study_of(case)
        levels = [(lv.h, lv.error) for lv in (study.levels if study else []) if lv.h and lv.error]
        x, y = np.log(np.abs(np.reshape(levels, (-1, 2)))).T.tolist()
        curves = [Series(label="", x=x, y=y, style=style) for style in ("exact", "numeric")]
        drawing, alt = _curves(curves), "Error against cell size"
    return Thumbnail(drawing, alt, WIDTH, HEIGHT) if drawing else ""


def _curves(series: Sequence[Series]) -> str:
    drawn = []
    for s in series:
        points = np.array(list(zip(s.x, s.y, strict=False)))
        if s.style != "estimate" and len(points) > 1 and np.isfinite(points).all():
            drawn.append((s, points))
    if not drawn:
        return ""
    every = np.vstack([points for _, points in drawn])
    has_lines, lines, dots = any(s.style == "exact" for s, _ in drawn), "", ""
    for s, points in drawn:
        shares = (points - every.min(axis=0)) / np.maximum(np.ptp(every, axis=0), 1e-300)
        pixels = [MARGIN, HEIGHT - MARGIN] + shares * [WIDTH - 2 * MARGIN, 2 * MARGIN - HEIGHT]
        is_line = s.style == "exact" or not has_lines
        count = min(len(pixels), MOST_POINTS if is_line else 5)
        rows = np.linspace(0, len(pixels) - 1, count).astype(int)
        kept = [f"{x:.1f} {y:.1f}" for x, y in pixels[rows]]
        if is_line:
            lines += "M" + " ".join(kept)
        else:
            dots += "".join(f"M{at}h0" for at in kept)
    return f'<path class="curve" d="{lines}"/><path class="dots" d="{dots}"/>'


def _field(field: FieldPlot) -> str:
    """Each square has the colour of the triangle that holds its centre."""
    points, T = np.array([field.x, field.y]).T, np.array(field.temperature)
    if not field.triangles or not np.isfinite(T).all() or not np.ptp(points, axis=0).all():
        return ""
    extent = np.ptp(points, axis=0)
    size = np.maximum(extent * min(WIDTH / extent[0], HEIGHT / extent[1]), HEIGHT / 2)
    from_middle = ((points - points.min(axis=0)) / extent - 0.5) * size
    nodes = from_middle @ [1, -1j] + complex(WIDTH, HEIGHT) / 2
    x, y = np.mgrid[0:WIDTH:PIXEL, 0:HEIGHT:PIXEL].reshape(2, -1)
    centres = x + 1j * y + PIXEL * (0.5 + 0.51j)  # a little off, so that none lies on a diagonal
    triangles = np.array(field.triangles)
    squares, near = _in_bounding_boxes(centres, nodes[triangles])
    corners = nodes[triangles[near]] - centres[squares, None]
    areas = (np.roll(corners, -1, axis=1).conj() * np.roll(corners, 1, axis=1)).imag
    holding = np.flatnonzero((areas > 0).all(axis=1) | (areas < 0).all(axis=1))
    squares, first = np.unique(squares[holding], return_index=True)
    weights, holders = areas[holding[first]], triangles[near[holding[first]]]
    values = (weights * T[holders]).sum(axis=1) / weights.sum(axis=1)
    bands = np.clip((values - T.min()) / (np.ptp(T) or 1) * len(HEAT), 0, len(HEAT) - 1).astype(int)
    paths = [
        "".join(f"M{x[i]} {y[i]}h{PIXEL}v{PIXEL}h-{PIXEL}" for i in squares[bands == band])
        for band in range(len(HEAT))
    ]
    return "".join(f'<path fill="{c}" d="{d}"/>' for c, d in zip(HEAT, paths, strict=True) if d)


def _in_bounding_boxes(points: np.ndarray, triangles: np.ndarray) -> tuple[np.ndarray, ...]:
    """The pairs of a point and a triangle that may hold it. Places are complex numbers."""
    inside = np.ones((len(points), len(triangles)), dtype=bool)
    for part in np.real, np.imag:
        at, corners = part(points)[:, None], part(triangles)
        inside &= (corners.min(axis=1) <= at) & (at <= corners.max(axis=1))
    return inside.nonzero()
