"""Finding room for a schematic's labels."""

from collections.abc import Iterator, Sequence

import numpy as np

from verify.report.figures.canvas import LINE, Box, Canvas, circle, shortened, text_width, unit
from verify.report.figures.symbols import DEPTH, Line, stations

_TURNS = (1, 1j**0.5, 1j**-0.5, -1, 1j**1.5, 1j**-1.5)  # from the outward direction, best first
_NEAR = DEPTH + 8  # a label no further off needs no leader
_FAR = 200


class Area:
    """What lies within some closed lines."""

    def __init__(self, loops: Sequence[Line]) -> None:
        self._tails = np.array([z for loop in loops for z in loop])
        self._heads = np.array([z for loop in loops for z in (*loop[1:], loop[0])])
        self._rim = np.array([at for loop in loops for at, _ in stations([*loop, loop[0]], 5)])

    def holds(self, point: complex) -> bool:
        """Whether a ray from the point, along x, crosses the outline an odd number of times."""
        a, b = self._tails - point, self._heads - point
        crosses = (a.imag > 0) != (b.imag > 0)
        return bool(np.sum(crosses & (((a.conj() * b).imag > 0) == (b.imag > 0))) % 2)

    def clearance(self, box: Box) -> float:
        """The gap between the box and the outline; negative where they cross."""
        gap, half = self._rim - box.centre, box.size / 2
        return float(np.maximum(abs(gap.real) - half.real, abs(gap.imag) - half.imag).min())

    def roomiest(self, size: complex) -> tuple[complex, float]:
        """Where a box of this size best fits inside, and its clearance there."""
        bounds, shares = Box.around(self._tails.tolist()), np.linspace(0.05, 0.95, 13)
        tried = bounds.low + np.add.outer(shares * bounds.size.real, 1j * shares * bounds.size.imag)
        inside = [z for z in tried.ravel().tolist() if self.holds(z)] or [self._tails[0]]
        rooms = {z: self.clearance(Box(z - size / 2, z + size / 2)) for z in inside}
        best = max(rooms, key=lambda z: rooms[z] - 0.01 * abs(z - bounds.centre))
        return complex(best), rooms[best]


class Label:
    """A name in bold, over its notes."""

    def __init__(self, name: str, notes: Sequence[str]) -> None:
        self.name, self.notes = shortened(name, 32), notes
        widths = [text_width(self.name, "bold"), *map(text_width, notes)]
        lines = len(notes) + 1 if name else len(notes)
        self.size = complex(max(widths), LINE * lines)

    def write(self, canvas: Canvas, centre: complex) -> None:
        at = centre - 0.5j * (self.size.imag - LINE)
        if self.name:
            canvas.text(at, self.name, "middle", "bold")
            at += 1j * LINE
        for i, note in enumerate(self.notes):
            canvas.note(at + 1j * LINE * i, note, "middle")

    def call_out(
        self, canvas: Canvas, spots: Sequence[tuple[complex, complex]], body: Area, lead: bool
    ) -> bool:
        """Write it in the nearest free place outside the body, and tell whether there was one.

        A leader joins it to one of the spots if they are far apart, or if `lead` asks for one.
        """
        for at, end, box in self._places(spots):
            is_outside = body.clearance(box) >= DEPTH and not body.holds(box.centre)
            if is_outside and _is_free(canvas, box, [at, end]):
                if lead or abs(end - at) > _NEAR + 1:
                    _leader(canvas, at, end)
                self.write(canvas, box.centre)
                return True
        return False

    def _places(
        self, spots: Sequence[tuple[complex, complex]]
    ) -> Iterator[tuple[complex, complex, Box]]:
        tries = [
            (distance + 24 * t + 6 * s, distance, at, outward * turn)
            for distance in range(_NEAR, _FAR, 12)
            for t, turn in enumerate(_TURNS)
            for s, (at, outward) in enumerate(spots)
        ]
        for _, distance, at, way in sorted(tries, key=lambda attempt: attempt[0]):
            end, side = at + distance * way, complex(round(way.real), round(way.imag))
            centre = end + complex(side.real * self.size.real, side.imag * self.size.imag) / 2
            yield at, end, Box(centre - self.size / 2, centre + self.size / 2)


def _leader(canvas: Canvas, at: complex, end: complex) -> None:
    canvas.line([at, end - 3 * unit(end - at)], "quiet")
    canvas.shapes([circle(at, 1.8, 8)], "quiet solid")
    canvas.reserved += _footprint([at, end])


def _is_free(canvas: Canvas, box: Box, leader: Line) -> bool:
    if any(map(box.grown(4).meets, [*canvas.texts, *canvas.reserved])):
        return False
    return not any(text.meets(step) for step in _footprint(leader) for text in canvas.texts)


def _footprint(line: Line) -> list[Box]:
    return [Box(at, at).grown(1) for at, _ in stations(line, 8)]
