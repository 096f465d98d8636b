"""Mistakes that show only where two features meet. They are planted for the hunt alone."""

from dataclasses import replace
from typing import Any

import numpy as np

from verify.faults.planting import Fault, around, in_law
from verify.faults.terms import generates, has, has_k_of_T, is_fin, is_round
from verify.fem.cells import Cells
from verify.fem.conduction import Conduction
from verify.fem.enthalpy import Enthalpy
from verify.fem.joints import Joint
from verify.fem.sites import Surface
from verify.problem.conditions import Convection, Heater
from verify.problem.data import Function, arguments, evaluate
from verify.problem.problem import Problem


def _area_share(interface: Surface) -> float:
    """The outer surface's area over that of an interface."""
    body, points = interface.sites.space.geometry, interface.sites.points
    return float(np.mean(body.weight(body.bounds[:, 1:])) / np.mean(body.weight(points)))


def _contact_on_the_outer_area(true: Any, joint: Joint, *rises: Any) -> Any:
    return true(joint, *rises) * _area_share(joint.near)


def _heater_on_the_outer_area(true: Any, model: Conduction, heater: Heater, time: float) -> Any:
    surface = model.space.interface(heater.first, heater.second)[0]
    return true(model, heater, time) * _area_share(surface)


def _first_capacity(true: Any, enthalpy: Enthalpy, place: Any) -> Any:
    return enthalpy.problem.material().capacity_at(place)


def _generation_per_length(true: Any, model: Conduction, cells: Cells, *more: Any) -> Any:
    """It is spread over the fin's side in place of its section."""
    body, points = model.problem.geometry, cells.points
    share = body.side_weight(points) / body.weight(points) * body.size if body.section else 1
    return true(model, cells, *more) * share


def _ambient_of_the_start(law: Convection, model: Conduction) -> Convection:
    def T_ambient(place: Any) -> Any:
        return evaluate(law.T_ambient, {**place, "t": 0.0})

    return replace(law, T_ambient=Function(arguments(law.T_ambient), T_ambient))


def _k_of_T_in_kelvin(true: Any, model: Conduction, cells: Cells, T: Any = None) -> Any:
    return true(model, cells, None if T is None else T - model.problem.absolute_zero)


def _is_round_line(problem: Problem) -> bool:
    return is_round(problem) and problem.geometry.dimension == 1


FAULTS = [
    Fault(
        "contact conductance on the outer radius",
        around(Joint, "conductance", _contact_on_the_outer_area),
        lambda p: _is_round_line(p) and p.contacts,
    ),
    Fault(
        "heater's flux on the outer radius",
        around(Conduction, "heater", _heater_on_the_outer_area),
        lambda p: _is_round_line(p) and p.heaters,
    ),
    Fault(
        "first layer's heat capacity in every layer",
        around(Enthalpy, "capacity", _first_capacity),
        lambda p: p.is_transient and len(p.geometry.regions) > 1,
    ),
    Fault(
        "a fin's generation times its perimeter",
        around(Conduction, "generation", _generation_per_length),
        lambda p: is_fin(p) and generates(p),
    ),
    Fault(
        "a fin's ambient temperature kept at its start",
        in_law(Convection, _ambient_of_the_start, on_side=True),
        lambda p: has(Convection, on_side=True)(p) and p.depends_on("t"),
    ),
    Fault(
        "k(T) given kelvin in a problem in °C",
        around(Conduction, "conductivity", _k_of_T_in_kelvin),
        lambda p: p.scale == "°C" and has_k_of_T(p),
    ),
]
