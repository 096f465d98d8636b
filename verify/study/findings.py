"""A model's quantities and shortcuts, as they go into the result."""

import math
from collections.abc import Iterable, Iterator

from verify.errors import InputError
from verify.plugin.model import Model
from verify.plugin.quantity import Formula, Key, Quantity
from verify.result import (
    CaseResult,
    ClaimFinding,
    KeyFinding,
    PublishedFinding,
    QuantityValue,
    ShortcutError,
    Study,
    Uncertainty,
    finite,
)
from verify.study.gci import grid_convergence
from verify.study.ladder import Climb
from verify.study.richardson import extrapolated
from verify.study.scales import Scales
from verify.study.source import Source


def quantity_values(source: Source, main: Climb, *, at_defaults: bool) -> dict[str, QuantityValue]:
    """From the finest level of the main ladder. Keys are for the default parameters only."""
    reference, studies = source.reference, {study.measure: study for study in main.studies}
    values = {}
    for quantity in source.model.quantities:
        if quantity.name not in main.rungs[-1].values:
            continue
        numeric, study = main.rungs[-1].values[quantity.name], studies.get(quantity.name)
        exact = reference.values[quantity.name] if reference.solution else _limit(study)
        is_held_to_published = at_defaults and main.ladder.published != "no"
        values[quantity.name] = QuantityValue(
            unit=quantity.unit,
            about=quantity.about,
            basis="exact" if source.model.exact else "extrapolated",
            exact=finite(exact),
            numeric=finite(numeric),
            error=finite(abs(numeric - exact) / reference.scales.relative_to(quantity, exact)),
            tolerance=_relative_tolerance(reference.scales, quantity, exact, study),
            key=key_finding(quantity.key, exact) if at_defaults else None,
            published=_published(quantity, numeric) if is_held_to_published else None,
        )
    return values


def agreements(
    source: Source, values: dict[str, QuantityValue], earlier: dict[str, QuantityValue]
) -> Iterator[ClaimFinding]:
    """Two models of one problem must agree, where there is no exact value to hold them to."""
    for quantity in source.model.quantities:
        value, first = values.get(quantity.name), earlier.get(quantity.name)
        if not value or not first or source.reference.solution:
            continue
        if first.exact is not None and value.exact is not None:
            size = source.reference.scales.relative_to(quantity, first.exact)
            gap = abs(value.exact - first.exact) / size
            holds = gap <= (value.tolerance or 0) + (first.tolerance or 0)
            text = f"The {source.model.kind} model gives the same {quantity.name} as the first"
            evidence = f"They differ by {gap:.1e}."
            yield ClaimFinding(text=text, holds=holds, numeric=holds, evidence=evidence)


def formula_value(formula: Formula, *, at_defaults: bool) -> QuantityValue:
    return QuantityValue(
        unit=formula.unit,
        about=formula.about,
        basis="formula",
        exact=finite(formula.value),
        numeric=None,
        key=key_finding(formula.key, formula.value) if at_defaults else None,
    )


def key_finding(key: Key | None, exact: float) -> KeyFinding | None:
    if key is None:
        return None
    return KeyFinding(
        printed=float(key.printed),
        text=key.printed,
        status=key.status(exact),
        replayed=finite(key.replayed),
        note=key.note,
    )


def shortcut_errors(source: Source, values: dict[str, QuantityValue]) -> Iterator[ShortcutError]:
    scales = source.reference.scales
    for shortcut in source.model.shortcuts:
        for quantity in (q for q in source.model.quantities if q.name in values):
            try:
                estimate = float(quantity.of(shortcut.estimate))
            except InputError:  # one term, say, may never reach a target that the body does
                continue
            if (reference := values[quantity.name].exact) is not None and math.isfinite(estimate):
                yield ShortcutError(
                    name=shortcut.name,
                    quantity=quantity.name,
                    unit=quantity.unit,
                    estimate=estimate,
                    reference=reference,
                    relative_error=(estimate - reference) / scales.of(quantity, reference),
                    criterion=shortcut.criterion,
                    criterion_value=float(shortcut.value),
                    criterion_met=bool(shortcut.met),
                )


def add_uncertainty(source: Source, study: Study) -> None:
    """The error bar that an analyst without the exact value would give, and whether it holds it."""
    levels = study.levels[-3:]
    values = [level.value for level in levels if level.value is not None]
    if study.measure not in source.reference.values or study.refines != "space":
        return
    if study.verdict in ("exact", "error") or len(values) < 3:
        return
    found = grid_convergence([level.h or 0.0 for level in levels], values)
    covers = None
    if source.model.exact and found.uncertainty is not None:
        covers = bool(abs(values[-1] - source.reference.values[study.measure]) <= found.uncertainty)
    study.gci = Uncertainty(convergence=found.convergence, band=found.uncertainty, covers=covers)


def _limit(study: Study | None) -> float:
    """What the two finest values head for, at the order from theory."""
    if study is None or len(study.levels) < 2:
        return math.nan
    coarse, fine = study.levels[-2:]
    if coarse.value is None or fine.value is None or not (coarse.h and fine.h):
        return math.nan
    return extrapolated((coarse.h, coarse.value), (fine.h, fine.value), study.expected_order or 1)


def _relative_tolerance(
    scales: Scales, quantity: Quantity, exact: float, study: Study | None
) -> float | None:
    if study is None or study.tolerance is None:
        return None
    absolute = study.tolerance * scales.of(quantity, exact)
    return finite(absolute / scales.relative_to(quantity, exact))


def _published(quantity: Quantity, numeric: float) -> PublishedFinding | None:
    if (published := quantity.published) is None:
        return None
    return PublishedFinding(
        value=published.value,
        tolerance=published.tolerance,
        holds=published._holds(numeric),
        recomputed=published.recomputed,
        is_own_limit=published.own_limit,
    )


def unanswered(models: Iterable[Model], result: CaseResult) -> dict[str, QuantityValue]:
    """The published values that the result was not compared with."""
    if not is_at_defaults(result):
        return {}
    answered = {name for name, value in result.quantities.items() if value.published}
    return {
        q.name: QuantityValue(
            unit=q.unit, about=q.about, exact=None, numeric=None, published=_published(q, math.nan)
        )
        for model in models
        for q in model.quantities
        if q.published and q.name not in answered
    }


def is_at_defaults(result: CaseResult) -> bool:
    return all(p.value == p.default for p in result.parameters.values())
