"""Data that is a number, or a function of place, time and temperature.

A function names what it depends on: `lambda x, t: ...`, `lambda T: ...`. It may ask for the
geometry's coordinates, the time `t`, the temperature `T` and, on a boundary, the outward normal `n`.
"""

import inspect
import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.checking import WrongArgument
from verify.errors import InputError

Data = float | Callable[..., Any]
Place = Mapping[str, Any]


class Function:
    """Data whose argument names are only known at run time."""

    def __init__(self, names: Iterable[str], call: Callable[[Place], Any]) -> None:
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature([inspect.Parameter(n, keyword) for n in names])
        self._call = call

    def __call__(self, **place: Any) -> Any:
        return self._call(place)


class EarlierState(Function):
    """The temperature that the solution of another `problem` leaves."""

    def __init__(self, names: Iterable[str], call: Callable[[Place], Any], problem: Any) -> None:
        super().__init__(names, call)
        self.problem = problem


@dataclass(frozen=True, eq=False)
class Datum:
    """One piece of a problem's data, and where it applies."""

    name: str
    data: Any
    unit: str
    allowed: tuple[str, ...]  # what it may depend on, beside the coordinates
    regions: tuple[str, ...] = ()  # its own, the one that a fin's side wraps, or an interface's two
    boundary: str = ""

    @property
    def what(self) -> str:
        if self.boundary:
            return f"{self.name} on '{self.boundary}'"
        if len(self.regions) == 2:
            what = "heater" if self.name == "flux" else self.name
            return f"the {what} at {'|'.join(self.regions)}"
        return f"{self.name} in '{self.regions[0]}'"


@lru_cache(maxsize=4096)
def _argument_names(function: Callable[..., Any]) -> tuple[str, ...]:
    parameters = inspect.signature(function).parameters.values()
    return tuple(p.name for p in parameters if p.default is p.empty)


def arguments(data: object) -> tuple[str, ...]:
    """The names that the data depends on."""
    return _argument_names(data) if callable(data) else ()


def evaluate(data: Any, place: Place) -> Any:
    """The value at a place: a number, or an array shaped like the coordinates."""
    if not callable(data):
        return data
    try:
        value = data(**{name: place[name] for name in arguments(data)})
    except (TypeError, ValueError) as error:
        if not re.search("truth value of an array|arrays can be converted", str(error)):
            raise
        advice = "data functions are called with arrays, so use np.sin, np.where and the like"
        raise WrongArgument(advice).with_traceback(error.__traceback__) from None
    if value is None or isinstance(value, str) or callable(value):
        names = ", ".join(arguments(data))
        raise InputError(f"a function of ({names}) must return numbers, and returned {value!r}")
    return value


def scaled(data: Any, factor: float) -> Any:
    return Function(arguments(data), lambda place: factor * evaluate(data, place))


def slope_with_temperature(value_at: Callable[[Array], Any], T: Array) -> Array:
    """A central difference is enough: it only steers Newton's method, not its answer."""
    nudge = 1e-6 * (1 + np.abs(T))
    return np.asarray((value_at(T + nudge) - value_at(T - nudge)) / (2 * nudge))


def constant(data: object, what: str) -> float:
    """The data as a number, for the solutions that exist for constant data only."""
    if not isinstance(data, Real):
        raise InputError(f"this needs {what} to be a plain number")
    return float(data)


def require_number(value: object, what: str, *, least: float = -math.inf) -> None:
    """Refuse anything but a function, or a finite number of at least `least`."""
    if callable(value):
        require_named_arguments(value, what)
        return
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {value!r}")
    if float(value) < least:
        raise InputError(f"{what} must be at least {least:g}, not {float(value):g}")


def require_positive(value: object, what: str) -> None:
    require_number(value, what)
    if isinstance(value, Real) and value <= 0:
        raise InputError(f"{what} must be positive, not {float(value):g}")


def require_named_arguments(data: Any, what: str) -> None:
    """Library functions, such as np.sin or a polynomial, do not say what they are a function of."""
    try:
        hash(data)
        kinds = {p.kind for p in inspect.signature(data).parameters.values()}
    except (TypeError, ValueError):
        kinds = {inspect.Parameter.POSITIONAL_ONLY}
    is_nameless = kinds & {inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.VAR_POSITIONAL}
    if is_nameless or isinstance(data, type):
        raise InputError(f"{what} does not name what it depends on: wrap it, as in lambda T: f(T)")


def require_arguments(data: object, what: str, allowed: Collection[str], advice: str = "") -> None:
    if callable(data):
        require_named_arguments(data, what)
    for name in arguments(data):
        if name not in allowed:
            fault = f"{what} asks for '{name}', but may depend on {', '.join(allowed)}"
            raise InputError(f"{fault}. {advice}" if advice else fault)
