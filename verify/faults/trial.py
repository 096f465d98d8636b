"""One case against every fault."""

import sys
import time
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout

from verify.errors import InputError, SolverError
from verify.faults import methods, physics, terms
from verify.faults.planting import Fault
from verify.plugin.loading import Source, cause
from verify.plugin.model import Model
from verify.result import PASSING, Verdict, worst
from verify.result.faults import Trial
from verify.solvers.scikit_fem import BALANCE_TOLERANCE, ScikitFem
from verify.study.ladder import climb
from verify.study.options import Options

FAULTS = [*terms.FAULTS, *physics.FAULTS, *methods.FAULTS]


def try_case(id: str, source: Source, faults: Sequence[str]) -> Trial:
    """Each of a case's models is run clean, and then with each fault that nothing has caught yet."""
    trial = Trial(id)
    try:
        with redirect_stdout(sys.stderr):
            for model in source.case(id).setup().models:
                uncaught = [f for f in FAULTS if f.name in faults and f.name not in trial.caught]
                _try_model(trial, model, uncaught)
    except (Exception, SystemExit) as error:
        trial.alarm = cause(error, source.file)
    return trial


def _try_model(trial: Trial, model: Model, faults: list[Fault]) -> None:
    faults = [fault for fault in faults if fault.matters(model.problem)]
    if model.solver or not faults or trial.alarm:
        return
    started, clean = time.process_time(), ScikitFem(model, Options()).again(Options())
    if (verdict := _verdict(clean)) not in PASSING:
        trial.alarm = f"the clean solver's {model.kind} model gets the verdict {verdict}"
        return
    trial.seconds += time.process_time() - started
    for fault in faults:
        if fault.name not in trial.tried:
            trial.tried.append(fault.name)
        if _is_caught(clean, fault):
            trial.caught.append(fault.name)


def _is_caught(clean: ScikitFem, fault: Fault) -> bool:
    """By `fail`, or by the `error` of a solve that breaks down. An undecided study is no catch.

    Any other exception is a crash in planting the fault, and is raised as an alarm.
    """
    with fault.plant(), warnings.catch_warnings(action="ignore"):
        try:
            return _verdict(clean.again(_limits(clean))) in ("fail", "error")
        except SolverError:
            return True
        except InputError:  # a target that the faulty solution never reaches
            return False


def _limits(clean: ScikitFem) -> Options:
    """With a fault a study may never settle. It is given up one level beyond the clean one."""
    finest = clean.finest
    assert finest is not None
    unknowns = 1.1 * finest.space.size * 2**finest.space.grid.dimension
    return Options(max_unknowns=int(unknowns), max_steps=max(128, finest.steps))


def _verdict(run: ScikitFem) -> Verdict:
    """Of the best element's studies and their energy balances, as far as the first failure."""
    verdicts: list[Verdict] = []
    for ladder in run.ladders():
        for study in climb(run, ladder).studies:
            # "Refine further" would not have been the last word of a run without limits.
            is_cut_short = study.verdict == "fail" and not study.final
            verdicts.append("inconclusive" if is_cut_short else study.verdict)
        if max(run.side.imbalances) > BALANCE_TOLERANCE or "fail" in verdicts:
            return "fail"
        if "error" in verdicts:
            break
    return worst(verdicts)
