"""From a problem to its schematic."""

from typing import Any

import numpy as np

from verify.illustration.outlines import Outlines
from verify.problem import notes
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
        **_fin(body),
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
    kind, data = notes.boundary_notes(problem, name)
    sides = problem.geometry.sides
    pieces = outlines.region(sides[name]) if name in sides else outlines.boundary(name)
    return Part(name=name, kind=kind, notes=data, pieces=pieces)


def _interface(interface: Contact | Gap | Heater, body: Geometry, outlines: Outlines) -> Part:
    kind, note = notes.interface_note(interface)
    layer = layer_in(body, interface) if isinstance(interface, Gap) else None
    pieces = outlines.interface(interface.first, layer.region if layer else interface.second)
    return Part(name=f"{kind} {interface.name}", kind=kind, notes=[note], pieces=pieces)


def _fin(body: Geometry) -> dict[str, Any]:
    """Its form and thickness, as far as its area and perimeter tell them."""
    if body.section is None:
        return {}
    # Just inside the ends, since a tip may have neither area nor perimeter.
    x = body.bounds[0, 0] + body.size * np.linspace(1e-9, 1 - 1e-9, _PROFILE_POINTS)
    area = np.broadcast_to(evaluate(body.section.area, {"x": x}), x.shape)
    perimeter = np.broadcast_to(evaluate(body.section.perimeter, {"x": x}), x.shape)
    if not perimeter.all():
        return {}
    form, thickness = "plate", 2 * area / perimeter
    if np.allclose(perimeter**2, 4 * np.pi * area, rtol=1e-6, atol=0):
        form, thickness = "pin", 2 * thickness
    elif np.allclose(perimeter, 4 * np.pi * x, rtol=1e-6, atol=0):
        form = "disc"
    profile = [round(float(share), 4) for share in thickness / thickness.max()]
    if min(profile) == 1:  # a uniform fin needs none
        profile = []
    return {"form": form, "thickness": float(thickness.max()), "profile": profile}
