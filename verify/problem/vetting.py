"""Data that is well formed, but is not what its author can have meant."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.problem.data import Datum, arguments, require_arguments
from verify.problem.geometry import Geometry
from verify.problem.table import Table
from verify.units import has_dimension_of

_WRAP = "Wrap it to say which is meant, as in lambda T: f(T) or lambda x: f(x), or use a Table"


def vet(
    datum: Datum, body: Geometry, scale: str, stated: Sequence[float], duration: float | None
) -> None:
    """Refuse what is certainly wrong."""
    allowed = (*body.coordinates, *datum.allowed)
    require_arguments(datum.data, datum.what, allowed, _advice(datum, body))
    if isinstance(datum.data, Table):
        _vet_table(datum, datum.data, scale)
    knots = _knots(datum.data)
    if knots is not None and _share_in_body(knots, body) < 0.02:
        low, high = body.bounds[0]
        is_coarse = np.count_nonzero((low <= knots) & (knots <= high)) < 2
        suits_T = "T" in allowed and any(knots[0] <= T <= knots[-1] for T in stated)
        if is_coarse and (suits_T or ("t" in allowed and duration)):
            raise InputError(
                f"{_read_as_x(datum, knots)}, and the body from {low:g} to {high:g} m. {_WRAP}"
            )


def doubt_in(datum: Datum, body: Geometry, duration: float | None) -> str:
    """What may be wrong, in a sentence, or nothing."""
    knots = _knots(datum.data)
    is_at_one_point = body.dimension == 1 and len(datum.regions) != 1
    if knots is not None and datum.allowed:
        lies_mostly_outside = _share_in_body(knots, body) < 0.5
        if is_at_one_point or lies_mostly_outside:
            return f"{_read_as_x(datum, knots)}. {_WRAP}."
    if duration is None and "t" in arguments(datum.data):
        return f"{datum.what} depends on the time t, which is 0 in a steady problem."
    return ""


def _advice(datum: Datum, body: Geometry) -> str:
    """How to say what was probably meant, when data asks for an argument that it cannot have."""
    strays = {*arguments(datum.data)} - {*body.coordinates, *datum.allowed}
    if "T" in strays and datum.boundary:
        return (
            "A flux that depends on the surface's temperature is a BoundaryLaw, as in "
            f'BoundaryLaw("{datum.boundary}", lambda T: h(T) * (T - T_ambient), T_ambient)'
        )
    if "t" in strays and "T" in datum.allowed:
        return "The time is t, and the temperature is T"
    if strays - {"t", "T"}:
        return "An argument's name says what the data depends on, as in lambda T: f(T)"
    return ""


def _vet_table(datum: Datum, table: Table, scale: str) -> None:
    if table.unit and not has_dimension_of(table.unit, datum.unit):
        expected = datum.unit or "pure numbers"
        raise InputError(f"{datum.what} is in {expected}, but its Table is in {table.unit}")
    if table.scale not in (None, scale):
        raise InputError(
            f"the Table for {datum.what} has temperatures in {table.scale}, and the problem in "
            f'{scale}: read it with Table(file, scale="{scale}")'
        )


def _knots(data: Any) -> Array | None:
    """Of NumPy's or SciPy's interpolants, which call their argument x whatever it stands for."""
    if arguments(data) != ("x",):
        return None
    if isinstance(data, partial) and data.func is np.interp:
        return np.unique(data.keywords["xp"])
    data = getattr(data, "__self__", data)
    if not type(data).__module__.startswith("scipy.interpolate"):
        return None
    if hasattr(data, "get_knots"):
        return np.unique(data.get_knots())
    found = (getattr(data, name) for name in ("x", "t", "xi") if hasattr(data, name))
    return next(map(np.unique, found), None)


def _share_in_body(knots: Array, body: Geometry) -> float:
    low, high = np.clip(body.bounds[0], knots[0], knots[-1])
    return float((high - low) / np.ptp(knots))


def _read_as_x(datum: Datum, knots: Array) -> str:
    return (
        f"{datum.what} is an interpolant whose argument is named x, so it is read as a "
        f"function of the place. Its points run from {knots[0]:g} to {knots[-1]:g}"
    )
