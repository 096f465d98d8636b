"""Manufactured solutions: choose the temperature, and derive the problem that has it."""

from collections.abc import Mapping, Sequence
from typing import Any

from verify.checking import checked
from verify.errors import InputError
from verify.exact.base import Exact
from verify.exact.formula import formula
from verify.problem.conditions import Condition, Interface
from verify.problem.geometry import Geometry
from verify.problem.material import Material
from verify.problem.problem import Problem


@checked
def manufactured(
    temperature: Any,
    geometry: Geometry,
    material: Material | Mapping[str, Material],
    conditions: Sequence[Condition] = (),
    *,
    interfaces: Sequence[Interface] = (),
    duration: float | None = None,
    scale: str = "K",
    velocity: float | Sequence[float] | None = None,
) -> Exact:
    """The solution `temperature`, whose `problem` has the source and boundary data that it needs.

    `temperature` is a SymPy expression, its text, or a function. Derived are the generation, the
    initial temperature, the value of each `FixedTemperature` and `HeatFlux`, and the flux that any
    other condition absorbs. A boundary that is not listed gets a `HeatFlux`. With a material or a
    temperature for each region, their interfaces get the heaters that close their balances.
    """
    from verify.exact.derivation import Derivation
    from verify.exact.symbolic import Untraceable

    outline = Problem(
        geometry,
        material,
        conditions,
        interfaces=interfaces,
        T_initial=None if duration is None else lambda: 0.0,
        duration=duration,
        scale=scale,
        velocity=velocity,
    )
    try:
        derivation = Derivation(outline, temperature)
        return formula(derivation.problem(), derivation.T)
    except Untraceable as error:
        raise InputError(
            f"a manufactured solution needs plain formulas for its data: {error}"
        ) from None
