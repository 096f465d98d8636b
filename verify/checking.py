"""Holds the arguments of a public name to its signature, and says what was expected."""

import inspect
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import cache, wraps
from os import PathLike
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

import numpy as np

from verify.errors import InputError, unknown

Public = TypeVar("Public", bound=Callable[..., Any])

_WORDS = {
    float: "a number",
    int: "a whole number",
    str: "text",
    bool: "True or False",
    NoneType: "None",
    Path: "a path",
    Callable: "a function",
    np.ndarray: "an array",
}
# The base classes, which a user never names.
_FAMILIES = {
    "Geometry": "a body from verify.shapes",
    "Block": "a body from verify.shapes, other than a mesh file",
    "Condition": "a boundary condition, such as Convection(...)",
    "Interface": "a Contact, a Gap or a Heater",
    "Exact": "a solution from verify.exact, such as exact.formula(problem, T)",
    "Quench": "the solution from exact.quench",
    "Solved": "a solution",
    "Solution": "a solution",
}


class WrongArgument(InputError, TypeError):
    """Bad input, which code that expects Python's own TypeError catches too."""


def checked(public: Public) -> Public:
    """For a function, a method, or a class, whose constructor is then checked."""
    if isinstance(public, type):
        public.__init__ = _guarded(public.__init__, public.__name__)  # type: ignore[misc]
        return public
    return _guarded(public, public.__name__)  # type: ignore[return-value]


def require_takes(function: Callable[..., Any], count: int, what: str, each: str) -> None:
    """For a function that is called later, far from the line that gave it."""
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        wanted = f"one {each}" if count == 1 else f"{count} arguments ({each})"
        raise WrongArgument(f"{what} must be a function of {wanted}") from None
    except ValueError:  # a built-in function may have no signature
        return


def _guarded(function: Callable[..., Any], name: str) -> Callable[..., Any]:
    signature = cache(lambda: inspect.signature(function))

    @wraps(function)
    def guarded(*given: Any, **named: Any) -> Any:
        try:
            bound = signature().bind(*given, **named)
        except TypeError as error:
            raise WrongArgument(_misfit(name, signature(), named, error)) from None
        for key, value in bound.arguments.items():
            parameter = signature().parameters[key]
            if key == "self":
                continue
            if parameter.default == "" and (value is None or _is_number(value)):
                bound.arguments[key] = "" if value is None else str(value)  # a caption
            elif parameter.kind is parameter.VAR_KEYWORD:
                for word, each in value.items():
                    _require(each, parameter.annotation, f"{name}: {word}")
            else:
                for each in value if parameter.kind is parameter.VAR_POSITIONAL else [value]:
                    _require(each, parameter.annotation, f"{name}: {key}")
        return function(*bound.args, **bound.kwargs)

    return guarded


def _misfit(name: str, signature: inspect.Signature, named: Iterable[str], error: TypeError) -> str:
    parameters = [p for p in signature.parameters.values() if p.name != "self"]
    names = [p.name for p in parameters]
    usage = ", ".join(f"{p.name}=..." if p.kind is p.KEYWORD_ONLY else p.name for p in parameters)
    if not any(p.kind is p.VAR_KEYWORD for p in parameters):
        for stray in (key for key in named if key not in names):
            return str(unknown(f"argument of {name}", stray, names))
    return f"{name}: {error}. It is called as {name}({usage})"


def _require(value: Any, kind: Any, what: str) -> None:
    if hasattr(value, "to_base_units") and np.any(value.to_base_units().m != value.m):
        raise WrongArgument(f"{what} takes plain numbers in SI units, not one in {value.units}")
    if kind is Any or type(value) in _options(kind) or _fits(value, kind):
        return
    found = _shown(value)
    for option in _options(kind):
        if _fits_outwardly(value, option) and (strays := _strays(value, option)):
            found = f"one that holds {_shown(strays[0])}"
    *first, last = dict.fromkeys(map(_worded, _options(kind)))
    expected = f"{', '.join(first)} or {last}" if first else last
    raise WrongArgument(f"{what} must be {expected}, not {found}")


@cache
def _options(kind: Any) -> tuple[Any, ...]:
    return get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)


def _fits(value: Any, kind: Any) -> bool:
    return any(_fits_outwardly(value, k) and not _strays(value, k) for k in _options(kind))


def _fits_outwardly(value: Any, kind: Any) -> bool:
    """As lenient as Python is: any kind of number is a number, and any collection a list."""
    if kind is Any or kind is inspect.Parameter.empty:
        return True
    base = get_origin(kind) or kind
    if base is Literal:
        return isinstance(value, str) and value in get_args(kind)
    if base is float:
        return _is_number(value)
    if base is int:
        return isinstance(value, int | np.integer)
    if base is bool:
        return value is None or _is_number(value)
    if base is Path:
        return isinstance(value, PathLike)
    if base is np.ndarray:
        return isinstance(value, np.ndarray) and value.dtype.kind in "biuf"
    if _is_list(base):
        is_many = isinstance(value, Iterable) and getattr(value, "shape", None) != ()
        return is_many and not isinstance(value, str | bytes | Mapping)
    return isinstance(value, base)


def _strays(value: Any, kind: Any) -> list[Any]:
    """The items of a collection that are of the wrong kind."""
    base = get_origin(kind)
    if base is Mapping:
        return [item for item in value.values() if not _fits(item, get_args(kind)[1])]
    if _is_list(base) and isinstance(value, Collection):
        return [item for item in value if not _fits(item, get_args(kind)[0])]
    return []


def _is_list(base: Any) -> bool:
    return getattr(base, "__name__", "") in ("Sequence", "tuple")


def _is_number(value: Any) -> bool:
    if isinstance(value, str | bytes | complex) or getattr(value, "shape", ()) != ():
        return False
    with suppress(TypeError, ValueError):
        float(value)
        return True
    return False


def _worded(kind: Any) -> str:
    base, inner = get_origin(kind) or kind, get_args(kind)
    if base is Literal:
        return f"one of {', '.join(map(repr, inner))}"
    if base is Mapping or _is_list(base):
        each = " or ".join(map(_worded, _options(inner[1] if base is Mapping else inner[0])))
        return f"{'a mapping by name' if base is Mapping else 'a list'} (each {each})"
    name = getattr(base, "__name__", "anything")
    article = "an" if name[0] in "AEIOU" else "a"
    return _WORDS.get(base) or _FAMILIES.get(name) or f"{article} {name}"


def _shown(value: Any) -> str:
    if isinstance(value, type):
        return f"the class {value.__name__} itself"
    if type(value).__module__.startswith("verify"):
        return _worded(type(value))
    return "a function" if callable(value) else reprlib.repr(value)
