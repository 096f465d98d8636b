"""Reading a name."""

import re

from verify.errors import InputError
from verify.plugin.beck.posing import (
    CONSTANT,
    COOLED,
    NONE,
    POLYNOMIAL,
    ZERO,
    Axis,
    End,
    Name,
    Series,
)
from verify.shapes import _face_names

NOTATION = "Beck's notation"
_START = re.compile(r"(RS|[XYZR])[0-9][0-9C]")
_PART = re.compile(r"((?:(?:RS|[XYZR])[0-9]{2})+)(?:B([0-9]+))?")
_WHOLE = re.compile(rf"(?P<body>(?:{_PART.pattern})+)(?:G(?P<G>[0-9]))?(?:T(?P<T>[0-9]))?")
_COORDINATES = {
    "RS": "r",
    "R": "r",
    "R[XYZ]": "rz",
    "[XYZ]": "x",
    "XY|XZ|YZ": "xy",
    "XYZ": "xyz",
}


def is_name(text: str) -> bool:
    """Whether it is meant as one. It may still be refused."""
    return text.isascii() and bool(_START.match(text.upper()))


def read(text: str) -> Name:
    text = text.upper()
    try:
        return _read(text)
    except InputError as error:
        raise InputError(f"{text}, in {NOTATION}: {error}") from None


def _read(text: str) -> Name:
    if "-" in text:
        raise InputError("a dash, for any function, is not supported")
    if "C" in text:
        raise InputError("C, for an interface between layers, is not supported")
    if not (whole := _WHOLE.fullmatch(text)):
        raise InputError(
            "a name is X, Y, Z, R or RS with two digits for each dimension, then B with a digit "
            "for each boundary, then G and T with one digit each, as in X22B10G1T0"
        )
    letters = "".join(re.findall("RS|[XYZR]", whole["body"]))
    coordinates = _coordinates(letters)
    source = Series("source", _form("G", whole["G"] or "0"), coordinates[0])
    start = Series("start", _form("T", whole["T"]), coordinates[0]) if whole["T"] else None
    is_driven = bool(source.form or (start and start.form))
    kinds, forms = _boundaries(whole["body"], is_driven)
    if not start and max(forms) > CONSTANT:
        raise InputError(f"data of the form B{max(forms)} changes in time, so it needs a T part")
    faces = [face for x in coordinates for face in _face_names(x, coordinates)]
    ends = list(map(End, faces, kinds, forms))
    return Name(text, tuple(map(Axis, coordinates, ends[::2], ends[1::2])), source, start)


def _coordinates(letters: str) -> str:
    for pattern, coordinates in _COORDINATES.items():
        if re.fullmatch(pattern, letters):
            return coordinates
    raise InputError(
        f"{letters} makes no body: give some of X, Y and Z in that order, R, R with Z, or RS"
    )


def _boundaries(body: str, is_driven: bool) -> tuple[list[int], list[int]]:
    """The kind of each end, and the form of its data. A B part may follow each dimension."""
    parts = _PART.findall(body)
    if len(parts) > 1 and not all(digits for _, digits in parts):
        raise InputError("give a B part after the last dimension too")
    kinds, forms = [], []
    for groups, digits in parts:
        own = [_kind(digit) for digit in groups if digit.isdigit()]
        kinds += own
        forms += _forms(own, digits) if digits else _assumed_forms(own, is_driven)
    return kinds, forms


def _forms(kinds: list[int], digits: str) -> list[int]:
    """An end of kind 0 has no data. Either all such ends have the digit 0, or none has a digit."""
    forms = [_form("B", digit) for digit in digits]
    real = len(kinds) - kinds.count(NONE)
    if len(forms) == real:
        return [forms.pop(0) if kind != NONE else ZERO for kind in kinds]
    if len(forms) != len(kinds):
        raise InputError(f"B{digits} needs one digit for each boundary, of which there are {real}")
    if any(form for kind, form in zip(kinds, forms, strict=True) if kind == NONE):
        raise InputError(f"B{digits} gives data to an end of kind 0, which is no boundary")
    return forms


def _assumed_forms(kinds: list[int], is_driven: bool) -> list[int]:
    """Zero. But if no source or start drives the problem, the first boundary does."""
    first = next((i for i, kind in enumerate(kinds) if kind != NONE), None)
    return [CONSTANT if i == first and not is_driven else ZERO for i in range(len(kinds))]


def _kind(digit: str) -> int:
    if int(digit) > COOLED:
        raise InputError(
            f"a boundary of kind {digit} is not supported: the kinds are 0 (none), "
            "1 (temperature), 2 (flux) and 3 (convection)"
        )
    return int(digit)


def _form(letter: str, digit: str) -> int:
    if int(digit) > POLYNOMIAL:
        raise InputError(
            f"the digit {digit} after {letter} is not supported: the forms are 0 (zero), "
            "1 (constant), 2 (linear) and 3 (polynomial)"
        )
    return int(digit)
