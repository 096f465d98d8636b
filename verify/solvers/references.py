"""What another code is compared with: the exact solution, or else a converged one of our own."""

from dataclasses import replace
from functools import lru_cache

from verify.errors import InputError
from verify.plugin.model import Model
from verify.result import PASSING
from verify.solvers.scikit_fem import ScikitFem
from verify.study.findings import quantity_values
from verify.study.ladder import climb
from verify.study.options import Options
from verify.study.reference import Reference, exact_at, model_name, values_of
from verify.study.scales import Scales

CAUTION = 3  # times the estimated error of a converged solution
AIM = 1e-4  # of that solution's L2 error, as far as its budget allows


def can_judge(model: Model) -> bool:
    """Without an exact field, a case vouches for its own solution only through its quantities."""
    return model.exact is not None or bool(model.quantities)


def reference_for(model: Model, time: float | None = None) -> Reference:
    """At that time, or else at the case's own. Its quantities are asked at the case's own only."""
    if model.exact or not can_judge(model):
        solution = exact_at(model, None)
        reference = Reference(Scales(solution), solution, values_of(model, solution))
    else:
        reference = _converged(model)
    assert reference.solution is not None
    if time and time != model.problem.duration:
        return replace(reference, solution=reference.solution.at(time), values={})
    # In an inverse problem they are asked of a solution that the other code was not given.
    return replace(reference, values={}) if model.inverse else reference


def remark_on(reference: Reference) -> str:
    return (
        "There is no exact field, so the reference is a converged finite-element solution, good to "
        f"about {reference.accuracy:.0e} of the temperature range."
    )


@lru_cache(maxsize=4)
def _converged(model: Model) -> Reference:
    source = ScikitFem(model, Options()).again(Options())
    climbed = climb(source, replace(next(source.ladders()), aim=AIM))
    for study in climbed.studies:
        if study.verdict not in PASSING:
            raise InputError(
                f"the {model_name(model)} has no exact field, and its finite-element solution "
                f"cannot stand in: in {study.measure}, {study.reason}"
            )
    values = quantity_values(source, climbed, at_defaults=False)
    limits = {name: value.exact for name, value in values.items() if value.exact is not None}
    errors = {s.measure: s.levels[-1].error or 0 for s in climbed.studies if s.measure != "H1"}
    of_field, worst = (
        CAUTION * (error + source.error_in_time) for error in (errors["L2"], max(errors.values()))
    )
    return Reference(source.scales, source.finest, limits, of_field, worst)
