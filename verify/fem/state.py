"""The discrete solution at one time, with its heat accounts."""

from dataclasses import dataclass, field

from verify.arrays import Array
from verify.fem.conduction import Conduction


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
    totals: Flows = field(default_factory=Flows)  # since the start
    remainder: Array | None = None  # a last correction, too small to add to the rise


def flows(
    model: Conduction,
    rise: Array,
    time: float,
    warming: Array | None,
    remainder: Array | None = None,
) -> Flows:
    """The heat rates in a state."""
    source, outflows = model.source(rise, time), model.surface_outflows(rise, time)
    moved = abs(source).sum() + sum(map(abs, outflows.values()))
    if len(model.held.dofs):
        residual = model.loss(rise, time) + (0 if warming is None else model.capacity @ warming)
        if remainder is not None:
            residual += model.stiffness @ remainder
        outflows |= model.held.outflows(rise, residual)
        moved += abs(residual[model.held.dofs]).sum()
    return Flows(float(source.sum()), outflows, float(moved))
