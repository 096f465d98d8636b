"""A case: a function from parameters to everything that is to be verified."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from verify.checking import checked, require_takes
from verify.errors import InputError, unknown
from verify.exact.base import Exact
from verify.plugin.mistaken_units import require_converted
from verify.plugin.model import Model
from verify.plugin.parameters import Parameter, Value, temperature_scales
from verify.plugin.quantity import Formula
from verify.problem.data import arguments
from verify.problem.problem import Problem

# An id names files in the report's folder.
ID_PATTERN = re.compile(r"[a-z0-9][a-z0-9._-]{0,79}")
RESERVED_IDS = ("index", "keys", "coverage", "sweep", "faults", "maps", "readme")


@checked
@dataclass(frozen=True)
class Claim:
    """A qualitative answer, checked on the exact solutions and on numerical ones.

    `check` takes a solution of each model in `of` (by default, of the case's first), and returns
    whether the claim holds, or that and a sentence of evidence. A check that takes no solution
    does its own solving.
    """

    text: str
    check: Callable[..., Any]
    of: Sequence[Model] = ()

    def __post_init__(self) -> None:
        if self.of or arguments(self.check):
            require_takes(self.check, len(self.of) or 1, f"the check of '{self.text}'", "solution")


@checked
@dataclass(frozen=True)
class Setup:
    """`key_notes` record slips in a key. `circuit` draws the first model's thermal circuit."""

    models: Sequence[Model]
    _: KW_ONLY
    formulas: Sequence[Formula] = ()
    claims: Sequence[Claim] = ()
    key_notes: Sequence[str] = ()
    circuit: bool = False

    def __post_init__(self) -> None:
        if not self.models or not all(isinstance(model, Model) for model in self.models):
            raise InputError("a case needs at least one Model, and a list of nothing else")
        names = [(model.kind, model.label) for model in self.models]
        for kind, label in names:
            if names.count((kind, label)) > 1:
                raise InputError(f"two {kind} models have the label '{label}': tell them apart")

    def __repr__(self) -> str:
        return "\n\n".join(f"models[{i}]: {model!r}" for i, model in enumerate(self.models))


Made = Setup | Model | Problem | Exact


@dataclass(frozen=True, eq=False)
class Case:
    id: str
    tags: tuple[str, ...]
    source: str
    function: Callable[..., Made]

    @property
    def file(self) -> Path:
        return Path(self.function.__globals__.get("__file__", self.function.__code__.co_filename))

    @property
    def title(self) -> str:
        return self._docstrings[0][0].rstrip(".") if self._docstrings else self.id

    @property
    def description(self) -> str:
        return "\n\n".join(body.strip() for _, body in self._docstrings).strip()

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        declared = {}
        for name, argument in inspect.signature(self.function).parameters.items():
            default = argument.default
            if not isinstance(default, Parameter | int | float | str):
                raise InputError(
                    f"parameter '{name}' of {self.id} needs a default, such as given(1)"
                )
            if not isinstance(default, Parameter):
                default = Parameter(default, sign="any")
            declared[name] = default
        return declared

    def values(self, changes: Mapping[str, Value] | None = None) -> dict[str, Value]:
        """Every parameter's value, with the changes read and checked."""
        changes = changes or {}
        for name in changes:
            if name not in self.parameters:
                raise unknown(f"parameter of {self.id}", name, self.parameters)
        return {
            name: p.read(name, changes.get(name, p.default)) for name, p in self.parameters.items()
        }

    def setup(self, changes: Mapping[str, Value] | None = None) -> Setup:
        values = self.values(changes)
        setup = self.made_from(values)
        self._require_one_scale(setup)
        require_converted(self.parameters, values, self._problems)
        return setup

    def _problems(self, values: Mapping[str, Value]) -> list[Problem]:
        return [model.problem for model in self.made_from(values).models]

    def made_from(self, values: Mapping[str, Value]) -> Setup:
        made = self.function(**values)
        if isinstance(made, Problem | Exact):
            made = Model.solved(made)
        if not isinstance(made, Setup | Model):
            kind = type(made).__name__
            raise InputError(f"{self.id} must return a Problem, a Model or a Setup, not {kind}")
        return made if isinstance(made, Setup) else Setup([made])

    def _require_one_scale(self, setup: Setup) -> None:
        """Both sides would agree on 25 K where 25 °C was meant, and the case would pass."""
        declared = temperature_scales(self.parameters)
        if len(declared) == 1 and not declared & {model.problem.scale for model in setup.models}:
            unit = declared.pop()
            raise InputError(
                f'its temperatures are given in {unit}, so its Problem needs scale="{unit}"'
            )

    @property
    def _docstrings(self) -> list[tuple[str, str]]:
        """The function's own, then its module's, each as a title and a body."""
        module = self.function.__globals__  # a notebook's has no file, and a docstring of its own
        texts = [self.function.__doc__, module.get("__doc__") if "__file__" in module else None]
        parted = (inspect.cleandoc(text).partition("\n") for text in texts if text)
        return [(title, body) for title, _, body in parted]


@checked
def case(
    id: Any, *, tags: Sequence[str] | str = (), source: str = ""
) -> Callable[[Callable[..., Made]], Case]:
    """Make a function into a case. Its arguments are the parameters that `--set` can change.

    The report shows the function's docstring, then its module's, as Markdown with $mathematics$.
    The first line is the title.
    """
    require_valid_id(id)

    def decorate(function: Callable[..., Made]) -> Case:
        if not hasattr(function, "__globals__"):
            raise InputError(f"@case('{id}') goes above a function, not above {function!r}")
        return Case(id, (tags,) if isinstance(tags, str) else tuple(tags), source, function)

    return decorate


def require_valid_id(id: object) -> None:
    if callable(id):
        raise InputError('@case needs an id, as in @case("my-wall")')
    if not isinstance(id, str) or not ID_PATTERN.fullmatch(id):
        raise InputError(f"a case's id is lower-case letters, digits and hyphens, not {id!r}")
    if id in RESERVED_IDS:
        raise InputError(f"'{id}' cannot be a case's id, as the report has a page of that name")
