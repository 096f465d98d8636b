"""What a page says, apart from any format. A plain string is always text, never markup."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Tone = Literal["good", "warning", "bad", "neutral"]


@dataclass(frozen=True)
class Styled:
    style: Literal["strong", "em", "small"]
    content: Inline


@dataclass(frozen=True)
class Detail:
    """A quieter second line."""

    content: Inline


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Math:
    latex: str


@dataclass(frozen=True)
class Badge:
    text: str
    tone: Tone


@dataclass(frozen=True)
class Link:
    content: Inline
    url: str


@dataclass(frozen=True)
class PageLink:
    """Leads to another page of the report, in the format that is being read."""

    content: Inline
    page: str


@dataclass(frozen=True)
class Thumbnail:
    """SVG elements that stand in the page itself. Markdown leaves them out."""

    drawing: str
    alt: str
    width: int
    height: int


Inline: TypeAlias = (
    "str | Styled | Detail | Code | Math | Badge | Link | PageLink | Thumbnail | Sequence[Inline]"
)


@dataclass(frozen=True)
class Heading:
    content: Inline
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    content: Inline


@dataclass(frozen=True)
class Equation:
    latex: str


@dataclass(frozen=True)
class Listing:
    text: str


@dataclass(frozen=True)
class Items:
    items: Sequence[Sequence[Block]]
    start: int | None = None  # the first number, if they are numbered


@dataclass(frozen=True)
class Callout:
    blocks: Sequence[Block]
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Fold:
    summary: Inline
    blocks: Sequence[Block]
    open: bool = False


@dataclass(frozen=True)
class Column:
    title: Inline
    align: Literal["left", "right", "center"] = "left"


@dataclass(frozen=True)
class Table:
    """With `facets`, each row's values under each heading, a reader can filter the rows."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Inline]]
    facets: Sequence[Mapping[str, Sequence[str]]] = ()
    look: Literal["plain", "cards", "matrix"] = "plain"  # cards stack their cells on a phone
    groups: Sequence[str] = ()  # each row's; a heading stands above each run of rows

    def heading_above(self, row: int) -> str:
        is_first = self.groups and (row == 0 or self.groups[row] != self.groups[row - 1])
        return self.groups[row] if is_first else ""


@dataclass(frozen=True)
class Image:
    name: str  # a file's stem, unique within its page
    svg: str
    alt: str
    width: int  # pixels


@dataclass(frozen=True)
class Figure:
    """Panels side by side, as far as there is room."""

    images: Sequence[Image]
    caption: Inline = ""


Block: TypeAlias = (
    Heading | Paragraph | Equation | Listing | Items | Callout | Fold | Table | Figure
)


@dataclass(frozen=True)
class Page:
    name: str  # its file's stem
    title: str
    blocks: Sequence[Block]
    navigation: Sequence[PageLink] = field(default_factory=tuple)
    footer: Inline = ""
    stands_alone: bool = False  # whether it holds its figures, and links to no other page

    @property
    def images(self) -> list[Image]:
        figures = [block for block in _walk(self.blocks) if isinstance(block, Figure)]
        return [image for figure in figures for image in figure.images]

    def path_of(self, image: Image) -> str:
        return f"figures/{self.name}/{image.name}.svg"


def _walk(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Fold | Callout):
            yield from _walk(block.blocks)
        elif isinstance(block, Items):
            yield from _walk([inner for item in block.items for inner in item])
