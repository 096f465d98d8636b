"""The page of a grid study, with the plots and the tables that a paper needs."""

from collections.abc import Iterator, Sequence

from verify.report import page as p
from verify.report.figures.grids import grid_image
from verify.report.grid_text import findings, order_text, reading, to_precision
from verify.report.text import MISSING, number, sentence
from verify.result.grids import GridStudy, Series

Rows = Sequence[Sequence[str]]  # the first is the header

_TONES: dict[str, p.Tone] = {"divergent": "bad", "oscillatory": "warning"}
_METHOD = (
    "From the three finest grids, after Celik et al., J. Fluids Eng. 130 (2008) 078001, with a "
    "safety factor of 1.25. The GCI is the uncertainty of the value on the finest grid."
)
_IN_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_IN_LATEX |= {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "*": "{*}", MISSING: "--"}
_IN_LATEX |= {"±": r"$\pm$", "Δ": r"$\Delta$", "∞": r"$\infty$", "μ": r"$\mu$", "−": "$-$"}
_IN_LATEX |= {sign: f"\\{sign}" for sign in "&%$#_{}"}


def grids_page(study: GridStudy) -> p.Page:
    diverging = [series.name for series in study.series if series.found.convergence == "divergent"]
    verdict = f"Divergent: {', '.join(diverging)}." if diverging else "No quantity diverges."
    blocks: list[p.Block] = [
        p.Callout([p.Paragraph(verdict)], "bad" if diverging else "good"),
        p.Heading("Grids"),
        *_with_latex(_grids(study)),
        p.Items([[p.Paragraph(sentence(line))] for line in reading(study)]),
    ]
    if results := [series for series in study.series if not series.found.orders]:
        blocks += [p.Heading("Discretisation uncertainty"), p.Paragraph(_METHOD)]
        blocks += _with_latex(_uncertainties(study, results))
    for index, series in enumerate(study.series, start=1):
        blocks += _section(study, series, f"quantity-{index}")
    return p.Page("gci", f"Grid study: {study.file}", blocks)


def _section(study: GridStudy, series: Series, name: str) -> Iterator[p.Block]:
    kind = series.found.convergence
    yield p.Heading([series.name, " ", p.Badge(kind, _TONES.get(kind, "good"))])
    yield p.Figure([grid_image(name, study, series)])
    yield p.Items([[p.Paragraph(f"{label}: {text}")] for label, text in findings(series)])


def _grids(study: GridStudy) -> Rows:
    """From coarse to fine. An error's order stands in the row of the finer grid."""
    columns = [[study.size, *(f"{size:.10g}" for size in study.stated)]]
    for series in study.series:
        columns.append([series.header, *(f"{value:.10g}" for value in series.values)])
        if series.found.orders:
            columns.append(["order", *map(order_text, (None, *series.found.orders))])
    return list(zip(*columns, strict=True))


def _uncertainties(study: GridStudy, results: list[Series]) -> Rows:
    coarse, middle, fine = study.sizes[-3:]
    columns = []
    for series in results:
        found, (before, finest) = series.found, series.values[-2:]
        limit, fit = found.extrapolated, found.least_squares
        columns.append(
            {
                "": series.header,
                "convergence": found.convergence,
                "refinement ratio, finest pair": number(middle / fine),
                "refinement ratio, next pair": number(coarse / middle),
                "value on the finest grid": f"{finest:.10g}",
                "observed order": order_text(found.order),
                "extrapolated value": to_precision(limit, found.uncertainty),
                "approximate relative error": _share(finest - before, finest),
                "extrapolated relative error": _share(finest - (limit or 0), limit),
                "GCI, relative": _share(found.uncertainty, finest),
                "GCI": _either_way(found.uncertainty),
                "least-squares uncertainty": _either_way(fit.uncertainty if fit else None),
            }
        )
    rows = [[label, *(column[label] for column in columns)] for label in columns[0]]
    return [row for row in rows if set(row[1:]) != {MISSING}]


def _share(part: float | None, whole: float | None) -> str:
    return MISSING if part is None or not whole else f"{number(100 * abs(part / whole), 3)}%"


def _either_way(uncertainty: float | None) -> str:
    return MISSING if uncertainty is None else f"± {number(uncertainty, 3)}"


def _with_latex(rows: Rows) -> list[p.Block]:
    first, *others = rows[0]
    columns = [p.Column(first), *(p.Column(title, "right") for title in others)]
    head, *body = (" & ".join(map(_as_latex, row)) + r" \\" for row in rows)
    opening = rf"\begin{{tabular}}{{l{'r' * len(others)}}}"
    lines = [opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return [p.Table(columns, rows[1:]), p.Fold("As LaTeX", [p.Listing("\n".join(lines))])]


def _as_latex(text: str) -> str:
    return "".join(_IN_LATEX.get(sign, sign) for sign in text)
