"""The models that --model and --variant leave of a case."""

from collections.abc import Sequence

from verify.errors import InputError, unknown
from verify.plugin.model import Model


def offered(models: Sequence[Model], kind: str | None, variant: str | None) -> list[Model]:
    """The models of one variant, by default the first. The errors never choose the variant: a
    solver with the wrong boundary condition would pass as another."""
    kinds = list(dict.fromkeys(model.kind for model in models))
    if kind and kind not in kinds:
        raise InputError(f"the case has no {kind} model: it has {', '.join(kinds)}")
    models = [model for model in models if kind in (None, model.kind)]
    if variant is None:
        first = next((model for model in models if model.exact), models[0])
        return [model for model in models if _variant_of(model) == _variant_of(first)]
    named = [m for m in models if variant.lower() in (m.label.lower(), _variant_of(m).lower())]
    if not named:
        raise unknown("variant", variant, filter(None, map(_variant_of, models)))
    return named


def _variant_of(model: Model) -> str:
    """A resolved fin is the same variant as its 1-D model."""
    return model.label.removesuffix("resolved").removesuffix(", ")
