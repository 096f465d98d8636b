"""A problem's data, in the forms that the general solutions take. Any other is named."""

from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.exact.general.signal import NOTHING, Signal
from verify.problem.conditions import (
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Heater,
    HeatFlux,
    Insulated,
)
from verify.problem.data import arguments, evaluate
from verify.problem.problem import Problem
from verify.problem.table import Table

HIGHEST = 4  # the degree of a polynomial, beyond which round-off would show
IN_TIME = (
    f"a constant, a Table, or a sum of sinusoids, exponentials and powers of t up to {HIGHEST}"
)
UNANCHORED = "no face is held or cooled, so nothing fixes its steady temperature"
ENDLESS_BORE = "its 'inner' face is Endless, but a radius ends at 0"


class OutOfReach(InputError):
    def __init__(self, obstacle: str) -> None:
        super().__init__(f"exact.solve has no solution for this problem: {obstacle}")


def number(data: Any, what: str) -> float:
    if names := arguments(data):
        raise OutOfReach(f"{what} depends on {' and '.join(names)}")
    return float(data if isinstance(data, Real) else evaluate(data, {}))


def signal(data: Any, what: str) -> Signal:
    """Data that depends on the time at most."""
    if others := [name for name in arguments(data) if name != "t"]:
        hint = ". Give a patch its own name, with shapes.tiled" if {*others} <= {*"xyzr"} else ""
        raise OutOfReach(f"{what} depends on {' and '.join(others)}{hint}")
    return polynomial(data, what)[0].get(0, NOTHING)


def polynomial(
    data: Any, what: str, axis: str = "", origin: float = 0
) -> tuple[dict[int, Signal], float]:
    """Data as Σ (axis − origin)ⁿ signalₙ(t) − sink × T: the signals by n, and the sink."""
    if not arguments(data):
        return {0: Signal.constant(number(data, what))}, 0.0
    if isinstance(data, Table) and data.axis == "t":
        return {0: Signal(data.points, data.values)}, 0.0
    if others := [name for name in arguments(data) if name not in (axis, "t", "T")]:
        raise OutOfReach(f"{what} depends on {' and '.join(others)}")
    signals, sink = dict[int, Signal](), 0.0
    try:
        for a, degree, n, p, in_T in _terms(data, axis, origin):
            if in_T:
                sink -= a.real
            elif p.imag >= 0:
                if p.imag:  # its conjugate, which is left out, has the same real part
                    a *= 2
                part = Signal(NOTHING.points, NOTHING.values, {(n, p): a}) if n or p else a.real
                signals[degree] = signals.get(degree, NOTHING) + part
    except TypeError:
        raise OutOfReach(f"{what} is not {_forms(data, axis)}") from None
    if axis == "r" and any(degree % 2 for degree in signals):
        raise OutOfReach(f"{what} is not {_forms(data, axis)}")
    if sink < 0:
        raise OutOfReach(f"{what} rises with the temperature, which may run away")
    return signals, sink


def exchange(problem: Problem, boundary: str) -> tuple[float, Signal]:
    """h and the inflow at T = 0; or, for a held face, an infinite h and its temperature."""
    condition = problem.condition(boundary)

    def given(name: str) -> Signal:
        return signal(condition.data[name], f"{name} on '{boundary}'")

    match condition:
        case FixedTemperature():
            return np.inf, given("T")
        case Convection():
            h = number(condition.h, f"h on '{boundary}'")
            return h, given("T_ambient") * h + given("absorbed")
        case HeatFlux():
            return 0.0, given("inflow")
        case Insulated() | Endless():
            return 0.0, NOTHING
    raise OutOfReach(
        f"{type(condition).__name__} on '{boundary}' is nonlinear, which is solved only in a "
        "steady wall, cylinder or sphere"
    )


def between(problem: Problem, first: str, second: str) -> tuple[float, Signal]:
    """The resistance of an interface, and the heat released there."""
    interface = problem.interface(first, second)
    if isinstance(interface, Heater):
        return 0.0, signal(interface.flux, f"the heater at {interface.name}")
    resistance = interface.resistance if isinstance(interface, Contact) else 0.0
    return number(resistance, f"the resistance at {interface.name}"), NOTHING


def _terms(data: Any, axis: str, origin: float) -> Iterator[tuple[complex, int, int, complex, int]]:
    """The terms a xᵈ tⁿ exp(pt) and a T, as (a, d, n, p, power of T). Others raise TypeError."""
    import sympy

    from verify.exact.symbolic import as_expression, symbol

    x, t, T = symbol(axis or "x"), symbol("t"), symbol("T")
    expression = as_expression(data).subs(x, x + sympy.Rational(origin))
    waves = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)
    for term in sympy.Add.make_args(sympy.expand(expression.rewrite(waves, sympy.exp))):
        a, p, powers = 1 + 0j, 0j, {x: 0, t: 0, T: 0}
        for factor in sympy.Mul.make_args(term):
            base, exponent = factor.as_base_exp()
            if factor.is_number:
                a *= complex(factor)
            elif base in powers and exponent in range(HIGHEST + 1):
                powers[base] = int(exponent)
            else:
                p += complex(sympy.expand(sympy.log(base) * exponent / t))
        degree, n, in_T = powers.values()
        if (n and p) or (in_T and (in_T > 1 or degree or n or p)):
            raise TypeError
        yield a, degree, n, p, in_T


def _forms(data: Any, axis: str) -> str:
    powers = f"{axis}²" if axis == "r" else axis
    forms = {
        "t": IN_TIME,
        axis: f"a polynomial in {powers}, up to {axis}^{HIGHEST}",
        "T": "linear in T, with a constant slope",
    }
    return "; and ".join(forms[name] for name in arguments(data))
