"""Melting that is so sudden that it makes a front."""

import numpy as np

from verify.problem.material import Melting
from verify.problem.problem import Problem

NARROW = 0.05  # of the problem's temperatures: a mesh study would not resolve a narrower range


def meltings(problem: Problem) -> dict[str, Melting]:
    """By region."""
    materials = {region: problem.material(region) for region in problem.geometry.regions}
    return {region: material.melting for region, material in materials.items() if material.melting}


def span_round(problem: Problem, melting: Melting) -> float:
    """About how far the temperatures range. Where only a flux is stated, any guess will do."""
    return float(np.ptp([*problem.stated_temperatures, melting.T, melting.T_end])) or 10.0


def is_sharp(problem: Problem, melting: Melting) -> bool:
    return melting.T_end - melting.T < NARROW * span_round(problem, melting)


def has_front(problem: Problem) -> bool:
    return any(is_sharp(problem, melting) for melting in meltings(problem).values())
