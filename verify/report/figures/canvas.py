"""A drawing that grows to fit what is put on it.

A point is a complex number of pixels, with y downwards, so that a turn is a product.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from verify.report.page import Image
from verify.report.text import SIGNATURE, escaped

Anchor = Literal["start", "middle", "end"]

LINE = 16  # from one line of text to the next
COLOURS = 8  # the classes c0 to c7
_MARGIN = 10
# After Okabe and Ito, whose colours stay distinct with every common kind of colour blindness.
_LIGHT = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444", "#999"]
_DARK = ["#56b4e9", "#f0813a", "#2cc79b", "#e095c0", "#f0e442", "#6f8fff", "#ddd", "#999"]
_SUBSCRIPT = re.compile(r"_([^\W_]+|∞)([^_]*)")


def _theme(paper: str, ink: str, quiet: str, rule: str, colours: Sequence[str]) -> str:
    classes = "".join(f".c{i}{{color:{colour}}}" for i, colour in enumerate(colours))
    return (
        f"svg{{color:{ink}}}.quiet{{color:{quiet}}}.rule{{color:{rule}}}{classes}"
        f".paper{{color:{paper}}}.hollow{{fill:{paper}}}"
    )


_STYLE = (
    "text{font:12px Helvetica,Arial,'Liberation Sans',sans-serif;fill:currentColor}"
    ".bold{font-weight:bold}.italic{font-style:italic}tspan[font-size]{font-size:9px}"
    "path{fill:none;stroke:currentColor;stroke-linejoin:round;fill-rule:evenodd}"
    ".solid{fill:currentColor}.wash{fill:currentColor;fill-opacity:.16;stroke:none}"
    ".firm{stroke-width:1.6}.heavy{stroke-width:5}.dashed{stroke-dasharray:5 4}"
    ".centre{stroke-dasharray:14 3 2 3}"
    + _theme("#fff", "#1c2128", "#57606a", "#dfe3e8", _LIGHT)
    + "@media screen and (prefers-color-scheme:dark){"
    + _theme("#14181d", "#e3e7ec", "#a0a9b4", "#303841", _DARK)
    + "}"
)


@dataclass(frozen=True)
class Box:
    low: complex
    high: complex

    @classmethod
    def around(cls, points: Iterable[complex]) -> "Box":
        xs, ys = zip(*((z.real, z.imag) for z in points), strict=True)
        return cls(complex(min(xs), min(ys)), complex(max(xs), max(ys)))

    @property
    def centre(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def corners(self) -> list[complex]:
        return [self.low + step for step in (0, self.size.real, self.size, 1j * self.size.imag)]

    def grown(self, margin: float) -> "Box":
        return Box(self.low - margin * (1 + 1j), self.high + margin * (1 + 1j))

    def meets(self, other: "Box") -> bool:
        gap, reach = self.centre - other.centre, (self.size + other.size) / 2
        return abs(gap.real) < reach.real and abs(gap.imag) < reach.imag


class Canvas:
    def __init__(self) -> None:
        self._elements: list[str] = []
        self._reach: list[complex] = []
        self.texts: list[Box] = []
        self.reserved: list[Box] = []  # where a leader may pass, but no label may stand

    @property
    def extent(self) -> Box:
        return Box.around(self._reach or [0j])

    def line(self, points: Sequence[complex], style: str = "") -> None:
        self.lines([points], style)

    def lines(self, lines: Iterable[Sequence[complex]], style: str = "", end: str = "") -> None:
        if drawn := [line for line in lines if line]:
            self._reach += Box.around(z for line in drawn for z in line).corners
            self._elements.append(f'<path class="{style}" d="{_path(drawn, end)}"/>')

    def shapes(self, outlines: Iterable[Sequence[complex]], style: str = "") -> None:
        self.lines(outlines, style, "z")

    def patch(self, outlines: Iterable[Sequence[complex]], colour: str) -> None:
        """An area within what is drawn already, in a colour that ignores the theme."""
        paint = f"fill:{colour};stroke:{colour};stroke-width:.5"
        self._elements.append(f'<path style="{paint}" d="{_path(outlines, "z")}"/>')

    def arrow(self, points: Sequence[complex], style: str = "") -> None:
        tip, step = points[-1], unit(points[-1] - points[-2])
        self.line(points, style)
        self.shapes([[tip, tip - step * (6 + 2.2j), tip - step * (6 - 2.2j)]], f"{style} solid")

    def text(self, at: complex, text: str, anchor: Anchor = "start", style: str = "") -> None:
        """One line of plain text, centred in height on the point."""
        self._write(at, escaped(text), text_width(text, style), anchor, style)

    def note(self, at: complex, text: str, anchor: Anchor = "start", style: str = "") -> None:
        """As `text`, but an underscore starts a subscript."""
        lowered = r'<tspan dy="3" font-size="9">\1</tspan><tspan dy="-3">\2</tspan>'
        markup = _SUBSCRIPT.sub(lowered, escaped(text))
        self._write(at, markup, text_width(text.replace("_", "")), anchor, style)

    def power_of_ten(self, at: complex, exponent: int, anchor: Anchor, style: str) -> None:
        raised = f'10<tspan dy="-5" font-size="9">{str(exponent).replace("-", "−")}</tspan>'
        self._write(at, raised, 15 + 6.5 * len(str(exponent)), anchor, style)

    def upright(self, at: complex, text: str) -> None:
        """Text that reads from bottom to top, centred on the point."""
        half = complex(LINE, text_width(text)) / 2
        turn = f"translate({at.real + 4:.0f} {at.imag:.0f})rotate(-90)"
        self._place(Box(at - half, at + half), f'transform="{turn}"', escaped(text), "middle", "")

    def image(self, name: str, alt: str) -> Image:
        box = self.extent.grown(_MARGIN)
        x, y, width, height = (round(v) for z in (box.low, box.size) for v in (z.real, z.imag))
        size = f'width="{width}" height="{height}"'
        # Its own background keeps it legible on a site whose theme is not the system's.
        svg = (
            f'{SIGNATURE}\n<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="{x} {y} {width} {height}" role="img"><title>{escaped(alt)}</title>\n'
            f'<style>{_STYLE}</style>\n<rect class="paper solid" x="{x}" y="{y}" {size}/>\n'
        )
        return Image(name, svg + "\n".join(self._elements) + "\n</svg>\n", alt, width)

    def _write(self, at: complex, markup: str, width: float, anchor: Anchor, style: str) -> None:
        low = at - width * {"start": 0, "middle": 0.5, "end": 1}[anchor] - 0.5j * LINE
        where = f'x="{at.real:.0f}" y="{at.imag + 4:.0f}"'
        self._place(Box(low, low + complex(width, LINE)), where, markup, anchor, style)

    def _place(self, box: Box, where: str, markup: str, anchor: Anchor, style: str) -> None:
        self.texts.append(box)
        self._reach += [box.low, box.high]
        attributes = f'class="{style}" {where} text-anchor="{anchor}"'
        self._elements.append(f"<text {attributes}>{markup}</text>")


def text_width(text: str, style: str = "") -> float:
    """Enough for the widest of the usual fonts, DejaVu Sans, since the reader's is not known."""
    return sum(map(_advance, text)) * (1.16 if "bold" in style else 1)


def _advance(letter: str) -> float:
    if letter in " .,:;'|ilj":
        return 3.9
    if letter in "()[]/ftr-_²³":
        return 4.9
    if letter in "mwMW∞%" or unicodedata.east_asian_width(letter) == "W":
        return 11.9
    if letter in "=+−×<>":
        return 10.1
    return 8.8 if letter.isupper() else 7.6


def shortened(text: str, letters: int = 60) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "…"


def unit(direction: complex) -> complex:
    return direction / abs(direction) if direction else 1


def circle(centre: complex, radius: float, sides: int = 72, start: complex = 1) -> list[complex]:
    """A closed ring of points, anticlockwise on the screen."""
    return [centre + radius * start * 1j ** (-4 * i / sides) for i in range(sides + 1)]


def _path(lines: Iterable[Sequence[complex]], end: str) -> str:
    return "".join("M" + " ".join(f"{z.real:.1f},{z.imag:.1f}" for z in ps) + end for ps in lines)
