"""Maps of a 2-D field, in bands of colour."""

import math
from collections.abc import Sequence

import numpy as np

from verify.arrays import Array
from verify.report.figures.axes import Axis, Plot, round_step, tick_label
from verify.report.figures.canvas import Box
from verify.report.figures.contours import Contours
from verify.report.page import Image
from verify.report.text import number
from verify.result import FieldPlot

# Both are safe with colour blindness, and the first grows lighter throughout, for print.
HEAT = ("#1b0c41", "#56106e", "#902568", "#c73e4c", "#ed6925", "#fbb61a", "#f6f3a0")
SIGNED = ("#2166ac", "#67a9cf", "#f3f3f3", "#ef8a62", "#b2182b")
_LONGEST_SIDE = 270
_MOST_BANDS = 20
_MOST_SLENDER = 3
_ERROR_UNITS = {"K": 1.0, "mK": 1e-3, "µK": 1e-6}
_NOISE = 1e-11  # an error under this share of the temperature is round-off, and has no pattern


def field_images(name: str, field: FieldPlot) -> list[Image]:
    """The temperature, and beside it the error, if there is one to see."""
    T, error = np.array(field.temperature), np.array(field.error or [0.0])
    if not field.triangles or not np.isfinite(T).all():
        return []
    images = [
        map_image(name, field, f"Temperature ({field.unit})", T, _levels(T.min(), T.max()), HEAT)
    ]
    if _NOISE * np.abs(T).max() < (largest := np.abs(error).max()) < math.inf:
        unit, size = next((u for u in _ERROR_UNITS.items() if largest >= u[1]), ("nK", 1e-9))
        levels, title = _levels(-largest / size, largest / size), f"Numerical less exact ({unit})"
        images.append(map_image(f"{name}-error", field, title, error / size, levels, SIGNED))
    return images


def map_image(
    name: str, mesh: FieldPlot, title: str, values: Array, levels: list[float], ramp: Sequence[str]
) -> Image:
    """The values at the mesh's points, with one colour between each level and the next."""
    x, y = Axis.around(mesh.x_label, mesh.x, margin=0), Axis.around(mesh.y_label, mesh.y, margin=0)
    true_aspect = (x.high - x.low) / (y.high - y.low)
    aspect = min(max(true_aspect, 1 / _MOST_SLENDER), _MOST_SLENDER)
    size = _LONGEST_SIDE * complex(min(aspect, 1), min(1 / aspect, 1))
    plot = Plot(
        title if math.isclose(aspect, true_aspect) else f"{title}, not to scale", x, y, size
    )
    pixels = np.array([plot.at(*point) for point in zip(mesh.x, mesh.y, strict=True)])
    contours, colours = Contours(pixels, np.array(mesh.triangles)), _colours(ramp, len(levels) - 1)
    plot.shapes([plot.frame.corners], "rule")
    plot.patch(contours.outline(), colours[0])
    for level, colour in zip(levels[1:-1], colours[1:], strict=True):
        plot.patch(contours.at_least(values, level), colour)
    _colour_bar(plot, levels, colours)
    span = f"from {number(values.min())} to {number(values.max())}"
    return plot.image(name, f"{mesh.title}: map of {title} over {x.label} and {y.label}, {span}.")


def _levels(low: float, high: float) -> list[float]:
    axis = Axis.around("", [low, high], margin=0)
    step = round_step((axis.high - axis.low) / _MOST_BANDS)
    first, last = math.floor(axis.low / step + 1e-6), math.ceil(axis.high / step - 1e-6)
    return [i * step for i in range(first, last + 1)]


def _colours(ramp: Sequence[str], count: int) -> list[str]:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp])
    at, known = np.linspace(0, 1, count), np.linspace(0, 1, len(ramp))
    channels = [np.interp(at, known, channel).round().astype(int).tolist() for channel in stops.T]
    return [f"#{bytes(rgb).hex()}" for rgb in zip(*channels, strict=True)]


def _colour_bar(plot: Plot, levels: list[float], colours: list[str]) -> None:
    height = max(plot.frame.size.imag, 130)
    foot, rise = complex(plot.frame.high.real + 22, height), -1j * height / len(colours)
    for i, colour in enumerate(colours):
        plot.patch([Box(foot + (i + 1) * rise, foot + i * rise + 12).corners], colour)
    plot.shapes([Box(foot - 1j * height, foot + 12).corners], "quiet")
    step = levels[1] - levels[0]
    stride = next(n for n in (1, 2, 5, 10) if n * abs(rise) >= 20)
    for i, level in enumerate(levels):
        if round(level / step) % stride == 0:
            plot.text(foot + i * rise + 17, tick_label(level), style="quiet")
