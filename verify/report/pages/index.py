"""The first page: what passed, what changed, and which printed keys differ."""

from collections import Counter

from verify.report import page as p
from verify.report.conformity import asked_for, published_finding
from verify.report.pages import conformity, parts
from verify.report.pages.comparison import comparison
from verify.report.pages.parts import bullets, case_link, left, section, verdict_badge
from verify.report.text import counted, number, with_unit
from verify.result import PASSING, RunResult

_CHANGES_IN_VIEW = 12
_MEANINGS = {
    "pass": "Errors fall at the order that theory gives, and the finest is within tolerance.",
    "exact": "The elements can hold the solution exactly, and the error is round-off throughout.",
    "inconclusive": "The orders have not settled, so nothing is proved. It is not a pass.",
    "fail": "An order, an error, a claim or a balance is wrong. The reason says which.",
    "error": "The case could not be solved or judged.",
    "skipped": "The case was not run, and nothing is known about it.",
}


def index_page(run: RunResult) -> p.Page:
    standards = section("Conformity", *conformity.tables(run))
    cases = [
        *section("Cases", *comparison(run), *_link_to_maps(run)),
        *section("Printed keys that differ", *_differing_keys(run)),
        *section("Published values that are off", *_wrong_published_values(run)),
    ]
    blocks = [
        headline(run),
        *section("Changes since the baseline", *_changes(run)),
        *(standards + cases if asked_for(run) else cases + standards),
        *section("About this run", *_about(run)),
    ]
    stamp = parts.run_stamp(run.created)
    return p.Page("index", "Verification report", blocks, parts.NAVIGATION, stamp)


def headline(run: RunResult) -> p.Callout:
    counts: Counter[str] = Counter(case.verdict for case in run.cases)
    verified = sum(counts[verdict] for verdict in PASSING)
    text = f"{verified} of {counted(len(run.cases), 'case')} verified"
    if run.regressions:
        text += f", with {counted(run.regressions, 'regression')} since the baseline"
    tally = [
        f"{counts[verdict]}\xa0{verdict}" for verdict in parts.VERDICT_TONES if counts[verdict]
    ]
    if studies := sum(len(case.studies) for case in run.cases):
        tally.append(counted(studies, "convergence study", "convergence studies"))
    verdict = "fail" if run.regressions and run.verdict in PASSING else run.verdict
    return parts.headline(verdict, f"{text}.", " · ".join(tally) or "No case was run.")


def _link_to_maps(run: RunResult) -> list[p.Block]:
    link = p.PageLink("how wrong the textbook shortcuts are", "maps")
    return [p.Paragraph(["Maps show ", link, ", and where these cases lie."])] if run.maps else []


def _changes(run: RunResult) -> list[p.Block]:
    if not run.changes:
        return [p.Paragraph("Nothing has changed.")] if run.settings.get("baseline") else []
    lines: list[p.Inline] = [
        [p.Badge("regression", "bad"), " ", change] if i < run.regressions else change
        for i, change in enumerate(run.changes)
    ]
    shown, rest = lines[:_CHANGES_IN_VIEW], lines[_CHANGES_IN_VIEW:]
    more = [p.Fold(counted(len(rest), "more change"), bullets(rest))] if rest else []
    return [*bullets(shown), *more]


def _differing_keys(run: RunResult) -> list[p.Block]:
    lines: list[p.Inline] = [
        [
            case_link(case),
            ": ",
            p.Code(name),
            f" is {with_unit(number(q.exact, 5), q.unit)}; the key prints {q.key.text}.",
        ]
        for case in run.cases
        for name, q in case.quantities.items()
        if q.key and q.key.status == "differs"
    ]
    findings = p.PageLink("findings about the exams", "keys")
    note = parts.remark(["These are ", findings, ", not failed verifications."])
    return [*bullets(lines), note] if lines else []


def _wrong_published_values(run: RunResult) -> list[p.Block]:
    """Those that a correct solver misses by more than the source's own limit."""
    lines: list[p.Inline] = [
        [case_link(case), ": ", p.Code(name), f". {published_finding(q)}"]
        for case in run.cases
        for name, q in case.quantities.items()
        if (found := q.published) and not found.is_own_limit
        if abs(found.target - found.value) > found.tolerance
    ]
    return bullets(lines)


def settings(run: RunResult) -> dict[str, str]:
    return {
        name: ", ".join(value) if isinstance(value, list) else str(value)
        for name, value in run.settings.items()
        if value not in (None, [], "")
    }


def _about(run: RunResult) -> list[p.Block]:
    meanings: list[list[p.Inline]] = [[verdict_badge(v), text] for v, text in _MEANINGS.items()]
    blocks: list[p.Block] = [
        p.Fold("What the verdicts mean", [p.Table(left("Verdict", "Meaning"), meanings)])
    ]
    for title, values in {"Settings": settings(run), "Versions": run.versions}.items():
        if values:
            blocks.append(p.Fold(title, [p.Table(left("Name", "Value"), list(values.items()))]))
    return blocks
