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
        T[here] = _temperature(problem, points[:, here], name)
        for axis, step in enumerate(NUDGE * np.diag(np.ptp(body.bounds, axis=1))[:, :, None]):
            side = np.where(body.in_region(points[:, here] + 2 * step, name), 1, -1)
            near, far = (
                _temperature(problem, points[:, here] + n * side * step, name) for n in (1, 2)
            )
            gradient[axis, here] = (
                side * (4 * (near - T[here]) - (far - T[here])) / (2 * step[axis])
            )
    return T, gradient


def mean_temperature(problem: Problem, regions: tuple[str, ...]) -> float:
    body, sums = _block(problem, "mean temperature"), np.zeros(2)
    for tile, region in ((t, r) for t, r in body.tiles.items() if r in regions):
        for points, weights in _rules(problem, body.extent(tile)):
            volumes = weights * body.weight(points)
            sums += volumes @ _temperature(problem, points, region), volumes.sum()
    return float(sums[0] / sums[1])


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
    law, (T, gradient) = problem.condition(boundary), field(problem, points, region)
    place = problem.geometry.place(points, t=0.0, n=normals)
    mass = next((mass for mass in problem.masses if mass.boundary == boundary), None)
    if not (mass or isinstance(law, FixedTemperature | Periodic)):
        return np.asarray(law.outflow(T, 0.0, problem.absolute_zero, place))
    held = law.T if isinstance(law, FixedTemperature) else mass and mass.T_initial
    jump = 0 * T if held is None else T - evaluate(held, place)
    conducted = (problem.material(region).heat_flux(gradient, place | {"T": T}) * normals).sum(
        axis=0
    )
    return np.where(np.abs(jump) > 1e-9 * (1 + np.abs(T)), np.copysign(np.inf, jump), conducted)


def _temperature(problem: Problem, points: Array, region: str) -> Array:
    start = evaluate(problem.initial(region), problem.geometry.place(points))
    return np.zeros(points.shape[1]) + start


def _rules(problem: Problem, extent: Array) -> Iterator[tuple[Array, Array]]:
    """Gauss's points and weights on each piece of a box, which may be flat."""
    for piece in features(problem).pieces(extent):
        lines = [
            (low + (high - low) * (1 + _NODES) / 2, (high - low) * _WEIGHTS / 2)
            if high > low
            else ([low], [1.0])
            for low, high in piece
        ]
        points = np.meshgrid(*(nodes for nodes, _ in lines), indexing="ij")
        weights = reduce(np.multiply.outer, [np.array(weights) for _, weights in lines])
        yield np.reshape(points, (len(lines), -1)), weights.ravel()


def _block(problem: Problem, what: str) -> Block:
    if not isinstance(problem.geometry, Block):
        raise InputError(f"the {what} at t = 0 is known only for a body from verify.shapes")
    return problem.geometry
