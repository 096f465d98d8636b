"""Judging one source of answers, and a case's verdict from all that was found."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from verify.audit import exact_checks
from verify.result import (
    PASSING,
    CaseResult,
    ClaimFinding,
    QuantityValue,
    Study,
    Verdict,
    not_shown,
    worst,
)
from verify.study import findings
from verify.study.findings import is_at_defaults
from verify.study.ladder import Climb, climb
from verify.study.source import Objection, Source
from verify.study.weighing import WITHIN_THE_FIELDS_ERROR


@dataclass(frozen=True, eq=False)
class Examined:
    source: Source
    climbs: Sequence[Climb]
    main: Climb | None  # the one whose values the report gives
    objections: Sequence[Objection]
    missed: Sequence[Objection]  # published values


def examine(source: Source, result: CaseResult, *, always_audit: bool = True) -> Examined:
    """Climb the source's ladders, and add what they show to the result.

    Where the two sides disagree, the exact solution is audited in any case.
    """
    climbs = [climb(source, ladder) for ladder in source.ladders()]
    main = next((climbed for climbed in climbs if climbed.ladder.is_main and climbed.rungs), None)
    studies = [study for climbed in climbs for study in climbed.studies]
    if always_audit or any(study.verdict not in PASSING for study in studies):
        result.exact_checks += exact_checks(source.model)
    for study in studies:
        findings.add_uncertainty(source, study)
    result.studies += sorted(studies, key=lambda study: (study.refines, study.element))
    missed: list[Objection] = []
    if main:
        if is_at_defaults(result):
            for rung in main.rungs[-2:]:
                rung.values.update(source.published_values(rung.level, rung.values))
        values = findings.quantity_values(source, main, at_defaults=is_at_defaults(result))
        result.claims += findings.agreements(source, values, result.quantities)
        result.quantities |= {n: value for n, value in values.items() if n not in result.quantities}
        missed = list(_missed_values(source, main, values, result.notes))
        if main.ladder.published != "limit":
            result.shortcuts += findings.shortcut_errors(source, values)
    if balance := source.balance():
        result.balances.append(balance)
    finest = main.rungs[-1].errors if main else None
    result.notes += [note for note in source.remarks() if note not in result.notes]
    return Examined(source, climbs, main, list(source.objections(finest)), missed)


def _missed_values(
    source: Source, main: Climb, values: Mapping[str, QuantityValue], notes: list[str]
) -> Iterator[Objection]:
    """A user's own levels may be too coarse for a published value, and still be right."""
    for quantity in source.model.quantities:
        name, value = quantity.name, values.get(quantity.name)
        if value is None or value.published is None or value.published.holds:
            continue
        published, series = value.published, [r.values.get(name, math.nan) for r in main.rungs]
        origin = "published" if published.recomputed is None else "recomputed"
        miss = f"{name} is not within {published.tolerance:g} of the {origin} {published.target:g}"
        leeway = abs(series[-1] - series[-2]) if len(series) > 1 else 0.0
        if quantity.is_temperature and (largest := main.rungs[-1].measures.get("max")):
            stated = largest.target.tolerance * largest.scale if largest.target.is_stated else 0
            leeway = max(leeway, stated, largest.error)
        is_near = abs(series[-1] - published.target) <= published.tolerance + leeway
        if main.ladder.published == "finest" or not is_near:
            yield Objection("fail", miss)
        elif all(study.verdict in PASSING for study in main.studies):
            notes.append(f"At the finest level {miss}: the benchmark needs a finer one.")


def conclude(result: CaseResult, examined: Sequence[Examined]) -> None:
    """The worst finding decides, and gives the reason."""
    objections = [objection for each in examined for objection in each.objections]
    faults = [(objection.verdict, objection.reason) for objection in objections]
    faults += _faults(result)
    faults += [(miss.verdict, miss.reason) for each in examined for miss in each.missed]
    if not result.studies and not objections:
        faults.insert(0, ("error", "there are too few levels for any study"))
    result.verdict = worst([*(v for v, _ in faults), *(s.verdict for s in result.studies)])
    if faults:
        result.reason = next(reason for verdict, reason in faults if verdict == result.verdict)
        if len(faults) > 1:
            result.reason += f" (the first of {len(faults)} findings)"
    else:
        result.reason = "; ".join(filter(None, [_praise(result.studies), not_shown(result)]))
    details = [objection.detail or objection.reason for objection in objections]
    result.diagnoses = [detail for detail in details if detail not in result.reason]


def _praise(studies: Sequence[Study]) -> str:
    count, exact = len(studies), sum(study.verdict == "exact" for study in studies)
    if exact == count:
        return f"the solution lies in the element space: all {count} studies show round-off"
    orderless = sum(WITHIN_THE_FIELDS_ERROR in study.reason for study in studies)
    in_order = count - exact - orderless
    reason = f"{in_order} studies reach their order from theory and their tolerance"
    if orderless:
        reason += f", {orderless} show no order but lie within the temperatures' own error"
    return f"{reason}, and {exact} are exact" if exact else reason


def _faults(result: CaseResult) -> Iterator[tuple[Verdict, str]]:
    for name, quantity in result.quantities.items():
        if quantity.exact is None and quantity.basis != "extrapolated":
            yield "error", f"the exact value of {name} is NaN or infinite"
    for check in result.exact_checks:
        if not check.holds:
            yield "fail", f"the exact solution is at fault: it does not satisfy {check.what}"
    for study in result.studies:
        if study.verdict not in PASSING:
            yield study.verdict, f"{_name(study)}: {study.reason}"
    for balance in result.balances:
        if not balance.closes:
            gap = balance.worst_imbalance
            yield "fail", f"the {balance.model} model's energy balance is out by {gap:.1e}"
    for claim in result.claims:
        if fault := _fault_in(claim, at_defaults=is_at_defaults(result)):
            yield "fail", fault


def _fault_in(finding: ClaimFinding, *, at_defaults: bool) -> str:
    """A claim is about the case's own data. With other data it may be false, but on both sides."""
    if finding.exact is not None and finding.exact != finding.numeric:
        side = "exact" if finding.exact else "numerical"
        return f"the claim '{finding.text}' holds for the {side} solution only"
    if not finding.holds and (at_defaults or finding.exact is None):
        return f"the claim '{finding.text}' does not hold"
    return ""


def _name(study: Study) -> str:
    method = study.scheme if study.refines == "time" else study.element
    return f"{study.measure} ({', '.join(filter(None, [study.model, study.variant, method]))})"
