"""The orders that are left where data has a kink or a jump in the temperature."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from verify.problem.features import Feature
from verify.problem.problem import Problem
from verify.problem.scan import JUMP
from verify.study.measures import Measure
from verify.study.theory import Targets

WANDER = 1.5  # how much the bound may grow over two levels, since the coarser ones may be lucky


def beside_kinks(targets: Targets, kinks: Sequence[Feature], problem: Problem) -> Targets:
    """No node can be put on such a kink, since its place is part of the answer.

    With s bounded derivatives, the rule in the cell or step that holds it is out by h^(s + 1), and
    the gradient there by h^s, which is h^(s + 1/2) in the mean. The tolerances stay as they are.
    """
    if not kinks:
        return targets
    worst = min(kinks, key=lambda kink: kink.smoothness)
    fault = "a jump" if worst.smoothness == JUMP else "a kink"
    note = (
        f"{worst.domain.datum.what} has {fault} at {worst.at:.6g} {problem.scale}, which no cell "
        f"or step can follow. That allows at most the order {worst.smoothness + 1}, and half less for H1. "
        "The error wanders with the kink's place, so it is its upper bound that is judged."
    )
    limited = {}
    for kind, target in targets.items():
        most = worst.smoothness + (0.5 if kind == "H1" else 1)
        order = min(most, target.order or most)
        limited[kind] = replace(
            target, order=order, note=f"{target.note} {note}".strip(), is_bound=True
        )
    return limited


def upper_bounds(measures: Sequence[Measure], sizes: Sequence[float]) -> list[Measure]:
    """No error counts for less than theory leaves of a coarser one, so no lucky level can pass."""
    order = measures[-1].target.order or 1
    powers = np.array(sizes) ** order
    constants = np.maximum.accumulate([abs(measure.error) for measure in measures] / powers)
    constants = np.maximum(constants, min(constants[-1], WANDER * constants[-3:][0]))
    return [replace(m, error=float(e)) for m, e in zip(measures, constants * powers, strict=True)]
