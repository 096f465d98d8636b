"""The outcome of a run, as plain data. results.json is these classes, field for field.

Stored results must open in every later release: give a new field a default, and never rename one.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal

from verify.result.sketch import Circuit, Sketch

FORMAT = 1

Verdict = Literal["exact", "pass", "inconclusive", "fail", "error", "skipped"]
PASSING = ("pass", "exact")
_WORST_FIRST: tuple[Verdict, ...] = ("error", "fail", "inconclusive", "pass", "exact")


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict of a whole. Nothing at all is an error, never a pass."""
    present = set(verdicts)
    return next((verdict for verdict in _WORST_FIRST if verdict in present), "error")


@dataclass(kw_only=True)
class Level:
    """One solution in a study. `order` is observed between the level before and this one."""

    h: float | None
    dt: float | None
    dofs: int
    error: float | None
    order: float | None = None
    cells: int | None = None  # along each side or layer
    steps: int | None = None
    value: float | None = None  # of the quantity, if the study measures one
    file: str | None = None


@dataclass(kw_only=True)
class Uncertainty:
    """What the grid convergence index says of a study's finest value, with no exact solution."""

    convergence: str
    band: float | None  # plus or minus, in the quantity's unit
    covers: bool | None  # whether the band holds the exact value


@dataclass(kw_only=True)
class Study:
    """One measure of error over a ladder of meshes or time steps. Errors have no unit."""

    model: str  # 1d, axisymmetric, 2d or 3d
    variant: str = ""  # tells apart the models of a case, such as "fixed tip, resolved"
    element: str
    scheme: str | None = None
    refines: Literal["space", "time"]
    measure: str  # L2, H1, max or a quantity's name
    against: Literal["exact", "coarser level", "finer steps"] = "exact"
    expected_order: float | None
    observed_order: float | None
    tolerance: float | None
    round_off: float = 0.0
    verdict: Verdict
    reason: str
    final: bool = True  # whether further levels would leave the verdict as it is
    note: str = ""  # why theory gives a reduced order, if it does
    levels: list[Level]
    gci: Uncertainty | None = None


@dataclass(kw_only=True)
class ParameterValue:
    value: float | str
    unit: str
    about: str = ""
    origin: Literal["given", "assumed"] = "given"
    default: float | str | None = None


@dataclass(kw_only=True)
class KeyFinding:
    """An exam's printed answer, against the exact value."""

    printed: float
    text: str  # as printed, with its digits
    status: Literal["agrees", "approximate", "differs"]
    replayed: float | None = None  # what the key's own working gives
    note: str = ""


@dataclass(kw_only=True)
class PublishedFinding:
    """A benchmark's published value, which the numerical one has to meet."""

    value: float
    tolerance: float
    holds: bool
    recomputed: float | None = None  # the true value, which counts instead, where `value` is off
    is_own_limit: bool = False  # whether the tolerance is not the source's

    @property
    def target(self) -> float:
        return self.value if self.recomputed is None else self.recomputed


@dataclass(kw_only=True)
class QuantityValue:
    """`exact` is extrapolated from the meshes where `basis` says so. A formula has no `numeric`."""

    unit: str
    about: str = ""
    basis: Literal["exact", "extrapolated", "formula"] = "exact"
    exact: float | None
    numeric: float | None
    error: float | None = None  # relative
    tolerance: float | None = None
    key: KeyFinding | None = None
    published: PublishedFinding | None = None


@dataclass(kw_only=True)
class ClaimFinding:
    """`exact` and `numeric` say whether the claim holds on that side; None if it has no such side."""

    text: str
    holds: bool
    exact: bool | None = None
    numeric: bool | None = None
    evidence: str = ""


@dataclass(kw_only=True)
class ShortcutError:
    """How wrong a textbook shortcut is about one quantity."""

    name: str  # "lumped", "one-term" or "1-D fin"
    quantity: str
    unit: str
    estimate: float
    reference: float
    relative_error: float  # signed; of the temperature range, for a temperature
    criterion: str  # the rule of thumb, such as "Bi = hR/3k < 0.1"
    criterion_value: float
    criterion_met: bool


@dataclass(kw_only=True)
class EnergyBalance:
    """The finest solve's accounts: generated = stored + Σ outflows. A transient's are totals."""

    model: str
    variant: str = ""
    unit: str
    generated: float
    stored: float
    outflows: dict[str, float]
    worst_imbalance: float  # over all the solves, as a share of the heat that moves
    solves: int
    closes: bool


@dataclass(kw_only=True)
class ExactCheck:
    """One residual of the exact solution, found without the finite-element model."""

    model: str
    variant: str = ""
    what: str  # "the equation in 'A'", "the condition on 'left'", ...
    residual: float | None
    tolerance: float
    holds: bool


@dataclass(kw_only=True)
class Series:
    """Series with one label share a colour. A NaN is never stored: a jump repeats its x."""

    label: str
    x: list[float]
    y: list[float]
    style: Literal["exact", "numeric", "estimate"]  # a line, markers, a dashed line


@dataclass(kw_only=True)
class LinePlot:
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    logarithmic: bool = False  # both axes


@dataclass(kw_only=True)
class FieldPlot:
    """A 2-D field on triangles; `error` is numerical less exact, where there is an exact one."""

    title: str
    x_label: str
    y_label: str
    unit: str
    x: list[float]
    y: list[float]
    triangles: list[tuple[int, int, int]]
    temperature: list[float]
    error: list[float] | None = None


@dataclass(kw_only=True)
class CaseResult:
    """A case that could not be run has little more than its id, verdict and reason."""

    id: str
    verdict: Verdict
    reason: str
    title: str = ""
    tags: list[str] = field(default_factory=list)
    source: str = ""  # the exam question or the benchmark
    file: str = ""
    description: str = ""  # Markdown with $mathematics$: statement, assumptions, derivation
    solver: str = "scikit-fem"
    # The physics covered, by heading: geometry, boundary, nonlinearity, time, material.
    physics: dict[str, list[str]] = field(default_factory=dict)
    parameters: dict[str, ParameterValue] = field(default_factory=dict)
    quantities: dict[str, QuantityValue] = field(default_factory=dict)
    # The quantities that have a published value, and that the solver did not give.
    unanswered: dict[str, QuantityValue] = field(default_factory=dict)
    claims: list[ClaimFinding] = field(default_factory=list)
    shortcuts: list[ShortcutError] = field(default_factory=list)
    key_notes: list[str] = field(default_factory=list)  # slips in the key, and what is lost
    diagnoses: list[str] = field(default_factory=list)  # the likely causes of a failure
    notes: list[str] = field(default_factory=list)  # what was left out, or could not be seen
    studies: list[Study] = field(default_factory=list)
    balances: list[EnergyBalance] = field(default_factory=list)
    exact_checks: list[ExactCheck] = field(default_factory=list)
    sketch: Sketch | None = None
    circuit: Circuit | None = None
    plots: list[LinePlot] = field(default_factory=list)
    fields: list[FieldPlot] = field(default_factory=list)
    field_files: list[str] = field(default_factory=list)  # VTU, relative to the report's folder
    seconds: float = 0.0


@dataclass(kw_only=True)
class SweepAxis:
    name: str
    unit: str = ""
    values: list[float | str]
    logarithmic: bool = False


@dataclass(kw_only=True)
class Sweep:
    """The run's cases are then this one's points, ID.1, ID.2, ..., with the last axis fastest."""

    case: str
    axes: list[SweepAxis]


@dataclass(kw_only=True)
class Mark:
    label: str
    x: float
    y: float


@dataclass(kw_only=True)
class ErrorMap:
    """A shortcut's true error over two parameters. The lists run through y fastest."""

    title: str
    note: str = ""
    x: SweepAxis
    y: SweepAxis
    errors: list[float | None]  # relative, without sign
    rule: str  # of thumb
    margins: list[float | None]  # positive where the rule is met, and zero at its limit
    marks: list[Mark] = field(default_factory=list)


@dataclass(kw_only=True)
class RunResult:
    format: int = FORMAT
    verdict: Verdict
    created: str = ""  # ISO 8601, UTC
    versions: dict[str, str] = field(default_factory=dict)
    machine: str = ""  # its system, processor and memory
    settings: dict[str, str | int | float | list[str] | None] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)  # since a baseline; regressions first
    regressions: int = 0  # how many of the changes are for the worse
    sweep: Sweep | None = None
    maps: list[ErrorMap] = field(default_factory=list)
    cases: list[CaseResult]


Point = dict[str, float | str]  # of a sweep: a value for each of its parameters


def points(axes: Sequence[SweepAxis]) -> list[Point]:
    """Every combination, with the last axis fastest."""
    names = [axis.name for axis in axes]
    return [dict(zip(names, row, strict=True)) for row in product(*(a.values for a in axes))]


def not_shown(result: CaseResult) -> str:
    """What a pass leaves open, where a model has no exact solution."""
    in_space = [study for study in result.studies if study.refines == "space"]
    unmatched = [study for study in in_space if study.against == "coarser level"]
    if not unmatched:
        return ""
    models = " and ".join(dict.fromkeys(study.model for study in unmatched))
    where = "" if len(unmatched) == len(in_space) else f" for the {models} model"
    return f"no exact solution{where}, so convergence was shown, but not that the limit is right"


def finite(value: float | None) -> float | None:
    """JSON has no NaN."""
    return float(value) if value is not None and math.isfinite(value) else None
