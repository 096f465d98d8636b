"""The discrete solution at one time, with its heat accounts."""

from dataclasses import dataclass, field

import numpy as np

from verify.arrays import Array
from verify.fem.conduction import Conduction

CARRIED = "with the moving body"  # stands among the boundaries, as the way that this heat leaves


@dataclass(frozen=True)
class Flows:
    """Heat rates, or their integrals over time. `moved` counts sources and sinks alike."""

    generated: float = 0.0
    outflows: dict[str, float] = field(default_factory=dict)
    moved: float = 0.0

    def plus(self, other: "Flows", factor: float) -> "Flows":
        return Flows(
            self.generated + factor * other.generated,
            {name: self.outflows.get(name, 0) + factor * q for name, q in other.outflows.items()},
            self.moved + factor * other.moved,
        )


@dataclass(frozen=True, eq=False)
class State:
    time: float
    rise: Array
    warming: Array | None = None  # the rate of the rise; None in a steady state
    storing: Array | None = None  # the rate of the heat in the held dofs, where ρc depends on T
    totals: Flows = field(default_factory=Flows)  # since the start
    history: Array | float = 0.0  # ∫ rise dt, which stands in for them if the model is autonomous
    step: int = 0
    remainder: Array | None = None  # a last correction, too small to add to the rise
    surplus: Array | None = None  # the heat of a start that its rise does not hold


def flows(model: Conduction, state: State) -> Flows:
    """The heat rates in a state."""
    rise, time, passing = state.rise, state.time, model.held.passing
    source, outflows = model.source(rise, time), {}
    if model.laws:
        parts = zip(model.laws, model.surfaces.split(model.leaving(rise, time)), strict=True)
        outflows = {law.boundary: float(part.sum()) for law, part in parts}
    moved = np.abs(source).sum() + sum(map(abs, outflows.values()))
    if state.warming is not None:
        for boundary, rate in model.storage.into_masses(state.warming).items():
            outflows[boundary] = outflows.get(boundary, 0.0) + rate
            moved += abs(rate)
    if model.problem.velocity:
        carried = model.motion.carried(rise)
        outflows[CARRIED], moved = float(carried.sum()), moved + np.abs(carried).sum()
    if len(passing):
        residual = model.loss(rise, time)
        if state.storing is not None:
            residual[passing] += state.storing
        elif state.warming is not None:
            residual += model.storage.fixed @ state.warming
        if state.remainder is not None:
            residual += model.stiffness @ state.remainder
        outflows |= model.held.outflows(rise, residual)
        moved += np.abs(residual[passing]).sum()
    return Flows(float(source.sum()), outflows, float(moved))


def totals(model: Conduction, start: State, state: State) -> Flows:
    """Flows that are linear in the state have their mean in the mean state."""
    if not model.is_autonomous or state is start:
        return state.totals
    time = state.time
    mean = State(time, np.asarray(state.history / time), (state.rise - start.rise) / time)
    return start.totals.plus(flows(model, mean), time)
