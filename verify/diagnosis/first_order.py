"""Methods of first order, whose error shrinks only as fast as the cells or the steps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations

import numpy as np

from verify.arrays import Array
from verify.diagnosis.bench import Bench
from verify.diagnosis.dials import miscounted
from verify.diagnosis.fit import Dial, Hypothesis
from verify.diagnosis.terms import Term, altered, combined, listed, typical_conductivity
from verify.problem.block import Block
from verify.problem.conditions import Contact, Convection, Endless, FixedTemperature
from verify.problem.places import interface_distances
from verify.problem.problem import Problem

SLIVER = 1e-3  # the share of the finest cell by which a boundary is moved, to find the slope
MOST_CELLS = 3  # and how many cells it may be out


def in_time(bench: Bench) -> Iterator[Hypothesis]:
    time, levels = bench.record.time, bench.record.levels
    if not time:
        return
    steps = [level.dt or 0 for level in levels]
    is_known = all(steps) and steps[0] > steps[-1]
    shares = _shares(bench, steps if is_known else [level.size for level in levels])
    longest = min(1.2 * (steps[-1] or time), time / 4)  # records are at least a step apart

    @cache
    def euler_terms(bench: Bench) -> tuple[Array, Array]:
        """Backward Euler's error is a dt + b dt². With dt negative, that is forward Euler's."""
        count = 2 * bench.steps
        long, short = (
            bench.effect_of(bench.solved(bench.problem, "backward Euler", n)) * n / time
            for n in (count, 2 * count)
        )
        return 2 * short - long, (long - short) * 2 * count / time

    def euler(shares: Array | float, bench: Bench, dt: float) -> Array:
        first, second = euler_terms(bench)
        return first * dt * shares + second * (dt * shares) ** 2

    def scheme(opening: str, dt: float, _: float) -> str:
        name = "backward" if dt > 0 else "forward"
        return f"{opening}, like {name} Euler with about {abs(time / dt):.0f} steps at the finest level"

    def late(bench: Bench, shift: float) -> Array:
        """Each level ends late by a step of its own."""
        misfit = np.zeros(len(shares))
        for share in np.unique(shares):
            rows = shares == share
            misfit[rows] = bench.misfit(bench.right.at(time + shift * share))[rows]
        return bench.errors - misfit

    def miscount(dt: float, _: float) -> str:
        return miscounted(dt, time, steps[-1])

    dial = Dial(0, 1e-3 * longest, -longest, longest)
    if len(levels) > 1:
        words = partial(scheme, "a scheme of first order in time")
        yield Hypothesis("the time scheme", partial(euler, shares), dial, words, is_of_method=True)
        yield Hypothesis("the steps", late, dial, miscount, is_of_method=True)
    if not is_known:
        words = partial(scheme, "a time step that is not refined with the mesh")
        backward = replace(dial, low=0)
        yield Hypothesis("the time step", partial(euler, 1), backward, words, is_of_method=True)


def in_space(bench: Bench) -> Iterator[Hypothesis]:
    """Each acts like a sliver of the solid, some part of a cell thick, that is added or lost."""
    problem, levels = bench.problem, bench.record.levels
    if len(levels) == 1 or bench.record.refines != "space":
        return
    shares, sliver = _shares(bench, [level.size for level in levels]), SLIVER * levels[-1].size

    @cache
    def slope(pose: Callable[[], Problem], bench: Bench) -> Array:
        return bench.effect(pose()) / SLIVER

    def effect(pose: Callable[[], Problem], bench: Bench, cells: float) -> Array:
        return cells * shares * slope(pose, bench)

    for where, pose in (*_boundaries(problem, sliver), *_interfaces(problem, sliver)):
        dial = Dial(0, 1, -MOST_CELLS, MOST_CELLS)
        name = f"a first-order treatment of {where}"
        yield Hypothesis(name, partial(effect, pose), dial, is_of_method=True)


def _shares(bench: Bench, sizes: Sequence[float]) -> Array:
    """For each row of a misfit, the size of its level over that of the finest."""
    return np.array(sizes)[bench.row_levels] / sizes[-1]


def _boundaries(problem: Problem, sliver: float) -> Iterator[tuple[str, Callable[[], Problem]]]:
    """A condition set half a cell away, a film without the half cell behind it, or both."""
    body = problem.geometry
    faces = [problem.condition(name) for name in body.boundaries if name not in body.sides]
    held = [c.boundary for c in faces if isinstance(c, FixedTemperature)]
    films = [c.boundary for c in faces if isinstance(c, Convection)]
    others = [c.boundary for c in faces if not isinstance(c, FixedTemperature | Endless)]
    singles = [[name] for name in (*held, *others)]
    for names in dict.fromkeys(tuple(names) for names in (*singles, held, films, others) if names):
        where = f"the {'boundaries' if len(names) > 1 else 'boundary'} {listed(map(repr, names))}"
        cooled = [name for name in names if name in films]
        if isinstance(body, Block):
            yield where, partial(_trimmed, problem, names, sliver)
        if len(cooled) == len(names):
            yield where, partial(_coated, problem, cooled, sliver)
        if cooled and isinstance(body, Block):
            yield where, partial(_one_sided, problem, names, cooled, sliver)


def _trimmed(problem: Problem, names: Sequence[str], sliver: float) -> Problem:
    body = problem.geometry
    assert isinstance(body, Block)
    axes = [list(breaks) for breaks in body.axes.values()]
    faces = [face for name in names for face in body.faces[name]]
    for axis, index, outward in {(f.axis, f.tile[f.axis] + f.end, f.outward) for f in faces}:
        axes[axis][index] -= outward * sliver
    trimmed = replace(body, axes=dict(zip(body.axes, map(tuple, axes), strict=True)))
    return replace(problem, geometry=trimmed)


def _coated(problem: Problem, names: Sequence[str], sliver: float) -> Problem:
    for name in names:
        resistance = sliver / typical_conductivity(problem, _region_behind(problem, name))
        coat = partial(combined, lambda h, R=resistance: h / (1 + h * R))
        problem = altered(problem, [Term("h", "on", name)], coat)
    return problem


def _one_sided(problem: Problem, names: Sequence[str], cooled: list[str], sliver: float) -> Problem:
    return _trimmed(_coated(problem, cooled, sliver), names, sliver)


def _interfaces(problem: Problem, sliver: float) -> Iterator[tuple[str, Callable[[], Problem]]]:
    """The arithmetic mean of two conductivities lets too much heat through the face between."""
    body, stated = problem.geometry, [{each.first, each.second} for each in problem.interfaces]
    touching = {name for name, _ in interface_distances(body, body.bounds)}
    contacts = []
    for one, other in combinations(body.regions, 2):
        a, b = typical_conductivity(problem, one), typical_conductivity(problem, other)
        if f"{one}|{other}" in touching and {one, other} not in stated and a != b:
            contacts.append(Contact(one, other, sliver * (a - b) ** 2 / (2 * a * b * (a + b))))
    choices = [[contact] for contact in contacts]
    if len(contacts) > 1:
        choices.append(contacts)
    for some in choices:
        where = f"the interface{'s' if len(some) > 1 else ''} {listed(repr(c.name) for c in some)}"
        yield where, partial(replace, problem, interfaces=[*problem.interfaces, *some])


def _region_behind(problem: Problem, boundary: str) -> str:
    body = problem.geometry
    return body.tiles[body.faces[boundary][0].tile] if isinstance(body, Block) else body.regions[0]
