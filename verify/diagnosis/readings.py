"""Heat rates that are wrong though the temperatures are right."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from verify.arrays import Array
from verify.diagnosis.bench import Bench, rates
from verify.diagnosis.fit import Hypothesis

_TURNS = {"cylindrical": (2 * math.pi, "2π"), "spherical": (4 * math.pi, "4π")}


def miscounted_rates(bench: Bench) -> Iterator[Hypothesis]:
    names = [reading.name for reading in rates(bench.record.readings)]
    if not names:
        return
    body = bench.problem.geometry
    factors = {"heat rates of the wrong sign: heat that leaves the solid counts as positive": -1.0}
    if body.system in _TURNS:
        turn, written = _TURNS[body.system]
        factors[f"heat rates without the factor {written}"] = 1 / turn
    if body.copies != 1:
        piece = f"heat rates of the modelled piece, of which {body.copies:g} make the body"
        factors[piece] = 1 / body.copies
        if body.system in _TURNS:
            factors[f"{piece}, without the factor {written}"] = 1 / body.copies / turn
    for name, factor in factors.items():
        yield Hypothesis(name, partial(_multiplied, names, factor))
    if len(names) > 1:
        for name in names:
            flipped = partial(_multiplied, [name], -1)
            yield Hypothesis(f"the wrong sign of the heat rate through '{name}' alone", flipped)


def _multiplied(names: list[str], factor: float, bench: Bench, _: float) -> Array:
    fields, errors = bench.split(bench.errors)
    changes = []
    for reading, error in zip(bench.record.readings, errors, strict=True):
        gain = factor - 1 if reading.is_rate and reading.name in names else 0
        changes.append(gain * (reading.values - error))
    return np.concatenate([*(0 * field for field in fields), *changes])
