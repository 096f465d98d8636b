"""Pieces that several pages share."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from verify.report import page as p
from verify.report.summary import order_text
from verify.report.text import MISSING, moment
from verify.result import CaseResult, Study

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

NAVIGATION = (
    p.PageLink("All cases", "index"),
    p.PageLink("Exam keys", "keys"),
    p.PageLink("Coverage", "coverage"),
)
VERDICT_TONES: dict[str, p.Tone] = {
    "error": "bad",
    "fail": "bad",
    "inconclusive": "warning",
    "skipped": "neutral",
    "pass": "good",
    "exact": "good",
}
KEY_TONES: dict[str, p.Tone] = {"differs": "warning", "approximate": "neutral", "agrees": "good"}
_MODEL_NAMES = {"1d": "1-D", "2d": "2-D", "3d": "3-D", "axisymmetric": "Axisymmetric"}


def verdict_badge(verdict: str) -> p.Badge:
    return p.Badge(verdict, VERDICT_TONES[verdict])


def headline(verdict: str, text: str, tally: p.Inline) -> p.Callout:
    first = p.Paragraph([verdict_badge(verdict), " ", p.Styled("strong", text)])
    return p.Callout([first, p.Paragraph(tally)], VERDICT_TONES[verdict])


def key_badge(status: str) -> p.Badge:
    return p.Badge(status, KEY_TONES[status])


def check_badge(holds: bool, yes: str = "holds", no: str = "fails") -> p.Badge:
    return p.Badge(yes, "good") if holds else p.Badge(no, "bad")


def order(study: Study | None) -> p.Inline:
    observed, _, theory = order_text(study).partition(" ")
    return [observed, " ", p.Styled("small", theory)] if theory else observed


def case_link(case: CaseResult) -> p.PageLink:
    return p.PageLink(case.id, case.id)


def model_name(model: str, variant: str) -> str:
    return ", ".join(filter(None, [_MODEL_NAMES.get(model, model), variant]))


def run_stamp(created: str) -> str:
    return f"From the run of {moment(created)}." if created else ""


def section(title: str, *blocks: p.Block) -> list[p.Block]:
    """A heading and its blocks; nothing at all if there are none."""
    return [p.Heading(title), *blocks] if blocks else []


def bullets(lines: Iterable[p.Inline]) -> list[p.Block]:
    items = [[p.Paragraph(line)] for line in lines]
    return [p.Items(items)] if items else []


def remark(content: p.Inline) -> p.Paragraph:
    return p.Paragraph(p.Styled("small", content))


def joined(parts: Iterable[p.Inline], separator: str = ", ") -> list[p.Inline]:
    """The parts that are not empty, with the separator between them."""
    pieces: list[p.Inline] = []
    for part in filter(None, parts):
        pieces += [separator, part]
    return pieces[1:]


def left(*titles: str) -> list[p.Column]:
    return [p.Column(title) for title in titles]


def right(*titles: str) -> list[p.Column]:
    return [p.Column(title, "right") for title in titles]


def table(columns: Sequence[p.Column], rows: Iterable[Sequence[p.Inline]]) -> p.Table:
    """A table without the columns that have nothing to say."""
    return without_blank_columns(p.Table(columns, list(rows)))


def without_blank_columns(full: p.Table) -> p.Table:
    kept = [i for i in range(len(full.columns)) if any(r[i] and r[i] != MISSING for r in full.rows)]
    rows = [[row[i] for i in kept] for row in full.rows]
    return replace(full, columns=[full.columns[i] for i in kept], rows=rows) if kept else full


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
