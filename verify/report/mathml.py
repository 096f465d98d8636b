"""LaTeX as MathML, which browsers typeset without a script or a network."""

import html
import re
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from verify.report.text import printable

_ACTIVE_ATTRIBUTES = ("href", "style", "class", "id")


def mathml(latex: str, display: str) -> str | None:
    """The formula, "inline" or as a "block"; None if it cannot be read."""
    # The converter takes the & of an aligned block for a column only under this name.
    latex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", printable(latex))
    try:
        root = convert_to_element(latex, display=display)
    except Exception:  # its errors share no base class, and a slip in a formula must not stop a run
        return None
    for element in root.iter():
        _mend(element)
    return tostring(root, encoding="unicode")


def _mend(element: Element) -> None:
    # The converter leaves entities in its text. Decoded here, all text is escaped on writing.
    element.text = element.text and printable(html.unescape(element.text))
    for name in _ACTIVE_ATTRIBUTES:
        element.attrib.pop(name, None)
