"""Whether a finite-element solution took in all of its problem's data."""

from collections.abc import Iterator, Sequence

import numpy as np

from verify.audit.supply import integral_of
from verify.fem.solution import Numerical
from verify.fem.spikes import unseen_spikes
from verify.problem.conditions import HeatFlux
from verify.problem.data import Datum, arguments, evaluate
from verify.problem.features import features
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.problem.table import Table
from verify.study.source import Objection

_ADVICE = "the data has a feature that the cells or the steps do not resolve"


def missed_data(solution: Numerical, tolerance: float) -> Iterator[Objection]:
    """Refinement cannot show what no level samples, but an independent integral can."""
    problem = solution.problem
    for what, data, taken in [*_heat(solution), *_uncut(solution)]:
        found = [integral_of(problem, datum, solution.space.grid) for datum in data]
        value, gross, doubt = np.sum([(f.value, f.gross, f.doubt) for f in found], axis=0)
        if abs(taken - value) > tolerance * gross + doubt:
            reason = f"{what} is {value:.6g}, but the finest level has {taken:.6g}: {_ADVICE}"
            yield Objection("inconclusive", reason)
    for spike in unseen_spikes(solution, tolerance):
        yield Objection("inconclusive", f"{spike}: --cells sets finer ones")


def slanted_edges(problem: Problem) -> Iterator[str]:
    for what in dict.fromkeys(edge.domain.datum.what for edge in features(problem).slanted):
        yield (
            f"The data for {what} has a curved, slanted or moving edge, which cells and steps "
            "cannot follow, so the error falls slowly. A patch can be a region of a mesh file."
        )


def outrun_tables(problem: Problem, low: float, high: float) -> Iterator[str]:
    """Those that end short of the lowest or the highest temperature in the body."""
    for datum in problem._all_data():
        if isinstance(table := datum.data, Table) and table.axis == "T":
            first, last = table.points[[0, -1]]
            if last > first and max(first - low, high - last) > 0.01 * (high - low):
                yield (
                    f"The Table for {datum.what} runs from {first:g} to {last:g} {problem.scale} "
                    f"and the body from {low:.4g} to {high:.4g}. Beyond its ends a Table is constant."
                )


def _heat(solution: Numerical) -> Iterator[tuple[str, Sequence[Datum], float]]:
    """The heat that is put in whatever the temperature, as the solution's own accounts have it."""
    problem, accounts = solution.problem, solution.accounts()
    every, unit = list(problem._all_data()), problem.geometry.heat_unit
    unit = unit.replace("W", "J") if problem.is_transient else unit
    sources = [d for d in every if d.name in ("generation", "flux") and not d.boundary]
    asked = {name for datum in sources for name in arguments(datum.data)}
    if asked and "T" not in asked:
        yield f"the heat generated ({unit})", sources, accounts.generated
    for datum in (d for d in every if d.boundary and arguments(d.data)):
        if type(problem.condition(datum.boundary)) is HeatFlux:
            what = f"the heat put in through '{datum.boundary}' ({unit})"
            yield what, [datum], 0 - accounts.outflows[datum.boundary]  # so that 0 has no sign


def _uncut(solution: Numerical) -> Iterator[tuple[str, Sequence[Datum], float]]:
    """Other data that varies in space, where the mesh cannot be cut along its edges."""
    problem, space = solution.problem, solution.space
    slanted = [edge.domain.datum.data for edge in features(problem).slanted]
    for datum in problem._all_data():
        asked = {*arguments(datum.data)}
        if not asked or asked & {"t", "T"} or datum.name in ("generation", "flux", "inflow"):
            continue
        if not isinstance(problem.geometry, Meshed) and datum.data not in slanted:
            continue
        if datum.boundary:
            surface = space.boundary(datum.boundary)
            taken = np.sum(surface.areas * evaluate(datum.data, surface.place()))
        elif len(datum.regions) == 2:
            surface = space.interface(*datum.regions)[0]
            taken = np.sum(surface.areas * evaluate(datum.data, surface.place()))
        else:
            batches = space.batches(datum.regions[0])
            taken = sum(np.sum(c.volumes * evaluate(datum.data, c.place())) for c in batches)
        yield f"the integral of {datum.what}", [datum], float(taken) * (problem.duration or 1)
