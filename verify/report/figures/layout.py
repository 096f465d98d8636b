"""From metres to pixels, for each shape of body."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from verify.report.figures.canvas import Box, Canvas, circle, text_width, unit
from verify.report.figures.symbols import DEPTH, Line
from verify.report.text import number
from verify.result.sketch import Part, Piece, Sketch

_OFFSET = DEPTH + 10  # from a surface to its dimension line
_FORMS = {
    "plate": "A flat fin, about {} at its thickest, seen edge on.",
    "disc": "Section through a disc round the axis x = 0, about {} at its thickest.",
}


class Ruler:
    """Pixels along one coordinate. A thin layer is widened, so that it can be seen and named."""

    def __init__(self, breaks: Sequence[float], pixels: float, least: float) -> None:
        self.breaks = breaks
        true = [pixels * (b - a) / (breaks[-1] - breaks[0]) for a, b in pairwise(breaks)]
        widths = [max(width, min(least, 1.5 * pixels / len(true))) for width in true]
        self.marks = list(accumulate(widths, initial=0.0))
        self.is_true = widths == true
        self.length = self.marks[-1]

    def __call__(self, value: float) -> float:
        return float(np.interp(value, self.breaks, self.marks))


class Layout(ABC):
    is_to_scale: bool
    remark = ""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.names, self.breaks = list(sketch.axes), list(sketch.axes.values())

    @abstractmethod
    def outlines(self, region: Part) -> list[Line]: ...

    @abstractmethod
    def surfaces(self, part: Part) -> list[Line]:
        """Lines with the body on their left."""

    @abstractmethod
    def dimension(self, canvas: Canvas) -> None:
        """Draw the lengths and the axes."""


class Wall(Layout):
    """Layers side by side. A fin is a low wall, whose top and bottom are its side."""

    def __init__(self, sketch: Sketch) -> None:
        super().__init__(sketch)
        is_fin, layers = sketch.shape == "fin", len(self.breaks[0]) - 1
        self.x = Ruler(self.breaks[0], 400 if is_fin else min(90 + 130 * layers, 480), 56)
        true = self.x.length * sketch.thickness / 2 / (self.breaks[0][-1] - self.breaks[0][0])
        if true:
            self.half = min(max(true, 4), 85)  # of the height, in pixels
        else:
            self.half = 32 if is_fin else 85
        self.is_to_scale = self.x.is_true and (abs(self.half - true) < 0.5 or not is_fin)
        self.remark = _FORMS.get(sketch.form, "").format(metres(float(f"{sketch.thickness:.2g}")))

    def outlines(self, region: Part) -> list[Line]:
        return [[z for side in self._sides(piece) for z in side] for piece in region.pieces]

    def surfaces(self, part: Part) -> list[Line]:
        return [line for piece in part.pieces for line in self._surface(piece)]

    def dimension(self, canvas: Canvas) -> None:
        level = self.half + (_OFFSET if self.sketch.shape == "fin" else 18)
        cuts = [b for b in self.sketch.boundaries if b.kind == "endless"]
        chain(canvas, self.x, 1j * level, 1, 1j, [piece[0][0] for b in cuts for piece in b.pieces])
        if self.sketch.form == "pin":
            self._round_off(canvas)
        start = self.breaks[0][0]
        origin = 0 if start <= 0 <= self.breaks[0][-1] else start
        at = complex(self.x(origin), canvas.extent.high.imag + 14)
        canvas.line([at - 6j, at + 6j])
        axis(canvas, at, 1, self.names[0])
        canvas.text(at - 6, metres(origin) if origin else "0", "end")

    def _round_off(self, canvas: Canvas) -> None:
        """A section turned into the page, as a draughtsman shows a round bar."""
        at = 0.12 * self.x.length
        canvas.shapes([circle(at, -self._top(at).imag)], "quiet")

    def _surface(self, piece: Piece) -> list[Line]:
        if len(piece) == 2:
            return self._sides(piece)
        top = self._top(self.x(piece[0][0]))
        is_first = piece[0][0] == self.breaks[0][0]
        return [[top, top.conjugate()] if is_first else [top.conjugate(), top]]

    def _sides(self, piece: Piece) -> list[Line]:
        (start,), (stop,) = piece
        xs = np.linspace(self.x(stop), self.x(start), max(2, len(self.sketch.profile)))
        top = [self._top(x) for x in xs.tolist()]
        return [top, [z.conjugate() for z in reversed(top)]]

    def _top(self, x: float) -> complex:
        profile = self.sketch.profile or [1.0]
        share = np.interp(x, np.linspace(0, self.x.length, len(profile)), profile)
        return complex(x, -max(self.half * float(share), 0.5))


class Round(Layout):
    """A cylinder or a sphere, cut through its middle."""

    def __init__(self, sketch: Sketch) -> None:
        super().__init__(sketch)
        self.radii = [r for r in self.breaks[0] if r > 0]
        self.r = Ruler([0, *self.radii], 115, 36)
        self.is_to_scale = self.r.is_true
        body = "long cylinder" if sketch.shape == "cylinder" else sketch.shape
        self.remark = f"Section through a {body}."

    def outlines(self, region: Part) -> list[Line]:
        return [circle(0, self.r(r)) for piece in region.pieces for (r,) in piece if r > 0]

    def surfaces(self, part: Part) -> list[Line]:
        radii = [piece[0][0] for piece in part.pieces]
        rings = {r: circle(0, self.r(r), start=-1) for r in radii}
        bore = self.breaks[0][0]
        return [[-z.conjugate() for z in ring] if r == bore else ring for r, ring in rings.items()]

    def dimension(self, canvas: Canvas) -> None:
        """Each radius is measured from the centre, on a line of its own under the body."""
        level = self.r.length + _OFFSET
        for i, radius in enumerate(self.radii):
            start = 1j * (level + 20 * i)
            end = start + self.r(radius)
            canvas.line([end.real, end + 4j], "quiet dashed")
            canvas.arrow([start, end], "quiet")
            canvas.reserved.append(Box(1j * self.r.length, end).grown(4))
            canvas.text(start - 6, f"r = {metres(radius)}", "end")
        canvas.line([self.r.length * 1j, 1j * (level + 20 * len(self.radii) - 14)], "quiet centre")


class Section(Layout):
    """A 2-D body."""

    _room: Sequence[float] = (380, 260)  # pixels along each axis
    _ways: Sequence[complex] = (1, -1j)  # where each axis points on the screen

    def __init__(self, sketch: Sketch) -> None:
        super().__init__(sketch)
        spans = [breaks[-1] - breaks[0] for breaks in self.breaks]
        scale = min(room / span for room, span in zip(self._room, spans, strict=True))
        self.rulers = [
            Ruler(breaks, max(scale * span, 90), 28)
            for breaks, span in zip(self.breaks, spans, strict=True)
        ]
        self.is_to_scale = scale * min(spans) >= 90 and all(r.is_true for r in self.rulers)
        if self.names[0] == "r":
            self.remark = "Section through a body of revolution about the z axis."

    def at(self, point: Sequence[float]) -> complex:
        return sum(way * r(x) for way, r, x in zip(self._ways, self.rulers, point, strict=True))

    def outlines(self, region: Part) -> list[Line]:
        return self.surfaces(region)

    def surfaces(self, part: Part) -> list[Line]:
        return [[self.at(point) for point in piece] for piece in part.pieces]

    def dimension(self, canvas: Canvas) -> None:
        across, up = self.rulers
        chain(canvas, across, 1j * _OFFSET, 1, 1j)
        chain(canvas, up, -_OFFSET, -1j, -1)
        if self.names[0] == "r" and self.breaks[0][0] == 0:
            canvas.line([18j, -1j * (up.length + 18)], "centre")
        self._triad(canvas, -_OFFSET - 50 + 1j * (_OFFSET + 28))

    def _triad(self, canvas: Canvas, at: complex) -> None:
        for way, name in zip(self._ways, self.names, strict=True):
            axis(canvas, at, way, name)
        if any(breaks[0] for breaks in self.breaks):
            starts = zip(self.names, self.breaks, strict=True)
            corner = ", ".join(f"{name} = {metres(breaks[0])}" for name, breaks in starts)
            self.remark = f"{self.remark} Lengths start from {corner}.".strip()


class Solid(Section):
    """A 3-D body, seen from in front, above and to the right. Only the faces in view are given."""

    _room = (200, 200, 200)
    _ways = (1, -1j, -0.42 + 0.36j)
    _towards_eye = np.array([0.42, 0.36, 1])

    def surfaces(self, part: Part) -> list[Line]:
        return [[self.at(point) for point in face] for face in self.in_view(part)]

    def in_view(self, part: Part) -> list[Piece]:
        return [face for face in part.pieces if self._normal(face) @ self._towards_eye > 0]

    def nearness(self, face: Piece) -> float:
        return float(np.mean(self._scaled(face), axis=0) @ self._towards_eye)

    def outward(self, face: Piece) -> complex:
        return unit(complex(self._normal(face) @ np.array(self._ways)))

    def dimension(self, canvas: Canvas) -> None:
        x, y, z = self.rulers
        front = self._ways[2] * z.length
        chain(canvas, x, front + 16j, 1, 1j)
        chain(canvas, y, front - 16, -1j, -1)
        chain(canvas, z, x.length + 12 + 12j, self._ways[2], 1 + 0.6j)
        self._triad(canvas, front - 80 + 20j)

    def _scaled(self, face: Piece) -> list[list[float]]:
        return [[ruler(x) for ruler, x in zip(self.rulers, point, strict=True)] for point in face]

    def _normal(self, face: Piece) -> np.ndarray:
        a, b, c = np.array(self._scaled(face[:3]))
        return np.cross(b - a, c - a)


LAYOUTS: dict[str, type[Layout]] = {
    "wall": Wall,
    "fin": Wall,
    "cylinder": Round,
    "sphere": Round,
    "section": Section,
    "solid": Solid,
}


def chain(
    canvas: Canvas,
    ruler: Ruler,
    start: complex,
    along: complex,
    side: complex,
    cuts: Sequence[float] = (),
) -> None:
    """A dimension line, with each length written on one side of it. Too many give their sum.

    `cuts` are the places at which an endless body is cut off.
    """
    steps = list(zip(pairwise(ruler.marks), pairwise(ruler.breaks), strict=True))
    if min(b - a for (a, b), _ in steps) < 20:
        steps = [((0, ruler.length), (ruler.breaks[0], ruler.breaks[-1]))]
    canvas.reserved.append(Box.around([start, start + along * ruler.length]).grown(4))
    texts = ["to ∞" if a in cuts or b in cuts else metres(b - a) for _, (a, b) in steps]
    is_tight = any(text_width(t) > b - a - 4 for t, ((a, b), _) in zip(texts, steps, strict=True))
    for i, (((a, b), _), text) in enumerate(zip(steps, texts, strict=True)):
        first, last, middle = (start + along * at for at in (a, b, (a + b) / 2))
        for end in (first, last):
            canvas.arrow([middle, end], "quiet")
            canvas.line([end - 5 * unit(side), end + 5 * unit(side)], "quiet")
        if side == 1j:
            stagger = 14j if is_tight and i % 2 else 0
            canvas.text(middle + 11j + stagger, text, "middle")
        elif side == -1 and not is_tight:
            canvas.upright(middle - 10, text)
        else:
            canvas.text(middle + 8 * side, text, "end" if side == -1 else "start")


def axis(canvas: Canvas, at: complex, way: complex, name: str) -> None:
    canvas.arrow([at, at + 30 * way])
    canvas.text(at + 30 * way + 9 * unit(way), name, "middle", "italic")


def metres(length: float) -> str:
    if 0 < abs(length) < 1e-4:
        return f"{number(1e6 * length)} µm"
    return f"{number(1e3 * length)} mm" if 0 < abs(length) < 0.9995 else f"{number(length)} m"
