"""Narrow features for which no mesh is cut, and which a solution may never have sampled.

They are those in the temperature, those with slanted edges, and any in a body from a mesh file.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.fem.solution import Numerical
from verify.problem.data import Datum, evaluate
from verify.problem.domain import Domain, spread
from verify.problem.features import features
from verify.problem.material import CAPACITY
from verify.problem.meshed import Meshed

MOST_STATES = 64
BEYOND = 0.5  # of the range of the sampled values: what is narrow matters only if it is extreme
NARROW = 0.25  # of the temperatures: what is wider, a study's finer levels would show
BETWEEN = (np.arange(32) + 0.5) / 32  # shares of the way from one break to the next


def unseen_spikes(solution: Numerical, allowed: float) -> Iterator[str]:
    """A phrase for each datum that has one. `allowed` is a share of its integral over T."""
    yield from _in_temperature(solution, allowed)
    yield from dict.fromkeys(_in_space(solution))


def _in_space(solution: Numerical) -> Iterator[str]:
    body, found = solution.problem.geometry, features(solution.problem)
    for axis in body.coordinates:
        uncut = (f for f in found.along(axis) if f.is_slanted or isinstance(body, Meshed))
        for domain in dict.fromkeys(f.domain for f in uncut if f.domain in found.domains):
            for place in domain.extremes(axis):
                if _applies_at(solution, domain, place) and _is_unseen(
                    solution, domain.datum, place
                ):
                    where = ", ".join(
                        f"{name} = {place[name][0]:.6g}" for name in domain.axes if name != "T"
                    )
                    yield f"{domain.datum.what} has a narrow feature at {where}, which no cell samples"
                    return


def _applies_at(solution: Numerical, domain: Domain, place: dict[str, Any]) -> bool:
    """A domain is a box, which may reach beyond its region or its curved surface."""
    body, regions = solution.problem.geometry, domain.datum.regions
    spatial = [axis for axis in domain.axes if axis in body.coordinates]
    if len(spatial) < body.dimension:
        return True
    points = np.array([place[name] for name in body.coordinates])
    return len(regions) == 1 and bool(body.in_region(points, regions[0]).all())


def _is_unseen(solution: Numerical, datum: Datum, place: dict[str, Any]) -> bool:
    """Whether the value at a place lies far beyond all those that the solution sampled."""
    space, body = solution.space, solution.problem.geometry
    others = {name: float(place[name][0]) for name in ("t", "T")}
    if datum.boundary:
        samples = [space.boundary(datum.boundary).place(**others)]
    elif len(datum.regions) == 2:
        samples = [space.interface(*datum.regions)[0].place(**others)]
    else:
        samples = [cells.place(**others) for cells in space.batches(datum.regions[0])]
    with np.errstate(all="ignore"):
        at_nodes = evaluate(datum.data, place | body.place(space.grid.points.T, **others))
        values = np.concatenate([np.ravel(evaluate(datum.data, at)) for at in [place, *samples]])
        values = np.log(np.abs(values)) if datum.name == "k" else values.astype(float)
        extreme, seen = values[0], values[1:]
        margin = BEYOND * np.ptp(seen) + 1e-6 * np.abs(seen).max()
    is_singular = not np.isfinite(at_nodes).all()  # it then has no extreme that could be sampled
    return not is_singular and bool(extreme < seen.min() - margin or extreme > seen.max() + margin)


def _in_temperature(solution: Numerical, allowed: float) -> Iterator[str]:
    problem = solution.problem
    if not problem.depends_on("T"):
        return
    for region in problem.geometry.regions:
        sampled = _sampled_temperatures(solution, region)
        if len(sampled) < 2:
            continue
        breaks: dict[Domain, list[float]] = {}
        for feature in features(problem).along_temperature(sampled[0], sampled[-1]):
            datum = feature.domain.datum
            if datum.regions == (region,) and datum.name not in CAPACITY:  # which is integrated
                breaks.setdefault(feature.domain, []).append(feature.at)
        for domain, cuts in breaks.items():
            share, T = _unseen_share(domain, np.unique(cuts), sampled)
            if share > allowed:
                yield (
                    f"{domain.datum.what} has a narrow feature near T = {T:.6g} {problem.scale}, "
                    "which falls between the temperatures that the cells sample"
                )


def _sampled_temperatures(solution: Numerical, region: str) -> Array:
    states = solution.states[:: -1 - len(solution.states) // MOST_STATES]
    rises = [c.values(s.rise).ravel() for c in solution.space.batches(region) for s in states]
    return np.unique(solution.model.reference + np.concatenate(rises))


def _unseen_share(domain: Domain, cuts: Array, sampled: Array) -> tuple[float, float]:
    """The share of ∫|data| dT that pieces without a sample add to a line through the samples."""
    low, high = domain.ranges["T"]
    line = domain.line("T", spread(1, len(domain.axes))[:, 0])
    edges = np.concatenate([[low], cuts, [high]])
    T = edges[:-1, None] + np.diff(edges)[:, None] * BETWEEN
    true, seen = (line.at((each - low) / (high - low)) for each in (T, sampled))
    is_unsampled = np.diff(np.searchsorted(sampled, edges)) == 0
    is_unsampled &= np.diff(edges) < NARROW * (high - low)
    missed = np.abs(true - np.interp(T, sampled, seen)).mean(axis=1) * np.diff(edges) * is_unsampled
    whole = np.abs(true).mean(axis=1) @ np.diff(edges)
    return float(missed.sum() / (whole or 1)), float(T[missed.argmax()].mean())
