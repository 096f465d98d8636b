"""Verifying one case, from its parameters to its verdict."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from verify.diagnosis.evidence import Evidence, blame, evidence_of
from verify.errors import InputError
from verify.illustration import errors, solutions
from verify.illustration.schematic import sketch
from verify.plugin.definition import Case, Setup
from verify.plugin.model import Model
from verify.result import PASSING, CaseResult
from verify.run.claims import check_claims
from verify.run.describe import described, methods, physics
from verify.run.doubts import doubts
from verify.solvers import CannotPose, Solver
from verify.solvers.command import InCommand, Jobs
from verify.solvers.driven import SolverFailed
from verify.solvers.loading import solver_for
from verify.solvers.program import Program
from verify.solvers.python import InPython
from verify.solvers.scikit_fem import ScikitFem, elements_of
from verify.study.findings import formula_value, is_at_defaults, unanswered
from verify.study.judge import Examined, conclude, examine
from verify.study.options import Options
from verify.study.source import Source


class NothingToRun(InputError):
    """The case has no model or element of the kinds asked for."""


@dataclass
class Verified:
    """A case's result, the files that go beside it, and what a diagnosis would go by."""

    result: CaseResult
    files: dict[str, bytes] = field(default_factory=dict)
    evidence: Evidence | None = None


def prepare(case: Case, options: Options) -> tuple[Setup, list[ScikitFem], list[str]]:
    """Everything that can refuse a request, without the costly part, and the doubts that remain."""
    setup = case.setup(options.changes)
    sources = [ScikitFem(model, options) for model in setup.models if elements_of(model, options)]
    if not sources:
        offered = {m.kind: elements_of(m, Options()) for m in setup.models}
        have = "; ".join(f"{kind} with {', '.join(elements)}" for kind, elements in offered.items())
        asked = " with ".join(filter(None, map(" or ".join, (options.models, options.elements))))
        raise NothingToRun(f"{case.id} has no model for {asked}: it has {have}")
    for source in sources:
        source.check_request()
    scouts = {source.model: source.side.scout for source in sources}
    return setup, sources, doubts(case, options.changes, setup, scouts)


def verify_case(case: Case, options: Options, solver: Solver | None = None) -> Verified:
    """With the solver given, or the one that the options name, or else the scikit-fem model."""
    started = time.perf_counter()
    result = described(case, options.changes)
    code = solver or solver_for(options)
    if isinstance(code, Program):
        verified = _with_program(Jobs(code, case, options), result, options)
    elif code:
        result.solver = code.name
        verified = _with_other_code(partial(InPython, code), result, case, options)
    else:
        setup, sources, result.notes = prepare(case, options)
        verified = _with_scikit_fem(result, setup, sources, options)
    result.seconds = time.perf_counter() - started
    return verified


def finish(result: CaseResult, examined: Sequence[Examined], *, with_pictures: bool) -> Verified:
    conclude(result, examined)
    result.diagnoses += blame(result)
    result.physics = physics(each.source.model.problem for each in examined)
    result.description += methods(each.source.model for each in examined)
    if with_pictures:
        result.sketch = sketch(examined[0].source.model.problem)
        errors.illustrate(result, examined)
    return Verified(result, evidence=evidence_of(result, examined))


def _with_scikit_fem(
    result: CaseResult, setup: Setup, sources: Sequence[ScikitFem], options: Options
) -> Verified:
    """Its solutions answer any question, so the case's claims are checked too."""
    result.key_notes = list(setup.key_notes)
    for formula in setup.formulas:
        result.quantities[formula.name] = formula_value(formula, at_defaults=is_at_defaults(result))
    examined = [examine(source, result) for source in sources]
    result.unanswered = unanswered(setup.models, result)
    result.claims = [*check_claims(setup), *result.claims]
    verified = finish(result, examined, with_pictures=False)
    if options.wants_pages:
        solved = [solutions.Solved(s.model, s.finest, s.side.family) for s in sources if s.finest]
        verified.files = solutions.illustrate(result, setup, solved)
    return verified


def _with_program(jobs: Jobs, result: CaseResult, options: Options) -> Verified:
    result.solver = jobs.program.name
    verified = _with_other_code(partial(InCommand, jobs), result, jobs.case, options)
    if result.verdict in (*PASSING, "skipped"):
        jobs.discard()
    elif jobs.home:
        result.notes.append(f"The folders of its jobs are kept in {jobs.home}.")
    return verified


def _with_other_code(
    source_of: Callable[[Model, Options], Source], result: CaseResult, case: Case, options: Options
) -> Verified:
    """The verdict is on the models that it can pose, and the reason names the others."""
    setup = case.setup(options.changes)
    result.notes += doubts(
        case, options.changes, setup, {m: m.exact for m in setup.models if m.exact}
    )
    if options.wants_pages:
        result.sketch = sketch(setup.models[0].problem)
    examined, skipped = [], {}
    for model in (m for m in setup.models if not options.models or m.kind in options.models):
        try:
            examined.append(examine(source_of(model, options), result))
        except CannotPose as lack:
            skipped[model] = str(lack) or f"{result.solver} cannot pose it"
        except SolverFailed as failure:
            result.reason = f"{result.solver} failed {failure}"
            return Verified(result)
        finally:
            result.unanswered = unanswered(setup.models, result)
    if not examined:
        result.verdict, result.reason = "skipped", _listed(skipped, setup.models)
        return Verified(result)
    verified = finish(result, examined, with_pictures=options.wants_pages)
    if skipped:
        result.reason += f". Skipped: {_listed(skipped, setup.models)}"
    return verified


def _listed(skipped: dict[Model, str], models: Sequence[Model]) -> str:
    """Each reason once, after the models that it concerns."""
    by_reason: dict[str, dict[str, None]] = {}
    for model, reason in skipped.items():
        is_whole_kind = all(skipped.get(m) == reason for m in models if m.kind == model.kind)
        name = model.kind if is_whole_kind else f"{model.kind} ({model.label})"
        by_reason.setdefault(reason, {})[name] = None
    return "; ".join(f"{', '.join(names)}: {reason}" for reason, names in by_reason.items())
