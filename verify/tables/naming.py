"""The names that `--columns` gives: one for each column in turn, or NEW=OLD for some of them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from verify.errors import InputError, unknown
from verify.tables.headers import Heading, parse_header, rejoin

IGNORED = "-"


class Names(NamedTuple):
    in_turn: list[str]
    by_old_name: dict[str, str]


def parse_names(text: str | None) -> Names:
    if text is None:
        return Names([], {})
    entries = rejoin([entry.strip() for entry in text.split(",")], ",")
    if any(entries) and "=" not in re.sub(r"\([^()]*\)", "", text):  # T(x=0) is only a name
        return Names([entry or IGNORED for entry in entries], {})
    pairs = [entry.partition("=") for entry in entries]
    new_of = {old.strip(): new.strip() for new, _, old in pairs}
    if len(new_of) < len(entries) or "" in new_of or "" in new_of.values():
        raise InputError(
            "--columns takes a name for each column, as in x,-,T, or NEW=OLD once for some, "
            f"as in x=Distance,time=tau; not '{text}'"
        )
    return Names([], new_of)


def new_names(headers: Sequence[str], names: Names) -> dict[int, str]:
    """By the place of the column."""
    if names.in_turn:
        return dict(enumerate(names.in_turn))
    return {_place(headers, old): new for old, new in names.by_old_name.items()}


def renamed(header: str, new: str) -> Heading:
    """A new name keeps the file's unit and time. A unit of its own must not contradict the file."""
    old, given = parse_header(header), parse_header(new)
    if new == IGNORED:
        return given
    if old.unit and given.unit and old.unit != given.unit:
        raise InputError(f"the column '{header}' is in {old.unit}, but --columns says {given.unit}")
    return Heading(given.name, given.unit or old.unit, given.at or old.at)


def _place(headers: Sequence[str], old: str) -> int:
    """By the whole header, by its name without the unit, or by its number from 1."""
    names = [parse_header(header).name for header in headers]
    for known, wanted in [(headers, old), (names, old), ([*map(str.lower, names)], old.lower())]:
        if known.count(wanted) > 1:
            raise InputError(f"--columns: several columns are called '{old}'; give its number")
        if wanted in known:
            return known.index(wanted)
    if old.isdecimal() and 1 <= int(old) <= len(headers):
        return int(old) - 1
    raise unknown("column", old, filter(None, headers))
