"""The first page's tables of the values that standards require."""

from verify.report import page as p
from verify.report.conformity import CAVEAT, TAGS, Conformity, Requirement, asked_for, conformities
from verify.report.pages.parts import bullets, case_link, left, remark, right, table
from verify.result import RunResult

_TONES: dict[str, p.Tone] = {"met": "good", "missed": "bad", "not given": "neutral"}


def tables(run: RunResult) -> list[p.Block]:
    """Each is folded, unless the run asked for its tag."""
    folds: list[p.Block] = [
        p.Fold(f"{each.name} ({tag}): {each.tally}", _of(each), open=tag in asked_for(run))
        for tag in TAGS
        for each in conformities(run, tag)
        if each.requirements or tag in asked_for(run)
    ]
    return [remark(CAVEAT), *folds] if folds else []


def _of(conformity: Conformity) -> list[p.Block]:
    columns = [*left("Case", "Quantity"), *right("Published", "Result", "Limit"), *left("Status")]
    rows = [_row(requirement) for requirement in conformity.requirements]
    return [*([table(columns, rows)] if rows else []), *bullets(list(conformity.remarks))]


def _row(required: Requirement) -> list[p.Inline]:
    about = required.quantity.about
    if required.finding:
        about = f"{about} · {required.finding}".lstrip()
    return [
        case_link(required.case),
        [p.Code(required.name), p.Detail(about)],
        *required.cells,
        p.Badge(required.status, _TONES[required.status]),
    ]
