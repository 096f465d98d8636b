"""An exact solution that a case writes out itself."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import scipy

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError
from verify.exact.base import Exact
from verify.problem.data import Data, Function, Place, evaluate, require_arguments, require_number
from verify.problem.problem import Problem
from verify.solution import Sample

SPOT_CHECKS = 41


@checked
def formula(
    problem: Problem,
    temperature: Any,
    *,
    gradient: Data | Sequence[float] | Mapping[str, Data | Sequence[float]] | None = None,
    heat_rates: Mapping[str, Data] | None = None,
    energy_gained: Data | None = None,
) -> Exact:
    """`temperature` is a function of the coordinates and `t`, or a SymPy expression or its text.

    It may also be a mapping, with one of those for each region, and so may `gradient`, a function
    that returns the slope along each coordinate. The gradient is derived if it is not given.
    `heat_rates` (out, by boundary) and `energy_gained` are found by quadrature if not given.
    """
    return Formula(problem, temperature, gradient, heat_rates or {}, energy_gained)


class Formula(Exact):
    def __init__(
        self,
        problem: Problem,
        temperature: Any,
        gradient: Any,
        heat_rates: Mapping[str, Data],
        energy: Data | None,
    ) -> None:
        super().__init__(problem)
        self._rates, self._gained = heat_rates, energy
        self._names = (*problem.geometry.coordinates, *(["t"] if problem.is_transient else []))
        for boundary in heat_rates:
            problem.geometry.require_boundary(boundary)
        regions = problem.geometry.regions
        self._T = {r: self._callable(_for_region(temperature, r)) for r in regions}
        for region in regions:
            require_arguments(_for_region(gradient, region), "the exact gradient", self._names)
        for total in (*heat_rates.values(), energy):
            require_arguments(total, "an exact heat rate or energy", ["t"])
        stated = {r: _for_region(gradient, r) for r in regions}
        self._slopes = {r: self._derived(self._T[r]) if g is None else g for r, g in stated.items()}

    def _in_region(self, points: Any, region: str) -> tuple[Array, Array]:
        """`points` has an array for each coordinate, and these need only broadcast."""
        place = self.problem.geometry.place(points, t=self.time)
        with np.errstate(divide="ignore", invalid="ignore"):  # a gradient may be singular
            slopes = evaluate(self._slopes[region], place)
        if len(points) == 1 and not isinstance(slopes, list | tuple):
            slopes = [slopes]
        values = np.broadcast_arrays(*points, evaluate(self._T[region], place), *slopes)
        T, *gradient = values[len(points) :]
        return np.asarray(T, dtype=float), np.array(gradient, dtype=float)

    def _field_at(self, sample: Sample) -> tuple[Array, Array]:
        """One axis at a time is far quicker. Not every function broadcasts, so it is checked."""
        if sample.axes is not None:
            some = np.linspace(0, sample.points.shape[1] - 1, SPOT_CHECKS).astype(int)
            plain = np.vstack(self._in_region(sample.points[:, some], sample.region))
            with suppress(Exception):  # a true mistake has just been raised by the plain way
                T, gradient = self._in_region(sample.axes, sample.region)
                T, gradient = T.reshape(sample.volumes.shape), gradient.reshape(sample.points.shape)
                gaps = np.abs(np.vstack([T[some], gradient[:, some]]) - plain)
                if np.all(gaps <= 1e-14 * np.abs(plain).max(axis=1, keepdims=True)):
                    return T, gradient
        return super()._field_at(sample)

    def _closed_form(self, region: str) -> Data:
        return self._T[region]

    def _heat_rate(self, boundary: str) -> float:
        if boundary in self._rates:
            return float(evaluate(self._rates[boundary], {"t": self.time}))
        return super()._heat_rate(boundary)

    def _energy(self) -> float:
        if self._gained is None:
            return super()._energy()
        return float(evaluate(self._gained, {"t": self.time}))

    def _callable(self, temperature: Any) -> Data:
        if hasattr(temperature, "free_symbols") or isinstance(temperature, str):
            from verify.exact.symbolic import as_data, as_expression

            return as_data(as_expression(temperature, self._names))
        require_number(temperature, "the exact temperature")
        require_arguments(temperature, "the exact temperature", self._names)
        return temperature

    def _derived(self, T: Data) -> Function:
        """Exactly where the function's arithmetic can be followed, and by differences where not."""
        body = self.problem.geometry
        if hasattr(T, "expression"):
            from verify.exact.symbolic import as_data, symbol

            slopes = [as_data(T.expression.diff(symbol(axis))) for axis in body.coordinates]
            return Function(self._names, lambda place: [evaluate(s, place) for s in slopes])

        def gradient(place: Place) -> list[Any]:
            if not self.gradient_accuracy:
                with suppress(Exception):  # a true mistake is raised again by the differences
                    return [self._carried(T, place, axis) for axis in body.coordinates]
            return [self._difference(T, place, axis) for axis in body.coordinates]

        try:
            self._carried(T, body.place(body.bounds, t=self.time), *body.coordinates)
        except Exception:
            self.gradient_accuracy = 1e-7
        return Function(self._names, gradient)

    def _carried(self, T: Data, place: Place, *axes: str) -> Any:
        """Towards the middle, since the formula may take another branch outside the body."""
        from verify.exact.dual import Dual, slope_of

        body, moving = self.problem.geometry, {}
        for axis in axes:
            middle = body.bounds[body.coordinates.index(axis)].mean()
            side = np.where(place[axis] < middle, 1.0, -1.0)
            moving[axis] = Dual(place[axis], side)
        with np.errstate(all="ignore"):
            return side * slope_of(evaluate(T, {**place, **moving}))

    def _difference(self, T: Data, place: Mapping[str, Any], axis: str) -> Array:
        """One-sided, towards the middle, since a series may diverge outside the body."""
        names = self.problem.geometry.coordinates
        low, high = self.problem.geometry.bounds[names.index(axis)]

        def along(x: Array, *others: Array) -> Array:
            moved = {**dict(zip(names, others, strict=True)), axis: x}
            flat = {name: np.broadcast_to(value, x.shape).ravel() for name, value in moved.items()}
            return np.broadcast_to(evaluate(T, {**place, **flat}), x.size).reshape(x.shape)

        slope, doubt = np.full((2, len(place[axis])), np.inf)
        todo = np.arange(len(slope))
        round_off = 1e-12 * np.abs(evaluate(T, place) + 0 * place[axis])
        for step in (high - low) / 50 / 16.0 ** np.arange(6):  # shorter ones for thin layers
            found = scipy.differentiate.derivative(
                along,
                place[axis][todo],
                args=tuple(place[name][todo] for name in names),
                initial_step=step,
                step_direction=np.where(2 * place[axis][todo] < low + high, 1, -1),
                maxiter=3,
            )
            error = found.error / (np.abs(found.df) + np.finfo(float).tiny)
            better = np.isinf(doubt[todo]) | (error < doubt[todo]) | (doubt[todo] > 0.01)
            slope[todo[better]], doubt[todo[better]] = found.df[better], error[better]
            todo = todo[better & (error > 1e-7) & (found.error > 10 * round_off[todo] / step)]
            if not todo.size:
                break
        return slope


def _for_region(given: Any, region: str) -> Any:
    if not isinstance(given, Mapping):
        return given
    if region not in given:
        raise InputError(f"the exact solution says nothing of region '{region}'")
    return given[region]
