"""How a run's values stand against those that a standard requires."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from verify.report.text import number, with_unit
from verify.result import PASSING, CaseResult, QuantityValue, RunResult

CAVEAT = (
    "The data and the values come from public transcriptions, and not from the standards' own "
    "text. This table is no certification."
)


@dataclass(frozen=True)
class Standard:
    name: str
    tag: str
    cases: tuple[str, ...]
    absent: str = ""  # those that heat-verify does not have


STANDARDS = (
    Standard("ISO 10211", "building", tuple(f"iso-10211-{n}" for n in (1, 2, 3, 4))),
    Standard("ISO 13786", "building", ("iso-13786",), "example D.2"),
    Standard("ISO 13791", "building", ("iso-13791",), "every test but conduction through walls"),
    Standard(
        "IEA BESTEST, ground coupling",
        "building",
        ("bestest-gc10a",),
        "every case but GC10a, which is the one with an analytical value",
    ),
    Standard(
        "SFPE S.02",
        "fire",
        tuple(f"sfpe-{n}" for n in (1, 2, 6, 7, 8, 9, 13, 16)),
        "cases 3, 4, 5, 10, 11, 12, 14 and 15",
    ),
    Standard(
        "DIN EN 1991-1-2/NA, Annex CC",
        "fire",
        ("din-cc-1", "din-cc-3"),
        "example 2, and the examples on mechanics",
    ),
)
TAGS = tuple(dict.fromkeys(standard.tag for standard in STANDARDS))

Status = Literal["met", "missed", "not given"]


@dataclass(frozen=True)
class Requirement:
    case: CaseResult
    name: str
    quantity: QuantityValue

    @property
    def status(self) -> Status:
        """Against the published value, even where that is known to be wrong."""
        published, numeric = self.quantity.published, self.quantity.numeric
        if published is None or numeric is None:
            return "not given"
        return "met" if abs(numeric - published.value) <= published.tolerance else "missed"

    @property
    def cells(self) -> list[str]:
        """The published value, the result and the limit."""
        published, unit = self.quantity.published, self.quantity.unit
        assert published is not None
        limit = f"± {number(published.tolerance, 3)}"
        if published.is_own_limit:
            limit += " (our own)"
        value = with_unit(number(published.value, 7), unit)
        return [value, number(self.quantity.numeric, 6), limit]

    @property
    def finding(self) -> str:
        return published_finding(self.quantity)


def published_finding(quantity: QuantityValue) -> str:
    """A sentence, if the published value is not what a converged solution gives."""
    published = quantity.published
    if published is None or published.recomputed is None:
        return ""
    gap = abs(published.recomputed - published.value)
    beyond = ", which is beyond its limit" if gap > published.tolerance else ""
    return (
        f"A converged solution gives {with_unit(number(published.recomputed, 7), quantity.unit)}. "
        f"The published {number(published.value, 7)} is {number(gap, 2)} from that{beyond}. "
        "The verdict goes by the converged value."
    )


@dataclass(frozen=True)
class Conformity:
    name: str
    requirements: list[Requirement]
    remarks: list[str]

    @property
    def tally(self) -> str:
        statuses = [each.status for each in self.requirements]
        others = [f"{statuses.count(s)} {s}" for s in ("missed", "not given") if s in statuses]
        return ", ".join([f"{statuses.count('met')} of {len(statuses)} values met", *others])


def conformities(run: RunResult, tag: str) -> Iterator[Conformity]:
    """For each standard with that tag, and for any other cases that have it."""
    cases = {case.id: case for case in run.cases if tag in case.tags}
    for standard in STANDARDS:
        if cases and standard.tag == tag:
            present = [cases[id] for id in standard.cases if id in cases]
            remarks = [*_gaps(standard, cases), *_doubts(present)]
            yield Conformity(standard.name, _required(present), remarks)
    others = [case for id, case in cases.items() if all(id not in s.cases for s in STANDARDS)]
    if requirements := _required(others):
        yield Conformity("Other published values", requirements, list(_doubts(others)))


def asked_for(run: RunResult) -> list[str]:
    tags = run.settings.get("tags")
    return [tag for tag in TAGS if isinstance(tags, list) and tag in tags]


def _required(cases: list[CaseResult]) -> list[Requirement]:
    return [
        Requirement(case, name, quantity)
        for case in cases
        for name, quantity in (case.quantities | case.unanswered).items()
        if quantity.published
    ]


def _gaps(standard: Standard, cases: Mapping[str, CaseResult]) -> Iterator[str]:
    if left_out := [id for id in standard.cases if id not in cases]:
        yield f"Not in this run: {', '.join(left_out)}."
    if standard.absent:
        yield f"Absent from heat-verify: {standard.absent}."
    else:
        yield "No case is absent."


def _doubts(cases: list[CaseResult]) -> Iterator[str]:
    for case in cases:
        if any(parameter.value != parameter.default for parameter in case.parameters.values()):
            yield f"{case.id} ran with other parameters, so its values are not compared."
        elif case.verdict not in PASSING:
            first_line = case.reason.partition("\n")[0]
            yield f"{case.id} has the verdict '{case.verdict}': {first_line}"
