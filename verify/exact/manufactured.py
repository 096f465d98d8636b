"""Manufactured solutions: choose the temperature, and derive the problem that has it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from verify.checking import checked
from verify.errors import InputError
from verify.exact.base import Exact
from verify.exact.formula import formula
from verify.exact.modes import POWERS
from verify.problem.conditions import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Condition,
    Convection,
    FixedTemperature,
    HeatFlux,
    Radiation,
)
from verify.problem.geometry import Geometry
from verify.problem.material import Material
from verify.problem.problem import Problem


@checked
def manufactured(
    temperature: Any,
    geometry: Geometry,
    material: Material,
    conditions: Sequence[Condition] = (),
    *,
    duration: float | None = None,
    scale: str = "K",
) -> Exact:
    """The solution `temperature`, whose `problem` has the source and boundary data that it needs.

    `temperature` is a SymPy expression, its text, or a function. Derived are the generation, the
    initial temperature, the value of each `FixedTemperature` and `HeatFlux`, and the flux that any
    other condition absorbs. A boundary that is not listed gets a `HeatFlux`.
    """
    from verify.exact.symbolic import Untraceable

    if not isinstance(material, Material):
        raise InputError("a manufactured solution takes one material")
    start = None if duration is None else lambda: 0.0
    outline = Problem(
        geometry, material, conditions, T_initial=start, duration=duration, scale=scale
    )
    try:
        derivation = _Derivation(outline, temperature)
        return formula(derivation.problem(), derivation.T)
    except Untraceable as error:
        raise InputError(
            f"a manufactured solution needs plain formulas for its data: {error}"
        ) from None


class _Derivation:
    """States each law afresh: if it borrowed the solver's, a mistake in one would cancel."""

    def __init__(self, outline: Problem, temperature: Any) -> None:
        from verify.exact import symbolic

        self.outline, self.symbolic = outline, symbolic
        names = outline.geometry.coordinates
        self.axes, self.t = [symbolic.symbol(name) for name in names], symbolic.symbol("t")
        allowed = (*names, "t") if outline.is_transient else names
        self.T = symbolic.as_expression(temperature, allowed)
        gradient = [self.T.diff(axis) for axis in self.axes]
        k = [[self.at_solution(entry) for entry in row] for row in outline.material().k_rows]
        if outline.material().is_isotropic:
            self.flux = [-k[0][0] * slope for slope in gradient]
        else:
            self.flux = [-sum(a * b for a, b in zip(row, gradient, strict=True)) for row in k]

    def at_solution(self, data: Any) -> Any:
        return self.symbolic.as_expression(data).subs(self.symbolic.symbol("T"), self.T)

    def problem(self) -> Problem:
        outline, as_data = self.outline, self.symbolic.as_data
        listed = {condition.boundary: condition for condition in outline.conditions}
        ends = [name for name in outline.geometry.boundaries if name not in outline.geometry.sides]
        conditions = {name: self.completed(listed.get(name, HeatFlux(name))) for name in ends}
        return replace(
            outline,
            materials=replace(outline.material(), generation=as_data(self.generation())),
            conditions=list((listed | conditions).values()),
            T_initial=as_data(self.T.subs(self.t, 0)) if outline.is_transient else None,
        )

    def generation(self) -> Any:
        geometry = self.outline.geometry
        if geometry.section:
            weight = self.at_solution(geometry.section.area)
        else:
            weight = self.axes[0] ** POWERS[geometry.system]
        source = sum(q.diff(axis) for q, axis in zip(self.flux, self.axes, strict=True))
        source += self.flux[0] * weight.diff(self.axes[0]) / weight
        if geometry.section:
            if len(geometry.sides) > 1:
                raise InputError("a manufactured fin has one region")
            side = self.outline.condition("side")
            entering = side.data.get("absorbed", side.data.get("inflow", 0))
            leaving = self.leaving(side) - self.at_solution(entering)
            source += leaving * self.at_solution(geometry.section.perimeter) / weight
        if self.outline.is_transient:
            source += self.outline.material().heat_capacity * self.T.diff(self.t)
        return source

    def completed(self, condition: Condition) -> Condition:
        as_data = self.symbolic.as_data
        arriving = sum(q * n for q, n in zip(self.flux, self.symbolic.NORMAL, strict=False))
        if isinstance(condition, FixedTemperature):
            return replace(condition, T=as_data(self.T))
        if isinstance(condition, HeatFlux):
            return replace(condition, inflow=as_data(-arriving))
        if isinstance(condition, Convection | Radiation | BoundaryLaw):
            return replace(condition, absorbed=as_data(self.leaving(condition) - arriving))
        return condition

    def leaving(self, condition: Condition) -> Any:
        """The flux that a boundary's law gives off, before anything is absorbed."""
        if isinstance(condition, BoundaryLaw):
            return self.at_solution(condition.flux)
        if not isinstance(condition, Convection | Radiation):
            return 0
        T_ambient = self.at_solution(condition.T_ambient)
        flux = self.at_solution(condition.h) * (self.T - T_ambient)
        if isinstance(condition, Radiation):
            zero = self.outline.absolute_zero
            black = STEFAN_BOLTZMANN * ((self.T - zero) ** 4 - (T_ambient - zero) ** 4)
            flux += self.at_solution(condition.emissivity) * black
        return flux
