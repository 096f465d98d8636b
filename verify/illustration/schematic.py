"""From a problem to its schematic."""

import numpy as np

from verify.illustration import notes
from verify.illustration.outlines import Outlines
from verify.problem.block import Ball, Block
from verify.problem.conditions import Contact, Gap, Heater
from verify.problem.data import evaluate
from verify.problem.gaps import layer_in
from verify.problem.geometry import Geometry
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.result.sketch import Part, Shape, Sketch

_PROFILE_POINTS = 33


def sketch(problem: Problem) -> Sketch:
    body = problem.geometry.radial if isinstance(problem.geometry, Ball) else problem.geometry
    assert isinstance(body, Block | Meshed)
    outlines = Outlines(body)
    interfaces: list[Contact | Gap | Heater] = [*problem.contacts, *problem.gaps, *problem.heaters]
    stated = {condition.boundary for condition in problem.conditions} | set(body.sides)
    surfaces = [name for name in body.boundaries if name in stated or not outlines.is_inner(name)]
    return Sketch(
        shape=_shape(body),
        axes=_axes(body, outlines),
        regions=[_region(problem, name, outlines) for name in body.regions],
        boundaries=[_boundary(problem, name, outlines) for name in surfaces],
        interfaces=[_interface(i, body, outlines) for i in interfaces],
        notes=notes.body_notes(problem),
        profile=_profile(body),
    )


def _shape(body: Geometry) -> Shape:
    if body.dimension > 1:
        return "section" if body.dimension == 2 else "solid"
    if body.system == "planar":
        return "fin" if body.section else "wall"
    return "cylinder" if body.system == "cylindrical" else "sphere"


def _axes(body: Block | Meshed, outlines: Outlines) -> dict[str, list[float]]:
    if isinstance(body, Block):
        return {name: list(map(float, breaks)) for name, breaks in body.axes.items()}
    return dict(zip(body.coordinates, outlines.bounds, strict=True))


def _region(problem: Problem, name: str, outlines: Outlines) -> Part:
    kind = "generating" if notes.is_present(problem.material(name).generation) else "passive"
    data = notes.region_notes(problem, name)
    return Part(name=name, kind=kind, notes=data, pieces=outlines.region(name))


def _boundary(problem: Problem, name: str, outlines: Outlines) -> Part:
    condition, sides = problem.condition(name), problem.geometry.sides
    kind, data = notes.kind_of(condition), notes.condition_notes(condition, problem.scale)
    for mass in (mass for mass in problem.masses if mass.boundary == name):
        kind = "mass" if kind == "insulated" else kind
        data = [*notes.mass_notes(mass, problem.scale), *data]
    return Part(
        name=name,
        kind=kind,
        notes=data,
        pieces=outlines.region(sides[name]) if name in sides else outlines.boundary(name),
    )


def _interface(interface: Contact | Gap | Heater, body: Geometry, outlines: Outlines) -> Part:
    beyond = interface.second
    if isinstance(interface, Contact):
        kind, note = "contact", notes.stated("R″_c", interface.resistance, "m² K/W")
    elif isinstance(interface, Gap):
        kind, note = (
            "gap",
            f"ε = {interface.first_emissivity:.5g} and {interface.second_emissivity:.5g}",
        )
        if layer := layer_in(body, interface):
            beyond = layer.region
    else:
        kind, note = "heater", notes.stated("q″", interface.flux, "W/m²")
    pieces = outlines.interface(interface.first, beyond)
    return Part(name=f"{kind} {interface.name}", kind=kind, notes=[note], pieces=pieces)


def _profile(body: Geometry) -> list[float]:
    """A/P goes with the thickness of a plate and with the diameter of a pin alike."""
    if body.section is None or not any(map(callable, vars(body.section).values())):
        return []
    # Just inside the ends, since a tip may have neither area nor perimeter.
    shares = np.linspace(1e-9, 1 - 1e-9, _PROFILE_POINTS)
    place = body.place((body.bounds[0, 0] + body.size * shares)[None])
    ratio = evaluate(body.section.area, place) / evaluate(body.section.perimeter, place)
    return [round(float(r), 4) for r in np.broadcast_to(ratio / np.max(ratio), shares.shape)]
