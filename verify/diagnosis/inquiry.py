"""From the evidence on a case to sentences for its report."""

from collections.abc import Mapping

from verify.diagnosis.causes import diagnose
from verify.diagnosis.dials import parameter_dials
from verify.diagnosis.evidence import Evidence
from verify.plugin.definition import Case
from verify.plugin.parameters import Value
from verify.study.reference import exact_at


def explain(case: Case, changes: Mapping[str, Value], evidence: Evidence) -> list[str]:
    """The likely causes of a failure, the most telling first."""
    models = [model for model in case.setup(changes).models if model.kind == evidence.kind]
    (model,) = [model for model in models if model.label == evidence.label]
    rivals = {
        f"the variant '{other.label}', which --variant chooses": exact_at(other, evidence.time)
        for other in models
        if other.exact and other is not model
    }
    dials = parameter_dials(case, changes, model, evidence.time)
    exact = exact_at(model, evidence.time)
    return diagnose(exact, evidence.levels, evidence.order, dials=dials, rivals=rivals)
