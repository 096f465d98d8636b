"""The equation, and the gradient, inside each region."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from verify.arrays import Array, Indices
from verify.audit import laws
from verify.audit.differences import slopes
from verify.audit.field import Field, Finding, State, residual
from verify.exact.heat_content import latent_heat
from verify.problem.data import evaluate


def in_regions(field: Field) -> Iterator[Finding]:
    for (region, time), state in field.samples.items():
        points, body = field.survey.interiors[region].points, field.problem.geometry
        girth = laws.girth(body, points)
        (gradient, spreading), (gradient_noise, spreading_noise) = _in_space(field, region, time)

        steepness = np.linalg.norm(state.gradient, axis=0)
        gradient_noise += field.flux_noise(state, time) / np.diagonal(state.k).T
        floor = steepness + np.median(steepness)
        yield (
            f"the match of its gradient to its temperature in '{region}'",
            residual([gradient, -state.gradient], gradient_noise, floor),
        )

        terms, noise = _sinks(field, region, time, state)
        terms += list(spreading / girth)
        noise += spreading_noise.sum(axis=0) / girth
        # Where a point's own terms happen to be small, those of the region give the scale.
        floor = np.median(np.maximum(sum(map(np.abs, terms)) - noise, 0))
        yield f"the equation in '{region}'", residual(terms, noise, floor)


def _in_space(field: Field, region: str, time: float) -> tuple[Array, Array]:
    """∂T/∂x and ∂(girth × flux along x)/∂x for each axis x, and their errors."""
    interior, body = field.survey.interiors[region], field.problem.geometry
    axis, point = np.indices(interior.points.shape).reshape(2, -1)

    def values(offsets: Array, which: Indices) -> Array:
        direction = np.eye(body.dimension)[:, None, axis[which]]
        moved = interior.points[:, None, point[which]] + direction * offsets
        state = field.state(moved.reshape(body.dimension, -1), region, time)
        flux = (direction * state.flux.reshape(moved.shape)).sum(axis=0)
        girth = laws.girth(body, moved.reshape(body.dimension, -1)).reshape(flux.shape)
        return np.array([state.T.reshape(flux.shape), girth * flux])

    flux_noise = field.flux_noise(field.samples[region, time], time)
    flow_noise = (flux_noise * laws.girth(body, interior.points))[point]
    noise = np.array([np.full(len(point), field.noise), flow_noise])
    found, doubt = slopes(values, interior.points.ravel(), interior.reach.ravel(), noise)
    return found.reshape(2, body.dimension, -1), doubt.reshape(2, body.dimension, -1)


def _sinks(field: Field, region: str, time: float, state: State) -> tuple[list[Any], Array]:
    """What each unit of volume absorbs, stores or loses through a fin's side, and the noise."""
    problem, points = field.problem, field.survey.interiors[region].points
    body, material = problem.geometry, problem.material(region)
    generation = evaluate(material.generation, state.place)
    warmer = evaluate(material.generation, {**state.place, "T": state.T + field.noise})
    terms, noise = [-generation], np.abs(warmer - generation) + np.zeros_like(state.T)
    if side := body.side_of(region):
        exposure = laws.perimeter(body, points) / laws.girth(body, points)
        parts, doubt = field.losses(problem.condition(side), state.place)
        terms += [exposure * part for part in parts]
        noise += exposure * doubt
    if problem.is_transient:
        warming, doubt = field.warming(points, region, time)
        capacity = _apparent_capacity(field, region, state)
        terms.append(capacity * warming)
        noise += capacity * doubt
    if problem.velocity:
        capacity, velocity = _apparent_capacity(field, region, state), np.array(problem.velocity)
        terms.append(capacity * (velocity @ state.gradient))
        noise += capacity * np.abs(velocity).sum() * field.flux_noise(state, time) / state.k[0, 0]
    return terms, noise


def _apparent_capacity(field: Field, region: str, state: State) -> Array:
    """Within a melting range, the latent heat adds to ρc."""
    material = field.problem.material(region)
    capacity, melting = laws.capacity(material, state.place), material.melting
    if not melting or melting.T_end == melting.T:
        return capacity
    latent = latent_heat(field.problem, region, field.survey.interiors[region].points)
    is_within = (state.T > melting.T) & (melting.T_end > state.T)
    return np.where(is_within, capacity + latent / (melting.T_end - melting.T), capacity)
