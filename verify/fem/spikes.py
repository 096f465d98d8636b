"""Narrow features of k(T) or of a source in T. No mesh can be cut for them before it is solved."""

from collections.abc import Iterator

import numpy as np

from verify.arrays import Array
from verify.fem.solution import Numerical
from verify.problem.domain import Domain, spread
from verify.problem.features import features

MOST_STATES = 64
BETWEEN = (np.arange(32) + 0.5) / 32  # shares of the way from one break to the next


def unseen_spikes(solution: Numerical, allowed: float) -> Iterator[str]:
    """Each datum of which more than that share lies between the temperatures that were sampled."""
    problem = solution.problem
    for region in problem.geometry.regions if problem.depends_on("T") else ():
        sampled = _sampled_temperatures(solution, region)
        if len(sampled) < 2:
            continue
        breaks: dict[Domain, list[float]] = {}
        for feature in features(problem).along_temperature(sampled[0], sampled[-1]):
            if feature.domain.datum.regions == (region,):
                breaks.setdefault(feature.domain, []).append(feature.at)
        for domain, cuts in breaks.items():
            share, T = _unseen(domain, np.unique(cuts), sampled)
            if share > allowed:
                yield (
                    f"{domain.datum.what} has a narrow feature near T = {T:.6g} {problem.scale}, "
                    "which falls between the temperatures that the cells sample"
                )


def _sampled_temperatures(solution: Numerical, region: str) -> Array:
    states = solution.states[:: -1 - len(solution.states) // MOST_STATES]
    rises = [c.values(s.rise).ravel() for c in solution.space.batches(region) for s in states]
    return np.unique(solution.model.reference + np.concatenate(rises))


def _unseen(domain: Domain, cuts: Array, sampled: Array) -> tuple[float, float]:
    """The share of ∫|data| dT that pieces without a sample add to a line through the samples."""
    low, high = domain.ranges["T"]
    line = domain.line("T", spread(1, len(domain.axes))[:, 0])
    edges = np.concatenate([[low], cuts, [high]])
    T = edges[:-1, None] + np.diff(edges)[:, None] * BETWEEN
    true, seen = (line.at((each - low) / (high - low)) for each in (T, sampled))
    is_unsampled = np.diff(np.searchsorted(sampled, edges)) == 0
    missed = np.abs(true - np.interp(T, sampled, seen)).mean(axis=1) * np.diff(edges) * is_unsampled
    whole = np.abs(true).mean(axis=1) @ np.diff(edges)
    return float(missed.sum() / (whole or 1)), float(T[missed.argmax()].mean())
