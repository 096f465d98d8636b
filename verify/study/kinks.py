"""The orders that are left where data has a kink or a jump in the temperature."""

from collections.abc import Sequence
from dataclasses import replace

from verify.problem.features import Feature
from verify.problem.problem import Problem
from verify.problem.scan import JUMP
from verify.study.theory import Targets

# The kink lies anywhere in its cell or step, so the error varies by its own size between levels.
SCATTER = 1.0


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
        f"or step can follow. That allows the order {worst.smoothness + 1}, and half less for H1."
    )
    limited = {}
    for kind, target in targets.items():
        most = worst.smoothness + (0.5 if kind == "H1" else 1)
        if target.order is not None and most <= target.order:
            target = replace(target, order=most, note=note, scatter=SCATTER)
        limited[kind] = target
    return limited
