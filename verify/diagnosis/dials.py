"""The numbers that a solver may have got wrong."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from verify.diagnosis.fit import Dial
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.parameters import Value
from verify.problem.data import Function, arguments, evaluate
from verify.problem.material import Material
from verify.problem.problem import Problem
from verify.solution import Solution
from verify.solving import solve
from verify.study.reference import exact_at


def parameter_dials(
    case: Case, changes: Mapping[str, Value], model: Model, time: float | None
) -> Iterator[Dial]:
    values = case.values(changes)

    def pose(name: str, value: float) -> Solution:
        if value == values[name]:
            return exact_at(model, time)
        models = case.setup(values | {name: value}).models
        [twin] = [m for m in models if (m.kind, m.label) == (model.kind, model.label)]
        return exact_at(twin, time)

    for name, value in values.items():
        if not isinstance(value, str):
            yield Dial(name, value, case.parameters[name].unit, partial(pose, name))


def conductivity_dial(problem: Problem, time: float) -> Dial:
    """A manufactured solution stays as it is when k changes, for its source changes too. What a
    wrong k would do with the right source takes a finite-element solution to find."""

    def pose(factor: float) -> Solution:
        regions = problem.geometry.regions
        materials = {region: _conducting(problem.material(region), factor) for region in regions}
        changed = replace(problem, materials=materials, duration=problem.duration and time)
        return solve(changed, cells=(64, 8, 3)[problem.geometry.dimension - 1], steps=16)

    return Dial("the conductivity's factor", 1.0, "", pose)


def _conducting(material: Material, factor: float) -> Material:
    def scaled(k: Any) -> Any:
        if callable(k):
            return Function(arguments(k), lambda place: factor * evaluate(k, place))
        return factor * k

    rows = [[scaled(k) for k in row] for row in material.k_rows]
    return replace(material, k=rows[0][0] if material.is_isotropic else rows)
