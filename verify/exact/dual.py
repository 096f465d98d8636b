"""Exact slopes of a NumPy function, carried through its arithmetic beside its values.

Nothing is rearranged, so whatever is finite in NumPy stays finite, and a long series costs little.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from scipy import special

_ROOT_PI = np.sqrt(np.pi)
# The derivative of each function, from its argument x and its value y.
_DERIVATIVES: dict[str, Callable[[Any, Any], Any]] = {
    "negative": lambda x, y: -1,
    "positive": lambda x, y: 1,
    "square": lambda x, y: 2 * x,
    "sqrt": lambda x, y: 0.5 / y,
    "cbrt": lambda x, y: 1 / (3 * y**2),
    "exp": lambda x, y: y,
    "expm1": lambda x, y: np.exp(x),
    "log": lambda x, y: 1 / x,
    "log10": lambda x, y: 1 / (x * np.log(10)),
    "log1p": lambda x, y: 1 / (1 + x),
    "sin": lambda x, y: np.cos(x),
    "cos": lambda x, y: -np.sin(x),
    "tan": lambda x, y: 1 + y**2,
    "sinh": lambda x, y: np.cosh(x),
    "cosh": lambda x, y: np.sinh(x),
    "tanh": lambda x, y: 1 - y**2,
    "arcsin": lambda x, y: 1 / np.sqrt(1 - x**2),
    "arccos": lambda x, y: -1 / np.sqrt(1 - x**2),
    "arctan": lambda x, y: 1 / (1 + x**2),
    "arcsinh": lambda x, y: 1 / np.hypot(1, x),
    "arctanh": lambda x, y: 1 / (1 - x**2),
    "erf": lambda x, y: 2 / _ROOT_PI * np.exp(-(x**2)),
    "erfc": lambda x, y: -2 / _ROOT_PI * np.exp(-(x**2)),
    "exp1": lambda x, y: -np.exp(-x) / x,
    "expi": lambda x, y: np.exp(x) / x,
    "j0": lambda x, y: -special.j1(x),
    "j1": lambda x, y: special.jvp(1, x),
    "y0": lambda x, y: -special.y1(x),
    "i0": lambda x, y: special.i1(x),
    "i1": lambda x, y: special.ivp(1, x),
    "k0": lambda x, y: -special.k1(x),
    "k1": lambda x, y: special.kvp(1, x),
}
# The derivatives by the first and by the second argument, from both and from the value.
_PARTIALS: dict[str, tuple[Callable[[Any, Any, Any], Any], ...]] = {
    "add": (lambda a, b, y: 1, lambda a, b, y: 1),
    "subtract": (lambda a, b, y: 1, lambda a, b, y: -1),
    "multiply": (lambda a, b, y: b, lambda a, b, y: a),
    "divide": (lambda a, b, y: np.divide(1, b), lambda a, b, y: -y / b),
    "power": (lambda a, b, y: b * a ** (b - 1.0 * (b != 0)), lambda a, b, y: y * np.log(a)),
    "remainder": (lambda a, b, y: 1, lambda a, b, y: -(a // b)),
    "hypot": (lambda a, b, y: a / (y + (y == 0)), lambda a, b, y: b / (y + (y == 0))),
    "arctan2": (lambda a, b, y: b / (a**2 + b**2), lambda a, b, y: -a / (a**2 + b**2)),
}
_COMPARISONS = ("less", "less_equal", "greater", "greater_equal")


class Dual(NDArrayOperatorsMixin):
    """Passes for an array. It raises TypeError at anything whose derivative it does not know.

    The slope is the one towards a side, so that at a kink that side's branch is taken.
    """

    def __init__(self, value: Any, slope: Any) -> None:
        self.value, self.slope = value, slope

    def __getitem__(self, index: Any) -> "Dual":
        return Dual(self.value[index], self.slopes[index])

    @property
    def slopes(self) -> Any:
        return np.broadcast_to(self.slope, np.shape(self.value))

    def sum(self, *given: Any, **options: Any) -> Any:
        return np.sum(self, *given, **options)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        name, values = ufunc.__name__, [value_of(each) for each in inputs]
        if method != "__call__" or {*options} - {"out"}:
            raise TypeError(f"{name} has no derivative here")
        if name in _COMPARISONS:
            slopes = map(slope_of, inputs)
            return np.where(np.equal(*values), ufunc(*slopes), ufunc(*values))
        if name == "absolute":
            return _chosen(self >= 0, self, -self)
        if name in ("maximum", "minimum"):
            return _chosen((inputs[0] > inputs[1]) == (name == "maximum"), *inputs)
        if name == "matmul":
            return _product(ufunc, *inputs)
        y = ufunc(*values)
        rules: Any = [_DERIVATIVES[name]] if name in _DERIVATIVES else _PARTIALS.get(name)
        if rules is None or np.iscomplexobj(y):
            raise TypeError(f"{name} has no derivative here")
        pairs = zip(rules, inputs, strict=True)
        first, *others = (
            _chain(rule(*values, y), x.slope) for rule, x in pairs if isinstance(x, Dual)
        )
        return Dual(y, sum(others, first))

    def __array_function__(self, function: Any, types: Any, given: Any, options: Any) -> Any:
        if function is np.where and not isinstance(given[0], Dual):
            return _chosen(*given)
        if function in (np.zeros_like, np.ones_like, np.full_like):
            return function(self.value, *given[1:], **options)
        if function in (np.sum, np.expand_dims, np.ravel, np.atleast_1d) and given[0] is self:
            return Dual(
                *(function(part, *given[1:], **options) for part in (self.value, self.slopes))
            )
        if function in (np.outer, np.dot):
            return _product(function, *given)
        return NotImplemented

    def __array__(self, *given: Any, **options: Any) -> Any:
        raise TypeError("it builds an array")

    def __bool__(self) -> bool:
        raise TypeError("it takes a branch")


def value_of(x: Any) -> Any:
    return x.value if isinstance(x, Dual) else x


def slope_of(x: Any) -> Any:
    return x.slope if isinstance(x, Dual) else 0.0


def _product(times: Callable[[Any, Any], Any], a: Any, b: Any) -> Dual:
    slope = times(a.slopes, value_of(b)) if isinstance(a, Dual) else 0.0
    if isinstance(b, Dual):
        slope = slope + times(value_of(a), b.slopes)
    return Dual(times(value_of(a), value_of(b)), slope)


def _chosen(is_first: Any, first: Any, second: Any) -> Dual:
    return Dual(*(np.where(is_first, part(first), part(second)) for part in (value_of, slope_of)))


def _chain(outer: Any, inner: Any) -> Any:
    """Zero times an overflow is zero, as in the slope of 1/cosh(x) far out."""
    if isinstance(outer, int) and outer == 1:
        return inner
    slope = outer * inner
    if np.isnan(slope).any():
        return np.where((outer == 0) | (inner == 0), 0, slope)
    return slope
