"""A solution whose cells and steps are doubled until they no longer change it."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.solution import Numerical, solve_on
from verify.fem.space import Space
from verify.fem.spikes import unseen_spikes
from verify.meshing.family import MeshFamily, degree
from verify.problem.fronts import has_front
from verify.problem.problem import Problem
from verify.problem.timeline import timeline

AIM = 1e-6  # the root mean square error, as a share of the temperature range
AIM_WITH_A_FRONT = 3e-4  # which allows only the first order
USELESS = 1e-2
# The change on halving is this many errors of the finer level, at the order 2 that a kink leaves.
GAIN = 3
MOST_UNKNOWNS = {1: 70_000, 2: 70_000, 3: 6_000}  # five times as many if steady
MOST_STEPS, MOST_VALUES = 100_000, 5e7  # of temperatures, in all the steps together
COMPARED = 300  # points, at each time before the end


@dataclass(frozen=True)
class Control:
    """Whichever of `cells` and `steps` is stated stays as it is."""

    element: str
    probes: Sequence[Array]
    cells: int | None
    steps: int | None

    def solve(self, problem: Problem) -> Numerical:
        spaces = self._spaces(problem)
        space, pairs = next(spaces), []
        if self.steps or not problem.is_transient:
            solution = solve_on(space, problem, steps=self.steps or 1)
        else:
            pairs.append(_in_time(space, problem))
            solution = pairs[-1][1]
        error, spikes, aim = 0.0, [], _aim(problem)
        for space in spaces:
            coarse, solution = solution, solve_on(space, problem, steps=solution.steps or 1)
            error, spikes = _error(coarse, solution), list(unseen_spikes(solution, 10 * aim))
            if error <= aim and not spikes:
                pairs.append((coarse, solution))
                break
        if spikes:
            warnings.warn(f"{spikes[0]}: cells= sets a finer mesh", stacklevel=4)
        _require_small(error, aim, f"on its finest mesh, of {space.size:,} unknowns")
        if not problem.is_transient or self.steps:
            return solution
        return Controlled(solution, self, [_doubted(*pair) for pair in pairs])

    def _spaces(self, problem: Problem) -> Iterator[Space]:
        family = MeshFamily(problem, self.probes)
        counts = [self.cells] if self.cells else self._counts(family)
        for cells in counts:
            yield Space(problem, family.grid(cells, self.element), degree(self.element))

    def _counts(self, family: MeshFamily) -> list[int]:
        """From the level before the ample one. Where the steps are many, from a coarser one."""
        problem, ladder = family.problem, family.ladder_from_one
        is_long = timeline(problem).fewest > 16 or has_front(problem)
        ample = family.ample // 8 if is_long else family.ample
        first = max(sum(cells < ample for cells in ladder) - 1, 0)
        most = MOST_UNKNOWNS[problem.geometry.dimension] * (1 if problem.is_transient else 5)
        finer = [n for n in ladder[first + 2 :] if family.unknowns(n, self.element) <= most]
        return ladder[first : first + 2] + finer


class Controlled(Numerical):
    """At a time for which its own levels disagree, such as just after a jump, it solves anew."""

    def __init__(self, solution: Numerical, control: Control, doubted: list[Array]) -> None:
        super().__init__(solution.model, solution.states, solution.scheme)
        self._control, self._doubted = control, doubted

    def _at(self, time: float) -> Any:
        is_doubted = any(((low < time) & (time < high)).any() for low, high in self._doubted)
        if is_doubted or time > 1.001 * self.states[-1].time:
            return self._control.solve(replace(self.problem, duration=time))
        return super()._at(time)

    def _moment_of(self, point: tuple[float, ...], T: float) -> Self:
        """Found roughly with its own steps, and again if they are in doubt there."""
        solution = self
        for _ in range(4):
            found = Numerical(solution.model, solution.states, self.scheme).when(*point, T=T)
            moment = solution.at(found.time)
            if moment.states is solution.states:
                break
            solution = moment
        return moment


def resolved_in_time(space: Space, problem: Problem) -> Numerical:
    return _in_time(space, problem)[1] if problem.is_transient else solve_on(space, problem)


def _in_time(space: Space, problem: Problem) -> tuple[Numerical, Numerical]:
    """Two solutions that agree, the second with twice the steps."""
    most = min(MOST_STEPS, MOST_VALUES / space.size)
    steps = timeline(problem).steps_like(32)
    fine = solve_on(space, problem, steps=steps)
    while True:
        steps *= 2
        coarse, fine = fine, solve_on(space, problem, steps=steps)
        if (error := _error(coarse, fine)) <= _aim(problem):
            return coarse, fine
        if 2 * steps > most:
            raise SolverError(
                f"{steps:,} steps leave an error of about {error:.0e} of the temperature range. "
                "Shorten the duration, or state steps= and judge the error yourself"
            )


def _aim(problem: Problem) -> float:
    return AIM_WITH_A_FRONT if has_front(problem) else AIM


def _error(coarse: Numerical, fine: Numerical) -> float:
    is_rough = has_front(fine.problem)
    if coarse.space is fine.space:
        gap = float(np.abs(coarse.state.rise - fine.state.rise).max()) / _range(fine)
        return gap if is_rough else gap / GAIN
    squares = volume = 0.0
    for sample in coarse.samples():
        some = slice(None, None, 1 if len(sample.volumes) < 20_000 else 11)
        gaps = fine._field(sample.points[:, some], sample.region)[0] - sample.temperature[some]
        squares += float(sample.volumes[some] @ gaps**2)
        volume += sample.volumes[some].sum()
    mean = float(np.sqrt(squares / volume)) / _range(fine)
    return mean if is_rough else mean / 2**fine.space.degree


def _doubted(coarse: Numerical, fine: Numerical) -> Array:
    """The starts and ends of the coarse steps that begin or end with the two solutions apart."""
    locations = coarse.space.locations
    points = locations[:, :: 1 + locations.shape[1] // COMPARED]
    region = coarse.problem.geometry.regions[0] if coarse.space.is_cut else None
    if region:
        points = points[:, coarse.problem.geometry.in_region(points, region)]
    one, other = (each.space.probe(points, region).sampling for each in (coarse, fine))
    ratio, by_step = fine.steps // coarse.steps, {state.step: state for state in fine.states}
    twins = [(a, by_step[ratio * a.step]) for a in coarse.states if ratio * a.step in by_step]
    gaps = np.array([np.abs(one @ a.rise - other @ b.rise).max() for a, b in twins])
    is_apart = gaps > 10 * _aim(fine.problem) * _range(fine)
    times = np.array([state.time for state, _ in twins])
    is_doubted = is_apart[:-1] | is_apart[1:] | np.isin(times[:-1], timeline(coarse.problem).edges)
    return np.array([times[:-1][is_doubted], times[1:][is_doubted]])


def _range(solution: Numerical) -> float:
    """At the end, with the temperatures that are stated. It is never less than round-off needs."""
    T = np.append(solution.nodal_temperature, solution.problem.stated_temperatures)
    return float(max(np.ptp(T), 1e-6 * np.abs(T).max(), 1e-30))


def _require_small(error: float, aim: float, where: str) -> None:
    message = (
        f"solve() leaves an error of about {error:.0e} of the temperature range {where}. "
        "A Focus at a corner or a thin layer helps, and cells= sets the mesh"
    )
    if error > USELESS:
        raise SolverError(message)
    if error > 10 * aim:
        warnings.warn(message, stacklevel=5)
