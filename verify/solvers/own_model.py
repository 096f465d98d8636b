"""Holding a case's own solver to the problem that the case states."""

from collections.abc import Iterator

import numpy as np

from verify.fem.solution import Numerical
from verify.plugin.model import Model
from verify.study.norms import error_norms
from verify.study.reference import values_of
from verify.study.scales import Scales
from verify.study.source import Objection
from verify.study.theory import Targets

# Two sound methods are each within a tolerance of the truth, so they differ by less than this many.
APART = 3


def broken_laws(own: Numerical, scales: Scales, targets: Targets) -> Iterator[Objection]:
    """The held temperatures, and in a steady state the balance of energy."""
    held, problem = own.model.held, own.problem
    allowed = 10 * targets["L2"].tolerance  # as a largest error is beside a mean one
    gaps = np.zeros(own.space.size)
    gaps[held.dofs] = np.abs(own.state.rise[held.dofs] - held.rise(own.time))
    for boundary, dofs in held.dofs_of.items():
        # Where two boundaries meet, or a held temperature jumps, either value will do.
        gap = np.quantile(gaps[dofs], 0.9, method="lower")
        if gap > allowed * scales.temperature_range:
            off = f"{gap:.3g} K off the temperature at which '{boundary}' is held"
            yield Objection("fail", f"the case's solver is {off}")
    if not problem.is_transient and (share := own.accounts().imbalance) > allowed:
        off = f"out by {share:.1e} of the heat that moves"
        yield Objection("fail", f"the energy balance of the case's solver is {off}")


def disagreements(
    own: Numerical, built_in: Numerical, model: Model, targets: Targets
) -> Iterator[Objection]:
    """With no exact solution, nothing else shows that the equation and the laws were met."""
    scales, problem = Scales(built_in), model.problem
    other = "the built-in model on the same mesh, so it solves another problem than the case states"
    gap = error_norms(own.samples(), built_in.samples()).L2
    if gap > APART * targets["L2"].tolerance * scales.temperature_range:
        yield Objection("fail", f"the case's solver is {gap:.3g} K from {other}")
        return
    mine, theirs = values_of(model, own), values_of(model, built_in)
    for quantity in model.quantities:
        if problem.is_transient and not quantity.is_temperature:
            continue  # a heat rate needs the rate of warming, which an end state does not hold
        name, target = quantity.name, targets["integral" if quantity.integral else "point"]
        gap = abs(mine[name] - theirs[name])
        if gap > APART * target.tolerance * scales.of(quantity, theirs[name]):
            yield Objection("fail", f"{name} is {gap:.3g} {quantity.unit} from that of {other}")
