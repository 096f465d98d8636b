"""The points of a sweep, from text such as `h=10:1000:5:log`."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from verify.errors import InputError, unknown
from verify.plugin.definition import Case
from verify.plugin.parameters import Parameter, Value
from verify.result import SweepAxis

_RANGE = "a range is START:STOP:COUNT or START:STOP:COUNT:log"


def read_axes(case: Case, texts: Mapping[str, str], most: int) -> list[SweepAxis]:
    """An axis for each parameter, with its values checked and in the declared unit."""
    for name in texts:
        if name not in case.parameters:
            raise unknown(f"parameter of {case.id}", name, case.parameters)
    axes = [read_axis(name, case.parameters[name], text, most) for name, text in texts.items()]
    _require_at_most(math.prod(len(axis.values) for axis in axes), most)
    return axes


def read_axis(name: str, parameter: Parameter, text: str, most: int) -> SweepAxis:
    """Values and ranges, separated by commas."""
    values: list[Value] = []
    items = [item.strip() for item in text.split(",")]
    for item in items:
        if not item:
            raise InputError(f"--over {name}={text} has an empty value")
        if ":" in item and not isinstance(parameter.default, str):
            values += _range(name, parameter, item, most)
        else:
            values.append(parameter.read(name, item))
        _require_at_most(len(values), most)
    if len(set(values)) < len(values):
        raise InputError(f"--over {name}={text} repeats a value")
    logarithmic = _looks_logarithmic(values, asked=any(item.endswith("log") for item in items))
    return SweepAxis(name=name, unit=parameter.unit, values=values, logarithmic=logarithmic)


def spaced(start: float, stop: float, count: int, *, logarithmic: bool) -> list[Value]:
    """Rounded, so that a range gives 0.3 where a user would type it."""
    values = (np.geomspace if logarithmic else np.linspace)(start, stop, count)
    if not logarithmic:
        values[np.abs(values) < 1e-14 * max(abs(start), abs(stop))] = 0
    return [start, *(float(f"{value:.12g}") for value in values[1:-1]), stop]


def _range(name: str, parameter: Parameter, text: str, most: int) -> list[Value]:
    words = [word.strip() for word in text.split(":")]
    if len(words) < 3 or words[3:] not in ([], ["lin"], ["log"]):
        raise InputError(f"--over {name}={text}: {_RANGE}")
    if not re.fullmatch(r"[0-9]{1,18}", words[2]) or int(words[2]) < 2:
        raise InputError(f"--over {name}={text}: {_RANGE}, and COUNT is a whole number from 2 up")
    count = int(words[2])
    _require_at_most(count, most)
    start, stop = (float(parameter.read(name, word)) for word in words[:2])
    logarithmic = words[3:] == ["log"]
    if logarithmic and min(start, stop) <= 0:
        raise InputError(f"--over {name}={text}: a logarithmic range needs positive ends")
    values = spaced(start, stop, count, logarithmic=logarithmic)
    return [parameter.read(name, value) for value in values]


def _looks_logarithmic(values: Sequence[Value], *, asked: bool) -> bool:
    """Whether a plot shows it better so, as it does a list such as 1, 10, 100."""
    numbers = [value for value in values if not isinstance(value, str)]
    if not numbers or min(numbers) <= 0:
        return False
    return asked or max(numbers) > max(30 * min(numbers), 4 * float(np.median(numbers)))


def _require_at_most(count: int, most: int) -> None:
    if count > most:
        raise InputError(
            f"{count:,} points are above the limit of {most:,}: --max-points raises it"
        )
