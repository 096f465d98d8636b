"""Mistakes in storage, melting, joints, motion, masses and periodic boundaries."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from verify.faults.planting import Fault, around, replacing, scaling
from verify.faults.terms import SLIGHTLY, is_round, materials
from verify.fem import held, start
from verify.fem.enthalpy import Enthalpy
from verify.fem.joints import Joint
from verify.fem.storage import Motion, Storage
from verify.problem.conditions import Contact, Gap
from verify.problem.data import arguments
from verify.problem.fronts import has_front
from verify.problem.problem import Problem


def _needs(name: str) -> Callable[[Problem], bool]:
    return lambda problem: name in problem.needs


def _capacity_of(*names: str) -> Callable[[Problem], bool]:
    return lambda p: p.is_transient and any(m.capacity_arguments & {*names} for m in materials(p))


def _has_contact_of_T(problem: Problem) -> bool:
    return any("T" in arguments(contact.resistance) for contact in problem.contacts)


def _capacity_times_T(true: Any, enthalpy: Enthalpy, place: Any, low: Any, high: Any) -> Any:
    """∂(ρcT)/∂t in place of ρc ∂T/∂t."""
    before, after = (enthalpy.reference + rise + 0 * (low + high) for rise in (low, high))
    heats = [enthalpy.capacity({**place, "T": T}) * T for T in (before, after)]
    return heats[1] - heats[0]


def _capacity_at_the_start(true: Any, enthalpy: Enthalpy, place: Any, low: Any, high: Any) -> Any:
    return enthalpy.capacity({**place, "T": enthalpy.reference + low + 0 * high}) * (high - low)


def _capacity_at_the_centre(true: Any, enthalpy: Enthalpy, place: Any) -> Any:
    body = enthalpy.problem.geometry
    return true(enthalpy, {**place, **body.place(body.bounds.mean(axis=1))})


def _latent_heat_per_kilogram(true: Any, enthalpy: Enthalpy, place: Any) -> float:
    assert enthalpy.material.melting
    return enthalpy.material.melting.latent_heat


def _melting_changed(change: Callable[[Any, float], dict[str, Any]]) -> Any:
    def mistaken(true: Any, enthalpy: Enthalpy, *given: Any) -> None:
        true(enthalpy, *given)
        if melting := enthalpy.melting:
            span = np.ptp([*enthalpy.problem.stated_temperatures, melting.T])
            enthalpy.melting = replace(melting, **change(melting, span))

    return around(Enthalpy, "__init__", mistaken)


def _contact_at_one_face(true: Any, joint: Joint, near: Any, far: Any) -> Any:
    return true(joint, near, near if isinstance(joint.law, Contact) else far)


def _product_of_emissivities(joint: Joint) -> float:
    assert isinstance(joint.law, Gap)
    return joint.law.first_emissivity * joint.law.second_emissivity


def _joint_with(**changed: float) -> Any:
    def mistaken(true: Any, joint: Joint, *given: Any) -> None:
        true(joint, *given)
        vars(joint).update(changed)

    return around(Joint, "__init__", mistaken)


def _without_its_own_start(true: Any, mass: Any, model: Any) -> Any:
    return true(replace(mass, T_initial=None), model)


def _untied(problem: Problem, space: Any, is_held: Any) -> Any:
    return np.arange(space.size)


FAULTS = [
    Fault(
        "ρc(T) inside the time derivative",
        around(Enthalpy, "sensible", _capacity_times_T),
        _capacity_of("T"),
    ),
    Fault(
        "ρc(T) taken at the start of the step",
        around(Enthalpy, "sensible", _capacity_at_the_start),
        _capacity_of("T"),
    ),
    Fault(
        "ρc of place taken at the body's centre",
        around(Enthalpy, "capacity", _capacity_at_the_centre),
        _capacity_of(*"xyzr"),
    ),
    Fault("latent heat: 5% high", scaling(Enthalpy, "latent_heat", 1.05), _needs("melting")),
    Fault(
        "latent heat without the density",
        around(Enthalpy, "latent_heat", _latent_heat_per_kilogram),
        _needs("melting"),
    ),
    Fault(
        "a front spread over a fixed range",
        _melting_changed(lambda m, span: {"T": m.T - span / 10, "T_liquid": m.T_end + span / 10}),
        has_front,
    ),
    Fault(
        "melting range halved",
        _melting_changed(lambda m, span: {"T_liquid": (m.T + m.T_end) / 2}),
        lambda p: "melting" in p.needs and not has_front(p),
    ),
    Fault(
        "contact conductance taken at one face's temperature",
        around(Joint, "conductance", _contact_at_one_face),
        _has_contact_of_T,
    ),
    Fault("gap radiation: 0.1% high", scaling(Joint, "greyness", SLIGHTLY), _needs("gap")),
    Fault(
        "a gap's emissivities multiplied",
        replacing(Joint, "greyness", _product_of_emissivities),
        _needs("gap"),
    ),
    Fault(
        "concentric surfaces taken as parallel",
        _joint_with(area_ratio=1.0),
        lambda p: p.gaps and is_round(p),
    ),
    Fault("velocity: wrong sign", scaling(Motion, "velocity", -1), _needs("velocity")),
    Fault("velocity: 0.1% high", scaling(Motion, "velocity", SLIGHTLY), _needs("velocity")),
    Fault("lumped mass: 0.1% high", scaling(Storage, "mass", SLIGHTLY), _needs("lumped mass")),
    Fault(
        "lumped mass starts as the solid does",
        around(start, "_heat_of", _without_its_own_start),
        lambda p: any(mass.T_initial is not None for mass in p.masses),
    ),
    Fault("periodic boundaries insulated", replacing(held, "leaders", _untied), _needs("periodic")),
]
