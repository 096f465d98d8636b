"""The mark of each kind of condition, drawn along a line that has the body on its left."""

import math
from collections.abc import Sequence
from itertools import pairwise

from verify.report.figures.canvas import Canvas, unit

Line = list[complex]

DEPTH = 26  # how far from the surface a mark reaches
# Marks are given for a surface at the origin, with the real axis pointing out of the body.
_CURL = [complex(5 + 17 * (i / 6) ** 2, 9 - 3 * i) for i in range(7)]
_WAVE = [complex(3 + i, 2.6 * math.sin(i * math.pi / 4)) for i in range(17)] + [DEPTH]
_STRAIGHT: Line = [DEPTH, 3]
_ARROWS = {
    "convection": (_CURL, "c0"),
    "law": (_WAVE, "c0"),
    "radiation": (_WAVE, "c1"),
    "flux": (_STRAIGHT, "c1"),
}
_STROKES = {
    "temperature": "c1 heavy",
    "heater": "c1 heavy dashed",
    "contact": "heavy",
    "gap": "c1 heavy",
    "periodic": "c0 heavy dashed",
}


def mark(canvas: Canvas, kind: str, line: Line) -> None:
    if length(line) < 4:  # the tip of a wedge
        return
    if kind in _ARROWS:
        for at, outward in stations(line, 34):
            mark_point(canvas, kind, at, outward)
    elif kind == "insulated":
        canvas.lines([[at, at + out * (8 + 6j)] for at, out in stations(line, 7)], "quiet")
    elif kind == "symmetry":
        canvas.line(line, "paper firm")
        before = line[0] + 12 * unit(line[0] - line[1])
        beyond = line[-1] + 12 * unit(line[-1] - line[-2])
        canvas.line([before, *line, beyond], "centre")
    elif kind == "mass":
        ends = points_along(line, [0, 0.999])
        block = [at + 10 * out for at, out in [ends[0], *stations(line, 8), ends[1]]]
        canvas.shapes([[*line, *block[::-1]]], "quiet wash")
        canvas.line([line[0], *block, line[-1]], "firm")
    elif kind == "endless":
        canvas.line(line, "paper heavy")
        teeth = [at + out * 4 * (-1) ** i for i, (at, out) in enumerate(stations(line, 8))]
        canvas.line([line[0], *teeth, line[-1]], "firm")
    else:
        canvas.line(line, _STROKES.get(kind, "firm"))
    if kind in ("contact", "gap"):
        canvas.line(line, "paper firm")


def mark_point(canvas: Canvas, kind: str, at: complex, outward: complex) -> None:
    """One arrow, for the kinds of condition that have arrows."""
    if kind in _ARROWS:
        shape, style = _ARROWS[kind]
        canvas.arrow([at + outward * z for z in shape], style)


def stations(line: Sequence[complex], spacing: float) -> list[tuple[complex, complex]]:
    """Evenly spread points along a line, each with the direction out of the body."""
    count = max(1, round(length(line) / spacing))
    return points_along(line, [(i + 0.5) / count for i in range(count)])


def points_along(line: Sequence[complex], shares: list[float]) -> list[tuple[complex, complex]]:
    """The same, at the given shares of its length, which must rise."""
    total, passed, found = length(line), 0.0, []
    ahead = [share * total for share in reversed(shares)]
    for start, end in pairwise(line):
        while ahead and ahead[-1] <= passed + abs(end - start):
            along = unit(end - start)
            found.append((start + along * (ahead.pop() - passed), along * 1j))
        passed += abs(end - start)
    return found


def length(line: Sequence[complex]) -> float:
    return sum(abs(end - start) for start, end in pairwise(line))
