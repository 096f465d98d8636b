"""A case in a few numbers: for the terminal, a table in Python, and a row of the index."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from verify.report.text import MISSING, decimals, number, printable, scientific
from verify.result import CaseResult, QuantityValue, Study

DIGITS = 7  # two more than the usual tolerance, so that a reader sees where values part
EXTRAPOLATED = "≈ marks a value that is extrapolated from the meshes, for lack of an exact one."


def main_quantity(case: CaseResult) -> str | None:
    """The first that has a key or a published value, or else the first that was solved for."""
    solved = {name: q for name, q in case.quantities.items() if q.basis != "formula"}
    checked = [name for name, q in solved.items() if q.key or q.published]
    return next(iter(checked or solved), None)


def study_of(case: CaseResult, measure: str = "L2") -> Study | None:
    """In space, with the best element of the first model that has it.

    Of the field's errors, one that shows an order is preferred to one that is round-off.
    """
    found = [s for s in case.studies if s.measure == measure and s.refines == "space"]
    if measure == "L2":
        found = [study for study in found if study.verdict != "exact"] or found
    first = [s for s in found if (s.model, s.variant) == (found[0].model, found[0].variant)]
    return max(first, key=degree, default=None)


def degree(study: Study) -> str:
    """Of its element: "2" for P2 and Q2. The highest is the best."""
    return study.element[1:]


def order_text(study: Study | None) -> str:
    """Observed, and in brackets that of theory."""
    if study is None:
        return MISSING
    if study.verdict == "exact":
        return "round-off"
    theory = "" if study.expected_order is None else f" ({number(study.expected_order, 3)})"
    return decimals(study.observed_order) + theory


def exact_text(q: QuantityValue) -> str:
    mark = "≈ " if q.basis == "extrapolated" else ""
    return mark + number(q.exact, DIGITS)


def quantity_rows(case: CaseResult) -> list[dict[str, Any]]:
    rows = []
    for name, q in case.quantities.items():
        study = study_of(case, name)
        rows.append(
            {
                "quantity": name,
                "unit": q.unit,
                "basis": q.basis,
                "exact": q.exact,
                "numerical": q.numeric,
                "error": q.error,
                "order": study.observed_order if study else None,
                "expected_order": study.expected_order if study else None,
                "key": q.key.printed if q.key else None,
                "key_status": q.key.status if q.key else None,
                "published": q.published.value if q.published else None,
            }
        )
    return rows


def as_text(case: CaseResult) -> str:
    """The quantities, and then the orders of the field's error."""
    tables = [aligned(list(_quantities(case)), right=(1, 2, 4)), aligned(list(_orders(case)))]
    if any(q.basis == "extrapolated" for q in case.quantities.values()):
        tables[0] += f"\n{EXTRAPOLATED}"
    return "\n\n".join(table for table in tables if "\n" in table)


def aligned(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> str:
    """In columns. One that has nothing under its heading is left out."""
    columns = []
    for i, column in enumerate(zip(*rows, strict=True)):
        heading, *cells = map(printable, column)
        if cells and all(cell in ("", MISSING) for cell in cells):
            continue
        width = max(map(len, [heading, *cells]))
        pad = str.rjust if i in right else str.ljust
        columns.append([pad(cell, width) for cell in [heading, *cells]])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _quantities(case: CaseResult) -> Iterator[list[str]]:
    yield ["quantity", "exact", "numerical", "unit", "error", "order (theory)", "key", "published"]
    for name, q in case.quantities.items():
        yield [
            name,
            exact_text(q),
            number(q.numeric, DIGITS),
            q.unit,
            scientific(q.error),
            order_text(study_of(case, name)),
            f"{q.key.text} {q.key.status}" if q.key else "",
            _published(q),
        ]


def _published(q: QuantityValue) -> str:
    if q.published is None:
        return ""
    return f"{number(q.published.target, DIGITS)} {'met' if q.published.holds else 'missed'}"


def _orders(case: CaseResult) -> Iterator[list[str]]:
    yield ["model", "refined", "method", "L2 order (theory)", "finest error", "verdict"]
    for s in (study for study in case.studies if study.measure == "L2"):
        method = s.element if s.refines == "space" else s.scheme
        error = scientific(s.levels[-1].error) if s.levels else MISSING
        model = ", ".join(filter(None, [s.model, s.variant]))
        yield [model, s.refines, method or "", order_text(s), error, s.verdict]
