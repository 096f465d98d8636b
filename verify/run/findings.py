"""A model's quantities, shortcuts and balance, as they go into the result."""

import math
from collections.abc import Iterator

from verify.errors import InputError
from verify.mesh.family import degree
from verify.plugin.quantity import Formula, Key, Quantity
from verify.result import (
    ClaimFinding,
    EnergyBalance,
    KeyFinding,
    PublishedFinding,
    QuantityValue,
    ShortcutError,
    Study,
    Uncertainty,
)
from verify.run.ladder import finite
from verify.run.studies import ModelStudies
from verify.study.gci import grid_convergence

BALANCE_TOLERANCE = 1e-8  # of the heat that moves


def quantity_values(
    run: ModelStudies, studies: list[Study], *, at_defaults: bool
) -> dict[str, QuantityValue]:
    """From the finest solution with the best element. Keys are for the default parameters only."""
    element = run.best_element
    of_best = {s.measure: s for s in studies if s.element == element and s.refines == "space"}
    values = {}
    for quantity in run.model.quantities:
        numeric, study = run.finest[element].values[quantity.name], of_best.get(quantity.name)
        exact = run.side.scouted[quantity.name] if run.model.exact else _extrapolated(study)
        size = run.scales.relative_to(quantity, exact)
        values[quantity.name] = QuantityValue(
            unit=quantity.unit,
            about=quantity.about,
            basis="exact" if run.model.exact else "extrapolated",
            exact=finite(exact),
            numeric=finite(numeric),
            error=finite(abs(numeric - exact) / size),
            tolerance=_relative_tolerance(run, quantity, exact, study),
            key=key_finding(quantity.key, exact) if at_defaults else None,
            published=_published(quantity, numeric)
            if at_defaults and degree(element) == 2
            else None,
        )
    return values


def agreements(
    run: ModelStudies, values: dict[str, QuantityValue], earlier: dict[str, QuantityValue]
) -> Iterator[ClaimFinding]:
    """Two models of one problem must agree, where there is no exact value to hold them to."""
    for name, value in values.items():
        first = earlier.get(name)
        if (
            value.basis == "extrapolated"
            and first
            and first.exact is not None
            and value.exact is not None
        ):
            gap = abs(value.exact - first.exact) / run.scales.relative_to(
                _named(run, name), first.exact
            )
            holds = gap <= (value.tolerance or 0) + (first.tolerance or 0)
            text = f"The {run.model.kind} model gives the same {name} as the first"
            yield ClaimFinding(
                text=text, holds=holds, numeric=holds, evidence=f"They differ by {gap:.1e}."
            )


def _named(run: ModelStudies, name: str) -> Quantity:
    return next(quantity for quantity in run.model.quantities if quantity.name == name)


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


def shortcut_errors(run: ModelStudies, values: dict[str, QuantityValue]) -> Iterator[ShortcutError]:
    for shortcut in run.model.shortcuts:
        for quantity in run.model.quantities:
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
                    relative_error=(estimate - reference) / run.scales.of(quantity, reference),
                    criterion=shortcut.criterion,
                    criterion_value=float(shortcut.value),
                    criterion_met=bool(shortcut.met),
                )


def energy_balance(run: ModelStudies) -> EnergyBalance:
    accounts, imbalances = run.finest[run.best_element].solution.accounts(), run.side.imbalances
    unit = run.problem.geometry.heat_unit
    return EnergyBalance(
        model=run.model.kind,
        variant=run.model.label,
        unit=unit.replace("W", "J") if run.problem.is_transient else unit,
        generated=accounts.generated,
        stored=accounts.stored,
        outflows=accounts.outflows,
        worst_imbalance=float(max(imbalances)),
        solves=len(imbalances),
        closes=all(imbalance <= BALANCE_TOLERANCE for imbalance in imbalances),
    )


def add_uncertainty(run: ModelStudies, study: Study) -> None:
    """The error bar that an analyst without the exact value would give, and whether it holds it."""
    levels = study.levels[-3:]
    values = [level.value for level in levels if level.value is not None]
    if study.refines != "space" or study.verdict in ("exact", "error") or len(values) < 3:
        return
    found = grid_convergence([level.h or 0.0 for level in levels], values)
    covers = None
    if run.model.exact and found.uncertainty is not None:
        covers = bool(abs(values[-1] - run.side.scouted[study.measure]) <= found.uncertainty)
    study.gci = Uncertainty(convergence=found.convergence, band=found.uncertainty, covers=covers)


def _extrapolated(study: Study | None) -> float:
    """Richardson's extrapolation of the two finest values, at the order from theory."""
    if study is None or len(study.levels) < 2:
        return math.nan
    coarse, fine = study.levels[-2:]
    if coarse.value is None or fine.value is None or not (coarse.h and fine.h):
        return math.nan
    gain = (coarse.h / fine.h) ** (study.expected_order or 1)
    return float(fine.value + (fine.value - coarse.value) / (gain - 1))


def _relative_tolerance(
    run: ModelStudies, quantity: Quantity, exact: float, study: Study | None
) -> float | None:
    if study is None or study.tolerance is None:
        return None
    return finite(
        study.tolerance * run.scales.of(quantity, exact) / run.scales.relative_to(quantity, exact)
    )


def _published(quantity: Quantity, numeric: float) -> PublishedFinding | None:
    if (published := quantity.published) is None:
        return None
    return PublishedFinding(
        value=published.value,
        tolerance=published.tolerance,
        holds=bool(abs(numeric - published.value) <= published.tolerance),
    )
