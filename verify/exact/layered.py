"""Steady 1-D conduction through layers of a wall, cylinder, sphere or fin."""

from itertools import pairwise
from operator import mul
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError, SolverError
from verify.exact.base import Exact, require_plain
from verify.exact.modes import POWERS
from verify.problem.conditions import (
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Heater,
    HeatFlux,
    Insulated,
)
from verify.problem.data import Data, Function, Place, constant
from verify.problem.problem import Problem
from verify.problem.widen import line_of

_ONE = np.array([0.0, 0, 1])  # the number 1, as coefficients of a, b and 1


@checked
def layered(problem: Problem) -> Exact:
    """The closed form for constant data, with generation, contacts, heaters and convection."""
    require_plain(problem, "layered()")
    return Layered(problem)


class Layer:
    """T − reference = a f(x) + b g(x) + p(x), where f and g solve the layer without its sources."""

    def __init__(self, problem: Problem, region: str, reference: float) -> None:
        line, material = line_of(problem), problem.material(region)
        self.start, self.end = line.span(region)
        self.k = constant(material.k, "k")
        self.generation = constant(material.generation, "generation")
        self.power = POWERS[line.system]
        self.m, self.ambient = 0.0, 0.0
        if side := line.side_of(region):
            assert line.section is not None
            per_volume = constant(line.section.perimeter, "P") / constant(line.section.area, "A")
            h, T_ambient, absorbed = exchange(problem, side)
            self.m, self.ambient = np.sqrt(h * per_volume / self.k), T_ambient - reference
            self.generation += absorbed * per_volume
        cut = {c.boundary for c in problem.conditions if isinstance(c, Endless)}
        is_first, is_last = region == line.regions[0], region == line.regions[-1]
        starts_cut, ends_cut = bool(cut & {"left", "inner"}), bool(cut & {"right", "outer"})
        self.is_endless = (is_first and starts_cut) or (is_last and ends_cut)
        if self.is_endless and not self.m:
            raise InputError("only a cooled fin has a steady state when it is endless")

    def terms(self, x: Any) -> tuple[list[Any], list[Any]]:
        """The values of f, g and p, and their slopes. Plain arithmetic, which can be traced."""
        length, s, one = self.end - self.start, x - self.start, 0 * x + 1
        m, source = self.m, self.generation / self.k
        if m * length > 1 or self.is_endless:  # decaying from each end, which cannot overflow
            f, g = np.exp(-m * s), np.exp(-m * (self.end - x))
            return [f, g, (self.ambient + source / m**2) * one], [-m * f, m * g, 0 * one]
        if m:
            cosh, sinh, pull = np.cosh(m * s), np.sinh(m * s) / m, source + m**2 * self.ambient
            p = -2 * pull * (np.sinh(m * s / 2) / m) ** 2
            return [cosh, sinh / length, p], [m**2 * sinh, cosh / length, -pull * sinh]
        if self.power == 0:
            return [one, s / length, -source * s**2 / 2], [0 * one, one / length, -source * s]
        if self.start == 0:  # ln r and 1/r have no place in a solid core
            g, slope = 0 * one, 0 * one
        elif self.power == 1:
            g, slope = np.log1p(s / self.start), 1 / x
        else:
            g, slope = s / x, self.start / x**2
        bend = -source / (self.power + 1)
        return [one, g, bend * s * (x + self.start) / 2], [0 * one, slope, bend * x]

    def at(self, x: float) -> tuple[Array, Array]:
        """The rise and the flux along x, each as its coefficients of a, b and 1."""
        values, slopes = self.terms(x)
        return np.array(values), -self.k * np.array(slopes)


class Layered(Exact):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if problem.is_transient:
            raise InputError("layered() solves steady problems only")
        self.line = line_of(problem)
        self.reference = min(problem.stated_temperatures, default=0.0)
        self.layers = {r: Layer(problem, r, self.reference) for r in self.line.regions}
        self.weights = dict(zip(self.layers, self._solve(), strict=True))

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        values, slopes = np.array(self.layers[region].terms(points[0]))
        return self.reference + self.weights[region] @ values, (self.weights[region] @ slopes)[None]

    def _closed_form(self, region: str) -> Data:
        (axis,) = self.line.coordinates

        def temperature(place: Place) -> Any:
            values = self.layers[region].terms(place[axis])[0]
            return self.reference + sum(map(mul, self.weights[region], values))

        return Function([axis], temperature)

    def _heat_rate(self, boundary: str) -> float:
        if boundary not in self.line.sides:
            (face,) = self.line.faces[boundary]
            return face.outward * self._along_x(self.line.tiles[face.tile], face.end)
        region = self.line.sides[boundary]
        layer, length = self.layers[region], np.ptp(self.line.span(region))
        if layer.m * length < 1:  # little is lost, so the difference below would cancel
            nodes, shares = np.polynomial.legendre.leggauss(8)
            x = layer.start + length * (nodes + 1) / 2
            excess = self.weights[region] @ np.array(layer.terms(x)[0]) @ shares / 2 - layer.ambient
            h, _, absorbed = exchange(self.problem, boundary)
            return float((h * excess - absorbed) * length * self.line.side_weight(x[None]))
        # What the layer gives off is what it generates and what is conducted into it.
        generation = constant(self.problem.material(region).generation, "generation")
        generated = generation * length * self.line.weight(np.zeros(1))
        return float(generated + self._along_x(region, 0) - self._along_x(region, 1))

    def _along_x(self, region: str, end: int) -> float:
        x = self.line.span(region)[end]
        flux = self.layers[region].at(x)[1] @ self.weights[region]
        return float(flux * self.line.weight(np.array([x])))

    def _solve(self) -> Array:
        """Two conditions at each interface, and one at each end, fix every a and b."""
        regions = list(self.layers)
        rows = np.zeros((2 * len(regions), len(regions), 3))
        rows[0, 0], rows[-1, -1] = self._end_condition(0), self._end_condition(1)
        for i, (left, right) in enumerate(pairwise(regions)):
            interface, x = self.problem.interface(left, right), self.layers[left].end
            (T_left, q_left), (T_right, q_right) = self.layers[left].at(x), self.layers[right].at(x)
            resistance: Any = interface.resistance if isinstance(interface, Contact) else 0
            heater = constant(interface.flux, "a heater") if isinstance(interface, Heater) else 0
            rows[2 * i + 1, i : i + 2] = T_left - resistance * q_left, -T_right
            rows[2 * i + 2, i : i + 2] = q_left + heater * _ONE, -q_right
        matrix, known = rows[..., :2].reshape(len(rows), -1), -rows[..., 2].sum(axis=1)
        size = np.abs(matrix).max(axis=1) + np.finfo(float).tiny
        try:
            found = np.linalg.solve(matrix / size[:, None], known / size)
            found += np.linalg.solve(matrix / size[:, None], (known - matrix @ found) / size)
        except np.linalg.LinAlgError:
            raise SolverError("the problem is singular: nothing fixes its temperature") from None
        return np.column_stack([found.reshape(-1, 2), np.ones(len(regions))])

    def _end_condition(self, end: int) -> Array:
        """The coefficients of a, b and 1 in an expression that must vanish."""
        layer = list(self.layers.values())[-end]
        names = [name for name, (face,) in self.line.faces.items() if face.end == end]
        if not names:  # the centre of a solid core, where b is 0
            return np.array([0.0, 1, 0])
        condition = self.problem.condition(names[0])
        rise, flux = layer.at(layer.end if end else layer.start)
        if isinstance(condition, Endless):  # the part that grows towards this end is 0
            return np.eye(3)[end]
        if isinstance(condition, FixedTemperature):
            return rise - (constant(condition.T, "T") - self.reference) * _ONE
        h, T_ambient, absorbed = exchange(self.problem, names[0])
        excess = rise - (T_ambient - self.reference) * _ONE
        outflow = flux if end else -flux
        return h * excess - absorbed * _ONE - outflow


def exchange(problem: Problem, boundary: str) -> tuple[float, float, float]:
    """h, T_ambient and the absorbed flux of a boundary with a linear law and constant data."""
    condition = problem.condition(boundary)
    if isinstance(condition, Convection):
        h, T_ambient, absorbed = (constant(v, name) for name, v in condition.data.items())
        return h, T_ambient, absorbed
    if isinstance(condition, HeatFlux):
        return 0.0, 0.0, constant(condition.inflow, "inflow")
    if isinstance(condition, Insulated):
        return 0.0, 0.0, 0.0
    raise InputError(f"this exact solution cannot take {type(condition).__name__} on '{boundary}'")
