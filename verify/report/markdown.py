"""A page as the Markdown that GitHub renders."""

import re
from collections.abc import Sequence
from textwrap import indent
from typing import assert_never
from urllib.parse import quote

from verify.report import html
from verify.report import page as p
from verify.report.text import SIGNATURE, printable

_SIGNS = {"good": "✅ ", "warning": "⚠️ ", "bad": "❌ ", "neutral": ""}
_RULES = {"left": ":--", "right": "--:", "center": ":-:"}
# An underscore within a word is no markup, and names are easier to read without a backslash.
_MARKUP = re.compile(r"[\\`*\[\]<>&~#$\n]|(?<![^\W_])_|_(?![^\W_])|!$")
# GitHub finds mathematics after it has removed backslashes, so a dollar needs a span.
_SPELLED = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "$": "<span>$</span>", "\n": " "}
_BLOCK_MARKER = re.compile(r"^(\d*)((?<=\d)[.)](?= |$)|(?<!\d)[-+=|])")


def to_markdown(page: p.Page) -> str:
    parts = [
        SIGNATURE,
        f"# {inline(page.title)}",
        " · ".join(map(inline, page.navigation)),
        _blocks(page.blocks, page),
        f"---\n\n{_line(page.footer)}" if page.footer else "",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def fragment(blocks: Sequence[p.Block]) -> str:
    """Blocks without figures, for a file that is no page of the report."""
    return _blocks(blocks, p.Page("", "", blocks))


def inline(content: p.Inline) -> str:
    match content:
        case str():
            return _MARKUP.sub(lambda m: _SPELLED.get(m[0], "\\" + m[0]), printable(content))
        case p.Styled(style, inner):
            mark = {"strong": "**", "em": "*", "small": ""}[style]
            return f"{mark}{text}{mark}" if (text := inline(inner).strip()) else ""
        case p.Detail(inner):
            return f"<br>{inline(inner)}" if inner else ""
        case p.Code(text):
            return code(text)
        case p.Math(latex):
            return f"${code(_for_github(latex))}$"
        case p.Badge(text, tone):
            return _SIGNS[tone] + inline(text)
        case p.Link(inner, url):
            return f"[{inline(inner)}]({quote(url, safe='%/:?#=&+,;@')})"
        case p.PageLink(inner, name):
            return inline(p.Link(inner, f"{name}.md"))
        case p.Thumbnail():
            return ""
    return "".join(map(inline, content))


def _line(content: p.Inline) -> str:
    """Text at the start of a line, where a dash or a number would begin a list."""
    return _BLOCK_MARKER.sub(r"\1\\\2", inline(content).strip())


def _blocks(blocks: Sequence[p.Block], page: p.Page) -> str:
    return "\n\n".join(_block(block, page) for block in blocks)


def _block(block: p.Block, page: p.Page) -> str:
    match block:
        case p.Heading(content, level):
            return f"{'#' * level} {inline(content)}"
        case p.Paragraph(content):
            return _line(content)
        case p.Equation(latex):
            return _fenced(_for_github(latex), "math")
        case p.Listing(text):
            return _fenced(text, "text")
        case p.Items(items, start):
            marks = ["- " if start is None else f"{start + i}. " for i in range(len(items))]
            return "\n".join(
                mark + indent(_blocks(item, page), " " * len(mark)).lstrip()
                for mark, item in zip(marks, items, strict=True)
            )
        case p.Callout(blocks):
            return indent(_blocks(blocks, page), "> ", lambda line: True)
        case p.Fold(summary, blocks, is_open):
            # Markdown is not read within a summary, and a blank line would end it.
            title = " ".join(html.inline(summary).split()).replace("$", _SPELLED["$"])
            return f"{html.fold_head(title, is_open)}\n\n{_blocks(blocks, page)}\n\n</details>"
        case p.Table(columns, rows):
            head = _row([column.title for column in columns])
            rule = f"|{'|'.join(_RULES[column.align] for column in columns)}|"
            lines = [head, rule]
            for i, row in enumerate(rows):
                if heading := block.heading_above(i):
                    lines.append(_row([p.Styled("strong", heading), *[""] * (len(columns) - 1)]))
                lines.append(_row(row))
            return "\n".join(lines)
        case p.Figure(images, caption):
            shown = "\n".join(f"![{inline(i.alt)}]({page.path_of(i)})" for i in images)
            return f"{shown}\n\n{_line(caption)}" if caption else shown
    assert_never(block)


def _row(cells: Sequence[p.Inline]) -> str:
    return "| " + " | ".join(inline(cell).replace("|", "\\|") for cell in cells) + " |"


def code(text: str) -> str:
    text = " ".join(printable(text).split())
    ticks = _more_ticks_than(text, 1)
    return f"{ticks} {text} {ticks}" if "`" in text or not text else f"`{text}`"


def _fenced(text: str, language: str) -> str:
    ticks = _more_ticks_than(text, 3)
    return "\n".join([ticks + language, printable(text).strip("\n"), ticks])


def _more_ticks_than(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _for_github(latex: str) -> str:
    """GitHub refuses \\operatorname."""
    return re.sub(r"\\operatorname\*?\{([^{}]*)\}", r"\\mathop{\\mathrm{\1}}", latex)
