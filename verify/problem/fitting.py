"""Whether conditions, interfaces and a velocity fit their body, and each other."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from verify.errors import InputError
from verify.problem.block import Ball, Block
from verify.problem.conditions import (
    Condition,
    Contact,
    FixedTemperature,
    Gap,
    Heater,
    Interface,
    LumpedMass,
    Periodic,
)
from verify.problem.data import require_number
from verify.problem.gaps import layer_in
from verify.problem.geometry import Geometry
from verify.problem.material import CAPACITY, Material


def check_conditions(body: Geometry, conditions: Sequence[Condition]) -> None:
    placed = [(condition.boundary, condition) for condition in conditions]
    placed += [(c.other, c) for c in conditions if isinstance(c, Periodic)]
    for boundary, condition in placed:
        body.require_boundary(boundary)
        if boundary in body.sides and isinstance(condition, FixedTemperature):
            raise InputError(f"a fin's side ('{boundary}') cannot be held at a temperature")
        if boundary in body.sides and isinstance(condition, LumpedMass | Periodic):
            raise InputError(f"a fin's side ('{boundary}') takes no {type(condition).__name__}")
        if isinstance(condition, Periodic):
            _require_opposite(body, condition)
    for (boundary, one), (same, other) in combinations(placed, 2):
        if boundary == same and not (_carries(one, other) or _carries(other, one)):
            raise InputError(
                f"boundary '{boundary}' has two conditions, {type(one).__name__} "
                f"and {type(other).__name__}: a boundary takes only one"
            )


def _carries(law: Condition, mass: Condition) -> bool:
    """Whether the two are a lumped mass, and a law that may act on it."""
    is_free = not isinstance(law, FixedTemperature | Periodic | LumpedMass)
    return is_free and isinstance(mass, LumpedMass)


def _require_opposite(body: Geometry, periodic: Periodic) -> None:
    """A mesh from a file shows whether they fit only when it is solved on."""
    names = periodic.boundary, periodic.other
    fits = names[0] != names[1] and not isinstance(body, Ball)
    if fits and isinstance(body, Block) and {*names} <= {*body.faces}:
        one, other = ({(face.axis, face.end) for face in body.faces[name]} for name in names)
        axis, end = min(one)
        fits = one == {(axis, end)} and other == {(axis, 1 - end)} and body.coordinates[axis] != "r"
    if not fits:
        raise InputError(
            f"'{names[0]}' and '{names[1]}' cannot be periodic: "
            "they must be opposite faces, along x, y or z"
        )


def check_interfaces(body: Geometry, interfaces: Sequence[Interface]) -> None:
    for interface in interfaces:
        body.require_region(interface.first)
        body.require_region(interface.second)
        if interface.first == interface.second:
            raise InputError(f"the interface {interface.name} needs two different regions")
        if isinstance(interface, Gap):
            layer_in(body, interface)
    for one, other in combinations(interfaces, 2):
        pair = {one.first, one.second}
        if pair != {other.first, other.second}:
            continue
        # Only a contact or a gap may have more: one heater on each of its two sides.
        is_cut = any(_cuts(i) and {i.first, i.second} == pair for i in interfaces)
        heaters = [each for each in (one, other) if isinstance(each, Heater)]
        share_a_side = len(heaters) == 2 and one.first == other.first
        if not is_cut or not heaters or share_a_side:
            raise InputError(f"the interface {other.name} has two conditions")


def _cuts(interface: Interface) -> bool:
    if isinstance(interface, Contact):
        return bool(interface.resistance)
    return isinstance(interface, Gap)


def check_motion(
    body: Geometry, materials: Mapping[str, Material], velocity: Sequence[float]
) -> None:
    """Whatever moves has to look the same all along its way."""
    if len(velocity) != body.dimension:
        raise InputError(f"the velocity needs a speed along each of {', '.join(body.coordinates)}")
    for speed in velocity:
        require_number(speed, "the velocity")
    moving = [body.coordinates[axis] for axis in np.flatnonzero(velocity)]
    if "r" in moving or isinstance(body, Ball):
        raise InputError("a solid cannot move along its radius: the velocity along r must be 0")
    if body.section and callable(body.section.area):
        raise InputError("a fin with a velocity needs a constant section")
    for region, material in materials.items():
        if material.density is None or material.specific_heat is None:
            raise InputError("a velocity needs the density and specific_heat of every material")
        for axis in material.capacity_arguments & {*moving}:
            raise InputError(f"ρc in '{region}' depends on {axis}, along which the material moves")
    if isinstance(body, Block):
        _require_one_material_in_line(body, materials, velocity)


def _require_one_material_in_line(
    body: Block, materials: Mapping[str, Material], velocity: Sequence[float]
) -> None:
    for first, second in combinations(body.regions, 2):
        one, other = materials[first], materials[second]
        is_alike = all(getattr(one, n) == getattr(other, n) for n in (*CAPACITY, "melting"))
        if not is_alike and any(velocity[face.axis] for face in body.faces_between(first, second)):
            raise InputError(
                f"the velocity moves material between '{first}' and '{second}', "
                "so they need the same density, specific_heat and melting"
            )
