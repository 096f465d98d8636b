"""A grid study in words and numbers, for the terminal and for its page."""

from collections.abc import Iterator

from verify.report.text import MISSING, printable
from verify.result.grids import GridConvergence, GridStudy, Series


def as_lines(study: GridStudy) -> Iterator[str]:
    yield from map(printable, reading(study))
    for series in study.series:
        yield f"\n{printable(series.name)}: {series.found.convergence}"
        for label, text in findings(series):
            yield f"  {label:<16}{printable(text)}"


def reading(study: GridStudy) -> Iterator[str]:
    """How the columns were read."""
    kind = f"a count in {study.dimension}-D" if study.dimension else "a size"
    yield f"{len(study.sizes)} grids, by '{study.size}': {kind}, {study.stated[-1]:.10g} on the finest"
    for header, reason in study.left_out.items():
        yield f"left out '{header}': {reason}"


def findings(series: Series) -> Iterator[tuple[str, str]]:
    found, unit = series.found, f" {series.unit}" if series.unit else ""
    yield "finest grid", f"{found.finest:.10g}{unit}"
    if found.orders:
        yield from _of_error(found)
    else:
        yield from _of_result(found, unit)
    for note in found.notes:
        yield "note", note


def _of_error(found: GridConvergence) -> Iterator[tuple[str, str]]:
    yield "read as", "an error norm, whose limit is 0"
    if found.order is not None:
        yield "observed order", order_text(found.order)
    yield "grid by grid", ", ".join(map(order_text, found.orders))
    if found.fitted_order is not None:
        yield "fit to all", order_text(found.fitted_order)


def _of_result(found: GridConvergence, unit: str) -> Iterator[tuple[str, str]]:
    if found.order is not None:
        yield "observed order", order_text(found.order)
        yield "extrapolated", f"{to_precision(found.extrapolated, found.uncertainty)}{unit}"
    if found.uncertainty is None:
        yield "GCI", "none: a divergent series has no uncertainty"
    else:
        share = "" if found.gci_fine is None else f" ({100 * found.gci_fine:.3g}%)"
        yield "GCI", f"± {found.uncertainty:.3g}{unit}{share}"
    if fit := found.least_squares:
        limit = to_precision(fit.extrapolated, fit.uncertainty)
        kind = "weighted fit" if fit.weighted else "fit"
        method = f"{kind} in {fit.fit}, safety factor {fit.safety_factor:g}"
        yield "least squares", f"± {fit.uncertainty:.3g}{unit}, limit {limit}{unit} ({method})"


def order_text(order: float | None) -> str:
    return MISSING if order is None else f"{round(order, 3) + 0.0:.3f}"


def to_precision(value: float | None, uncertainty: float | None) -> str:
    """A value with the digits that its uncertainty's first four reach, and no more."""
    if value is None:
        return MISSING
    spread = abs(value / uncertainty) if value and uncertainty else 1.0
    digits = len(f"{spread:.0f}") + 3
    return f"{value:.{min(digits, 15)}g}"
