"""Numbers and words, as every format writes them."""

import html
import math
import re
from datetime import datetime

# Near the top of every page and figure. A file without it is never replaced or removed.
SIGNATURE = "<!-- Written by heat-verify -->"
MISSING = "–"

# Controls, what XML forbids, and the marks that reverse the direction of the text around them.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """The text with each unprintable character spelled out, as in \\x1b."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))


def escaped(text: str) -> str:
    """The text, fit for the content or an attribute of an HTML or XML element."""
    return html.escape(printable(text))


def number(value: float | None, digits: int = 4) -> str:
    """At most so many significant digits, with a short exponent where one is needed."""
    if value is None or math.isnan(value):
        return MISSING
    if 10**digits <= abs(rounded := float(f"{value:.{digits}g}")) < 1e6:
        return f"{rounded:.0f}"
    return _short_exponent(f"{value + 0.0:.{digits}g}")


def scientific(value: float | None, digits: int = 2) -> str:
    """For errors, whose exponent matters most."""
    if not value or math.isnan(value):
        return number(value)
    return _short_exponent(f"{value:.{digits - 1}e}")


def decimals(value: float | None) -> str:
    if value is None or math.isnan(value):
        return MISSING
    return f"{round(value, 2) + 0.0:.2f}"


def percent(share: float | None) -> str:
    """Signed, since it is the direction of an error that an engineer asks about first."""
    if share is None or math.isnan(share):
        return MISSING
    if 0 < abs(share) < 1e-6:
        return "under 0.0001%"
    sign = "+" if share > 0 else ""
    return f"{sign}{number(100 * share, 2)}%"


def with_unit(value: str, unit: str) -> str:
    return value if unit in ("", "1") or value == MISSING else f"{value} {unit}"


def counted(count: int, one: str, many: str = "") -> str:
    if count == 1:
        return f"1 {one}"
    return f"{count} {many or one + 's'}"


def sentence(text: str) -> str:
    """A reason as a sentence. A first word that may be a symbol or a name keeps its case."""
    text = text.strip()
    if re.match(r"(a|[a-z]{2,}) ", text):
        text = text[0].upper() + text[1:]
    return text if not text or text.endswith((".", "?", "!")) else f"{text}."


def moment(iso: str) -> str:
    try:
        return f"{datetime.fromisoformat(iso):%Y-%m-%d %H:%M:%S %Z}".strip()
    except ValueError:
        return iso


def _short_exponent(text: str) -> str:
    return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
