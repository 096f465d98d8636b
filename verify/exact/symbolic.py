"""Between SymPy expressions and the functions that a problem's data is made of."""

import operator
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import sympy
from numpy.lib.mixins import NDArrayOperatorsMixin

from verify.errors import InputError
from verify.exact.parsing import parse
from verify.problem.data import Function, Place, arguments
from verify.problem.table import Table

NORMAL = sympy.symbols("n0:3", real=True)

MOST_PIECES = 200
FAR = 50  # e-foldings, beyond which a constant that SymPy splits off might overflow


class Bracket(sympy.Function):
    """Keeps SymPy from splitting what it holds. In code it is a pair of brackets."""

    is_real = True

    @classmethod
    def eval(cls, inner: Any) -> Any:
        return inner if inner.is_number else None

    def fdiff(self, argindex: int = 1) -> Any:
        return sympy.S.One

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    _pythoncode = _numpycode = _ccode = _fcode = _sympystr


def _exp(power: Any) -> Any:
    """SymPy would make exp(m (x − L)) into a tiny constant times exp(m x), which overflows."""
    is_far = abs(power.as_coeff_Add()[0]) > FAR
    return sympy.exp(Bracket(power) if is_far else power)


def _power(base: Any, exponent: Any) -> Any:
    """SymPy would make (r/R)ⁿ into a huge constant times rⁿ, which overflows."""
    factor = abs(base.as_coeff_Mul()[0])
    is_far = factor and exponent.is_Number and abs(exponent * sympy.log(factor).evalf()) > FAR
    return (Bracket(base) if is_far else base) ** exponent


_OPERATIONS: dict[str, Any] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": _power,
    "exp": _exp,
    "remainder": operator.mod,
    "negative": operator.neg,
    "positive": operator.pos,
    "absolute": sympy.Abs,
    "maximum": sympy.Max,
    "minimum": sympy.Min,
    "square": lambda x: x**2,
    "hypot": lambda x, y: sympy.sqrt(x**2 + y**2),
    "expm1": lambda x: _exp(x) - 1,
    "log1p": lambda x: sympy.log(1 + x),
    "arctan2": sympy.atan2,
    "j0": lambda x: sympy.besselj(0, x),
    "j1": lambda x: sympy.besselj(1, x),
    "i0": lambda x: sympy.besseli(0, x),
    "i1": lambda x: sympy.besseli(1, x),
    "k0": lambda x: sympy.besselk(0, x),
    "k1": lambda x: sympy.besselk(1, x),
}
for _name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "log", "sqrt", "erf", "erfc"):
    _OPERATIONS[_name] = getattr(sympy, _name)
for _name in ("sin", "cos", "tan", "sinh", "tanh"):
    _OPERATIONS[f"arc{_name}"] = getattr(sympy, f"a{_name}")


class Untraceable(TypeError):
    """The function does something that has no expression."""


class Expression(Function):
    """A SymPy expression that can serve as data."""

    def __init__(self, expression: Any) -> None:
        self.expression = sympy.sympify(expression, strict=True)
        symbols = sorted(self.expression.free_symbols, key=str)
        compiled = sympy.lambdify(
            symbols, self.expression, ["scipy", "numpy"], cse=True, docstring_limit=0
        )

        def call(place: Place) -> Any:
            values = (
                place["n"][NORMAL.index(s)] if s in NORMAL else place[s.name] for s in symbols
            )
            return compiled(*values)

        super().__init__(dict.fromkeys("n" if s in NORMAL else s.name for s in symbols), call)


def symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


def as_data(expression: Any) -> Any:
    expression = sympy.sympify(expression, strict=True)
    return Expression(expression) if expression.free_symbols else float(expression)


def as_expression(data: Any, allowed: Collection[str] | None = None) -> Any:
    """The expression for a number, a string, a SymPy expression or a function built of ufuncs."""
    if isinstance(data, Expression):
        return data.expression
    if isinstance(data, Table):
        return _piecewise(data)
    if callable(data) and not isinstance(data, sympy.Basic):
        return _traced(data)
    try:
        read = parse(data, {"exp": _exp, "power": _power}) if isinstance(data, str) else data
        expression = sympy.sympify(read, strict=True)
        if not isinstance(expression, sympy.Expr):
            raise TypeError("it has no single value")
        if expression.is_number and not expression.is_real:
            raise TypeError("it is no real number")
        expression = expression.xreplace({s: symbol(s.name) for s in expression.free_symbols})
    except (sympy.SympifyError, TypeError, AttributeError) as error:
        raise InputError(f"'{data}' is not an expression: {error}") from None
    for stray in expression.free_symbols:
        if allowed is not None and stray.name not in allowed:
            raise InputError(f"'{data}' holds '{stray}', but may depend on {', '.join(allowed)}")
    return expression


def _piecewise(table: Table) -> Any:
    if len(table.points) > MOST_PIECES:
        raise Untraceable(f"a Table of more than {MOST_PIECES} points is too long to write out")
    x, points, values = symbol(table.axis), table.points.tolist(), table.values.tolist()
    pieces = [(_plain(values[0]), x < _plain(points[0]))]
    for (low, high), (first, last) in zip(pairwise(points), pairwise(values), strict=True):
        if low < high:
            rise = _plain((last - first) / (high - low)) * Bracket(x - _plain(low))
            pieces.append((_plain(first) + rise, x < _plain(high)))
    return sympy.Piecewise(*pieces, (_plain(values[-1]), True))


def _traced(function: Any) -> Any:
    stand_ins: Mapping[str, Any] = {
        name: tuple(map(_Tracer, NORMAL)) if name == "n" else _Tracer(symbol(name))
        for name in arguments(function)
    }
    try:
        return _plain(function(**stand_ins))
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        raise Untraceable(str(error)) from None


class _Tracer(NDArrayOperatorsMixin):
    """Passes for an array, and records the arithmetic that is done to it."""

    def __init__(self, expression: Any) -> None:
        self.expression = expression

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or ufunc.__name__ not in _OPERATIONS:
            raise Untraceable(f"{ufunc.__name__} has no expression")
        return _Tracer(_OPERATIONS[ufunc.__name__](*map(_plain, inputs)))

    def clip(self, low: Any, high: Any, **options: Any) -> "_Tracer":
        return _Tracer(sympy.Min(sympy.Max(self.expression, _plain(low)), _plain(high)))

    def __array__(self, *arguments: Any, **options: Any) -> Any:
        raise Untraceable("it builds an array")

    def __bool__(self) -> bool:
        raise Untraceable("it takes a branch")


def _plain(value: Any) -> Any:
    if isinstance(value, _Tracer):
        return value.expression
    if np.ndim(value) or np.iscomplexobj(value):
        raise Untraceable("it uses an array or a complex number")
    number = float(value)
    if number.is_integer() and abs(number) < 1e9:
        return sympy.Integer(number)
    return sympy.Float(number, 17)
