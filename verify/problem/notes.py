"""A problem's data in the words and symbols of a schematic, or of a printed problem."""

import math
from typing import Any

import numpy as np

from verify.problem.conditions import (
    BoundaryLaw,
    Condition,
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Gap,
    Heater,
    HeatFlux,
    Insulated,
    LumpedMass,
    Periodic,
    Radiation,
)
from verify.problem.data import arguments
from verify.problem.geometry import Section
from verify.problem.material import Material

_KINDS = {
    Insulated: "insulated",
    Endless: "endless",
    FixedTemperature: "temperature",
    HeatFlux: "flux",
    Convection: "convection",
    Radiation: "radiation",
    BoundaryLaw: "law",
    Periodic: "periodic",
}
# For each piece of a condition's data: its symbol, and its unit, or None for a temperature's.
_SYMBOLS = {
    "T": ("T", None),
    "T_ambient": ("T_∞", None),
    "h": ("h", "W/(m² K)"),
    "emissivity": ("ε", ""),
    "inflow": ("q″_in", "W/m²"),
    "flux": ("q″_out", "W/m²"),
    "absorbed": ("G_abs", "W/m²"),
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def stated(symbol: str, data: Any, unit: str) -> str:
    """'k = 20 W/(m K)' for a number, and 'k(T)' for a function."""
    if callable(data):
        return f"{symbol}({', '.join(arguments(data))})" if arguments(data) else f"{symbol} given"
    return f"{symbol} = {_figure(data)} {unit}".strip()


def is_present(data: Any) -> bool:
    return callable(data) or bool(data != 0)


def kind_of(condition: Condition) -> str:
    if isinstance(condition, Convection) and not is_present(condition.h):
        return "flux" if is_present(condition.absorbed) else "insulated"
    return next((kind for law, kind in _KINDS.items() if isinstance(condition, law)), "law")


def condition_notes(condition: Condition, scale: str) -> list[str]:
    kind = kind_of(condition)
    if kind in ("insulated", "periodic"):
        return [kind]
    if kind == "endless":
        return ["goes on for ever"]
    notes = []
    for name, data in condition.data.items():
        if name in _SYMBOLS and (is_present(data) or name not in ("h", "absorbed")):
            symbol, unit = _SYMBOLS[name]
            notes.append(stated(symbol, data, scale if unit is None else unit))
    return notes


def boundary_notes(problem: Any, name: str) -> tuple[str, list[str]]:
    """The kind of its mark, and its data."""
    body, condition = problem.geometry, problem.condition(name)
    kind, notes = kind_of(condition), condition_notes(condition, problem.scale)
    for mass in problem.masses:
        if mass.boundary == name:
            mark = "mass" if kind == "insulated" else kind
            return mark, [*mass_notes(mass, problem.scale), *notes]
    faces = getattr(body, "faces", {}).get(name)
    is_mirror = faces and all(body.is_mirror(face) for face in faces)
    if kind == "insulated" and (is_mirror or getattr(condition, "symmetry", False)):
        return "symmetry", ["symmetry"]
    return kind, notes


def interface_note(interface: Contact | Gap | Heater) -> tuple[str, str]:
    """The kind of its mark, and its data."""
    if isinstance(interface, Contact):
        return "contact", stated("R″_c", interface.resistance, "m² K/W")
    if isinstance(interface, Gap):
        return "gap", f"ε = {interface.first_emissivity:.5g} and {interface.second_emissivity:.5g}"
    return "heater", stated("q″", interface.flux, "W/m²")


def in_words(problem: Any) -> str:
    """The whole problem, with a line for each part."""
    body = problem.geometry
    if body.section:
        shape = "fin"
    elif body.dimension == 1:
        shape = {"planar": "wall", "cylindrical": "cylinder", "spherical": "sphere"}[body.system]
    else:
        shape = f"{body.model} body"
    spans = zip(body.coordinates, body.bounds, strict=True)
    extent = ", ".join(f"{name} from {low:g} to {high:g} m" for name, (low, high) in spans)
    parts = [(name, region_notes(problem, name)) for name in body.regions]
    parts += [(name, boundary_notes(problem, name)[1]) for name in body.boundaries]
    for interface in (*problem.contacts, *problem.gaps, *problem.heaters):
        kind, note = interface_note(interface)
        parts.append((interface.name, [f"{kind}: {note}"]))
    width = max(len(name) for name, _ in parts)
    lines = [f"  {name:{width}}  {', '.join(notes)}" for name, notes in parts]
    head = " ".join([f"Problem: {shape}, {extent}.", *body_notes(problem)])
    return "\n".join([head, *lines])


def mass_notes(mass: LumpedMass, scale: str) -> list[str]:
    start = [] if mass.T_initial is None else [stated("T_initial", mass.T_initial, scale)]
    return [stated("mass: C″", mass.capacity, "J/(m² K)"), *start]


def region_notes(problem: Any, region: str) -> list[str]:
    material = problem.material(region)
    notes = [_conductivity(material)]
    if is_present(material.generation):
        notes.append(stated("q̇", material.generation, "W/m³"))
    if problem._stores_heat:
        notes.append(stated("ρ", material.density, "kg/m³"))
        notes.append(stated("c", material.specific_heat, "J/(kg K)"))
    if melting := material.melting:
        ends = " to ".join(dict.fromkeys(map(_figure, (melting.T, melting.T_end))))
        notes += [f"T_melt = {ends} {problem.scale}", stated("L", melting.latent_heat, "J/kg")]
    if problem.is_transient:
        notes.append(stated("T_initial", problem.initial(region), problem.scale))
    return notes


def body_notes(problem: Any) -> list[str]:
    notes = []
    if problem.geometry.section:
        notes.append(_section(problem.geometry.section))
    if problem.velocity:
        speeds = zip(np.ravel(problem.velocity), problem.geometry.coordinates, strict=True)
        along = " and ".join(f"{_figure(v)} m/s along {axis}" for v, axis in speeds if v)
        notes.append(f"The material moves at {along}.")
    if problem.duration:
        notes.append(f"Transient, from t = 0 to {_figure(problem.duration)} s.")
    if problem.geometry.dimension == 3 and problem.geometry.copies != 1:
        notes.append(f"One of {problem.geometry.copies:g} equal parts of the body.")
    return notes


def _section(section: Section) -> str:
    area, perimeter = section.area, section.perimeter
    if callable(area) or callable(perimeter) or not math.isclose(perimeter**2, 4 * math.pi * area):
        return f"Section: {stated('A', area, 'm²')}, {stated('P', perimeter, 'm')}."
    return f"Round section, {stated('D', 1e3 * perimeter / math.pi, 'mm')}."


def _conductivity(material: Material) -> str:
    if material.is_isotropic:
        return stated("k", material.k, "W/(m K)")
    if any(callable(entry) for row in material.k_rows for entry in row):
        return f"k({', '.join(sorted(material.k_arguments))}), a tensor"
    rows = "; ".join(", ".join(map(_figure, row)) for row in material.k_rows)
    return f"k = [{rows}] W/(m K)"


def _figure(value: float) -> str:
    digits, _, exponent = f"{abs(value):.5g}".partition("e")
    power = f"×10{str(int(exponent)).translate(_SUPERSCRIPTS)}" if exponent else ""
    return f"{'−' if value < 0 else ''}{digits}{power}"
