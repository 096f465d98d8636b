"""The heat that a unit of volume has taken up, found without the solver's enthalpy."""

from itertools import pairwise
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.problem.data import evaluate
from verify.problem.features import features
from verify.problem.material import CAPACITY
from verify.problem.problem import Problem

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def heat_since_start(problem: Problem, region: str, points: Array, T: Array) -> Any:
    material, place = problem.material(region), problem.geometry.place(points)
    start = evaluate(problem.initial(region), place) + np.zeros_like(T)
    if "T" in material.capacity_arguments:
        heat = _sensible(problem, region, place, start, T)
    else:
        heat = material.capacity_at(place) * (T - start)
    if melting := material.melting:
        melted = melting.liquid_fraction(T) - melting.liquid_fraction(start)
        heat = heat + latent_heat(problem, region, points) * melted
    return heat


def latent_heat(problem: Problem, region: str, points: Array) -> Any:
    """In J/m³, with the density of the solid."""
    material = problem.material(region)
    assert material.melting
    solid = np.full(points.shape[1], material.melting.T - 1e-10 * (1 + abs(material.melting.T)))
    density = evaluate(material.density, problem.geometry.place(points, T=solid))
    return density * material.melting.latent_heat


def _sensible(problem: Problem, region: str, place: dict[str, Any], start: Array, T: Array) -> Any:
    """∫ρc dT, between the breaks of ρc."""
    reached = np.concatenate([start, T[np.isfinite(T)]])
    # Whole hundreds of degrees, so that most calls share one scan of the data.
    low, high = 100 * np.floor(reached.min() / 100), 100 * np.floor(reached.max() / 100 + 1)
    found = features(problem).along_temperature(low, high, CAPACITY)
    heat = 0 * T
    for piece in pairwise(sorted({low, high, *(feature.at for feature in found)})):
        begin, end = np.clip(start, *piece), np.clip(T, *piece)
        if len(crossed := np.flatnonzero(begin != end)):
            half = (end - begin)[crossed] / 2
            nodes = begin[crossed] + half * (1 + _NODES[:, None])
            here = {name: np.broadcast_to(x[crossed], nodes.shape) for name, x in place.items()}
            capacity = problem.material(region).capacity_at({**here, "T": nodes})
            heat[crossed] += half * (_WEIGHTS @ (capacity + 0 * nodes))
    return heat
