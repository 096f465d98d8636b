"""LaTeX as MathML, which browsers typeset without a script or a network."""

import html
import re
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from verify.report.text import printable

_ACTIVE_ATTRIBUTES = ("href", "style", "class", "id")
_ACCENTS = ("¯", "˙")


def mathml(latex: str, display: str) -> str | None:
    """The formula, "inline" or as a "block"; None if it cannot be read."""
    # The converter takes the & of an aligned block for a column only under this name.
    latex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", printable(latex))
    latex = re.sub(r"\\mathrm\{([A-Za-z])\}", r"{\\text{\1}}", latex)  # or it stays italic
    try:
        root = convert_to_element(latex, display=display)
    except Exception:  # its errors share no base class, and a slip in a formula must not stop a run
        return None
    for element in root.iter():
        _mend(element)
    for row in list(root.iter("mrow")):
        _space_out(row)
    return tostring(root, encoding="unicode")


def _mend(element: Element) -> None:
    # The converter leaves entities in its text. Decoded here, all text is escaped on writing.
    if element.text:
        element.text = printable(html.unescape(element.text))
    for name in _ACTIVE_ATTRIBUTES:
        element.attrib.pop(name, None)
    if element.tag == "mover" and element[-1].text in _ACCENTS:
        element.set("accent", "true")  # or it shrinks like a superscript, and is easily missed


def _space_out(row: Element) -> None:
    """As TeX does: a thin space around a function's name, none around a slash, bar or sign."""
    for i, child in enumerate(row):
        is_sign = child.text == "−" and i > 0 and row[i - 1].text in ("=", "(", ",")
        if child.tag == "mo" and (is_sign or child.text in ("/", "|")):
            child.attrib |= {"lspace": "0", "rspace": "0"}
    for i, (first, second) in reversed(list(enumerate(pairwise(row), 1))):
        is_joined = "mo" not in (first.tag, second.tag) or first.text == ")"
        if is_joined and (_is_function(first) or _is_function(second)):
            row.insert(i, Element("mspace", width="0.167em"))


def _is_function(element: Element) -> bool:
    name = element[0] if element.tag in ("msup", "msub") and len(element) else element
    return name.tag == "mi" and len(name.text or "") > 1
