"""Data from a table: a property, a schedule or a profile."""

import inspect
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError, unknown
from verify.problem.columns import AXES, read_columns
from verify.problem.scan import EPSILON, JUMP, KINK, Break
from verify.units import usual_spelling

Column = Sequence[float] | Array | str


@checked
class Table:
    """Linear between its points, and constant beyond them. A point that is given twice is a jump.

    `Table(T=[20, 400], values=[14, 20])` depends on the temperature, and `t`, `x`, `y`, `z` or `r`
    may stand in place of `T`. From a `file`, the two are the names of columns, and may be left out
    if they are plain. Units in its headers become SI, and temperatures go onto the `scale`.
    """

    def __init__(
        self,
        file: str | Path | None = None,
        *,
        values: Column | None = None,
        scale: str | None = None,
        **along: Column,
    ) -> None:
        for name in along:
            if name not in AXES:
                raise unknown("variable of a Table", name, AXES)
        if len(along) > 1 or (file is None and (not along or values is None)):
            raise InputError(
                "a Table takes one variable and its values, as in "
                "Table(T=[20, 400], values=[14, 20]), or a file"
            )
        axis, points = next(iter(along.items()), (None, None))
        self.scale = None if scale is None else usual_spelling(scale)
        self.unit = None
        if file is not None:
            axis, points, values, self.unit, self.scale = read_columns(
                file, axis, points, values, scale
            )
        self.axis = str(axis)
        self._name = f"the Table of {self.axis}" if file is None else str(file)
        self.points, self.values = self._in_order(
            self._numbers(points, self.axis), self._numbers(values, "values")
        )
        by_name = inspect.Parameter(self.axis, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        self.__signature__ = inspect.Signature([by_name])

    def __call__(self, *at: Any, **named: Any) -> Any:
        given = [*at, *named.values()]
        if len(given) != 1 or {*named} - {self.axis} or isinstance(given[0], str):
            raise InputError(f"{self._name} takes one number or array, {self.axis}")
        return np.interp(given[0], self.points, self.values)

    def __repr__(self) -> str:
        return f"Table({self.axis}={self.points.tolist()}, values={self.values.tolist()})"

    def _breaks(self) -> list[Break]:
        """Its jumps, and the points at which its slope changes by more than round-off."""
        points, first = np.unique(self.points, return_index=True)
        before, after = self.values[first], self(points)
        slopes = np.concatenate([[0], (before[1:] - after[:-1]) / np.diff(points), [0]])
        is_kink = np.abs(np.diff(slopes)) > 1e4 * EPSILON * np.abs(slopes[1:])
        kinds = zip(points.tolist(), before != after, is_kink, strict=True)
        return [Break(at, JUMP if jump else KINK) for at, jump, kink in kinds if jump or kink]

    def _numbers(self, column: Any, what: str) -> Array:
        if isinstance(column, str):
            raise InputError(f"{what}='{column}' names a column, so the Table needs its file")
        numbers = np.array(list(column), dtype=float)
        if numbers.ndim != 1 or not np.isfinite(numbers).all():
            raise InputError(f"{self._name}: {what} must be one list of finite numbers")
        return numbers

    def _in_order(self, points: Array, values: Array) -> tuple[Array, Array]:
        if len(points) != len(values) or len(points) < 2:
            raise InputError(
                f"{self._name} needs a value for each of two or more points, and has "
                f"{len(values)} for {len(points)}"
            )
        if points[0] > points[-1]:
            points, values = points[::-1].copy(), values[::-1].copy()
        if len(falls := np.flatnonzero(np.diff(points) < 0)):
            pair = f"{points[falls[0]]:g} and {points[falls[0] + 1]:g}"
            raise InputError(f"{self._name}: {self.axis} must be in order, but {pair} are not")
        if len(thrice := points[2:][points[2:] == points[:-2]]):
            raise InputError(
                f"{self._name} has {self.axis} = {thrice[0]:g} three times: twice makes a jump"
            )
        return points, values
