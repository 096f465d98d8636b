"""A transient at t = 0, from its data alone."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.problem.block import Block
from verify.problem.conditions import FixedTemperature, Periodic
from verify.problem.data import evaluate
from verify.problem.features import features
from verify.problem.problem import Problem

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
NUDGE = 1e-6  # of the body's extent


def field(problem: Problem, points: Array, region: str | None) -> tuple[Array, Array]:
    """The initial temperature, and its gradient by differences that stay within the region."""
    body = problem.geometry
    T, gradient = np.empty(points.shape[1]), np.empty(points.shape)
    owners = np.array(body.regions)[body.region_of(points, 0.05)] if region is None else region
    for name in body.regions:
        if not (here := np.broadcast_to(owners == name, T.shape)).any():
            continue
        own = points[:, here]
        T[here] = _temperature(problem, own, name)
        steps = NUDGE * np.diag(np.ptp(body.bounds, axis=1))[:, :, None]
        for axis, step in enumerate(steps):
            side = np.where(body.in_region(own + 2 * step, name), 1, -1)
            near = _temperature(problem, own + side * step, name) - T[here]
            far = _temperature(problem, own + 2 * side * step, name) - T[here]
            gradient[axis, here] = side * (4 * near - far) / (2 * step[axis])
    return T, gradient


def mean_temperature(problem: Problem, regions: tuple[str, ...]) -> float:
    body = _block(problem, "mean temperature")
    weighted, volume = 0.0, 0.0
    for tile, region in body.tiles.items():
        if region in regions:
            for points, weights in _rules(problem, body.extent(tile)):
                volumes = weights * body.weight(points)
                weighted += volumes @ _temperature(problem, points, region)
                volume += volumes.sum()
    return float(weighted / volume)


def heat_rate(problem: Problem, boundary: str) -> float:
    """It is infinite through a face that is suddenly held at another temperature."""
    body, total = _block(problem, "heat rate"), 0.0
    if region := body.sides.get(boundary):
        for points, weights in _rules(problem, body.span(region)[None]):
            flux = _outflow(problem, boundary, region, points, 0 * points)
            total += np.sum(flux * weights * body.side_weight(points))
    for face in body.faces.get(boundary, ()):
        for points, weights in _rules(problem, body.face_extent(face)):
            normals = 0 * points + face.outward * np.eye(body.dimension)[:, [face.axis]]
            flux = _outflow(problem, boundary, body.tiles[face.tile], points, normals)
            total += np.sum(flux * weights * body.weight(points))
    return float(total)


def _outflow(problem: Problem, boundary: str, region: str, points: Array, normals: Array) -> Array:
    law = problem.condition(boundary)
    T, gradient = field(problem, points, region)
    place = problem.geometry.place(points, t=0.0, n=normals)
    mass = next((mass for mass in problem.masses if mass.boundary == boundary), None)
    if not (mass or isinstance(law, FixedTemperature | Periodic)):
        return np.asarray(law.outflow(T, 0.0, problem.absolute_zero, place))
    jump = 0 * T
    if isinstance(law, FixedTemperature):
        jump = T - evaluate(law.T, place)
    elif mass and mass.T_initial is not None:
        jump = T - mass.T_initial
    flux = problem.material(region).heat_flux(gradient, place | {"T": T})
    conducted = (flux * normals).sum(axis=0)
    return np.where(np.abs(jump) > 1e-9 * (1 + np.abs(T)), np.copysign(np.inf, jump), conducted)


def _temperature(problem: Problem, points: Array, region: str) -> Array:
    start = evaluate(problem.initial(region), problem.geometry.place(points))
    return np.zeros(points.shape[1]) + start


def _rules(problem: Problem, extent: Array) -> Iterator[tuple[Array, Array]]:
    """Gauss's points and weights on each piece of a box, which may be flat."""
    for piece in features(problem).pieces(extent):
        nodes, weights = zip(*(_gauss(low, high) for low, high in piece), strict=True)
        points = np.reshape(np.meshgrid(*nodes, indexing="ij"), (len(piece), -1))
        yield points, reduce(np.multiply.outer, weights).ravel()


def _gauss(low: float, high: float) -> tuple[Array, Array]:
    if high > low:
        return low + (high - low) * (1 + _NODES) / 2, (high - low) * _WEIGHTS / 2
    return np.array([low]), np.ones(1)


def _block(problem: Problem, what: str) -> Block:
    if not isinstance(problem.geometry, Block):
        raise InputError(f"the {what} at t = 0 is known only for a body from verify.shapes")
    return problem.geometry
