"""The conditions on boundaries and at interfaces."""

from collections.abc import Iterator, Sequence
from itertools import chain, product
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.audit import laws
from verify.audit.field import Field, Finding, State, residual
from verify.audit.survey import Spots, Surface
from verify.problem.conditions import (
    Condition,
    Contact,
    Endless,
    FixedTemperature,
    Gap,
    LumpedMass,
    Periodic,
)
from verify.problem.data import evaluate
from verify.problem.gaps import layer_in

HAIR = 1e-10  # of the body's size


def on_surfaces(field: Field) -> Iterator[Finding]:
    for surface, time in product(field.survey.surfaces, field.times):
        conditions = [c for c in field.problem.conditions if c.boundary in surface.names]
        girth = laws.girth(field.problem.geometry, surface.spots.points)
        periodic = [c for c in field.problem.periodic if {c.boundary, c.other} & {*surface.names}]
        if len(surface.regions) == 2:
            yield from _inner(field, surface, conditions, time)
        elif periodic:
            yield from _repeated(field, surface, periodic[0], time)
        elif _is_pinched(field, surface, girth) and not _held(conditions):
            yield _name(field, surface, conditions), _leak(field, surface, time)
        else:
            state = field.state(surface.spots.points, surface.regions[0], time)
            found = _balance(field, surface.spots, [state], conditions, time)
            yield _name(field, surface, conditions), found


def _name(field: Field, surface: Surface, conditions: Sequence[Condition]) -> str:
    if names := [c.boundary for c in conditions]:
        if any(isinstance(condition, Endless) for condition in conditions):
            return f"the condition on '{names[0]}', where the body is cut off"
        return f"the condition on '{names[0]}'"
    if surface.names:
        return f"the condition on '{surface.names[0]}', which is insulated"
    if field.problem.geometry.system == "planar":
        return "the condition on the unnamed boundary, which is insulated"
    return "the condition on the axis or the unnamed boundary, which no heat crosses"


def _held(conditions: Sequence[Condition]) -> list[FixedTemperature]:
    return [condition for condition in conditions if isinstance(condition, FixedTemperature)]


def _inner(
    field: Field, surface: Surface, conditions: Sequence[Condition], time: float
) -> Iterator[Finding]:
    """An interface, or a boundary that a mesh names inside the body."""
    (first, second), spots = surface.regions, surface.spots
    if first == second and not conditions:
        return
    # One region's formula may have a kink here, so each side is seen from a hair's breadth away.
    apart = HAIR * field.problem.geometry.size * spots.normals if first == second else 0.0
    behind = field.state(spots.points - apart, first, time)
    ahead = field.state(spots.points + apart, second, time)
    interface = field.problem.interface(first, second)
    one, other = sorted(surface.regions, key=field.problem.geometry.regions.index)
    pair = f"'{one}' and '{other}'"
    released = _released(field, spots, {first: behind, second: ahead}, time)
    from_both = list(chain(*released.values()))
    what = _name(field, surface, conditions) if conditions else f"the heat balance between {pair}"
    yield what, _balance(field, spots, [behind, ahead], conditions, time, from_both)
    crossing, noise = _crossing(field, spots, behind, time)
    crossing = crossing + sum(released[first])
    if isinstance(interface, Gap):
        radiated = laws.radiated(interface, behind.T, ahead.T, 1, field.problem.scale)
        noise += laws.radiated(interface, behind.T + field.noise, behind.T, 1, field.problem.scale)
        yield f"the radiation between {pair}", residual([crossing, -radiated], noise)
        return
    resistance = 0.0
    if isinstance(interface, Contact):
        resistance = evaluate(interface.resistance, {**behind.place, "T": (behind.T + ahead.T) / 2})
    kind = "contact resistance" if np.any(resistance) else "continuity of temperature"
    terms = [behind.T - ahead.T, -resistance * crossing]
    found = residual(terms, field.noise + resistance * noise, field.range)
    yield f"the {kind} between {pair}", found


def _released(field: Field, spots: Spots, sides: dict[str, State], time: float) -> dict[str, Any]:
    """The fluxes that each side of an interface gets from heaters, and from across a layer."""
    problem = field.problem
    released: dict[str, list[Any]] = {region: [] for region in sides}
    for heater in problem.heaters:
        if {heater.first, heater.second} == {*sides}:
            released[heater.first].append(evaluate(heater.flux, sides[heater.first].place))
    for stated in problem.gaps:
        turned = Gap(stated.second, stated.first, stated.second_emissivity, stated.first_emissivity)
        for gap in (stated, turned):
            layer = layer_in(problem.geometry, gap)
            if layer and {gap.first, layer.region} == {*sides}:
                far = field.raw(layer.across(spots.points), gap.second, time)[0]
                lost = laws.radiated(gap, sides[gap.first].T, far, layer.area_ratio, problem.scale)
                released[gap.first].append(-lost)
    return released


def _repeated(field: Field, surface: Surface, periodic: Periodic, time: float) -> Iterator[Finding]:
    """The temperature, and the heat that crosses, are the same one period on."""
    if periodic.boundary not in surface.names:
        return
    body, spots = field.problem.geometry, surface.spots
    here, there = (_centre(field, name) for name in (periodic.boundary, periodic.other))
    points = spots.points + (there - here)[:, None]
    owners = body.region_of(points, slack=1e-4)
    near = field.state(spots.points, surface.regions[0], time)
    crossing, noise = _crossing(field, spots, near, time)
    for index in np.unique(owners):
        far, mine = field.state(points, body.regions[index], time), owners == index
        entering = _crossing(field, spots, far, time)[0]
        girth = laws.girth(body, points)[mine]
        flows = [(crossing * laws.girth(body, spots.points))[mine], -entering[mine] * girth]
        what = f"the periodicity of '{periodic.boundary}' and '{periodic.other}'"
        yield what, residual([(near.T - far.T)[mine]], field.noise, field.range)
        yield what, residual(flows, 2 * noise[mine] * girth, field.largest_flux(time) * girth)


def _centre(field: Field, boundary: str) -> Array:
    rules = [next(s.rules()) for s in field.survey.surfaces if boundary in s.names]
    points, measures = np.hstack([r.points for r in rules]), np.hstack([r.measures for r in rules])
    return np.asarray(points @ measures / measures.sum())


def _balance(
    field: Field,
    spots: Spots,
    sides: Sequence[State],
    conditions: Sequence[Condition],
    time: float,
    released: Sequence[Any] = (),
) -> float:
    """Either the surface is held, or what reaches it from its sides is what it gives off."""
    place = {**sides[0].place, "n": spots.normals}
    if held := _held(conditions):
        return residual([sides[0].T - evaluate(held[-1].T, place)], field.noise, field.range)
    terms, noise = list(released), 0.0
    for condition in conditions:
        parts, doubt = field.losses(condition, place)
        if isinstance(condition, LumpedMass) and field.problem.is_transient:
            warming, doubt = field.warming(spots.points, sides[0].region, time)
            parts, doubt = [condition.capacity * warming], condition.capacity * doubt
        terms, noise = terms + [-part for part in parts], noise + doubt
    # An insulated face has no flux of its own to be measured against.
    floor = field.largest_flux(time) * (1e-3 if terms or len(sides) > 1 else 1)
    for sign, side in zip((1, -1), sides, strict=False):
        crossing, doubt = _crossing(field, spots, side, time)
        terms, noise = [*terms, sign * crossing], noise + doubt
    return residual(terms, noise, floor)


def _crossing(field: Field, spots: Spots, state: State, time: float) -> tuple[Array, Any]:
    """The flux along the normal, and its noise."""
    crossing = (state.flux * spots.normals).sum(axis=0)
    sideways = np.linalg.norm(state.flux - crossing * spots.normals, axis=0)
    askew = spots.tilt * (sideways + spots.tilt * np.abs(crossing))
    return crossing, field.flux_noise(state, time) + askew


def _is_pinched(field: Field, surface: Surface, girth: Array) -> bool:
    """Whether the surface has no area: an axis, a sphere's centre or a fin's sharp tip."""
    inside = field.survey.interiors[surface.regions[0]].points
    return bool(girth.max() <= 1e-14 * laws.girth(field.problem.geometry, inside).max())


def _leak(field: Field, surface: Surface, time: float) -> float:
    """The heat that enters a surface without area, as it does where T has a term in ln r or 1/r."""
    body, spots = field.problem.geometry, surface.spots
    points = spots.points - HAIR * body.size * spots.normals
    state = field.state(points, surface.regions[0], time)
    crossing, noise = _crossing(field, spots, state, time)
    flows = [
        np.abs(field.samples[region, time].flux * laws.girth(body, interior.points)).max()
        for region, interior in field.survey.interiors.items()
    ]
    girth = laws.girth(body, points)
    return residual([girth * crossing], girth * noise, np.max(flows))
