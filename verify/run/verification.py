"""Verifying one case, from its parameters to its verdict."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from verify.audit import exact_checks
from verify.errors import InputError
from verify.plugin.definition import Case, Setup
from verify.result import PASSING, CaseResult, Study, Verdict, worst
from verify.run import findings
from verify.run.claims import check_claims, fault_in
from verify.run.describe import described, physics
from verify.run.options import Options
from verify.run.pictures import illustrate
from verify.run.studies import ModelStudies, elements_of


class NothingToRun(InputError):
    """The case has no model or element of the kinds asked for."""


@dataclass
class Verified:
    """A case's result, with the files that go beside it in the report's folder."""

    result: CaseResult
    files: dict[str, bytes] = field(default_factory=dict)


def prepare(case: Case, options: Options) -> tuple[Setup, list[ModelStudies]]:
    """Everything that can refuse a request, without the costly part."""
    setup = case.setup(options.changes)
    runs = [ModelStudies(model, options) for model in setup.models if elements_of(model, options)]
    if not runs:
        offered = {m.kind: elements_of(m, Options()) for m in setup.models}
        have = "; ".join(f"{kind} with {', '.join(elements)}" for kind, elements in offered.items())
        asked = " with ".join(filter(None, map(" or ".join, (options.models, options.elements))))
        raise NothingToRun(f"{case.id} has no model for {asked}: it has {have}")
    for run in runs:
        run.check_request()
    return setup, runs


def verify_case(case: Case, options: Options) -> Verified:
    started = time.perf_counter()
    result = described(case, options.changes)
    at_defaults = all(p.value == p.default for p in result.parameters.values())
    setup, runs = prepare(case, options)
    result.physics = physics(run.problem for run in runs)
    result.key_notes = list(setup.key_notes)
    for formula in setup.formulas:
        result.quantities[formula.name] = findings.formula_value(formula, at_defaults=at_defaults)
    for run in runs:
        _add_model(result, run, at_defaults=at_defaults)
    result.claims = [*check_claims(setup), *result.claims]
    result.verdict, result.reason = conclusion(result, at_defaults=at_defaults)
    result.diagnoses = _blame(result)
    files = illustrate(result, setup, runs) if options.wants_pages else {}
    result.seconds = time.perf_counter() - started
    return Verified(result, files)


def _add_model(result: CaseResult, run: ModelStudies, *, at_defaults: bool) -> None:
    result.exact_checks += exact_checks(run.model)
    studies = run.run()
    for study in studies:
        findings.add_uncertainty(run, study)
    values = findings.quantity_values(run, studies, at_defaults=at_defaults)
    result.studies += studies
    result.claims += findings.agreements(run, values, result.quantities)
    result.quantities |= {name: v for name, v in values.items() if name not in result.quantities}
    result.shortcuts += findings.shortcut_errors(run, values)
    if run.side.imbalances:
        result.balances.append(findings.energy_balance(run))


def _blame(result: CaseResult) -> list[str]:
    """Which side is at fault, where the two disagree."""
    wrong = [check for check in result.exact_checks if not check.holds]
    if wrong:
        return [
            f"The exact solution is at fault: it does not satisfy {w}."
            for w in dict.fromkeys(c.what for c in wrong)
        ]
    checked = {(check.model, check.variant) for check in result.exact_checks}
    failed = {(s.model, s.variant) for s in result.studies if s.verdict == "fail" and s.final}
    if not checked & failed:
        return []
    return [
        "The numerical side is at fault: the exact solution satisfies the equation and every "
        "condition. Look at the model, or at a singularity that its meshes do not allow for."
    ]


def conclusion(result: CaseResult, *, at_defaults: bool) -> tuple[Verdict, str]:
    """The worst finding decides, and gives the reason."""
    faults = list(_faults(result, at_defaults))
    verdict = worst([*(verdict for verdict, _ in faults), *(s.verdict for s in result.studies)])
    if faults:
        more = f" (the first of {len(faults)} findings)" if len(faults) > 1 else ""
        return verdict, next(reason for v, reason in faults if v == verdict) + more
    count, exact = len(result.studies), sum(s.verdict == "exact" for s in result.studies)
    if exact == count:
        return (
            verdict,
            f"the solution lies in the element space: all {count} studies show round-off",
        )
    reason = f"{count - exact} studies reach their order from theory and their tolerance"
    return verdict, reason + (f", and {exact} are exact" if exact else "")


def _faults(result: CaseResult, at_defaults: bool) -> Iterator[tuple[Verdict, str]]:
    if not result.studies:
        yield "error", "there are too few levels for any study"
    for name, quantity in result.quantities.items():
        if quantity.exact is None and quantity.basis != "extrapolated":
            yield "error", f"the exact value of {name} is NaN or infinite"
    for check in result.exact_checks:
        if not check.holds:
            yield "fail", f"the exact solution is at fault: it does not satisfy {check.what}"
    for study in result.studies:
        if study.verdict not in PASSING:
            yield study.verdict, f"{study_name(study)}: {study.reason}"
    for balance in result.balances:
        if not balance.closes:
            yield (
                "fail",
                f"the {balance.model} model's energy balance is out by {balance.worst_imbalance:.1e}",
            )
    for name, quantity in result.quantities.items():
        if (published := quantity.published) and not published.holds:
            yield (
                "fail",
                f"{name} is not within {published.tolerance:g} of the published {published.value:g}",
            )
    for claim in result.claims:
        if fault := fault_in(claim, at_defaults=at_defaults):
            yield "fail", fault


def study_name(study: Study) -> str:
    method = study.scheme if study.refines == "time" else study.element
    return f"{study.measure} ({', '.join(filter(None, [study.model, study.variant, method]))})"
