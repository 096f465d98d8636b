"""The steady state."""

from functools import partial

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.conduction import Conduction
from verify.fem.linear import Solve
from verify.fem.newton import Newton, picard
from verify.fem.state import State
from verify.fem.systems import Systems, is_large


def steady_state(model: Conduction, close: Array | None = None) -> State:
    """`close` are temperatures that are nearly right, from which an iteration can start."""
    held, free = model.held, model.held.free
    rise = np.full(model.space.size, _first_guess(model))
    rise[held.dofs] = held.rise(0.0)
    _require_anchor(model, rise)

    def whole(unknown: Array) -> Array:
        return held.fill(rise, unknown)

    def residual(unknown: Array) -> Array:
        return held.on_free(model.loss(whole(unknown), 0.0))

    def jacobian(unknown: Array, with_fixed_k: bool = False) -> Solve:
        return Systems(model, whole(unknown), 0.0, with_fixed_k=with_fixed_k, load=load).solver()

    newton = Newton(linear=model.has_fixed_tangent)
    guess, scale = rise[free], float(np.abs(rise).max())
    load = 0.0
    if close is not None and is_large(model):
        guess, load = close[free] - model.reference, float(np.linalg.norm(residual(guess)))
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
    remainder = held.fill(np.zeros_like(rise), -newton.solve(residual(rise[free])))
    return State(0.0, rise, remainder=remainder)


def _first_guess(model: Conduction) -> float:
    """Start a nonlinear problem warm: radiation and boiling have no slope at the cold end."""
    if model.problem.is_linear:
        return 0.0
    if len(model.held.dofs):
        return float(model.held.rise(0.0).mean())
    return max(model.problem.stated_temperatures, default=model.reference) - model.reference + 10


def _require_anchor(model: Conduction, rise: Array) -> None:
    exchanges = any(
        np.any(model.film_coefficient(law, rise, 0.0) * model.space.boundary(law.boundary).areas)
        for law in model.laws
    )
    if not (len(model.held.dofs) or exchanges or model.varying_source):
        raise SolverError(
            "the problem is singular: no boundary is held at a temperature or exchanges heat "
            "with surroundings, so nothing fixes the level of the steady temperature"
        )
