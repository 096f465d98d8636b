"""The numbers that go with a file: heat rates beside it, and a case's quantities from both."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import Self

import numpy as np

from verify.arrays import Array
from verify.errors import InputError, unknown
from verify.plugin.model import Model
from verify.plugin.quantity import Quantity
from verify.problem.geometry import Geometry
from verify.solution import Solution
from verify.solvers.files.field import CellField
from verify.study.points import Sampled
from verify.study.source import Answer
from verify.tables.text import read_text
from verify.tables.workbook import file_and_sheet

_UNNAMED = ("axis", "centre", "symmetry", "insulated")  # as an export calls faces that pass no heat


def heat_rates_beside(result: Path, body: Geometry) -> dict[str, float]:
    """From NAME.heat_rates.json, or beside a job's result.* from heat_rates.json."""
    path = result.with_suffix(".heat_rates.json")
    if file_and_sheet(result)[1]:  # each sheet of a workbook is a level of its own
        path = result.with_name(f"{result.name}.heat_rates.json")
    elif result.stem == "result" and not path.exists():
        path = result.with_name("heat_rates.json")
    if not path.exists():
        return {}
    try:
        rates = json.loads(read_text(path), parse_int=float)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from None
    if not isinstance(rates, dict):
        raise InputError(f'{path} must hold a number for each boundary, such as {{"left": -200.0}}')
    for name, rate in rates.items():
        if name not in (*body.boundaries, *_UNNAMED):
            raise InputError(f"{path}: {unknown('boundary', name, body.boundaries)}")
        if not isinstance(rate, float) or not math.isfinite(rate):
            raise InputError(f"{path}: the heat rate of '{name}' is no finite number: {rate!r}")
    return {name: rate for name, rate in rates.items() if name in body.boundaries}


def derived_values(
    model: Model, level: Sampled, heat_rates: Mapping[str, float], field: CellField | None = None
) -> dict[str, float]:
    """The quantities that the temperatures and the heat rates are enough to answer."""
    return _answered(model.quantities, _Given(model, level, heat_rates, field))


def values_in_time(
    model: Model, quantities: Sequence[Quantity], answer_at: Callable[[float], Answer]
) -> dict[str, float]:
    """From a solver that can be run again to any time."""
    return _answered(quantities, _Rerun(model, cache(answer_at), model.problem.duration or 0.0))


def _answered(quantities: Sequence[Quantity], solution: Solution) -> dict[str, float]:
    values = {}
    for quantity in quantities:
        with suppress(_NotGiven, InputError):
            values[quantity.name] = float(quantity.of(solution))
    return {name: value for name, value in values.items() if math.isfinite(value)}


class _NotGiven(Exception):
    """The question needs more than a file holds."""


class _Given(Solution):
    """Without a field on cells, the temperature is a parabola through the nearest points."""

    def __init__(
        self, model: Model, level: Sampled, heat_rates: Mapping[str, float], field: CellField | None
    ) -> None:
        super().__init__(model.problem)
        self.level, self.heat_rates, self.field = level, heat_rates, field

    def _field(self, points: Array, region: str | None) -> tuple[Array, Array]:
        if points.shape[1] > 100:
            raise _NotGiven
        body = self.problem.geometry
        owners = [region or body.regions[index] for index in body.region_of(points, 0.1)]
        fits = [self._near(point, owner) for point, owner in zip(points.T, owners, strict=True)]
        return np.array([fit[0] for fit in fits]), np.array([fit[1:] for fit in fits]).T

    def _near(self, point: Array, region: str) -> Array:
        """The temperature, then its gradient."""
        if self.field and (found := self.field.at(point, region)) is not None:
            return found
        level, body = self.level, self.problem.geometry
        if level.times is not None:  # probes tell nothing of the places between them
            is_here = np.abs(level.points.T - point).max(axis=1) <= 1e-6 * body.size
            is_now = np.isclose(level.times, self.time, rtol=1e-5, atol=0)
            if not len(found := level.temperature[is_here & is_now]):
                raise _NotGiven
            return np.array([found[0], *[np.nan] * len(point)])
        inside = np.ones(len(level.temperature), bool)
        if len(body.regions) > 1:
            # A point on a contact may hold the temperature of either side.
            slack = -1e-7 if self.problem._cuts else 1e-7
            inside = body.in_region(level.points, region, slack)
        if not inside.any():
            raise _NotGiven
        return _parabola(level.points[:, inside] - point[:, None], level.temperature[inside])

    def _heat_rate(self, boundary: str) -> float:
        if boundary not in self.heat_rates:
            raise _NotGiven
        return self.heat_rates[boundary]

    def _energy(self) -> float:
        raise _NotGiven

    def _at(self, time: float) -> Self:
        raise _NotGiven


class _Rerun(Solution):
    """It solves only when it is asked for a temperature or a heat rate."""

    def __init__(self, model: Model, answer_at: Callable[[float], Answer], time: float) -> None:
        super().__init__(model.problem)
        self.model, self.answer_at, self.time = model, answer_at, time

    @property
    def _given(self) -> _Given:
        answer = self.answer_at(self.time)
        field = answer.field if isinstance(answer.field, CellField) else None
        return _Given(self.model, answer.points, answer.heat_rates, field)

    def _field(self, points: Array, region: str | None) -> tuple[Array, Array]:
        return self._given._field(points, region)

    def _heat_rate(self, boundary: str) -> float:
        return self._given._heat_rate(boundary)

    def _energy(self) -> float:
        raise _NotGiven

    def _at(self, time: float) -> Self:
        return type(self)(self.model, self.answer_at, time)

    def _moment_of(self, point: tuple[float, ...], T: float) -> Self:
        raise _NotGiven  # a search would take dozens of runs


def _parabola(offsets: Array, T: Array) -> Array:
    """The temperature and its gradient at zero offset, fitted to the nearest points."""
    dimension = len(offsets)
    powers = np.array([p for p in product(range(3), repeat=dimension) if sum(p) <= 2])
    # The constant comes first, and then the slope along each axis in turn.
    powers = powers[np.argsort(powers @ (dimension + np.arange(dimension)), kind="stable")]
    # Nearness is counted in rows of points, so that stretched cells do not put all on one line.
    steps = np.array([_ranks(row) for row in offsets])
    distances = np.hypot.reduce(np.abs(steps), axis=0)
    copies = len(T) // np.unique(steps, axis=1).shape[1]  # of each place, as in a swept mesh
    reach = np.sort(distances)[::copies][: 2 * len(powers)]
    if len(reach) < len(powers):
        raise _NotGiven
    near = distances <= reach[-1]
    scale = np.abs(offsets[:, near]).max(axis=1) + 1e-300
    matrix = np.prod((offsets[:, near].T / scale)[:, None] ** powers, axis=2)
    weights = 1 / (distances[near] + 0.01) ** 2
    fit = np.linalg.lstsq(matrix * weights[:, None], (T[near] - T[near][0]) * weights)[0]
    return np.array([fit[0] + T[near][0], *fit[1 : 1 + dimension] / scale])


def _ranks(offsets: Array) -> Array:
    """How many distinct values lie between each offset and zero, with its sign."""
    distinct, index = np.unique(np.round(offsets / (np.ptp(offsets) or 1), 7), return_inverse=True)
    rank_of_zero = np.interp(0, distinct, np.arange(len(distinct)))
    return np.asarray(index - rank_of_zero + _overhang(distinct))


def _overhang(distinct: Array) -> float:
    """Zero may lie half a cell beyond the outermost centre."""
    if distinct[0] > 0:
        return 0.5
    return -0.5 if distinct[-1] < 0 else 0.0
