"""A model as plain data: the content of problem.json, from which the statement is written."""

from collections.abc import Sequence
from itertools import chain, product
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.export.data import Library
from verify.export.meshes import Level, occurrences, role_of_zero, sides_in
from verify.plugin.model import Model
from verify.problem import conditions as laws
from verify.problem.data import arguments
from verify.problem.features import features
from verify.problem.gaps import layer_in
from verify.problem.geometry import NEARNESS
from verify.problem.problem import UNITS, Problem
from verify.problem.timeline import timeline
from verify.result import finite
from verify.solution import Solution
from verify.study.corners import Corner, singular_corners

Plain = dict[str, Any]

# Each kind of condition, with the law that it stands for. q_out is −(k ∇T)·n.
_CONDITIONS: dict[type, tuple[str, str]] = {
    laws.Insulated: ("insulated", "q_out = 0"),
    laws.Endless: ("endless", "q_out = 0"),
    laws.FixedTemperature: ("temperature", "T = T_held"),
    laws.HeatFlux: ("flux", "q_out = -inflow"),
    laws.Convection: ("convection", "q_out = h (T - T_ambient) - absorbed"),
    laws.Radiation: (
        "radiation",
        "q_out = emissivity sigma ((T - T_zero)^4 - (T_ambient - T_zero)^4)"
        " + h (T - T_ambient) - absorbed",
    ),
    laws.BoundaryLaw: ("law", "q_out = flux - absorbed"),
    laws.Periodic: ("periodic", "T and the flux are those at the same place of the other boundary"),
}
_CONTINUOUS = "T and the normal flux are continuous"
_RADIATED = "exchange sigma ((T_first - T_zero)^4 - (T_second - T_zero)^4)"


def describe(model: Model, levels: Sequence[Level], library: Library) -> Plain:
    problem, body, level = model.problem, model.problem.geometry, levels[-1]
    inside = [*level.interfaces, *level.inner]
    boundaries = [name for name in level.grid.boundaries if name not in inside]
    return {
        "model": model.kind,
        "variant": model.label,
        "system": body.system,
        "coordinates": list(body.coordinates),
        "bounds": dict(zip(body.coordinates, body.bounds.tolist(), strict=True)),
        "temperature_unit": problem.scale,
        "constants": {"sigma": laws.STEFAN_BOLTZMANN, "T_zero": problem.absolute_zero},
        "equation": _equation(model),
        "needs": list(problem.needs),
        "velocity": problem.velocity,
        "time": problem.duration and float(problem.duration),
        "breaks": _breaks(problem),
        "against_equal_steps": timeline(problem).against_equal_steps or None,
        "copies": float(body.copies),
        "regions": {name: _region(name, level, library) for name in body.regions},
        "boundaries": {
            name: _boundary(name, level, library) for name in [*boundaries, *body.sides]
        },
        "interfaces": {name: _interface(name, level, library) for name in level.interfaces}
        | {name: _inner(name, level, library) for name in level.inner},
        "gaps": [_gap(gap, problem) for gap in problem.gaps],
        "exact": {name: library.exact(name) for name in body.regions} if library.answers else None,
        "quantities": {q.name: _quantity(q, library.answers) for q in model.quantities},
        "singularity": _singularity(model),
        "corners": [_corner(corner) for corner in singular_corners(model)],
        "meshes": [_mesh(level) for level in levels],
    }


def _equation(model: Model) -> str:
    problem, body = model.problem, model.problem.geometry
    rates = ["∂T/∂t"] if problem.is_transient else []
    if problem.velocity:
        rates.append("velocity·∇T")
    rate = f"({' + '.join(rates)})" if len(rates) > 1 else "".join(rates)
    capacity = "density specific_heat"
    if "melting" in problem.needs:
        capacity = f"({capacity} + density latent_heat ∂liquid_fraction/∂T)"
    storage = f"{capacity} {rate}" if rate else "0"
    if body.section:
        return f"{storage} = (1/area) ∂/∂x (k area ∂T/∂x) + generation - q_out perimeter/area"
    if body.dimension == 1 and body.system != "planar":
        r = "r" if body.system == "cylindrical" else "r²"
        return f"{storage} = (1/{r}) ∂/∂r (k {r} ∂T/∂r) + generation"
    return f"{storage} = ∇·(k ∇T) + generation"


def _breaks(problem: Problem) -> Plain:
    """Along each coordinate and the time: where the data jumps, has a kink, or is narrow."""
    body = problem.geometry
    ranges = dict(zip(body.coordinates, body.bounds.tolist(), strict=True))
    if problem.duration:
        ranges["t"] = [0, problem.duration]
    return {axis: features(problem).cuts(axis, *ends) for axis, ends in ranges.items()}


def _singularity(model: Model) -> Plain | None:
    """The highest orders: those that the case states for its meshes, or else those of even ones."""
    if model.singularity:
        return vars(model.singularity)
    if not (corners := singular_corners(model)):
        return None
    sharpest = corners[0]
    return {
        "reason": f"On even meshes, the limit is set by {sharpest}.",
        "L2": sharpest.L2,
        "H1": sharpest.exponent,
        "quantities": sharpest.L2,
    }


def _corner(corner: Corner) -> Plain:
    return {"point": list(corner.point) or None, "exponent": corner.exponent, "about": str(corner)}


def _region(name: str, level: Level, library: Library) -> Plain:
    problem, body, grid = library.problem, library.problem.geometry, level.linear
    material, axes = problem.material(name), body.coordinates
    given: dict[str, tuple[Any, str]] = {}
    for (a, b), k in zip(product(axes, axes), chain(*material.k_rows), strict=False):
        given["k" if material.is_isotropic else f"k_{a}{b}"] = (k, "W/(m K)")
    given["generation"] = (material.generation, "W/m³")
    if problem._stores_heat:
        given["density"] = (material.density, "kg/m³")
        given["specific_heat"] = (material.specific_heat, "J/(kg K)")
    if melting := material.melting:
        given["latent_heat"] = (melting.latent_heat, "J/kg")
        given["T_solid"] = (melting.T, problem.scale)
        given["T_liquid"] = (melting.T_end, problem.scale)
    if problem.is_transient:
        given["T_initial"] = (problem.initial(name), problem.scale)
    if body.section:
        given |= {"area": (body.section.area, "m²"), "perimeter": (body.section.perimeter, "m")}
    return {
        "bounds": _bounds(axes, grid.points[grid.cells[grid.regions[name]]]),
        "data": {what: library.entry(what, name, *given[what], name) for what in given},
    } | ({"starts": melting.starts} if melting else {})


def _boundary(name: str, level: Level, library: Library) -> Plain:
    problem, body, grid = library.problem, library.problem.geometry, level.linear
    condition = problem.condition(name) if name in body.boundaries else laws.Insulated(name)
    if type(condition) not in _CONDITIONS:
        raise InputError(f"the {type(condition).__name__} on '{name}' has no statement to export")
    kind, law = _CONDITIONS[type(condition)]
    group = body.sides.get(name, name)
    nodes = grid.cells[grid.regions[group]] if name in body.sides else grid.boundaries[name]
    bounds = _bounds(body.coordinates, grid.points[nodes])
    at_zero = [c for c, ends in bounds.items() if np.abs(ends).max() <= NEARNESS * body.size]
    if kind == "insulated":
        kind = next(filter(None, (role_of_zero(body, c) for c in at_zero)), kind)
    data = {"T_held" if what == "T" else what: value for what, value in condition.data.items()}
    mass = next((mass for mass in problem.masses if mass.boundary == name), None)
    if mass and problem.is_transient:
        if law == "q_out = 0":
            kind, law = "mass", "q_out = capacity ∂T/∂t"
        else:
            law = law.replace("=", "= capacity ∂T/∂t +").replace("+ -", "- ")
        data["capacity"] = mass.capacity
        if mass.T_initial is not None:
            data["T_initial"] = mass.T_initial
    other = {"other": condition.other} if isinstance(condition, laws.Periodic) else {}
    return other | {
        "kind": kind,
        "law": law,
        "side_of": body.sides.get(name),
        "bounds": bounds,
        "data": {
            what: library.entry(what, name, value, UNITS.get(what, problem.scale), group)
            for what, value in data.items()
        },
    }


def _interface(name: str, level: Level, library: Library) -> Plain:
    first, second = level.interfaces[name]
    interface, grid = library.problem.interface(first, second), level.linear
    kind, law, data = "perfect", _CONTINUOUS, {}
    if isinstance(interface, laws.Contact):
        kind, law = "contact", "the flux from first to second = (T_first - T_second)/resistance"
        data["resistance"] = library.entry("resistance", name, interface.resistance, "m² K/W", name)
        if "T" in arguments(interface.resistance):
            law += ", in which T is the mean of the two"
    elif isinstance(interface, laws.Gap):
        kind, law = "gap", f"the flux from first to second = {_RADIATED}"
    elif isinstance(interface, laws.Heater):
        kind, law = "heater", "T is continuous, and the fluxes into the two regions add up to flux"
        data["flux"] = library.entry("flux", name, interface.flux, "W/m²", name)
    for heater in library.problem.heaters:
        if kind in ("contact", "gap") and {heater.first, heater.second} == {first, second}:
            side = "first" if heater.first == first else "second"
            law += f", and the face of the {side} also takes in flux_{side}"
            data[f"flux_{side}"] = library.entry(f"flux_{side}", name, heater.flux, "W/m²", name)
    return {
        "kind": kind,
        "law": law,
        "regions": [first, second],
        "bounds": _bounds(library.coordinates, grid.points[grid.boundaries[name]]),
        "data": data,
    }


def _gap(gap: laws.Gap, problem: Problem) -> Plain:
    layer = layer_in(problem.geometry, gap)
    ratio = layer.area_ratio if layer else 1.0
    first, second = (1 / gap.first_emissivity - 1, 1 / gap.second_emissivity - 1)
    return {
        "regions": [gap.first, gap.second],
        "through": layer and layer.region,
        "law": f"the flux that leaves the first = {_RADIATED}",
        "emissivities": [gap.first_emissivity, gap.second_emissivity],
        "exchange": 1 / (max(1, ratio) + first + ratio * second),
    }


def _inner(name: str, level: Level, library: Library) -> Plain:
    """It has no data: a contact or a heater is stated once, under the name of its two regions."""
    grid, facets = level.linear, level.linear.boundaries[name]
    regions = [region for region in grid.regions if sides_in(grid, region, facets).any()]
    lies_on = [n for n in level.interfaces if occurrences(facets, grid.boundaries[n]).any()]
    kind, law = "perfect", _CONTINUOUS
    for other in lies_on:
        if type(library.problem.interface(*level.interfaces[other])) is not laws.Interface:
            kind, law = "alias", f"the law of {other} holds where they coincide"
    return {
        "kind": kind,
        "law": law,
        "regions": regions if len(regions) > 1 else regions * 2,
        "bounds": _bounds(library.coordinates, grid.points[facets]),
        "data": {},
        "lies_on": lies_on,
    }


def _bounds(coordinates: Sequence[str], points: Any) -> Plain:
    columns = zip(coordinates, points.reshape(-1, len(coordinates)).T, strict=True)
    return {name: [float(x.min()), float(x.max())] for name, x in columns}


def _quantity(quantity: Any, exact: Solution | None) -> Plain:
    value = float(quantity.of(exact)) if exact else None
    return {"exact": finite(value), "unit": quantity.unit, "about": quantity.about}


def _mesh(level: Level) -> Plain:
    grid = level.grid
    return {
        "file": level.file,
        "cells": level.cells,
        "h": level.h,
        "kind": grid.kind,
        "nodes": len(grid.points),
        "elements": len(grid.cells),
    }
