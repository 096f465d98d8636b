"""The matrix of physics against cases."""

from verify.report import page as p
from verify.report.pages import parts
from verify.result import PASSING, CaseResult, RunResult

_ROWS_BETWEEN_HEADS = 25  # so that the columns' titles are never far away
_LEGEND = "● the case covers it and is verified; ○ the case covers it, but is not verified."


def coverage_page(run: RunResult) -> p.Page:
    cases = [case for case in run.cases if case.physics]
    topics = _topics(cases)
    blocks: list[p.Block] = [p.Paragraph("No case in this run says what physics it covers.")]
    if topics:
        blocks = [
            p.Paragraph("The physics that this run exercised. Only a verified case counts."),
            *totals(run),
            *parts.section("Case by case", parts.remark(_LEGEND), *_matrices(cases, topics)),
        ]
        if others := [parts.case_link(case) for case in run.cases if not case.physics]:
            blocks.append(p.Paragraph(["No physics is recorded for ", parts.joined(others), "."]))
    stamp = parts.run_stamp(run.created)
    return p.Page("coverage", "Coverage of the physics", blocks, parts.NAVIGATION, stamp)


def totals(run: RunResult) -> list[p.Block]:
    rows = _totals(run.cases, _topics(run.cases))
    return [p.Table(parts.left("Heading", "Verified cases"), rows)] if rows else []


def _topics(cases: list[CaseResult]) -> dict[str, list[str]]:
    topics: dict[str, set[str]] = {}
    for case in cases:
        for heading, names in case.physics.items():
            topics.setdefault(heading, set()).update(names)
    return {heading: sorted(names) for heading, names in topics.items() if names}


def _totals(cases: list[CaseResult], topics: dict[str, list[str]]) -> list[list[p.Inline]]:
    def total(heading: str, topic: str) -> p.Inline:
        count = sum(_mark(case, heading, topic) == "●" for case in cases)
        return f"{topic} ({count})" if count else p.Badge(f"{topic} (0)", "warning")

    return [
        [p.Styled("strong", heading.capitalize()), parts.joined(total(heading, t) for t in names)]
        for heading, names in topics.items()
    ]


def _matrices(cases: list[CaseResult], topics: dict[str, list[str]]) -> list[p.Block]:
    pairs = [(heading, topic) for heading, names in topics.items() for topic in names]
    columns = [p.Column("Case")]
    columns += [p.Column([p.Styled("small", f"{h}:"), f" {topic}"], "center") for h, topic in pairs]
    rows: list[list[p.Inline]] = [
        [parts.case_link(case), *(_mark(case, *pair) for pair in pairs)]
        for case in sorted(cases, key=lambda case: case.id)
    ]
    starts = range(0, len(rows), _ROWS_BETWEEN_HEADS)
    return [p.Table(columns, rows[i : i + _ROWS_BETWEEN_HEADS], look="matrix") for i in starts]


def _mark(case: CaseResult, heading: str, topic: str) -> str:
    if topic not in case.physics.get(heading, []):
        return ""
    return "●" if case.verdict in PASSING else "○"
