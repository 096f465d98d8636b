"""Iterations that stop before they have converged."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.diagnosis.bench import Bench
from verify.diagnosis.dials import DEGREES
from verify.diagnosis.fit import Dial, Hypothesis, rounded
from verify.diagnosis.terms import altered, given, terms_of, typical_conductivity
from verify.fem.conduction import Conduction
from verify.fem.linear import factorise
from verify.fem.solution import Numerical, solve_on
from verify.fem.state import State
from verify.problem.data import evaluate

NONLINEAR = "a nonlinear iteration that stopped early"
LINEAR = "a linear solver that stopped before it converged, the more so on finer meshes"


def nonlinear(bench: Bench) -> Iterator[Hypothesis]:
    """The dial is the temperature that the solver starts from."""
    problem = bench.problem
    if problem.is_linear:
        return
    start = float(np.mean(bench.record.levels[-1].temperature))
    dial = Dial(start, 0.1, max(start - DEGREES, problem.absolute_zero - 1), start + DEGREES)

    def frozen(bench: Bench, T: float) -> Array:
        k = [term for term in terms_of(problem) if term.kind == "k"]
        return bench.effect(altered(problem, k, partial(given, "T", T)))

    def words(T: float, doubt: float) -> str:
        return f"k(T) kept at its value for {rounded(T, doubt):g} {problem.scale}"

    if any("T" in problem.material(region).k_arguments for region in problem.geometry.regions):
        yield Hypothesis("k(T)", frozen, dial, words)
    if not problem.is_transient:
        for matrix, most in ((_lagged, 3), (Conduction.tangent, 2)):  # Picard's, and Newton's
            for count in range(1, most + 1):
                yield Hypothesis(NONLINEAR, partial(_iterated, matrix, count), dial)


def _iterated(matrix: Any, count: int, bench: Bench, start: float) -> Array:
    model = Conduction(bench.problem, bench.space(bench.problem))
    held, free = model.held, model.held.free
    rise = np.full(model.space.size, start - model.reference)
    for _ in range(count):
        slopes, step = matrix(model, rise, 0.0), np.zeros_like(rise)
        step[held.dofs] = held.rise(0.0) - rise[held.dofs]
        residual = model.loss(rise, 0.0) + slopes @ step
        step[free] = -factorise(slopes[free][:, free])(residual[free])
        rise = rise + step
    return bench.effect_of(Numerical(model, [State(0.0, rise)], None))


def _lagged(model: Conduction, rise: Array, time: float) -> Any:
    """The matrix with k, and each surface's coefficient h, taken from the last iterate."""
    matrix = model.stiffness
    for cells in model.varying_k:
        T = model.reference + cells.values(rise)
        matrix = matrix + cells.conduction(model.conductivity(cells, T)).tocoo()
    for law in model.laws:
        if law.is_linear:
            matrix = matrix + model.film(law, rise, time)
            continue
        surface = model.space.boundary(law.boundary)
        ambient = evaluate(law.data["T_ambient"], surface.place(t=time)) - model.reference
        near = surface.sites.sampling @ rise + 1e-6  # so that the secant exists at the ambient too
        gained = model.outflow(law, near, time) - model.outflow(law, 0 * near + ambient, time)
        matrix = matrix + surface.film(gained / (near - ambient))
    return matrix


def linear(bench: Bench) -> Iterator[Hypothesis]:
    """Relaxation sweeps are steps in a false time, with a diffusivity of h² in each region."""
    problem, body = bench.problem, bench.problem.geometry
    if problem.is_transient:
        return
    points = bench.record.levels[-1].points

    def relaxed(start: float, bench: Bench, time: float) -> Array:
        owners, materials = body.region_of(points, 0.1), {}
        for index, region in enumerate(body.regions):
            slowness = (_spacing(points) / _spacing(points[:, owners == index])) ** 2
            capacity = typical_conductivity(problem, region) * slowness
            materials[region] = replace(problem.material(region), density=capacity, specific_heat=1)
        sweeping = replace(problem, materials=materials, T_initial=start, duration=time)
        return bench.effect_of(solve_on(bench.space(problem), sweeping, steps=bench.steps))

    area = body.size**2
    for start in dict.fromkeys([0.0, *problem.stated_temperatures]):
        dial = Dial(area / 10, area / 100, area / 1e4, area * 1e3)
        yield Hypothesis(LINEAR, partial(relaxed, start), dial)


def _spacing(points: Array) -> float:
    return float((np.ptp(points, axis=1).prod() / (points.shape[1] - 1)) ** (1 / len(points)))
