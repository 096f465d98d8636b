"""A case's description, from Markdown into the blocks of a page. HTML in it stays text."""

from dataclasses import replace
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode as Node
from mdit_py_plugins.dollarmath import dollarmath_plugin

from verify.report import page as p
from verify.report.markdown import fragment


def prose(markdown: str) -> list[p.Block]:
    return _blocks(Node(_parser().parse(markdown)))


def rewritten(markdown: str) -> str:
    """The same text as a report would write it, to stand under a heading of the second level."""
    blocks = [
        replace(block, level=min(block.level + 1, 6)) if isinstance(block, p.Heading) else block
        for block in prose(markdown)
    ]
    return fragment(blocks)


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(dollarmath_plugin, allow_labels=False, allow_space=False, double_inline=True)


def _blocks(parent: Node) -> list[p.Block]:
    return [block for node in parent.children for block in _block(node)]


def _block(node: Node) -> list[p.Block]:
    match node.type:
        case "heading":
            return [p.Heading(_inlines(node), max(int(node.tag[1]), 2))]
        case "paragraph":
            return _paragraph(node.children[0])
        case "math_block":
            return [p.Equation(node.content.strip())]
        case "fence" if node.info.strip() == "math":
            return [p.Equation(node.content.strip())]
        case "fence" | "code_block":
            return [p.Listing(node.content)]
        case "bullet_list" | "ordered_list":
            start = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
            return [p.Items([_blocks(item) for item in node.children], start)]
        case "blockquote":
            return [p.Callout(_blocks(node))]
        case "table":
            head, *rows = [
                list(map(_inlines, row.children)) for part in node.children for row in part.children
            ]
            return [p.Table([p.Column(title) for title in head], rows)]
    return []


def _paragraph(line: Node) -> list[p.Block]:
    """An equation with no blank line around it is displayed all the same."""
    blocks: list[p.Block] = []
    words: list[p.Inline] = []
    for node in [*line.children, None]:
        if node and node.type != "math_inline_double":
            words.append(_inline(node))
            continue
        if any(not isinstance(word, str) or word.strip() for word in words):
            blocks.append(p.Paragraph(words))
        if node:
            blocks.append(p.Equation(node.content.strip()))
        words = []
    return blocks


def _inlines(parent: Node) -> list[p.Inline]:
    return [_inline(node) for node in parent.children]


def _inline(node: Node) -> p.Inline:
    match node.type:
        case "strong":
            return p.Styled("strong", _inlines(node))
        case "em":
            return p.Styled("em", _inlines(node))
        case "code_inline":
            return p.Code(node.content)
        case "math_inline" | "math_inline_double":
            return p.Math(node.content)
        case "softbreak" | "hardbreak":
            return " "
        case "link" | "image":
            # An image would be fetched, and a relative path leads nowhere from the report.
            url = str(node.attrs.get("href") or node.attrs.get("src") or "")
            is_web = url.startswith(("https://", "http://"))
            return p.Link(_inlines(node) or url, url) if is_web else _inlines(node)
    return _inlines(node) if node.children else node.content
