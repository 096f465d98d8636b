"""Textbook approximations, with the rules of thumb that go with them."""

from dataclasses import dataclass

import numpy as np

from verify.checking import checked
from verify.exact.quench import Quench
from verify.problem.conditions import Convection
from verify.problem.data import constant
from verify.problem.problem import Problem
from verify.solution import Solution


@checked
@dataclass(frozen=True)
class Shortcut:
    """`estimate` is asked for each of its model's quantities, and the report says how wrong it is.

    `criterion` is the rule of thumb, `value` its number here, and `met` whether that satisfies it.
    """

    name: str
    estimate: Solution
    criterion: str
    value: float
    met: bool


@checked
def transient_shortcuts(series: Quench) -> list[Shortcut]:
    """The lumped model and the one-term approximation of a quench."""
    biot, fourier = series.biot_lumped, series.fourier
    one_term = Shortcut("one-term", series.one_term(), "Fo > 0.2", fourier, fourier > 0.2)
    if not np.isfinite(biot):
        return [one_term]
    return [Shortcut("lumped", series.lumped(), "Bi = hV/Ak < 0.1", biot, biot < 0.1), one_term]


def fin_theory(estimate: Solution, resolved: Problem) -> Shortcut:
    body = resolved.geometry
    is_round = body.system == "cylindrical"
    half = float(body.bounds[0 if is_round else 1, 1])
    k = min(constant(resolved.material(region).k, "k") for region in body.regions)
    cooling = [constant(c.h, "h") for c in resolved.conditions if isinstance(c, Convection)]
    biot = max(cooling, default=0) * half / k
    rule = "Bi = hR/k < 0.1" if is_round else "Bi = ht/2k < 0.1"
    return Shortcut("1-D fin", estimate, rule, biot, biot < 0.1)
