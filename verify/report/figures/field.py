"""Maps of a 2-D field, in bands of colour."""

import math
from collections.abc import Sequence

import numpy as np

from verify.arrays import Array
from verify.report.figures.axes import Axis, Plot, round_step, tick_label
from verify.report.figures.contours import Contours
from verify.report.page import Image
from verify.report.text import number
from verify.result import FieldPlot

# Both are safe with colour blindness, and the first grows lighter throughout, for print.
HEAT = ("#1b0c41", "#56106e", "#902568", "#c73e4c", "#ed6925", "#fbb61a", "#f6f3a0")
SIGNED = ("#2166ac", "#67a9cf", "#f3f3f3", "#ef8a62", "#b2182b")
_LONGEST_SIDE = 270
_WIDE = 2.4  # a map of a wider shape grows sideways, to keep its height
_MOST_BANDS = 20
_MOST_SLENDER = 3
_SPIKE = 30  # times the error that nearly all points stay under
_ERROR_UNITS = {"K": 1.0, "mK": 1e-3, "µK": 1e-6}
_NOISE = 1e-11  # an error under this share of the temperature is round-off, and has no pattern


def field_images(name: str, field: FieldPlot) -> list[Image]:
    """The temperature, and beside it the error, if there is one to see."""
    T, error = np.array(field.temperature), np.array(field.error or [0.0])
    if not field.triangles or not np.isfinite(T).all():
        return []
    levels = _levels(T.min(), T.max())
    images = [_map_image(name, field, f"Temperature ({field.unit})", T, levels, HEAT)]
    if (noise := _NOISE * np.abs(T).max()) < np.abs(error).max() < math.inf:
        images.append(_error_image(f"{name}-error", field, error, noise))
    return images


def _error_image(name: str, field: FieldPlot, error: Array, noise: float) -> Image:
    """A spike at a singular point goes off the scale, or it would leave the rest blank."""
    usual, largest = np.quantile(np.abs(error), [0.98, 1])
    reach = usual if noise < usual < largest / _SPIKE else largest
    unit, size = next((u for u in _ERROR_UNITS.items() if reach >= u[1]), ("nK", 1e-9))
    title = f"Numerical less exact ({unit})"
    if reach < largest:
        title += f", peak {number(largest, 2)} K off scale"
    levels = _levels(-reach / size, reach / size)
    return _map_image(name, field, title, error / size, levels, SIGNED)


def _map_image(
    name: str, mesh: FieldPlot, title: str, values: Array, levels: list[float], ramp: Sequence[str]
) -> Image:
    """The values at the mesh's points, with one colour between each level and the next."""
    x, y = Axis.around(mesh.x_label, mesh.x, margin=0), Axis.around(mesh.y_label, mesh.y, margin=0)
    true_aspect = (x.high - x.low) / (y.high - y.low)
    aspect = min(max(true_aspect, 1 / _MOST_SLENDER), _MOST_SLENDER)
    longest = _LONGEST_SIDE * max(aspect / _WIDE, 1)
    size = longest * complex(min(aspect, 1), min(1 / aspect, 1))
    heading = title if math.isclose(aspect, true_aspect) else f"{title}, not to scale"
    plot = Plot(heading, x, y, size)
    pixels = np.array([plot.at(*point) for point in zip(mesh.x, mesh.y, strict=True)])
    contours, colours = Contours(pixels, np.array(mesh.triangles)), _colours(ramp, len(levels) - 1)
    plot.shapes([plot.frame.corners], "rule")
    plot.patch(contours.outline(), colours[0])
    shown = np.clip(values, levels[0], levels[-1])  # or a spike would flood the cells around it
    for level, colour in zip(levels[1:-1], colours[1:], strict=True):
        plot.patch(contours.at_least(shown, level), colour)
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
    step = levels[1] - levels[0]
    stride = next(n for n in (1, 2, 5, 10) if n * (height / len(colours)) >= 20)
    labels = {i: tick_label(at) for i, at in enumerate(levels) if round(at / step) % stride == 0}
    plot.colour_bar(complex(plot.frame.high.real + 22, height), height, colours, labels)
