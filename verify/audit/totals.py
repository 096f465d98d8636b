"""Heat rates and stored energy, against integrals of the solution's own field."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from verify.arrays import Array
from verify.audit import laws
from verify.audit.field import TOLERANCE, Field, Finding, residual
from verify.audit.survey import Rules, Spots
from verify.errors import InputError
from verify.exact.heat_content import heat_since_start, latent_heat
from verify.problem.fronts import has_front

# Gives what is to be integrated over the plain measure, and its noise.
Density = Callable[[Spots], tuple[Array, Array]]
Part = tuple[Rules, Density]

UNRESOLVED = 0.01  # the most doubt that an integral is allowed


def of_totals(field: Field) -> Iterator[Finding]:
    body, exact = field.problem.geometry, field.exact
    if field.problem.duration and exact.problem.is_transient:
        exact = exact.at(field.problem.duration)
    for name in body.boundaries:
        what = f"the match of its heat rate through '{name}' to its temperature"
        yield from _compared(what, partial(exact.heat_rate, name), _parts_of(field, name))
    if field.problem.is_transient:
        parts = [(_volume_rules(field, r), partial(_stored, field, r)) for r in body.regions]
        what = "the match of its stored energy to its temperature"
        yield from _compared(what, exact.energy_gained, parts)


def _parts_of(field: Field, boundary: str) -> list[Part]:
    if region := field.problem.geometry.sides.get(boundary):
        return [(field.survey.volumes[region], partial(_shed, field, boundary, region))]
    surfaces = [surface for surface in field.survey.surfaces if boundary in surface.names]
    if any(len(surface.regions) > 1 for surface in surfaces):
        return []  # inside the body there is no way out to count along
    return [(s.rules, partial(_conducted, field, s.regions[0])) for s in surfaces]


def _compared(what: str, stated: Callable[[], float], parts: Sequence[Part]) -> Iterator[Finding]:
    """Integrates more and more finely, until the two agree or the rules run out."""
    value, previous, found = None, np.inf, None
    for rules in zip(*(rules() for rules, _ in parts), strict=False):
        sums = [_sums(spots, density) for spots, (_, density) in zip(rules, parts, strict=True)]
        total, size, noise, fringe = np.sum(sums, axis=0)
        if fringe > UNRESOLVED * size + noise:
            return  # beside a jump in temperature, the heat through a face is infinite
        try:
            value = stated() if value is None else value
        except InputError:  # on a mesh from a file, a solution need not state its totals
            return
        if (found := residual([total - value], noise + fringe, size)) < TOLERANCE:
            break
        doubt, previous = 2 * abs(total - previous), total
        found = residual([total - value], noise + fringe + min(doubt, UNRESOLVED * size), size)
    if found is not None:
        yield what, found


def _sums(spots: Spots, density: Density) -> Array:
    """The integrals of the density, of its size, of its noise, and of its size at the very edge."""
    values, noise = density(spots)
    at_edge = spots.measures < 1e-12 * spots.measures.sum()
    noise = noise + spots.tilt**2 * np.abs(values)
    # A point may have been rounded onto a corner, where the flux is singular.
    kept = np.isfinite(values + noise) | ~at_edge
    rows = np.array([values, np.abs(values), noise, np.abs(values) * at_edge])
    return rows[:, kept] @ spots.measures[kept]


def _conducted(field: Field, region: str, spots: Spots) -> tuple[Array, Array]:
    state = field.state(spots.points, region, field.problem.duration or 0.0)
    girth = laws.girth(field.problem.geometry, spots.points)
    crossing = np.where(girth > 0, (state.flux * spots.normals).sum(axis=0), 0)
    # Where no heat crosses, the flux elsewhere is the measure of what is negligible.
    negligible = 1e-3 * TOLERANCE * field.largest_flux(field.times[0])
    return girth * crossing, girth * (field.flux_noise(state, field.times[0]) + negligible)


def _shed(field: Field, side: str, region: str, spots: Spots) -> tuple[Array, Array]:
    body, time = field.problem.geometry, field.problem.duration or 0.0
    state = field.state(spots.points, region, time)
    parts, noise = field.losses(field.problem.condition(side), state.place)
    perimeter = laws.perimeter(body, spots.points) + np.zeros_like(state.T)
    # A solution may find this heat as the difference of what is conducted in and out.
    conducted = laws.girth(body, spots.points) * field.flux_noise(state, field.times[0])
    return perimeter * sum(parts), perimeter * noise + conducted / spots.measures.sum()


def _stored(field: Field, region: str, spots: Spots) -> tuple[Array, Array]:
    problem, points = field.problem, spots.points
    assert problem.duration
    state = field.state(points, region, problem.duration)
    girth = laws.girth(problem.geometry, points)
    noise = laws.capacity(problem.material(region), state.place) * field.noise
    if (melting := problem.material(region).melting) and melting.T_end == melting.T:
        # No rule can tell where between two of its points a front lies.
        phases = melting.liquid_fraction(state.T)
        noise = noise + latent_heat(problem, region, points) * np.abs(np.gradient(phases))
    return girth * heat_since_start(problem, region, points, state.T), girth * noise


def _volume_rules(field: Field, region: str) -> Rules:
    """Only the finest says much of a field with a front in it."""
    rules = field.survey.volumes[region]
    if has_front(field.problem):
        return lambda: iter(list(rules())[-1:])
    return rules
