"""Melting that is so sudden that it makes a front."""

from functools import lru_cache

import numpy as np

from verify.problem.domain import spread
from verify.problem.features import features
from verify.problem.material import Melting
from verify.problem.problem import Problem

NARROW = 0.05  # of the problem's temperatures: a mesh study would not resolve a narrower range


def meltings(problem: Problem) -> dict[str, Melting]:
    """By region."""
    materials = {region: problem.material(region) for region in problem.geometry.regions}
    return {region: material.melting for region, material in materials.items() if material.melting}


@lru_cache(maxsize=32)
def span_round(problem: Problem, melting: Melting) -> float:
    """About how far the temperatures range. Where only a flux is stated, any guess will do."""
    found = [*problem.stated_temperatures, melting.T, melting.T_end]
    for domain in features(problem).domains:
        if domain.datum.unit == problem.scale and domain.axes:
            found += [*domain.values(spread(256, len(domain.axes)))]
    return float(np.nanmax(found) - np.nanmin(found)) or 10.0


def is_sharp(problem: Problem, melting: Melting) -> bool:
    return melting.T_end - melting.T < NARROW * span_round(problem, melting)


def has_front(problem: Problem) -> bool:
    return any(is_sharp(problem, melting) for melting in meltings(problem).values())
