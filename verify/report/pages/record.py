"""A whole run on one page that stands alone, to be printed, signed and filed."""

from dataclasses import replace

from verify.report import page as p
from verify.report.conformity import published_finding
from verify.report.pages import coverage, index, parts
from verify.report.pages.answers import published
from verify.report.pages.conformity import tables
from verify.report.pages.parts import bullets, left, right, section, table, verdict_badge
from verify.report.summary import DIGITS, EXTRAPOLATED, exact_text, order_text, study_of
from verify.report.text import counted, moment, number, scientific, sentence, with_unit
from verify.result import PASSING, CaseResult, RunResult, not_shown

_CRITERIA = (
    "Each case is solved on finer and finer meshes, and compared with an exact solution that the "
    "solver does not see, or where there is none with finer meshes. It passes if its errors fall "
    "at the order that theory gives, less at most 0.1, if the finest are within their tolerances, "
    "and if any published values are met. This verifies the code for the physics listed below. "
    "It does not validate a model against a test."
)
_BLANK = "_" * 36


def record_page(run: RunResult) -> p.Page:
    standards = [replace(b, open=True) if isinstance(b, p.Fold) else b for b in tables(run)]
    skipped = _skipped(run) or [p.Paragraph("No case was skipped.")]
    findings = _findings(run) or [p.Paragraph("Nothing is to be reported.")]
    results = [block for case in run.cases for block in _results(case)]
    if any(q.basis == "extrapolated" for case in run.cases for q in case.quantities.values()):
        results.insert(0, parts.remark(EXTRAPOLATED))
    blocks = [
        index.headline(run),
        *section("The run", p.Table(left("Item", "Value"), _facts(run))),
        *section("Acceptance criteria", p.Paragraph(_CRITERIA)),
        *section("What was covered", *coverage.totals(run)),
        *section("What was skipped", *skipped),
        *section("What was found", *findings),
        *section("Conformity", *standards),
        *section("Results", *results),
        *section("Evaluation", p.Table(left("", "Name or action", "Date"), _signatures())),
    ]
    return p.Page("record", "Verification record", blocks, footer=parts.run_stamp(run.created))


def _facts(run: RunResult) -> list[list[p.Inline]]:
    settings = index.settings(run)
    chosen = [f"{name}: {settings.pop(name)}" for name in ("cases", "tags") if name in settings]
    facts = {
        "Date": moment(run.created),
        "Run by": settings.pop("by", ""),
        "Solver under test": ", ".join(dict.fromkeys(c.solver for c in run.cases if c.studies)),
        "Software": ", ".join(f"{name} {version}" for name, version in run.versions.items()),
        "Machine": run.machine,
        "Cases asked for": "; ".join(chosen) or "all",
        "Settings": "; ".join(f"{name} = {value}" for name, value in settings.items()),
    }
    return [[p.Styled("strong", name), value or "not stated"] for name, value in facts.items()]


def _skipped(run: RunResult) -> list[p.Block]:
    """Whole cases, and the models of others that the solver could not pose."""
    reasons = {
        case.id: case.reason if case.verdict == "skipped" else case.reason.partition("Skipped: ")[2]
        for case in run.cases
    }
    return bullets([p.Code(id), f": {sentence(why)}"] for id, why in reasons.items() if why)


def _findings(run: RunResult) -> list[p.Block]:
    lines: list[p.Inline] = [
        f"{'Regression' if i < run.regressions else 'Change'} since the baseline: {change}"
        for i, change in enumerate(run.changes)
    ]
    for case in sorted(run.cases, key=lambda case: case.verdict in PASSING):
        if case.verdict in (*PASSING, "skipped"):
            found = [not_shown(case)]
        else:
            found = [f"{case.verdict}: {case.reason}"]
        found += [*case.diagnoses, *case.notes]
        for name, q in case.quantities.items():
            if q.key and q.key.status == "differs":
                found.append(f"{name} is {number(q.exact, 5)}, and the printed key {q.key.text}")
            if q.published and abs(q.published.target - q.published.value) > q.published.tolerance:
                found.append(f"{name}: {published_finding(q)}")
        if sentences := [sentence(text) for text in found if text]:
            lines.append([p.Code(case.id), ": ", " ".join(sentences)])
    return bullets(lines)


def _results(case: CaseResult) -> list[p.Block]:
    if case.verdict == "skipped":
        return []
    changed = [
        with_unit(f"{name} = {given.value}", given.unit)
        for name, given in case.parameters.items()
        if given.default not in (None, given.value)
    ]
    passed = sum(study.verdict in PASSING for study in case.studies)
    about = [
        f"{passed} of {counted(len(case.studies), 'study', 'studies')} pass",
        f"L2 order {order_text(study_of(case))}",
        case.source,
        f"changed: {', '.join(changed)}" if changed else "",
    ]
    rows: list[list[p.Inline]] = [
        [
            name,
            q.unit,
            exact_text(q),
            number(q.numeric, DIGITS),
            scientific(q.error),
            scientific(q.tolerance),
            published(q),
        ]
        for name, q in case.quantities.items()
        if q.basis != "formula"
    ]
    columns = [*left("Quantity", "Unit"), *right("Reference", "Numerical", "Error", "Tolerance")]
    columns += right("Published")
    return [
        p.Heading([verdict_badge(case.verdict), " ", p.Code(case.id), " ", case.title], 3),
        parts.remark(parts.joined(about, " · ")),
        *([table(columns, rows)] if rows else []),
    ]


def _signatures() -> list[list[p.Inline]]:
    roles = ("Action on the findings", "Evaluated by", "Approved by")
    return [[role, _BLANK, _BLANK[:12]] for role in roles]
