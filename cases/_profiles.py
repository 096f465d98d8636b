"""The shape of a 1-D temperature profile, for the exams' claims about it."""

import numpy as np

from verify import Solution


def slopes(s: Solution, layer: str) -> np.ndarray:
    """dT/dx at evenly spaced points across a layer, its two ends included."""
    start, end = s.problem.geometry.span(layer)
    return np.asarray(s.gradient(np.linspace(start, end, 9), region=layer))


def steepest(s: Solution) -> float:
    return max(np.abs(slopes(s, layer)).max() for layer in s.problem.geometry.regions)


def is_straight(s: Solution, layer: str) -> bool:
    return bool(np.ptp(slopes(s, layer)) <= 1e-7 * steepest(s))


def is_arched(s: Solution, layer: str) -> bool:
    """Whether the profile is a parabola that opens downwards."""
    bends = np.diff(slopes(s, layer))
    return bool(bends.max() < -1e-7 * steepest(s) and np.ptp(bends) <= 1e-4 * -bends.mean())


def is_smooth(s: Solution, first: str, second: str) -> bool:
    """Whether both value and slope carry on from one layer into the next."""
    start, end = s.problem.geometry.span(first)
    jump = s.temperature(end, region=first) - s.temperature(end, region=second)
    kink = slopes(s, first)[-1] - slopes(s, second)[0]
    return bool(abs(jump) <= 1e-7 * steepest(s) * (end - start) and abs(kink) <= 1e-3 * steepest(s))
