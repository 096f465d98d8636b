"""Mistakes in the terms of the heat equation: signs, coefficients, weights and units."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from verify.faults.planting import (
    Fault,
    around,
    both,
    cell_weight,
    in_law,
    law_scaling,
    scaling,
    surface_weight,
    tensor_change,
)
from verify.fem.cells import Cells
from verify.fem.conduction import Conduction
from verify.fem.enthalpy import Enthalpy
from verify.fem.held import HeldBoundaries
from verify.fem.joints import Joint
from verify.problem.conditions import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Contact,
    Convection,
    HeatFlux,
    Radiation,
)
from verify.problem.data import Function, arguments, evaluate, scaled
from verify.problem.problem import Problem

SLIGHTLY = 1.001
ABSORBING = Convection | Radiation | BoundaryLaw


def has(kind: Any, datum: str = "", *, on_side: bool = False) -> Callable[[Problem], bool]:
    """Whether there is such a law, and with that datum, on a face or else on a fin's side."""

    def matters(problem: Problem) -> bool:
        laws = (c for c in problem.conditions if (c.boundary in problem.geometry.sides) == on_side)
        return any(isinstance(c, kind) and c.data.get(datum, True) for c in laws)

    return matters


def materials(problem: Problem) -> list[Any]:
    return [problem.material(region) for region in problem.geometry.regions]


def generates(problem: Problem) -> bool:
    return any(material.generation for material in materials(problem))


def has_k_of_T(problem: Problem) -> bool:
    return any("T" in material.k_arguments for material in materials(problem))


def is_round(problem: Problem) -> bool:
    return problem.geometry.system != "planar"


def is_fin(problem: Problem) -> bool:
    return problem.geometry.section is not None


def has_tensor(problem: Problem) -> bool:
    return not all(material.is_isotropic for material in materials(problem))


def _heater_scaling(factor: float) -> Any:
    def mistaken(true: Any, model: Conduction, heater: Any, time: float) -> Any:
        return true(model, replace(heater, flux=scaled(heater.flux, factor)), time)

    return around(Conduction, "heater", mistaken)


def _contact_resistance(mistake: Callable[[float], float]) -> Any:
    def mistaken(true: Any, joint: Joint, *rises: Any) -> Any:
        conductance = true(joint, *rises)
        return 1 / mistake(1 / conductance) if isinstance(joint.law, Contact) else conductance

    return around(Joint, "conductance", mistaken)


# Each coefficient: how to scale it in the solver, and whether a problem has it.
_COEFFICIENTS: dict[str, tuple[Callable[[float], Any], Callable[[Problem], object]]] = {
    "conductivity": (lambda f: scaling(Conduction, "conductivity", f), lambda problem: True),
    "generation": (lambda f: scaling(Conduction, "generation", f), generates),
    "heat capacity": (lambda f: scaling(Enthalpy, "capacity", f), lambda p: p.is_transient),
    "imposed flux": (lambda f: law_scaling(HeatFlux, "inflow", f), has(HeatFlux)),
    "convection coefficient": (lambda f: law_scaling(Convection, "h", f), has(Convection)),
    "fin's side cooling": (
        lambda f: law_scaling(Convection, "h", f, on_side=True),
        has(Convection, on_side=True),
    ),
    "absorbed flux": (lambda f: law_scaling(ABSORBING, "absorbed", f), has(ABSORBING, "absorbed")),
    "emissivity": (lambda f: law_scaling(Radiation, "emissivity", f), has(Radiation)),
    "nonlinear boundary law": (lambda f: law_scaling(BoundaryLaw, "flux", f), has(BoundaryLaw)),
    "interface heater": (_heater_scaling, lambda problem: problem.heaters),
    "contact conductance": (lambda f: _contact_resistance(lambda R: R / f), lambda p: p.contacts),
}


def _held_slightly_high(true: Any, held: HeldBoundaries, time: float) -> Any:
    return SLIGHTLY * (true(held, time) + held.reference) - held.reference


def _rates_inwards(true: Any, *given: Any) -> dict[str, float]:
    return {name: -rate for name, rate in true(*given).items()}


def _celsius_in_radiation(
    true: Any, law: Radiation, rise: Any, reference: float, zero: float, place: Any
) -> Any:
    return true(law, rise, reference, zero + 273.15, place)


def _radiation_as_convection(law: Radiation, model: Conduction) -> Convection:
    def h(place: Any) -> Any:
        far = evaluate(law.T_ambient, place) - model.problem.absolute_zero
        h_radiation = 4 * STEFAN_BOLTZMANN * evaluate(law.emissivity, place) * far**3
        return evaluate(law.h, place) + h_radiation

    names = {name for data in law.data.values() for name in arguments(data)}
    return Convection(law.boundary, Function(names, h), law.T_ambient, law.absorbed)


def _without_r(cells: Cells) -> Any:
    return cells.weight / cells.points[0]


def _r_at_the_centre(cells: Cells) -> Any:
    return cells.space.geometry.weight(cells.points.mean(axis=2, keepdims=True))


def _r_on_the_radial_term_only(true: Any, model: Conduction, cells: Cells, *T: Any) -> Any:
    k = true(model, cells, *T)
    tensor = np.eye(2)[:, :, None, None] * k if k.ndim == 2 else k.copy()
    tensor[1, 1] /= cells.points[0] / model.problem.geometry.bounds[0].mean()
    return tensor


def _diagonal(k: Any) -> Any:
    return k * np.eye(len(k))[:, :, None, None]


def _in_conduction(weight: Callable[[Cells], Any]) -> Any:
    return both(cell_weight("conduction", weight), cell_weight("flux_load", weight))


FAULTS = [
    *(
        Fault(f"{name}: wrong sign", plant(-1), matters)
        for name, (plant, matters) in _COEFFICIENTS.items()
    ),
    Fault(
        "heat through a held boundary: wrong sign",
        around(HeldBoundaries, "outflows", _rates_inwards),
        lambda p: p.held,
    ),
    *(
        Fault(f"{name}: 0.1% high", plant(SLIGHTLY), matters)
        for name, (plant, matters) in _COEFFICIENTS.items()
    ),
    Fault(
        "held temperature: 0.1% high",
        around(HeldBoundaries, "rise", _held_slightly_high),
        lambda p: p.held,
    ),
    Fault(
        "ambient temperature: 0.1% high",
        law_scaling(Convection, "T_ambient", SLIGHTLY),
        has(Convection, "T_ambient"),
    ),
    Fault("r weight missing from conduction", _in_conduction(_without_r), is_round),
    Fault(
        "r weight missing from the source",
        cell_weight("load", _without_r),
        lambda p: is_round(p) and generates(p),
    ),
    Fault(
        "r weight missing from storage",
        cell_weight("storage", _without_r),
        lambda p: is_round(p) and p.is_transient,
    ),
    Fault("r weight missing from boundaries", surface_weight(lambda x: 1 / x[0]), is_round),
    Fault(
        "r weight on the radial term only",
        around(Conduction, "conductivity", _r_on_the_radial_term_only),
        lambda p: p.geometry.model == "axisymmetric",
    ),
    Fault(
        "r weight of conduction taken at the cell's centre",
        _in_conduction(_r_at_the_centre),
        is_round,
    ),
    Fault("diameter for radius in a boundary's area", surface_weight(lambda x: 2), is_round),
    Fault(
        "diameter for radius in a fin's section",
        _in_conduction(lambda cells: 4 * cells.weight),
        is_fin,
    ),
    Fault(
        "°C in the radiation term",
        around(Radiation, "outflow", _celsius_in_radiation),
        has(Radiation),
    ),
    Fault(
        "radiation linearised about the surroundings",
        in_law(Radiation, _radiation_as_convection),
        has(Radiation),
    ),
    Fault(
        "contact resistance ignored", _contact_resistance(lambda R: 1e-6 * R), lambda p: p.contacts
    ),
    Fault(
        "contact resistance inverted", _contact_resistance(lambda R: 1 / R), lambda p: p.contacts
    ),
    Fault("conductivity tensor transposed", tensor_change(lambda k: k.swapaxes(0, 1)), has_tensor),
    Fault("tensor's cross terms dropped", tensor_change(_diagonal), has_tensor),
    Fault("tensor's axes swapped", tensor_change(lambda k: k[::-1, ::-1]), has_tensor),
]
