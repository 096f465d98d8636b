"""From the evidence on a case to sentences for its report."""

from collections.abc import Iterator, Mapping, Sequence

from verify.diagnosis.bench import Bench
from verify.diagnosis.causes import Search, sentences
from verify.diagnosis.dials import parameters
from verify.diagnosis.evidence import Evidence, Record
from verify.diagnosis.fit import Hypothesis
from verify.diagnosis.unseen import unseen
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.parameters import Value
from verify.solution import Solution
from verify.solving import solve
from verify.study.reference import exact_at


def explain(case: Case, changes: Mapping[str, Value], evidence: Evidence) -> list[str]:
    """The causes of a failure, the most telling first, or what a pass could not have seen."""
    models = {(model.kind, model.label): model for model in case.setup(changes).models}
    judged = [(models[record.kind, record.label], record) for record in evidence.records]
    if evidence.has_passed:
        benches = [Bench(model, _right(model, record), record, 0) for model, record in judged]
        return unseen(case, changes, benches)
    ((model, record),) = judged
    variants = _variants(list(models.values()), model, record)
    search = Search(model, _right(model, record))
    return sentences(search, record, [*variants, *parameters(case, changes, model)])


def _right(model: Model, record: Record) -> Solution:
    if model.exact:
        return exact_at(model, record.time)
    solution = solve(model.problem)
    return solution.at(record.time) if record.time else solution


def _variants(models: Sequence[Model], model: Model, record: Record) -> Iterator[Hypothesis]:
    for other in models:
        if other.kind == model.kind and other is not model:
            name = f"the variant '{other.label}'"
            if record.is_from_files:
                name += ", which --variant chooses"
            yield Hypothesis(name, lambda bench, _, other=other: bench.effect_of_model(other))  # type: ignore[misc]
