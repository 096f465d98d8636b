"""The steady state."""

from functools import partial

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.conduction import Conduction
from verify.fem.linear import Solve
from verify.fem.multigrid import steady_solver
from verify.fem.newton import Newton, picard
from verify.fem.state import State


def steady_state(model: Conduction) -> State:
    held, free = model.held, model.held.free
    rise = np.full(model.space.size, _first_guess(model))
    rise[held.dofs] = held.rise(0.0)
    _require_anchor(model, rise)

    def whole(unknown: Array) -> Array:
        rise[free] = unknown
        return rise

    def residual(unknown: Array) -> Array:
        return model.loss(whole(unknown), 0.0)[free]

    def jacobian(unknown: Array, with_fixed_k: bool = False) -> Solve:
        tangent = model.tangent(whole(unknown), 0.0, with_fixed_k=with_fixed_k)[free][:, free]
        return steady_solver(tangent, model.space, free, symmetric=model.is_symmetric)

    newton = Newton(linear=model.has_fixed_tangent)
    guess, scale = rise[free], float(np.abs(rise).max())
    try:
        whole(newton(residual, jacobian, guess, scale))
    except SolverError:
        if not model.varying_k:
            raise
        guess = picard(residual, partial(jacobian, with_fixed_k=True), guess, scale)
        whole(Newton(linear=False)(residual, jacobian, guess, scale))
    if not (model.slivers and newton.solve):
        return State(0.0, rise)
    # Across a sliver, the rise's last digit is worth a heat rate that a study would notice.
    remainder = np.zeros_like(rise)
    remainder[free] = -newton.solve(residual(rise[free]))
    return State(0.0, rise, remainder=remainder)


def _first_guess(model: Conduction) -> float:
    """Start a nonlinear problem warm: radiation and boiling have no slope at the cold end."""
    if model.problem.is_linear:
        return 0.0
    if len(model.held.dofs):
        return float(model.held.rise(0.0).mean())
    return max(model.problem.stated_temperatures, default=model.reference) - model.reference + 10


def _require_anchor(model: Conduction, rise: Array) -> None:
    exchanges = any(model.film(law, rise, 0.0).count_nonzero() for law in model.laws)
    if not (len(model.held.dofs) or exchanges or model.varying_source):
        raise SolverError(
            "the problem is singular: no boundary is held at a temperature or exchanges heat "
            "with surroundings, so nothing fixes the level of the steady temperature"
        )
