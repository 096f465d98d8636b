"""What a solver's answers are compared with."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from verify.errors import InputError
from verify.plugin.model import Model
from verify.solution import Solution
from verify.study.scales import Scales


@dataclass(frozen=True, eq=False)
class Reference:
    """Without a `solution`, each level can only be compared with the one before."""

    scales: Scales
    solution: Solution | None
    values: Mapping[str, float]  # of the quantities
    accuracy: float = 0.0  # relative, where the solution is itself a numerical one
    accuracy_of_numbers: float = 0.0  # likewise, of its least accurate quantity

    @cached_property
    def heat_rates(self) -> dict[str, float]:
        """Out of each boundary for which the solution can tell, and the rate is finite."""
        assert self.solution is not None
        rates = {}
        for boundary in self.solution.problem.geometry.boundaries:
            with suppress(InputError), np.errstate(all="ignore"):
                rates[boundary] = float(self.solution.heat_rate(boundary))
        return {boundary: rate for boundary, rate in rates.items() if np.isfinite(rate)}


def exact_at(model: Model, time: float | None) -> Solution:
    if model.exact is None:
        raise InputError(
            f"the {model_name(model)} has no exact field to grade against; "
            "`heat-verify gci` estimates the error of a mesh study without one"
        )
    return model.exact.at(time) if time and model.problem.is_transient else model.exact


def model_name(model: Model) -> str:
    return f"{model.kind} model '{model.label}'" if model.label else f"{model.kind} model"


def values_of(model: Model, solution: Solution) -> dict[str, float]:
    values = {}
    for quantity in model.quantities:
        value = quantity.of(solution)
        if isinstance(value, Solution):
            raise InputError(
                f"the quantity '{quantity.name}' is a solution: ask it for a number, as in "
                "s.when(0, T=400).time"
            )
        if np.ndim(value) or not hasattr(value, "__float__"):
            raise InputError(f"the quantity '{quantity.name}' must be one number")
        values[quantity.name] = float(value)
    return values
