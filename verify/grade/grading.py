"""Grading one case's files, from reading them to the verdict."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from verify.errors import InputError
from verify.grade import plots
from verify.grade.diagnosis import diagnose
from verify.grade.dials import parameter_dials
from verify.grade.errors import errors_of
from verify.grade.ladder import Ladder, ladder_of
from verify.grade.matching import exact_at, match, model_name
from verify.grade.objections import Objection, objections, strays
from verify.grade.reading import read, time_compared
from verify.grade.request import Request
from verify.grade.studies import Grader
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.variants import offered
from verify.result import PASSING, CaseResult, Study, Verdict, worst
from verify.run.describe import described, physics
from verify.solution import Solution
from verify.study.scales import Scales
from verify.study.sketching import sketch


@dataclass(frozen=True)
class Graded:
    result: CaseResult
    notes: Sequence[str]  # what was chosen or left out


def grade_case(case: Case, request: Request) -> Graded:
    started = time.perf_counter()
    result, setup = described(case, request.changes), case.setup(request.changes)
    model, ladder, moment = _placed(offered(setup.models, request.model, request.variant), request)
    exact = exact_at(model, moment)
    result.solver, result.physics = "read from files", physics([model.problem])
    result.sketch = sketch(model.problem)
    notes = list(dict.fromkeys(_notes(setup.models, model, ladder, moment, request)))
    if found := list(strays(ladder.rungs)):
        result.verdict, result.reason = "fail", "points lie outside the domain"
        result.diagnoses = [reason for _, reason in found]
        return Graded(result, notes)

    errors = [errors_of(rung.level, exact) for rung in ladder.rungs]
    scales = Scales(exact_at(model, None))
    result.studies = Grader(
        model, ladder, errors, scales, request.order, request.tolerance
    ).studies()
    result.studies[0].note = " ".join([result.studies[0].note, *notes])
    found = list(objections(ladder.rungs, errors[-1], model.problem, moment))
    result.verdict, result.reason = _conclusion(result.studies, found, model.problem.scale)
    if moment is not None:
        result.reason += f"; compared at t = {moment:.7g} s"
    result.diagnoses = [reason for _, reason in found if reason not in result.reason]
    if result.verdict not in PASSING:
        result.diagnoses += diagnose(
            exact,
            [rung.level for rung in ladder.rungs],
            request.order,
            dials=parameter_dials(case, request.changes, model, moment),
            rivals=_rivals(setup.models, model, moment),
        )
    if all(math.isfinite(level.largest) for level in errors):
        result.plots = plots.profiles(errors, [rung.name for rung in ladder.rungs], model.problem)
        result.fields = plots.maps(errors[-1], model.problem)
    result.seconds = time.perf_counter() - started
    return Graded(result, notes)


def _placed(models: Sequence[Model], request: Request) -> tuple[Model, Ladder, float | None]:
    """The model that the files hold, the files as its levels, and the time to compare."""
    exact_at(next((model for model in models if model.exact), models[0]), None)
    problem = models[0].problem
    if not problem.is_transient and request.dt:
        raise InputError("--dt has no meaning here: the case is steady")
    readings = [read(path, request, problem) for path in request.files]
    moment = time_compared(readings, request.time, problem.duration) if problem.duration else None
    fullest = max(readings, key=lambda reading: len(reading.snapshot.values))
    best = match(fullest, models, moment)
    frames = [
        best.frame
        if reading.snapshot.coordinates == fullest.snapshot.coordinates
        else match(reading, [best.model], moment).frame
        for reading in readings
    ]
    ladder = ladder_of(readings, frames, request, is_transient=problem.is_transient)
    return best.model, ladder, moment


def _conclusion(studies: list[Study], found: list[Objection], unit: str) -> tuple[Verdict, str]:
    """The worst finding decides, and gives the reason."""
    mean, largest = studies
    ranked = [largest] if mean.expected_order is None else [mean, largest]
    findings = [*found, *((study.verdict, study.reason) for study in ranked)]
    verdict = worst(verdict for verdict, _ in findings)
    reason = next(reason for found_verdict, reason in findings if found_verdict == verdict)
    error = largest.levels[-1].value
    if error is not None and "the largest error" not in reason:
        if verdict not in PASSING and reason == largest.reason and mean.verdict != verdict:
            reason = f"in the max norm, {reason}"
        reason += f"; the largest error is {error:.3g} {unit}"
    return verdict, reason


def _rivals(models: Sequence[Model], model: Model, moment: float | None) -> dict[str, Solution]:
    return {
        f"the variant '{other.label}', which --variant chooses": exact_at(other, moment)
        for other in models
        if other.exact and other.kind == model.kind and other is not model
    }


def _notes(
    models: Sequence[Model], model: Model, ladder: Ladder, moment: float | None, request: Request
) -> Iterator[str]:
    if len(models) > 1 and not (request.model and request.variant):
        yield f"Graded against the {model_name(model)}: --model or --variant chooses another."
    for rung in ladder.rungs:
        snapshot = rung.reading.snapshot
        if not rung.frame.is_plain:
            yield f"The coordinates are read as {rung.frame}."
        if moment is not None and snapshot.time is None:
            yield f"A file that states no time is taken to be at t = {moment:.7g} s."
        yield from (f"{rung.name}: {note}." for note in snapshot.notes)
    if moment is not None and request.time is None and moment != model.problem.duration:
        yield f"Files end at t = {moment:.7g} s, and the case at {model.problem.duration:.7g} s."
