"""The orders that are left where data has a kink or a jump that cells and steps cannot follow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from verify.problem.features import Feature, features, inside
from verify.problem.problem import Problem
from verify.problem.scan import JUMP, KINK
from verify.study.measures import Measure
from verify.study.theory import Targets

WANDER = 1.5  # how much the bound may grow over two levels, since the coarser ones may be lucky


def beside_kinks(targets: Targets, kinks: Sequence[Feature], problem: Problem) -> Targets:
    """A kink in k(T) is one, since its place is part of the answer. So is a round patch's edge.

    With s bounded derivatives, the rule in the cell or step that holds it is out by h^(s + 1), and
    the gradient there by h^s, which is h^(s + 1/2) in the mean. The tolerances stay as they are.
    """
    if not kinks:
        return targets
    worst = min(kinks, key=lambda kink: kink.smoothness)
    fault = "a jump" if worst.smoothness == JUMP else "a kink"
    unit = {"T": problem.scale, "t": "s"}.get(worst.axis, "m")
    note = (
        f"{worst.domain.datum.what} has {fault} at {worst.axis} = {worst.at:.6g} {unit}, inside "
        f"a cell or a step. That allows at most the order {worst.smoothness + 1}, and half less "
        "for H1. The error wanders with the kink's place, so its upper bound is judged."
    )
    limited = dict(targets)
    for kind, target in targets.items():
        if target.order:
            order = min(target.order, worst.smoothness + (0.5 if kind == "H1" else 1))
            noted = f"{target.note} {note}".strip()
            limited[kind] = replace(target, order=order, note=noted, is_bound=True)
    return limited


def kinks_for_equal_steps(problem: Problem, low: float, high: float) -> list[Feature]:
    """Those that another code cannot follow, in a body between two temperatures."""
    found = features(problem)
    in_time = inside(found.along("t"), 0, problem.duration or 0)
    return [f for f in in_time if f.smoothness == KINK] + found.in_temperature(low, high)


def upper_bounds(measures: Sequence[Measure], sizes: Sequence[float]) -> list[Measure]:
    """No error counts for less than theory leaves of a coarser one, so no lucky level can pass."""
    order = measures[-1].target.order or 1
    powers = np.array(sizes) ** order
    constants = np.maximum.accumulate([abs(measure.error) for measure in measures] / powers)
    constants = np.maximum(constants, min(constants[-1], WANDER * constants[-3:][0]))
    return [replace(m, error=float(e)) for m, e in zip(measures, constants * powers, strict=True)]
