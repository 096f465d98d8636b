"""Verifying another code on one case."""

import inspect
import time
from collections.abc import Sequence
from pathlib import Path

from verify.audit import exact_checks
from verify.plugin.definition import Case
from verify.plugin.loading import cause
from verify.plugin.model import Model
from verify.result import CaseResult
from verify.run.describe import described, physics
from verify.run.options import Options
from verify.run.verification import Verified, conclusion
from verify.solvers import CannotPose, Solver
from verify.solvers.loading import load_solver
from verify.solvers.studies import SolverFailed, SolverStudies
from verify.study.sketching import sketch

__all__ = ["load_solver", "verify_with_solver"]


def verify_with_solver(case: Case, options: Options) -> Verified:
    assert options.solver is not None
    return Verified(verify_solver(load_solver(options.solver), case, options))


def verify_solver(solver: Solver, case: Case, options: Options) -> CaseResult:
    """The verdict is on the models that the solver can pose, and its reason names the others."""
    started = time.perf_counter()
    result = described(case, options.changes)
    result.solver = solver.name
    models = case.setup(options.changes).models
    posed, skipped = [], {}
    try:
        for model in (m for m in models if not options.models or m.kind in options.models):
            try:
                result.studies += SolverStudies(solver, model, options).run()
                result.exact_checks += exact_checks(model)
                posed.append(model)
            except CannotPose as lack:
                skipped[model] = str(lack) or f"{solver.name} cannot pose it"
    except SolverFailed as failure:
        result.reason = f"{solver.name} failed {failure}: {_cause(failure, solver)}"
    else:
        result.verdict, result.reason = "skipped", _listed(skipped, models)
        if posed:
            result.verdict, reason = conclusion(result, at_defaults=False)
            result.reason = reason + (f". Skipped: {_listed(skipped, models)}" if skipped else "")
    result.physics = physics(model.problem for model in posed)
    if options.wants_pages:
        result.sketch = sketch((posed or models)[0].problem)
    result.seconds = time.perf_counter() - started
    return result


def _listed(skipped: dict[Model, str], models: Sequence[Model]) -> str:
    """Each reason once, after the models that it concerns."""
    by_reason: dict[str, dict[str, None]] = {}
    for model, reason in skipped.items():
        is_whole_kind = all(skipped.get(m) == reason for m in models if m.kind == model.kind)
        name = model.kind if is_whole_kind else f"{model.kind} ({model.label})"
        by_reason.setdefault(reason, {})[name] = None
    return "; ".join(f"{', '.join(names)}: {reason}" for reason, names in by_reason.items())


def _cause(failure: SolverFailed, solver: Solver) -> str:
    code = getattr(inspect.unwrap(solver.solve), "__code__", None)
    return cause(failure.__cause__ or failure, Path(code.co_filename if code else "solve"))
