"""Every case in one table, by subject: exact beside numerical, and the order against theory."""

from verify.report import page as p
from verify.report.figures.thumbnail import thumbnail
from verify.report.pages import parts
from verify.report.pages.parts import case_link, left, right, verdict_badge
from verify.report.summary import DIGITS, main_quantity, study_of
from verify.report.text import number, sentence
from verify.result import PASSING, CaseResult, RunResult

_LONGEST_REASON = 400  # characters; the case's page has the rest
_NOT_VERIFIED, _OTHERS = "Not verified", "Other cases"
# A case comes under the first subject that has one of its tags.
_SUBJECTS = {
    "Exams": ["exam"],
    "Building standards": ["building"],
    "Fire standards": ["fire"],
    "Melting and freezing": ["phase-change"],
    "Published benchmarks": ["benchmark"],
    "Manufactured solutions": ["manufactured"],
    "Moving bodies": ["moving"],
    "Fins": ["fin"],
    "Transients": ["transient"],
    "Steady walls, cylinders and spheres": ["wall", "cylinder", "sphere"],
    "Steady bodies in two and three dimensions": ["2d", "3d", "axisymmetric"],
}


def comparison(run: RunResult) -> list[p.Block]:
    cases = sorted(run.cases, key=_rank)
    columns = [*left("Verdict", "Case", "Main quantity"), *right("Exact", "Numerical", "Order")]
    facets: list[dict[str, list[str]]] = [{"verdict": [c.verdict], "tag": c.tags} for c in cases]
    table = p.Table(columns, list(map(_row, cases)), facets, "cards", list(map(_subject, cases)))
    note = (
        "The order is the rate at which the field's error falls with the cell size, with that of "
        "theory in brackets. In a picture with dots, they are numerical and the lines are exact."
    )
    return [parts.without_blank_columns(table), parts.remark(note)] if cases else []


def _subject(case: CaseResult) -> str:
    if case.verdict not in PASSING:
        return _NOT_VERIFIED
    return next((name for name, tags in _SUBJECTS.items() if {*tags} & {*case.tags}), _OTHERS)


def _rank(case: CaseResult) -> tuple[int, int, list[str]]:
    """The worst verdicts first, exams by their question, and sfpe-2 before sfpe-13."""
    subject = _subject(case)
    severity = list(parts.VERDICT_TONES).index(case.verdict) if subject == _NOT_VERIFIED else 0
    name = f"{case.source} {case.id}" if subject == "Exams" else case.id
    words = [word.zfill(9) if word.isdigit() else word for word in name.split("-")]
    return [_NOT_VERIFIED, *_SUBJECTS, _OTHERS].index(subject), severity, words


def _row(case: CaseResult) -> list[p.Inline]:
    question = case.source if "exam" in case.tags else ""
    title = case.title if case.title != case.id else ""
    about = ": ".join(filter(None, [question, title]))
    named: list[p.Inline] = [thumbnail(case), case_link(case), p.Detail(about)]
    if case.verdict not in PASSING:
        reason = sentence(case.reason)
        if len(reason) > _LONGEST_REASON:
            reason = f"{reason[:_LONGEST_REASON]}…"
        named.append(p.Detail(reason))
    study = study_of(case)
    order: p.Inline = [parts.order(study), p.Detail(study.element)] if study else ""
    return [[verdict_badge(case.verdict), _keys(case)], named, *_main_values(case), order]


def _keys(case: CaseResult) -> p.Inline:
    """The worst status among its printed keys."""
    statuses = {q.key.status for q in case.quantities.values() if q.key}
    worst = next((status for status in parts.KEY_TONES if status in statuses), None)
    return p.Detail(p.Badge(f"key {worst}", parts.KEY_TONES[worst])) if worst else ""


def _main_values(case: CaseResult) -> list[p.Inline]:
    if (name := main_quantity(case)) is None:
        return ["", "", ""]
    q = case.quantities[name]
    about: list[p.Inline] = [p.Code(name), f" ({q.unit})" if q.unit else ""]
    basis = "extrapolated" if q.basis == "extrapolated" else ""
    return [about, [number(q.exact, DIGITS), p.Detail(basis)], number(q.numeric, DIGITS)]
