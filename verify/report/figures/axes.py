"""Scales, ticks, frames and legends: what every plot has."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from verify.report.figures.canvas import LINE, Anchor, Box, Canvas, circle, shortened, text_width
from verify.report.text import number

_MARKERS = [
    circle(0, 3.2, 12),
    circle(0, 4, 4, 1j**0.5),
    circle(0, 4.3, 3, -1j),
    circle(0, 4.2, 4),
    circle(0, 4.3, 3, 1j),
    circle(0, 4.3, 3),
    circle(0, 4.3, 3, -1),
    circle(0, 3.8, 5, -1j),
]


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    logarithmic: bool = False

    @classmethod
    def around(
        cls, label: str, values: Sequence[float], logarithmic: bool = False, margin: float = 0.05
    ) -> "Axis":
        low, high = min(values, default=1.0), max(values, default=1.0)
        if logarithmic:
            room = max((high / low) ** margin, 1.15, math.sqrt(4 * low / high))
            return cls(label, low / room, high * room, True)
        is_flat = high - low <= 1e-12 * abs(high)  # a constant, give or take round-off
        room = (0.01 * abs(high) or 1.0) if is_flat else margin * (high - low)
        return cls(label, low - room, high + room)

    @property
    def by_decades(self) -> bool:
        """Whether it is long enough to be marked with powers of ten alone."""
        return self.logarithmic and self.high / self.low > 100

    def share(self, value: float) -> float:
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self, most: int) -> list[float]:
        if not self.logarithmic:
            step = round_step((self.high - self.low) / most)
            first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
            return [i * step for i in range(first, last + 1)]
        decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        if self.by_decades:
            stride = math.ceil(math.log10(self.high / self.low) / most)
            ticks = [10.0**d for d in decades if d % stride == 0]
        else:
            ticks = [m * 10.0**d for d in decades for m in (1, 2, 5)]
        return [tick for tick in ticks if self.low <= tick <= self.high]


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least so large."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(m * power for m in (1, 2, 5, 10) if m * power >= least * (1 - 1e-9))


def tick_label(value: float) -> str:
    is_round_and_large = abs(value) >= 1e6 and value % 1e3 == 0  # it gets an exponent
    return number(value, 6 if is_round_and_large else 13).replace("-", "−")


@dataclass(frozen=True)
class Entry:
    """In a legend: a line in some style, a marker of some shape, or both."""

    label: str
    colour: str
    line: str | None = None
    marker: int | None = None


class Plot(Canvas):
    """A frame with its top left corner at the origin."""

    def __init__(self, title: str, x: Axis, y: Axis, size: complex = 340 + 230j) -> None:
        super().__init__()
        self.x, self.y, self.frame = x, y, Box(0, size)
        for i, line in enumerate(reversed(_wrapped(title, max(size.real, 300)))):
            self.text(size.real / 2 - 1j * (14 + i * LINE), line, "middle", "bold")
        self._x_axis()
        self._y_axis()

    def at(self, x: float, y: float) -> complex:
        size = self.frame.size
        return complex(size.real * self.x.share(x), size.imag * (1 - self.y.share(y)))

    def grid(self) -> None:
        x, y = self.x, self.y
        upright = [[self.at(t, y.low), self.at(t, y.high)] for t in self._x_ticks]
        level = [[self.at(x.low, t), self.at(x.high, t)] for t in self._y_ticks]
        self.lines([*upright, *level], "rule")
        self.shapes([self.frame.corners], "quiet")

    def markers(self, points: Sequence[complex], shape: int, style: str) -> None:
        outline = _MARKERS[shape % len(_MARKERS)]
        for point in points:
            self.shapes([[point + corner for corner in outline]], style)

    def colour_bar(
        self, foot: complex, height: float, colours: Sequence[str], labels: Mapping[int, str]
    ) -> None:
        """Bands from the foot upwards. Label i stands at the lower edge of band i."""
        rise = -1j * height / len(colours)
        for i, colour in enumerate(colours):
            self.patch([Box(foot + (i + 1) * rise, foot + i * rise + 12).corners], colour)
        self.shapes([Box(foot - 1j * height, foot + 12).corners], "quiet")
        for i, label in labels.items():
            self.text(foot + i * rise + 17, label, style="quiet")

    def legend(self, entries: Sequence[Entry]) -> None:
        """Rows under the plot."""
        at = start = complex(-30, self.extent.high.imag + 14)
        for entry in entries:
            width = 40 + text_width(label := shortened(entry.label))
            if at != start and at.real + width > self.frame.high.real + 24:
                at = complex(start.real, at.imag + LINE + 2)
            if entry.line is not None:
                self.line([at, at + 22], f"{entry.colour} {entry.line}")
            if entry.marker is not None:
                self.markers([at + 11], entry.marker, f"{entry.colour} hollow")
            self.text(at + 27, label)
            at += width

    @property
    def _x_ticks(self) -> list[float]:
        widest = max((text_width(tick_label(t)) for t in self.x.ticks(7)), default=0)
        room = 50 if self.x.logarithmic else max(widest + 12, 44)
        return self.x.ticks(max(2, int(self.frame.size.real / room)))

    @property
    def _y_ticks(self) -> list[float]:
        return self.y.ticks(max(2, int(self.frame.size.imag / 28)))

    def _x_axis(self) -> None:
        for tick in self._x_ticks:
            at = self.at(tick, self.y.low)
            self.line([at, at + 4j], "quiet")
            self._tick_label(at + 14j, tick, self.x, "middle")
        below = complex(self.frame.centre.real, self.frame.high.imag + 33)
        self.text(below, self.x.label, "middle")

    def _y_axis(self) -> None:
        first = len(self.texts)
        for tick in self._y_ticks:
            at = self.at(self.x.low, tick)
            self.line([at, at - 4], "quiet")
            self._tick_label(at - 7, tick, self.y, "end")
        edge = min([-36, *(box.low.real for box in self.texts[first:])])
        self.upright(complex(edge - 12, self.frame.centre.imag), self.y.label)

    def _tick_label(self, at: complex, tick: float, axis: Axis, anchor: Anchor) -> None:
        if axis.by_decades:
            self.power_of_ten(at, round(math.log10(tick)), anchor, "quiet")
        else:
            self.text(at, tick_label(tick), anchor, "quiet")


def _wrapped(title: str, width: float) -> list[str]:
    return textwrap.wrap(title, int(width / 7.4), max_lines=3, placeholder="…")
