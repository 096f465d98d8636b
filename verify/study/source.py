"""The one interface between the judge and whatever gives numerical answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from dataclasses import field as default
from typing import Literal, Protocol

from verify.plugin.model import Model
from verify.result import EnergyBalance, Level, Verdict
from verify.solution import Sample
from verify.study.points import Errors, Sampled
from verify.study.reference import Reference
from verify.study.theory import Targets


class Field(Protocol):
    """A temperature on cells, which can be integrated."""

    def samples(self) -> Iterator[Sample]: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """What a solver gave at one level. It leaves out whatever it cannot give."""

    h: float
    dofs: int
    dt: float | None = None
    cells: int | None = None
    steps: int | None = None
    file: str | None = None
    points: Sampled
    field: Field | None = None
    interpolant: Field | None = None  # the reference on the same cells: the best that they can do
    values: Mapping[str, float] = default(default_factory=dict)  # of the case's quantities
    derived: Mapping[str, float] = default(default_factory=dict)  # those that follow from the rest
    precision: float = 0.0  # the relative round-off of the values and the heat rates
    heat_rates: Mapping[str, float] = default(default_factory=dict)  # out of each boundary
    coarser: Field | None = None  # the level before, on the same cells
    finer: "Answer | None" = None  # with far finer steps on the same mesh


@dataclass(frozen=True, eq=False, kw_only=True)
class Ladder:
    """Answers from coarse to fine. They are lazy, so a level that is not needed is never solved."""

    answers: Iterable[Answer]
    targets: Targets
    element: str
    scheme: str | None = None
    refines: Literal["space", "time"] = "space"
    against: Literal["exact", "coarser level", "finer steps"] = "exact"
    is_open: bool = False  # whether the judge may stop once every measure is decided
    aim: float = math.inf  # an error in L2 that it climbs on to, even after a pass
    is_main: bool = False  # whether the report gives its values
    # Whether a published value has to be met, by the finest level or by what the levels head for.
    published: Literal["no", "finest", "limit"] = "limit"


@dataclass(frozen=True)
class Objection:
    """What keeps answers from passing, however small their errors."""

    verdict: Verdict
    reason: str
    detail: str = ""


class Source(ABC):
    """One solver's answers to one model."""

    model: Model
    reference: Reference

    @abstractmethod
    def ladders(self) -> Iterator[Ladder]: ...

    def objections(self, finest: Errors | None) -> Iterator[Objection]:
        """Asked after the ladders, with the errors at the points of the finest level."""
        yield from ()

    def published_values(self, level: Level, known: Mapping[str, float]) -> dict[str, float]:
        """Those beside the `known` ones, which are worth further solves on the finest levels."""
        return {}

    def meets_published(self, level: Level, known: dict[str, float]) -> bool:
        """False if finer levels should be tried for a published value. It may add to the `known`."""
        return True

    def remarks(self) -> Iterator[str]:
        """What limits the verdict, for the user to read."""
        yield from ()

    def balance(self) -> EnergyBalance | None:
        """Its own accounts of heat, if it keeps any."""
        return None
