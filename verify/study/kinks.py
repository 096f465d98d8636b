"""The orders that are left where data has a kink or a jump that cells and steps cannot follow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from verify.problem.features import Feature, features, inside
from verify.problem.fronts import is_sharp, meltings
from verify.problem.material import CAPACITY
from verify.problem.problem import Problem
from verify.problem.scan import JUMP, KINK
from verify.study.measures import Measure
from verify.study.theory import Targets

WANDER = 1.5  # how much the bound may grow over two levels, since the coarser ones may be lucky
STALLED = 0.15  # of the error


def beside_kinks(targets: Targets, kinks: Sequence[Feature], problem: Problem) -> Targets:
    """For kinks that no mesh follows: one in k(T), whose place is unknown, or a round patch's edge.

    With s bounded derivatives, the rule in the cell or step that holds it is out by h^(s + 1), and
    the gradient there by h^s, which is h^(s + 1/2) in the mean. The tolerances stay as they are.
    """
    found = [_roughness(problem, kink) for kink in kinks] + list(_of_melting(problem))
    if not found:
        return targets
    smoothness, cause = min(found, key=lambda each: each[0])
    note = (
        f"{cause}, inside a cell or a step. That allows at most the order {smoothness + 1}, and "
        "half less for H1. The error wanders with the kink's place, so its upper bound is judged."
    )
    limited = dict(targets)
    for kind, target in targets.items():
        if target.order:
            order = min(target.order, smoothness + (0.5 if kind == "H1" else 1))
            noted = f"{target.note} {note}".strip()
            limited[kind] = replace(target, order=order, note=noted, is_bound=True)
    return limited


def _roughness(problem: Problem, kink: Feature) -> tuple[int, str]:
    """The equation holds ρc only through its integral, the enthalpy, which is smoother by one."""
    datum, fault = kink.domain.datum, "a jump" if kink.smoothness == JUMP else "a kink"
    unit = {"T": problem.scale, "t": "s"}.get(kink.axis, "m")
    cause = f"{datum.what} has {fault} at {kink.axis} = {kink.at:.6g} {unit}"
    if kink.axis == "T" and datum.name in CAPACITY:
        return kink.smoothness + 1, cause
    return kink.smoothness, cause


def _of_melting(problem: Problem) -> Iterator[tuple[int, str]]:
    for region, melting in meltings(problem).items():
        where = f"in '{region}' at T = {melting.T:.6g} {problem.scale}"
        if is_sharp(problem, melting):
            yield JUMP, f"The enthalpy jumps at the melting front {where}"
        else:
            yield KINK, f"The enthalpy has a kink where melting begins {where}"


def kinks_for_equal_steps(problem: Problem, low: float, high: float) -> list[Feature]:
    """Those that another code cannot follow, in a body between two temperatures."""
    found = features(problem)
    in_time = inside(found.along("t"), 0, problem.duration or 0)
    return [f for f in in_time if f.smoothness == KINK] + found.in_temperature(low, high)


def upper_bounds(measures: Sequence[Measure], sizes: Sequence[float]) -> list[Measure]:
    """No error counts for less than theory leaves of the two before, so no lucky level can pass."""
    order = measures[-1].target.order or 1
    powers = np.array(sizes) ** order
    own = np.abs([measure.error for measure in measures]) / powers  # C, in error = C h^order
    constants = np.minimum(np.maximum.accumulate(own), own[-3:].max())
    two_before = constants[max(len(constants) - 3, 0)]
    constants = np.maximum(constants, min(constants[-1], WANDER * two_before))
    return [replace(m, error=float(e)) for m, e in zip(measures, constants * powers, strict=True)]


def has_stalled(errors: Sequence[float]) -> bool:
    """Whether three levels have one error, which no wandering explains."""
    return len(errors) > 3 and np.ptp(errors[-3:]) < STALLED * abs(errors[-1])
