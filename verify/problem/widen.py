"""A 1-D problem, posed again in two dimensions."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.problem.block import Ball, Block, Face
from verify.problem.conditions import Condition, Convection, FixedTemperature
from verify.problem.data import EarlierState, Function, Place, arguments, constant, evaluate, scaled
from verify.problem.geometry import Focus
from verify.problem.problem import Problem

# Where a condition changes abruptly, T varies as r ln r. Quadratic elements then need cells that
# shrink faster than (1/cells)² to keep their order.
CORNER_GRADING = 3


def line_of(problem: Problem) -> Block:
    if not isinstance(problem.geometry, Block) or problem.geometry.dimension != 1:
        raise InputError("this needs a 1-D body: a wall, a cylinder, a sphere or a fin")
    return problem.geometry


def widened(problem: Problem) -> Problem:
    """The same physics: a wall as a strip, a cylinder as a ring, a sphere as its r–z section."""
    line = line_of(problem)
    if line.section:
        raise InputError("a fin in two dimensions is a different problem: use resolved()")
    if line.system == "spherical":
        ball = Ball(radial=line, system="cylindrical", copies=2 * line.copies)
        return _with_data(problem, ball)
    height = float(np.diff(line.axes[line.coordinates[0]]).min())  # so that no cell is tall
    strip = line.extruded("y" if line.system == "planar" else "z", height)
    strip = replace(strip, copies=line.copies / height, spine=(None, height / 2))
    return replace(problem, geometry=strip, velocity=_speed(problem) * np.array([1, 0]))


def _speed(line: Problem) -> float:
    return float(np.sum(line.velocity or 0))


def resolved(problem: Problem, thickness: float | None) -> Problem:
    """A fin whose temperature may vary across it: a round one, or a plate of some thickness."""
    fin = line_of(problem)
    if fin.section is None:
        raise InputError("only a fin can be resolved")
    area = constant(fin.section.area, "the fin's section")
    perimeter = constant(fin.section.perimeter, "the fin's perimeter")
    conditions, system = problem.conditions, fin.system
    if thickness is None:
        if not np.isclose(perimeter**2, 4 * np.pi * area, rtol=1e-12, atol=0):
            raise InputError("a fin that is not round needs its thickness to be resolved")
        along, across, axis, system = "z", "r", 1, "cylindrical"
        half, copies = 2 * area / perimeter, fin.copies
        mirrored = ["z"] if fin.mirrored else []
    else:
        along, across, axis = "x", "y", 0
        half = thickness / 2
        copies, mirrored = fin.copies * (area / half), [*fin.mirrored, "y"]
        # A plate's section has no edges, so its faces take over their share of the heat.
        share = perimeter * half / area
        conditions = [_scaled(c, share) if c.boundary in fin.sides else c for c in conditions]

    def ordered(lengthwise: Any, crosswise: Any) -> tuple[Any, ...]:
        return (crosswise, lengthwise) if axis else (lengthwise, crosswise)

    faces: dict[str, tuple[Face, ...]] = {}
    for name, (face,) in fin.faces.items():
        faces[name] = (Face(ordered(face.tile[0], 0), axis, face.end),)
    for side, region in fin.sides.items():
        faces[side] = tuple(Face(ordered(tile[0], 0), 1 - axis, 1) for tile in fin.tiles_of(region))
    body = Block(
        axes=dict(ordered((along, fin.axes["x"]), (across, (0.0, half)))),
        tiles={ordered(tile[0], 0): region for tile, region in fin.tiles.items()},
        faces=faces,
        focus=(Focus(across, half, half, CORNER_GRADING), *_lengthwise_foci(problem, along, half)),
        system=system,
        copies=copies,
        mirrored=tuple(mirrored),
        spine=ordered(None, 0.0),
    )
    velocity = ordered(_speed(problem), 0)
    return replace(problem, geometry=body, conditions=conditions, velocity=velocity)


def _scaled(condition: Condition, factor: float) -> Condition:
    """The condition that passes `factor` times the flux, at every temperature."""

    def times(name: str, data: Any) -> Any:
        # An emissivity may come to exceed 1 here, which is refused in a plain number.
        if callable(data) or (name == "emissivity" and factor * data > 1):
            return scaled(data, factor)
        return factor * data

    names = condition.data.keys() - {"T_ambient"}
    return replace(condition, **{name: times(name, condition.data[name]) for name in names})


def _lengthwise_foci(problem: Problem, along: str, half: float) -> list[Focus]:
    """At held ends and at interfaces, and as far from them as the fin takes to cool."""
    fin = line_of(problem)
    breaks = fin.axes["x"]
    ends = {"left": breaks[0], "right": breaks[-1]}
    held = [x for end, x in ends.items() if isinstance(problem.condition(end), FixedTemperature)]
    corners = [*held, *breaks[1:-1]]
    foci = [Focus(along, x, half, CORNER_GRADING) for x in corners]
    for side, region in fin.sides.items():
        if isinstance(cooling := problem.condition(side), Convection) and cooling.h:
            k, h = constant(problem.material(region).k, "k"), constant(cooling.h, "h")
            decay = np.sqrt(k * half / h) + half
            foci += [Focus(along, x, decay) for x in fin.span(region) if x in corners]
    return foci


def _with_data(problem: Problem, ball: Ball) -> Problem:
    """Functions of the sphere's radius become functions of r and z."""
    regions = ball.regions
    return replace(
        problem,
        geometry=ball,
        materials={region: _radial_fields(problem.material(region)) for region in regions},
        conditions=[_radial_fields(condition) for condition in problem.conditions],
        interfaces=[_radial_fields(interface) for interface in problem.interfaces],
        T_initial={r: in_r_z(problem.initial(r)) for r in regions} if problem.duration else None,
    )


def _radial_fields(record: Any) -> Any:
    return replace(record, **{f.name: in_r_z(getattr(record, f.name)) for f in fields(record)})


def in_r_z(data: Any) -> Any:
    """Data of a sphere's radius or normal, as data on its r–z section."""
    if not {"r", "n"} & {*arguments(data)}:
        return data

    def on_radius(place: Place) -> Any:
        r, z = place["r"], place["z"]
        radial = {**place, "r": np.hypot(r, z)}
        if "n" in place:
            radial["n"] = np.sign(place["n"][0] * r + place["n"][1] * z)[None]
        return evaluate(data, radial)

    names = dict.fromkeys(("r", "z", *arguments(data)))
    if isinstance(data, EarlierState):
        return EarlierState(names, on_radius, data.problem)
    return Function(names, on_radius)
