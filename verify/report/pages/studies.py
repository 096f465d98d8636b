"""The convergence studies: an overview, then a figure and the levels for each model."""

from collections.abc import Sequence

from verify.report import page as p
from verify.report.figures.convergence import convergence_image
from verify.report.pages import parts
from verify.report.pages.parts import grouped, left, model_name, remark, right, table, verdict_badge
from verify.report.text import MISSING, counted, decimals, number, scientific, sentence
from verify.result import PASSING, Level, Study, worst

_HOW_TO_READ = (
    "Each study refines the mesh or the time step, and compares the order at which an error falls "
    "with the order from theory, given in brackets. Errors are scaled, and have no unit. In the "
    "plots, dashed lines have the slopes of theory, and the shaded band is round-off. "
    "A measure that is exact is plotted only where all of them are."
)
_GROUPS_IN_VIEW = 4  # with more, further variants of a model are folded if they pass
_AGAINST = {
    "coarser level": "With no exact solution, each error is the change from the level before.",
    "finer steps": "Errors are measured against much finer steps on the same mesh.",
}


def convergence(studies: Sequence[Study]) -> list[p.Block]:
    if not studies:
        return []
    groups = grouped(studies, lambda s: (s.model, s.variant, s.refines))
    blocks: list[p.Block] = [p.Paragraph(_HOW_TO_READ), _overview(list(groups.values()))]
    seen = set()
    for i, ((model, variant, refines), group) in enumerate(groups.items(), 1):
        title = f"{model_name(model, variant)}: refined in {refines}"
        content, verdict = _group(f"convergence-{i}", group), worst(s.verdict for s in group)
        if len(groups) > _GROUPS_IN_VIEW and (model, refines) in seen and verdict in PASSING:
            blocks.append(p.Fold([verdict_badge(verdict), " ", p.Styled("strong", title)], content))
        else:
            blocks += [p.Heading(title, 3), *content]
        seen.add((model, refines))
    return blocks


def failures(studies: Sequence[Study]) -> list[p.Block]:
    """The studies that do not pass, for the top of a page. One alone is the page's own reason."""
    lines: list[p.Inline] = [
        [
            p.Styled("strong", f"{model_name(s.model, s.variant)}, {_method(s)}, {s.measure}"),
            f": {s.reason}",
        ]
        for s in studies
        if s.verdict not in PASSING
    ]
    summary = f"The {len(lines)} studies that do not pass"
    return [p.Fold(summary, parts.bullets(lines), open=len(lines) <= 6)] if len(lines) > 1 else []


def _method(study: Study) -> str:
    """What is being refined: an element in space, a scheme in time."""
    if study.refines == "time" and study.scheme:
        return f"{study.scheme}, {study.element}" if study.element else study.scheme
    return study.element or "unknown element"


def _overview(groups: list[list[Study]]) -> p.Table:
    columns = [
        *left("Model", "Refined", "Method"),
        *right("L2 order", "H1 order", "Max order", "Finest L2 error", "Studies"),
        *left("Verdict"),
    ]
    rows = []
    for group in groups:
        for i, (method, studies) in enumerate(grouped(group, _method).items()):
            first, by_measure = studies[0], {study.measure: study for study in studies}
            norm = by_measure.get("L2")
            row: list[p.Inline] = [
                model_name(first.model, first.variant) if i == 0 else "",
                first.refines if i == 0 else "",
                method,
                *(parts.order(by_measure.get(measure)) for measure in ("L2", "H1", "max")),
                scientific(norm.levels[-1].error) if norm and norm.levels else MISSING,
                str(len(studies)),
                verdict_badge(worst(study.verdict for study in studies)),
            ]
            rows.append(row)
    return table(columns, rows)


def _group(name: str, studies: list[Study]) -> list[p.Block]:
    methods = grouped(studies, _method)
    # The low panels of round-off go last, so that each row's panels are of one height.
    ranked = sorted(methods, key=lambda method: all(s.verdict == "exact" for s in methods[method]))
    images = [convergence_image(f"{name}-{i}", m, methods[m]) for i, m in enumerate(ranked, 1)]
    notes = dict.fromkeys(n for s in studies for n in (_AGAINST.get(s.against), s.note) if n)
    blocks: list[p.Block] = [remark(sentence(note)) for note in notes]
    if drawn := [image for image in images if image]:
        blocks.append(p.Figure(drawn))
    blocks += [_study(study) for study in studies if study.verdict not in PASSING]
    if passing := [_study(study) for study in studies if study.verdict in PASSING]:
        summary = f"The levels of {counted(len(passing), 'passing study', 'passing studies')}"
        blocks.append(p.Fold(summary, passing))
    return [*blocks, *_uncertainties(studies)]


def _study(study: Study) -> p.Fold:
    name = p.Styled("strong", f"{_method(study)}, {study.measure}")
    summary: p.Inline = [verdict_badge(study.verdict), " ", name, f": {study.reason}"]
    columns = [
        *left("File"),
        *right("Cells", "h (m)", "Steps", "Δt (s)", "Unknowns", "Value", "Error", "Order"),
    ]
    rows = [_level(level, study) for level in study.levels]
    blocks: list[p.Block] = [table(columns, rows) if rows else p.Paragraph("There is no level.")]
    if study.tolerance is not None:
        limits = (
            f"Tolerance {scientific(study.tolerance)}; round-off {scientific(study.round_off)}."
        )
        blocks.append(remark(limits))
    return p.Fold(summary, blocks, open=study.verdict not in PASSING)


def _level(level: Level, study: Study) -> list[p.Inline]:
    return [
        p.Code(level.file) if level.file else "",
        number(level.cells, 9),
        number(level.h),
        number(level.steps, 9),
        number(level.dt),
        str(level.dofs),
        number(level.value, 10),
        scientific(level.error, 3),
        # The ratio of two round-off errors is noise.
        MISSING if study.verdict == "exact" else decimals(level.order),
    ]


def _uncertainties(studies: list[Study]) -> list[p.Block]:
    columns = [
        *left("Method", "Quantity", "Convergence"),
        *right("Finest value", "GCI band"),
        *left("Holds the exact value"),
    ]
    rows: list[list[p.Inline]] = [
        [
            _method(s),
            p.Code(s.measure),
            s.gci.convergence,
            number(s.levels[-1].value, 10) if s.levels else MISSING,
            MISSING if s.gci.band is None else f"± {scientific(s.gci.band)}",
            {True: "yes", False: p.Badge("no", "warning"), None: MISSING}[s.gci.covers],
        ]
        for s in studies
        if s.gci
    ]
    text = "The uncertainty that the levels alone would give, in each quantity's own unit."
    blocks: list[p.Block] = [remark(text), table(columns, rows)]
    return [p.Fold("Grid convergence index (GCI)", blocks)] if rows else []
