"""What the exams only assert: how wrong the lumped model, one term and fin theory really are.

Each map is a sweep of a body of unit size, in which the shortcut and the full series are both
evaluated. No mesh is involved. The cases of a run are marked where their own numbers lie.
"""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from verify import exact, shapes
from verify.exact.base import Exact
from verify.plugin.model import Model
from verify.plugin.quantity import Quantity
from verify.plugin.shortcut import Shortcut, transient_shortcuts
from verify.problem.block import Block
from verify.problem.conditions import Convection, FixedTemperature
from verify.problem.material import Material
from verify.problem.problem import Problem
from verify.result import CaseResult, ErrorMap, Mark, ShortcutError, SweepAxis, points
from verify.run.tasks import Task
from verify.solution import Solution
from verify.sweep.grid import spaced
from verify.sweep.maps import error_map
from verify.workers.pool import Lost
from verify.workers.team import Workers

PATIENCE = 300  # seconds; --timeout is for cases
FARTHEST = 1e8  # an axis reaches out to a mark, as far as this or its inverse
_SHORTCUTS = {"lumped": "Lumped model", "one-term": "One term", "1-D fin": "Fin theory"}
_OF_A_QUENCH = (
    "The largest error in temperature from the centre to the {}, as a share of the initial "
    "difference."
)


Span = tuple[str, float, float, int]  # an axis's name, its ends and its number of points


@dataclass(frozen=True)
class Body:
    """`model` takes the two coordinates of its maps."""

    model: Callable[[float, float], Model]
    spans: tuple[Span, Span]
    note: str


def quenched(shape: Block, faces: Sequence[str]) -> Callable[[float, float], Model]:
    """The body has V/A = 1/3, and its initial excess is 1. Time is then the Fourier number."""
    line = np.array([np.linspace(0, 1, 17)] * shape.dimension)
    profile = Quantity("temperature", "°C", lambda s: s._field(line, None)[0])

    @cache  # posing a series costs more than reading it at every time
    def posed(biot: float) -> tuple[Exact, list[Shortcut]]:
        cooling = [Convection(face, 3 * biot, 0) for face in faces]
        problem = Problem(shape, Material(1, 1, 1), cooling, T_initial=1, duration=1, scale="°C")
        return (series := exact.quench(problem)), transient_shortcuts(series)

    def model(biot: float, fourier: float) -> Model:
        series, (lumped, one_term) = posed(biot)
        one_term = replace(one_term, value=fourier, met=fourier > 0.2)
        then = [replace(s, estimate=s.estimate.at(fourier)) for s in (lumped, one_term)]
        return Model(series.problem, series.at(fourier), [profile], shortcuts=then)

    return model


def pin(biot: float, slenderness: float) -> Model:
    conditions = [FixedTemperature("left", 1), Convection("side", biot, 0)]
    problem = Problem(shapes.pin(2 * slenderness, diameter=2), Material(1), conditions, scale="°C")
    heat_rate = Quantity("heat_rate", "W", lambda s: s.heat_rate("left"))
    return Model(problem, exact.layered(problem), [heat_rate]).resolved()


BODIES = {
    "sphere": Body(
        quenched(shapes.sphere(1), ["outer"]),
        (("Bi = hR/3k", 1e-3, 10, 21), ("Fo = αt/R²", 1e-2, 100, 25)),
        _OF_A_QUENCH.format("surface"),
    ),
    "cube": Body(
        quenched(shapes.box(1, 1, 1), ["right", "top", "front"]),
        (("Bi = hL/3k, with L half the side", 1e-3, 10, 9), ("Fo = αt/L²", 1e-2, 100, 17)),
        _OF_A_QUENCH.format("corner"),
    ),
    "pin": Body(
        pin,
        (("transverse Bi = hR/k", 1e-4, 10, 11), ("slenderness L/D", 0.1, 1000, 13)),
        "The error in the heat rate of a pin with a held base and an adiabatic tip. A case with "
        "other ends has its own error on its page.",
    ),
}


def atlas(tasks: Sequence[Task], results: Sequence[CaseResult], workers: Workers) -> list[ErrorMap]:
    """The maps on which these cases lie."""
    workers = replace(workers, timeout=PATIENCE)
    placing = [partial(_place, t) for t, r in zip(tasks, results, strict=True) if r.shortcuts]
    marks: dict[str, list[Mark]] = {}
    for body, mark in filter(None, _in_order(workers, placing)):
        marks.setdefault(body, []).append(mark)
    drawing = [partial(maps_of, body, marks[body]) for body in BODIES if body in marks]
    return [drawn for maps in _in_order(workers, drawing) for drawn in maps]


def _in_order(workers: Workers, tasks: Sequence[Callable[[], Any]]) -> Iterator[Any]:
    """A map is no verdict, so the loss of one does not cost the run its report."""
    for _, outcome in sorted(workers.map(tasks), key=lambda pair: pair[0]):
        if isinstance(outcome, Lost):
            print(f"heat-verify: a map is incomplete: {outcome.cause}", file=sys.stderr)
        else:
            yield outcome


def maps_of(name: str, marks: Sequence[Mark]) -> list[ErrorMap]:
    body = BODIES[name]
    x = _axis(*body.spans[0], [mark.x for mark in marks])
    y = _axis(*body.spans[1], [mark.y for mark in marks])
    findings = [
        list(_errors(body.model(float(point[x.name]), float(point[y.name]))))
        for point in points([x, y])
    ]
    maps = []
    for shortcut in dict.fromkeys(found.name for found in findings[0]):
        own = [[found for found in here if found.name == shortcut] for here in findings]
        drawn = error_map(f"{_SHORTCUTS[shortcut]} for a {name}", x, y, own)
        maps.append(replace(drawn, note=body.note, marks=list(marks)))
    return maps


def _axis(name: str, low: float, high: float, count: int, marked: Sequence[float]) -> SweepAxis:
    low = min([low, *(10.0 ** math.floor(math.log10(value / 1.5)) for value in marked)])
    high = max([high, *(10.0 ** math.ceil(math.log10(value * 1.5)) for value in marked)])
    return SweepAxis(name=name, values=spaced(low, high, count, logarithmic=True), logarithmic=True)


def _errors(model: Model) -> Iterator[ShortcutError]:
    (quantity,) = model.quantities

    def values(solution: Solution | None) -> np.ndarray:
        assert solution is not None
        return np.atleast_1d(quantity.of(solution))

    references = values(model.exact)
    for shortcut in model.shortcuts:
        estimates = values(shortcut.estimate)
        farthest = np.abs(estimates - references).argmax()
        estimate, reference = float(estimates[farthest]), float(references[farthest])
        yield ShortcutError(
            name=shortcut.name,
            quantity=quantity.name,
            unit=quantity.unit,
            estimate=estimate,
            reference=reference,
            relative_error=(estimate - reference) / (1 if quantity.is_temperature else reference),
            criterion=shortcut.criterion,
            criterion_value=shortcut.value,
            criterion_met=shortcut.met,
        )


def _place(task: Task) -> tuple[str, Mark] | None:
    """The body that the case resembles, and its two numbers."""
    for model in task.source.case(task.id).setup(task.options.changes).models:
        if (found := _coordinates(model)) and all(1 / FARTHEST < v < FARTHEST for v in found[1:]):
            return found[0], Mark(label=task.id, x=found[1], y=found[2])
    return None


def _coordinates(model: Model) -> tuple[str, float, float] | None:
    problem, body = model.problem, model.problem.geometry
    numbers = {shortcut.name: float(shortcut.value) for shortcut in model.shortcuts}
    sides = np.ptp(body.bounds, axis=1)
    if "1-D fin" in numbers and body.system == "cylindrical":
        return "pin", numbers["1-D fin"], float(sides[1] / (2 * sides[0]))
    if "lumped" not in numbers or not problem.duration or len(body.regions) > 1:
        return None
    material = problem.material()
    if body.system == "spherical" and isinstance(material.k, int | float) and not body.bounds[0, 0]:
        fourier = material.k / material.heat_capacity * problem.duration / sides[0] ** 2
        return "sphere", numbers["lumped"], float(fourier)
    cooled = [c for c in problem.conditions if isinstance(c, Convection)]
    is_cube = body.dimension == 3 and np.allclose(sides / sides[0], 1) and len(cooled) in (3, 6)
    if is_cube and "one-term" in numbers:
        return "cube", numbers["lumped"], numbers["one-term"]
    return None
