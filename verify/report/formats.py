"""From a page to its files."""

from collections.abc import Collection

from verify.report.html import to_html
from verify.report.markdown import to_markdown
from verify.report.page import Page

FORMATS = ("html", "md", "json", "junit")
_WRITERS = {"html": to_html, "md": to_markdown}
PAGE_FORMATS = frozenset(_WRITERS)


def render_page(page: Page, formats: Collection[str]) -> dict[str, bytes]:
    """The page in each of the formats that has pages, and the figures that they share."""
    texts = {f"{page.name}.{kind}": to(page) for kind, to in _WRITERS.items() if kind in formats}
    figures = {page.path_of(image): image.svg for image in page.images} if texts else {}
    return {path: text.encode() for path, text in (figures | texts).items()}
