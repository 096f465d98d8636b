"""From the evidence on a case to sentences for its report."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from verify.arrays import Array
from verify.diagnosis.bench import Bench
from verify.diagnosis.causes import sentences
from verify.diagnosis.dials import models_of, parameters
from verify.diagnosis.evidence import FEW_POINTS, Evidence, Record
from verify.diagnosis.fit import Hypothesis
from verify.diagnosis.search import Search
from verify.diagnosis.terms import KINDS
from verify.diagnosis.unseen import unseen
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.parameters import Value

MOST_TIMES = 50  # of a history that passed


def explain(case: Case, changes: Mapping[str, Value], evidence: Evidence) -> list[str]:
    """The causes of a failure, the most telling first, or what a pass could not have seen."""
    models = models_of(case, changes)
    judged = [(models[record.kind, record.label], record) for record in evidence.records]
    if evidence.has_passed:
        benches = [Bench(model, record.thinned(FEW_POINTS, MOST_TIMES)) for model, record in judged]
        return unseen(case, changes, benches)
    ((model, record),) = judged
    hypotheses = [*_variants(models.values(), model, record), *parameters(case, changes, model)]
    resistances = {
        name: float(value)
        for name, value in case.values(changes).items()
        if case.parameters[name].unit == KINDS["resistance"][1]
    }
    return sentences(Search(model, hypotheses, resistances), record)


def _variants(models: Iterable[Model], model: Model, record: Record) -> Iterator[Hypothesis]:
    def effect(other: Model, bench: Bench, _: float) -> Array:
        return bench.effect_of_model(other)

    for other in models:
        if other.kind == model.kind and other is not model:
            name = f"the variant '{other.label}'"
            if not other.label:
                name = "the case's variant without a label"
            elif record.is_from_files:
                name += ", which --variant chooses"
            yield Hypothesis(name, partial(effect, other))
