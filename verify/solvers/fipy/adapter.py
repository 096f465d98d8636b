"""FiPy, NIST's finite-volume code, as a `Solver`.

A problem becomes the coefficients of one equation on a Cartesian grid, for the rise above a
reference temperature. The factor of r or r², or a fin's section, goes into those coefficients.
A boundary acts on the cell behind it, through that cell's half-width.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, Literal

import numpy as np

from verify.arrays import Array, Indices
from verify.errors import SolverError
from verify.problem.conditions import Condition, Contact, FixedTemperature, Heater, Insulated
from verify.problem.data import slope_with_temperature
from verify.problem.problem import Problem
from verify.problem.timeline import timeline
from verify.solvers import CannotPose, Mesh, evaluate
from verify.solvers.fipy.boxes import Boxes
from verify.solvers.fipy.equation import Equation, Terms

MOST_SWEEPS = 300
FAR = 0.1  # of the absolute temperature, beyond which a linearised law is of no use


@dataclass(frozen=True)
class FiPy:
    """FiPy steps by backward Euler. For order 2, that step is made into BDF2."""

    time_order: Literal[1, 2] = 2
    name: str = f"FiPy {version('fipy')}"
    elements: tuple[str, ...] = ("Q1", "P1")
    location: Literal["cells"] = "cells"
    space_order: float = 2

    def solve(self, problem: Problem, mesh: Mesh, steps: int) -> Array:
        if self.time_order == 2 and (reason := timeline(problem).against_equal_steps):
            raise CannotPose(f"the adapter takes equal steps, and {reason}")
        model = _Model(problem, Boxes(mesh))
        if problem.duration:
            rise = self._march(model, problem.duration / steps, steps)
        else:
            rise = self._settle(model)
        return model.reference + rise[model.boxes.of_cells]

    def _march(self, model: "_Model", dt: float, steps: int) -> Array:
        before = now = model.initial_rise()
        for step in range(1, steps + 1):
            if step == 1 or self.time_order == 1:
                old, guess, length = now, now, dt
            else:
                # BDF2 is backward Euler over 2 dt/3, from a blend of the last two states.
                old, guess, length = (4 * now - before) / 3, 2 * now - before, 2 * dt / 3
            before, now = now, self._step(model, step * dt, old, guess, length)
        return now

    def _step(self, model: "_Model", time: float, old: Array, guess: Array, dt: float) -> Array:
        """A guess is as accurate as the scheme, so only a step that is far too long is swept again."""
        lowest = model.problem.absolute_zero - model.reference
        for _ in range(MOST_SWEEPS):
            guess = np.maximum(guess, lowest)
            rise = model.equation.step(model.terms(guess, time), old, dt)
            if model.problem.is_linear or np.all(np.abs(rise - guess) < FAR * (rise - lowest)):
                return rise
            guess = rise
        raise SolverError(f"a step's temperatures still change after {MOST_SWEEPS} sweeps")

    def _settle(self, model: "_Model") -> Array:
        rise = model.initial_rise()
        for _ in range(MOST_SWEEPS):
            before, rise = rise, model.equation.solve(model.terms(rise, 0.0))
            if model.problem.is_linear or np.abs(rise - before).max() <= 1e-11 * np.abs(rise).max():
                return rise
        raise SolverError(f"the temperatures still change after {MOST_SWEEPS} sweeps")


class _Model:
    def __init__(self, problem: Problem, boxes: Boxes) -> None:
        self.problem, self.body, self.boxes = problem, problem.geometry, boxes
        self.reference = max(problem.stated_temperatures, default=300 + problem.absolute_zero)
        self.regions = {
            name: np.flatnonzero(boxes.region == i) for i, name in enumerate(boxes.mesh.regions)
        }
        self.boundaries = [
            _Boundary(self, condition)
            for condition in problem.conditions
            if condition.boundary not in self.body.sides and not isinstance(condition, Insulated)
        ]
        # Two Gauss points give the mean of r² over a cell exactly.
        offset = boxes.widths / np.sqrt(12)
        ends = [self.body.weight(boxes.centres + side * offset) for side in (-1, 1)]
        self.weight = np.broadcast_to(sum(ends) / 2, boxes.region.shape)
        self.equation = Equation(boxes.lines, self._capacity() if problem.is_transient else None)
        self.faces = _InnerFaces(self)

    def terms(self, rise: Array, time: float) -> Terms:
        """The equation's coefficients, linearised about these temperatures."""
        half = self._half_resistances(rise)
        gain = np.zeros_like(rise)
        sink = np.where(self.boxes.region < 0, 1.0, 0.0)  # which keeps a box in a hole as it is
        parts = [*self._gains(rise, time), *self.faces.gains(half, time)]
        parts += [boundary.gain(rise, half, time) for boundary in self.boundaries]
        for cells, heat, fall in parts:
            np.add.at(gain, cells, heat)
            np.add.at(sink, cells, fall)
        return Terms(self.faces.conductance(half), gain, sink, rise)

    def _capacity(self) -> Array:
        capacity = np.array(self.weight, dtype=float)
        for name, cells in self.regions.items():
            capacity[cells] *= self.problem.material(name).heat_capacity
        return capacity

    def initial_rise(self) -> Array:
        rise = np.zeros(len(self.boxes.region))
        if not self.problem.is_transient:
            return rise
        for name, cells in self.regions.items():
            rise[cells] = evaluate(self.problem.initial(name), self._place(cells)) - self.reference
        return rise

    def _place(self, cells: Indices, **more: Any) -> dict[str, Any]:
        return self.body.place(self.boxes.centres[:, cells], **more)

    def _half_resistances(self, rise: Array) -> Array:
        """From each cell's centre to its faces, along each axis, in m² K/W."""
        k = np.ones_like(self.boxes.widths)
        for name, cells in self.regions.items():
            material = self.problem.material(name)
            place = self._place(cells, T=self.reference + rise[cells])
            found = material.conductivity(place, cells.shape)
            if not material.is_isotropic:
                if found[~np.eye(len(k), dtype=bool)].any():
                    raise CannotPose("FiPy's two-point fluxes need a diagonal conductivity tensor")
                found = np.diagonal(found).T
            k[:, cells] = found
        return self.boxes.widths / (2 * k)

    def _gains(self, rise: Array, time: float) -> Iterator[tuple[Indices, Array, Array]]:
        """Cells, the heat that they gain, and how fast that falls as they warm."""
        for name, cells in self.regions.items():
            heating = self._heating(name, cells, time)
            gain, slope = _linearised(heating, rise[cells], exactly=self.problem.is_linear)
            yield cells, gain, np.maximum(-slope, 0)

    def _heating(self, region: str, cells: Indices, time: float) -> Callable[[Array], Array]:
        """Generation, less what leaves a fin's side."""
        points = self.boxes.centres[:, cells]
        sides = [side for side, wrapped in self.body.sides.items() if wrapped == region]

        def heating(rise: Array) -> Array:
            place = self.body.place(points, t=time, T=self.reference + rise, n=0 * points)
            gain = self.weight[cells] * evaluate(self.problem.material(region).generation, place)
            for law in map(self.problem.condition, sides):
                leaving = law.outflow(rise, self.reference, self.problem.absolute_zero, place)
                gain = gain - leaving * self.body.side_weight(points)
            return gain

        return heating


class _InnerFaces:
    """The faces between two cells of the body."""

    def __init__(self, model: _Model) -> None:
        self.model, boxes = model, model.boxes
        pairs = model.equation.cells_of_faces
        self.faces = np.flatnonzero(((pairs >= 0) & (boxes.region[pairs] >= 0)).all(axis=0))
        self.cells = np.sort(pairs[:, self.faces], axis=0)
        low, high = (boxes.centres[:, cells] for cells in self.cells)
        self.axis, self.distance = (high - low).argmax(axis=0), (high - low).max(axis=0)
        self.points = np.where(high > low, low + boxes.widths[:, self.cells[0]] / 2, low)
        self.weight = np.broadcast_to(model.body.weight(self.points), self.faces.shape)
        self.contact, self.heaters = np.zeros(len(self.faces)), []
        names = list(model.regions)
        for interface in model.problem.interfaces:
            pair = sorted(map(names.index, (interface.first, interface.second)))
            on = np.equal(np.sort(boxes.region[self.cells], axis=0).T, pair).all(axis=1)
            if isinstance(interface, Contact):
                self.contact[on] = evaluate(interface.resistance, {})
            elif isinstance(interface, Heater):
                self.heaters.append((interface.flux, on))

    def conductance(self, half: Array) -> Array:
        """Γ on every face: two half cells and any contact, in series."""
        coefficient = np.zeros(self.model.equation.cells_of_faces.shape[1])
        resistance = half[self.axis, self.cells].sum(axis=0) + self.contact
        coefficient[self.faces] = self.weight * self.distance / resistance
        return coefficient

    def gains(self, half: Array, time: float) -> Iterator[tuple[Indices, Array, Array]]:
        """A heater's flux divides between its two cells, in inverse ratio to their resistances."""
        for flux, on in self.heaters:
            cells, axis = self.cells[:, on], self.axis[on]
            place = self.model.body.place(self.points[:, on], t=time)
            shares = half[axis, cells[::-1]] / half[axis, cells].sum(axis=0)
            heat = evaluate(flux, place) * self.weight[on] * shares
            gain = heat / self.model.boxes.widths[axis, cells]
            yield cells.ravel(), gain.ravel(), np.zeros(cells.size)


class _Boundary:
    def __init__(self, model: _Model, condition: Condition) -> None:
        self.model, self.condition, boxes = model, condition, model.boxes
        self.cells, self.normals = boxes.behind(condition.boundary)
        self.axis = np.abs(self.normals).argmax(axis=0)
        self.points = boxes.centres[:, self.cells] + self.normals * boxes.widths[:, self.cells] / 2
        self.area_per_volume = model.body.weight(self.points) / boxes.widths[self.axis, self.cells]

    def gain(self, rise: Array, half: Array, time: float) -> tuple[Indices, Array, Array]:
        place = self.model.body.place(self.points, t=time, n=self.normals)
        leaving, slope = self._outflow(rise[self.cells], half[self.axis, self.cells], place)
        return self.cells, -leaving * self.area_per_volume, slope * self.area_per_volume

    def _outflow(self, inside: Array, resistance: Array, place: dict) -> tuple[Array, Array]:
        """The flux out, and its slope with the temperature of the cell."""
        problem, reference, condition = self.model.problem, self.model.reference, self.condition
        if isinstance(condition, FixedTemperature):
            return (inside - evaluate(condition.T, place) + reference) / resistance, 1 / resistance

        def law(rise: Array) -> Array:
            return np.asarray(condition.outflow(rise, reference, problem.absolute_zero, place))

        # Newton's method finds the surface at which the law takes what the half cell conducts.
        surface = inside
        for _ in range(1 if condition.is_linear else 50):
            leaving, slope = _linearised(law, surface, exactly=condition.is_linear)
            slope = np.maximum(slope, 0)
            change = (inside - surface - resistance * leaving) / (1 + resistance * slope)
            surface, leaving = surface + change, leaving + slope * change
            if np.abs(change).max() <= 1e-13 * (reference - problem.absolute_zero):
                break
        return leaving, slope / (1 + resistance * slope)


def _linearised(
    function: Callable[[Array], Array], rise: Array, *, exactly: bool
) -> tuple[Array, Array]:
    """Value and slope. A linear problem has one sweep, so its slope must be free of noise."""
    value = function(rise)
    if exactly:
        return value, function(rise + 1) - value
    return value, slope_with_temperature(function, rise)
