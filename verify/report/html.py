"""A page as HTML that needs nothing but its figures."""

import base64
import json
import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import assert_never

from verify.report import page as p
from verify.report.text import SIGNATURE, escaped

# A tone has a sign as well as a colour, for readers and printers that see no colour.
_SIGNS = {"good": "✓ ", "warning": "! ", "bad": "✗ ", "neutral": ""}
_SECTIONS_WORTH_LISTING = 5
_LINK_TO_A_PAGE = re.compile(r'<a href="[^":]*\.html">(.*?)</a>')
_LEAST_LEGIBLE = 0.7  # rather than shrink below this share of its size, a figure scrolls


def to_html(page: p.Page) -> str:
    navigation = " ".join(inline(link) for link in page.navigation if not page.stands_alone)
    main = _blocks(page.blocks, page)
    if page.stands_alone:
        main = _LINK_TO_A_PAGE.sub(r"\1", main)
    return f"""<!DOCTYPE html>
{SIGNATURE}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escaped(page.title)} · heat-verify</title>
<link rel="icon" href="data:,">
<style>
{_asset("style.css")}</style>
</head>
<body>
<header><b>heat-verify</b><nav aria-label="Report">{navigation}</nav></header>
{_contents(page)}
<main>
<h1>{escaped(page.title)}</h1>
{main}
</main>
<footer>{inline(page.footer)}</footer>
</body>
</html>
"""


def inline(content: p.Inline) -> str:
    match content:
        case str():
            return escaped(content)
        case p.Styled(style, inner):
            return f"<{style}>{inline(inner)}</{style}>"
        case p.Detail(inner):
            return f' <small class="detail">{inline(inner)}</small>' if inner else ""
        case p.Code(text):
            return f"<code>{escaped(text)}</code>"
        case p.Math(latex):
            return _math(latex, "inline")
        case p.Badge(text, tone):
            return f'<span class="badge {tone}">{_SIGNS[tone]}{escaped(text)}</span>'
        case p.Link(inner, url):
            return f'<a href="{escaped(url)}">{inline(inner)}</a>'
        case p.PageLink(inner, name):
            return inline(p.Link(inner, f"{name}.html"))
        case p.Thumbnail(drawing, alt, width, height):
            size = f'width="{width}" height="{height}"'
            return f'<svg class="thumbnail" {size} role="img" aria-label="{escaped(alt)}">{drawing}</svg>'
    return "".join(map(inline, content))


def fold_head(summary: str, is_open: bool) -> str:
    tag = "<details open>" if is_open else "<details>"
    return f"{tag}<summary>{summary}</summary>"


def _blocks(blocks: Sequence[p.Block], page: p.Page) -> str:
    return "\n".join(_block(block, page) for block in blocks)


def _block(block: p.Block, page: p.Page) -> str:
    match block:
        case p.Heading(content, level):
            anchor = next((f' id="{a}"' for a, h in _sections(page).items() if h is block), "")
            return f"<h{level}{anchor}>{inline(content)}</h{level}>"
        case p.Paragraph(content):
            return f"<p>{inline(content)}</p>"
        case p.Equation(latex):
            return f'<div class="equation">{_math(latex, "block")}</div>'
        case p.Listing(text):
            return f"<pre>{escaped(text)}</pre>"
        case p.Items(items, start):
            body = "\n".join(f"<li>{_blocks(item, page)}</li>" for item in items)
            return f"<ul>{body}</ul>" if start is None else f'<ol start="{start}">{body}</ol>'
        case p.Callout(blocks, tone):
            return f'<div class="callout {tone}">{_blocks(blocks, page)}</div>'
        case p.Fold(summary, blocks, is_open):
            return f"{fold_head(inline(summary), is_open)}\n{_blocks(blocks, page)}</details>"
        case p.Table():
            return _filtered(block) if block.facets else _table(block)
        case p.Figure():
            return _figure(block, page)
    assert_never(block)


def _sections(page: p.Page) -> dict[str, p.Heading]:
    headings = [b for b in page.blocks if isinstance(b, p.Heading) and b.level == 2]
    return {f"section-{i}": heading for i, heading in enumerate(headings, 1)}


def _contents(page: p.Page) -> str:
    links = [inline(p.Link(h.content, f"#{anchor}")) for anchor, h in _sections(page).items()]
    if len(links) < _SECTIONS_WORTH_LISTING or page.stands_alone:
        return ""
    return f'<nav class="contents" aria-label="On this page">{" ".join(links)}</nav>'


def _table(table: p.Table) -> str:
    aligns = ["" if c.align == "left" else f' class="{c.align}"' for c in table.columns]
    head = "".join(
        f'<th scope="col"{align}><span>{inline(column.title)}</span></th>'
        for align, column in zip(aligns, table.columns, strict=True)
    )
    marks = [f' data-facets="{escaped(json.dumps(facets))}"' for facets in table.facets]
    body = "\n".join(
        f"{_group(table, i)}<tr{marks[i] if marks else ''}>{_cells(row, aligns)}</tr>"
        for i, row in enumerate(table.rows)
    )
    return (
        f'<div class="scroll"><table class="{table.look}">\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}\n</tbody></table></div>"
    )


def _group(table: p.Table, row: int) -> str:
    heading, span = escaped(table.heading_above(row)), len(table.columns)
    return f'<tr class="group"><th colspan="{span}">{heading}</th></tr>\n' if heading else ""


def _cells(row: Sequence[p.Inline], aligns: Sequence[str]) -> str:
    return "".join(f"<td{a}>{inline(cell)}</td>" for a, cell in zip(aligns, row, strict=True))


def _filtered(table: p.Table) -> str:
    """The controls stay hidden unless the script that works them runs."""
    menus = []
    for name in table.facets[0]:
        values = sorted({value for facets in table.facets for value in facets[name]})
        options = "".join(f'<option value="{escaped(v)}">{escaped(v)}</option>' for v in values)
        menus.append(
            f'<label>{escaped(name.capitalize())} <select name="{escaped(name)}">'
            f'<option value="">any</option>{options}</select></label>'
        )
    return (
        '<div><form class="filter" role="search" hidden>'
        f'<label>Search <input type="search" name="text"></label>{"".join(menus)}'
        '<output aria-live="polite"></output></form>\n'
        f"{_table(table)}\n<script>\n{_asset('filter.js')}</script></div>"
    )


def _figure(figure: p.Figure, page: p.Page) -> str:
    images = "".join(
        f'<img src="{escaped(_source(image, page))}" alt="{escaped(image.alt)}" '
        f'style="min-width: {_LEAST_LEGIBLE * image.width:.0f}px">'
        for image in figure.images
    )
    caption = f"<figcaption>{inline(figure.caption)}</figcaption>" if figure.caption else ""
    return f'<figure><div class="panels">{images}</div>{caption}</figure>'


def _source(image: p.Image, page: p.Page) -> str:
    if not page.stands_alone:
        return page.path_of(image)
    return f"data:image/svg+xml;base64,{base64.b64encode(image.svg.encode()).decode()}"


def _math(latex: str, display: str) -> str:
    from verify.report.mathml import mathml

    return mathml(latex, display) or inline(p.Code(latex))


@cache
def _asset(name: str) -> str:
    return files("verify.report").joinpath(name).read_text(encoding="utf-8")
