"""What a column's header says: a name, a unit, and in COMSOL's exports the time or parameters."""

import re
from typing import NamedTuple

TIME_UNIT = r"[mµμu]?s|min|h|hrs?|yr|(?i:secs?|seconds?|minutes?|hours?|days?|years?)"
LENGTH_UNIT = r"[mckµμun]?m|in|inch|ft"
_IN_ANY_CASE = re.compile(r"(?i)(sec|second|minute|hour|day)s?|min|s|[mc]?m|ft")
LONGEST_HEADER = 200  # anything longer is no name, and is not searched for a unit

PLAIN_UNIT = r"[mckµμun]?m|ft|inch|[mµμu]?s|sec|min|K|[°º] ?[CF]|deg ?[CF]|k?W(?:/m[2²3³]?)?"
_WITH_UNIT = [
    re.compile(pattern)
    for pattern in (
        r"(.+?)\s*\[\s*(.*?)\s*\]",
        r"(.+?)\s*\(\s*((?:[^()]|\([^()]*\))*?)\s*\)",
        rf"(.+?)(?:\s*[/,]\s*|\s+in\s+)({PLAIN_UNIT})",
        # After an underscore most letters are subscripts (T_s, T_m), so these are spelled out.
        r"((?i:[xyzrh]|dx))[_ ]([mcµμun]?m|in|ft)",
        r"((?i:.*(?:size|spacing)|distance|position|radius|depth))[_ ]([mcµμun]?m)",
        rf"(d?t|(?i:.*time|elapsed))(?:[_ ]in)?[-_ /]({TIME_UNIT})",
        r"(?i)((minutes|hours|days))",
        r"((?i:T|temp|temperature))[_ ](K|deg[CF]|°[CF])",
        r"((?i:temp|temperature))[_ ]([CF])",
    )
]
# T(0.5), T(x=0) and T(x, t) have arguments, not units.
_ARGUMENTS = re.compile(r"(?!1/|-$)[-+.\d].*|.*[=,].*|[xyzrtL]")
_COMPOUND_UNIT = r"(?:[mkM]?[WJ]|k?g|[cm]?m[23²³]?|K|Btu|1)/[\w°²³^/.·*() -]{1,20}"
_UNIT_CELL = re.compile(rf"\[.*\]|\(.*\)|{PLAIN_UNIT}|{_COMPOUND_UNIT}|[CF%]|k?Pa|in|-|")
# The degree signs of the DOS, Macintosh, Chinese and Japanese code pages, read as Windows-1252.
_MISREAD_DEGREE = re.compile(r"(?:ø|¡ã?|\ufffd‹|Â°)(?=[CF]\b)")
_PLACE = "(?:location|coord(?:inate)?|pos(?:ition)?)"
_COORDINATE = re.compile(rf"([xyzr])[-_ ]?{_PLACE}|{_PLACE}[-_ ]?([xyzr])")
# ParaView counts its axes from 0, and Abaqus from 1.
_NUMBERED = {f"points{joint}{i}": axis for i, axis in enumerate("xyz") for joint in ":_"}
_NUMBERED |= {f"coord{joint}coor{i}": axis for i, axis in enumerate("xyz", 1) for joint in ".-"}
_WORD = re.compile(r"[^\W_]+|[%#∞]")
_RATE = {"rate", "ratio", "order", "eoc", "change", "diff", "difference", "slope", "gci", "%"}


class Heading(NamedTuple):
    name: str
    unit: str | None
    at: str | None


def parse_header(header: str) -> Heading:
    """'T (K) @ t=0.5' is the name T, in the unit K, at t=0.5."""
    label, _, at = (part.strip() for part in header.partition(" @ "))
    label = _MISREAD_DEGREE.sub("°", label).replace("（", "(").replace("）", ")")
    if len(label) > LONGEST_HEADER:
        return Heading(label, None, at or None)
    for pattern in _WITH_UNIT:
        match = pattern.fullmatch(label)
        if match and not _ARGUMENTS.fullmatch(match[2]):
            unit = match[2].lower() if _IN_ANY_CASE.fullmatch(match[2]) else match[2]
            return Heading(match[1], None if unit in ("", "-") else unit, at or None)
    return Heading(label, None, at or None)


def search_key(name: str) -> str:
    """One spelling for a name in any letter case, and for other programs' coordinates."""
    key = " ".join(name.casefold().split())
    if match := _COORDINATE.fullmatch(key):
        return match[1] or match[2]
    return _NUMBERED.get(key, key)


def words_of(header: str) -> list[str]:
    """'numCells', 'num_cells' and 'Num. cells' have the same words."""
    return _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header).casefold())


def may_be_rate(header: str) -> bool:
    """Whether it may compare a row with the one before, and so have no value in the first."""
    return not _RATE.isdisjoint(words_of(header))


def is_unit_row(cells: list[str]) -> bool:
    return all(_UNIT_CELL.fullmatch(cell) for cell in cells)


def are_units_of(cells: list[str], names: list[str]) -> bool:
    """If the first column is the time or a place, its unit vouches for others that are unknown."""
    if not cells or not names:
        return False
    if words_of(names[0])[-1:] == ["time"]:
        return bool(re.fullmatch(TIME_UNIT, cells[0].lower()))
    is_place = re.fullmatch("(.+-)?[xyzr]", search_key(names[0]))
    return bool(is_place and re.fullmatch(LENGTH_UNIT, cells[0].lower()))


def with_unit(name: str, unit: str) -> str:
    """One header from a name and its cell in a row of units."""
    unit = unit[1:-1].strip() if unit.startswith(("(", "[")) else unit
    return name if unit in ("", "-", parse_header(name).unit) else f"{name} [{unit}]"


def rejoin(pieces: list[str], delimiter: str) -> list[str]:
    """Mend unquoted headers that the delimiter cut apart, such as 'T (K) @ t=0, k=5'."""
    headers: list[str] = []
    for piece in pieces:
        if headers and _continues(headers[-1], piece, delimiter):
            gap = " " if delimiter == "," and "@" in headers[-1] else ""
            headers[-1] += delimiter + gap + piece
        else:
            headers.append(piece)
    return headers


def _continues(header: str, piece: str, delimiter: str) -> bool:
    if len(header) > LONGEST_HEADER:
        return False
    in_brackets = sum(map(header.count, "([")) > sum(map(header.count, ")]"))
    parameter = "@" in header and "=" in piece and "@" not in piece
    if delimiter != " ":
        return in_brackets or parameter
    suffix = piece.startswith(("(", "[", "@")) or piece.casefold() == "location"
    return in_brackets or parameter or suffix or header.endswith("@")
