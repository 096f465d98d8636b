"""The page of findings about the exams' printed answers."""

from verify.report import page as p
from verify.report.pages import parts
from verify.report.pages.parts import bullets, case_link, left, right, section
from verify.report.text import counted, number, sentence
from verify.result import CaseResult, KeyFinding, QuantityValue, RunResult

_STATUSES = {
    "differs": (
        "Keys that differ",
        "Neither the exact solution nor the key's own working gives the printed value.",
    ),
    "approximate": (
        "Keys that are approximate",
        "The key's own working, with its table look-ups and rounding, gives the printed value.",
    ),
    "agrees": (
        "Keys that agree",
        "The printed value is within one unit of its last digit of the exact one.",
    ),
}


def keys_page(run: RunResult) -> p.Page:
    rows: dict[str, list[list[p.Inline]]] = {status: [] for status in _STATUSES}
    for case in run.cases:
        for name, quantity in case.quantities.items():
            if quantity.key:
                rows[quantity.key.status].append(_row(case, name, quantity, quantity.key))
    blocks: list[p.Block] = [p.Paragraph(_introduction({s: len(rows[s]) for s in rows}))]
    columns = [*left("Case", "Quantity", "Unit"), *right("Exact", "Key", "Replayed", "Key − exact")]
    for status, (title, meaning) in _STATUSES.items():
        if rows[status]:
            blocks += section(title, p.Paragraph(meaning), parts.table(columns, rows[status]))
    notes: list[p.Inline] = [
        [case_link(case), ": ", sentence(note)] for case in run.cases for note in case.key_notes
    ]
    blocks += section("Slips, and what cannot be checked", *bullets(notes))
    stamp = parts.run_stamp(run.created)
    return p.Page("keys", "The exams' printed keys", blocks, parts.NAVIGATION, stamp)


def _introduction(counts: dict[str, int]) -> p.Inline:
    if not any(counts.values()):
        return "No case in this run has a printed answer to check."
    tally = [p.Badge(f"{s}: {count}", parts.KEY_TONES[s]) for s, count in counts.items() if count]
    return [
        f"This run set {counted(sum(counts.values()), 'printed answer')} against exact values. ",
        "A key that differs is a finding about the exam, and fails no case. ",
        parts.joined(tally, " "),
    ]


def _row(case: CaseResult, name: str, quantity: QuantityValue, key: KeyFinding) -> list[p.Inline]:
    exact = quantity.exact
    gap = key.printed - exact if exact is not None and key.status != "agrees" else None
    return [
        [case_link(case), p.Detail(case.source)],
        [p.Code(name), p.Detail(sentence(key.note))],
        quantity.unit,
        number(exact, 7),
        key.text,
        number(key.replayed, 6),
        number(gap, 2),
    ]
