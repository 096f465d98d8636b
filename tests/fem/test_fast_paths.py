"""Each quick way of assembling or solving, against the plain one."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import skfem

from verify import (
    Convection,
    FixedTemperature,
    Focus,
    HeatFlux,
    Material,
    Problem,
    Radiation,
    shapes,
    solve,
)
from verify.fem import assembly, cells, forms, linear, multigrid, separable, stepping, systems
from verify.fem.elements import quadrature
from verify.fem.schemes import SCHEMES
from verify.fem.solution import solve_on
from verify.fem.space import Space
from verify.meshing.family import MeshFamily

MESHES = [(2, "P1", 24), (2, "P2", 12), (2, "Q2", 12), (3, "Q1", 6), (3, "Q2", 3), (3, "P2", 3)]


def body_of(dimension, **focus):
    return shapes.rod(1, 2, start=0.1, **focus) if dimension == 2 else shapes.box(1, 2, 1, **focus)


def plain(dimension, **focus):
    conditions = [FixedTemperature("bottom", 300), Convection("top", 4, 200)]
    material = Material(2, 2, 3, generation=lambda z: 900 * z)
    return Problem(body_of(dimension, **focus), material, conditions)


def hard(dimension):
    k = np.eye(dimension).astype(object)
    k[0, 1], k[1, 1] = 0.3, lambda T: 1 + T / 400
    material = Material(k.tolist(), 2, 3, generation=lambda z, T: 900 * z - T)
    conditions = [FixedTemperature("bottom", 300), Radiation("top", 0.1, 200)]
    return Problem(body_of(dimension), material, conditions)


def in_time(problem):
    return replace(problem, T_initial=350, duration=0.5)


def with_a_hole(dimension):
    axes = dict.fromkeys("xyz"[:dimension], (0, 1, 2))
    body = shapes.tiled(
        axes,
        region=lambda *centre: None if min(centre) > 1 else "soft" if centre[0] > 1 else "hard",
        focus=[Focus("x", 1, 0.1, power=3)],
    )
    conditions = [FixedTemperature("left", 0), Convection("bottom", 3, 10), HeatFlux("top", 5)]
    return Problem(body, {"soft": Material(0.1, 1, 1), "hard": Material(50, 1, 9)}, conditions)


def rise_of(problem, element, count):
    return solve(problem, element=element, cells=count, steps=3).state.rise


def assert_same(quick, slow):
    assert np.abs(quick - slow).max() < 1e-10 * np.ptp(slow)


@pytest.fixture
def compare(monkeypatch):
    """Solves by factors, and again as if the mesh were large and must not be factorised."""

    def run(problem, element, count):
        dimension = problem.geometry.dimension
        monkeypatch.setitem(systems.LARGE, dimension, (np.inf, np.inf))
        monkeypatch.setitem(systems.SEPARATED, dimension, np.inf)
        direct = rise_of(problem, element, count)
        monkeypatch.setitem(systems.LARGE, dimension, (1, 1))
        monkeypatch.setitem(systems.SEPARATED, dimension, 1)
        monkeypatch.setattr(systems, "factorise", pytest.fail)
        assert_same(rise_of(problem, element, count), direct)

    return run


@pytest.mark.parametrize("timing", [replace, in_time], ids=["steady", "transient"])
@pytest.mark.parametrize(("dimension", "element", "count"), MESHES)
class TestAgainstFactors:
    def test_diagonalisation(self, compare, timing, dimension, element, count, monkeypatch):
        monkeypatch.setattr(multigrid, "_algebraic", pytest.fail)
        if element.startswith("Q"):  # for which it is exact
            monkeypatch.setattr(systems, "Krylov", pytest.fail)
        compare(timing(plain(dimension, focus=[Focus("z", 0, 0.2)])), element, count)

    def test_newtons_method(self, compare, timing, dimension, element, count):
        compare(timing(hard(dimension)), element, count)

    def test_multigrid(self, compare, timing, dimension, element, count, monkeypatch):
        monkeypatch.setattr(systems.Systems, "_properties", None)  # as on an unstructured mesh
        compare(timing(plain(dimension)), element, count)


@pytest.mark.parametrize("timing", [replace, in_time], ids=["steady", "transient"])
@pytest.mark.parametrize(("element", "count"), [("Q1", 4), ("Q2", 2)])
def test_multigrid_on_stretched_cells_of_unlike_materials(compare, timing, element, count):
    compare(timing(with_a_hole(3)), element, count)


def test_an_iteration_that_stalls_falls_back_on_factors(monkeypatch):
    monkeypatch.setitem(systems.LARGE, 2, (1, 1))
    monkeypatch.setattr(systems, "MOST_SEPARATED_ITERATIONS", 1)
    monkeypatch.setitem(systems.MOST_ITERATIONS, 2, 1)
    held = [FixedTemperature("left", 0)]
    plate = Problem(shapes.rectangle(1, 1), Material(1, generation=2), held)
    assert solve(plate, element="P2", cells=8).temperature(1, 0.3) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("problem", [plain(2), hard(2), with_a_hole(2)])
@pytest.mark.parametrize("element", ["P2", "Q1"])
def test_a_first_guess_changes_no_result(problem, element, monkeypatch):
    monkeypatch.setitem(systems.LARGE, 2, (1, 1))
    coarse, fine = (
        Space(problem, MeshFamily(problem).grid(count, element), int(element[1]))
        for count in (4, 8)
    )
    close = solve_on(coarse, problem).rise_on(fine)
    cold = solve_on(fine, problem)
    assert np.abs(close - cold.nodal_temperature).max() < 0.1 * np.ptp(cold.state.rise)
    assert_same(solve_on(fine, problem, close=close).state.rise, cold.state.rise)


@pytest.mark.parametrize("element", ["P2", "Q2"])
def test_threads_and_sums_of_runs_change_no_result(element, monkeypatch):
    monkeypatch.setitem(systems.LARGE, 3, (1, 1))
    small = rise_of(in_time(plain(3)), element, 3)
    for module, name in [(assembly, "MANY_ENTRIES"), (linear, "THREADED"), (separable, "THREADED")]:
        monkeypatch.setattr(module, name, 1)
    monkeypatch.setattr(linear, "ENTRIES", 500)
    monkeypatch.setattr(linear, "DENSE", 0)
    monkeypatch.setattr("verify.fem.numbering.LARGE", 1)
    monkeypatch.setattr("verify.fem.space.BATCH", 7)
    assert_same(rise_of(in_time(plain(3)), element, 3), small)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(("dimension", "element"), [(2, "Q2"), (3, "Q1")])
def test_leaps_equal_their_steps(dimension, element, scheme, monkeypatch):
    problem = in_time(plain(dimension, focus=[Focus("z", 0, 0.2)]))
    space = Space(problem, MeshFamily(problem).grid(4, element), int(element[1]))
    stepped = solve_on(space, problem, steps=13, scheme=scheme)
    monkeypatch.setitem(systems.SEPARATED, dimension, 1)
    monkeypatch.setattr(stepping, "MOST_KEPT", 4 * space.size)
    advance, taken = stepping.Stepper.advance, []
    monkeypatch.setattr(stepping.Stepper, "advance", lambda *a: taken.append(a) or advance(*a))
    leapt = solve_on(space, problem, steps=13, scheme=scheme)
    assert len(taken) == 2  # the first, and the odd one at the end
    for quick in leapt.states[1:]:
        slow = stepped.states[quick.step]
        for name in "rise", "warming", "history":
            assert_same(getattr(quick, name), getattr(slow, name))


def test_states_that_are_not_kept_are_made_again(monkeypatch):
    every = solve(in_time(hard(2)), cells=2, steps=16)
    monkeypatch.setattr(stepping, "MOST_KEPT", 100)
    some = solve(in_time(hard(2)), cells=2, steps=16)
    assert len(some.states) < len(every.states) / 2
    assert some.at(0.5 * 11 / 16).state.rise == pytest.approx(every.states[11].rise, abs=1e-6)


@pytest.mark.parametrize(("dimension", "element"), [(2, "P1"), (2, "P2"), (2, "Q2"), (3, "P2")])
def test_the_batched_product_equals_scikit_fems_forms(dimension, element, monkeypatch):
    monkeypatch.setattr(cells, "MANY_ENTRIES", 0)
    (batch,) = solve(plain(dimension), element=element, cells=2).space.batches("body")
    k = np.random.default_rng(1).random((dimension, dimension, *batch.counts))
    velocity = np.arange(1.0, dimension + 1)
    everywhere = np.broadcast_to(velocity[:, None, None], k[0].shape)
    pairs = [
        (batch.conduction(k), batch._assembled(forms.conduction, k=k)),
        (batch.conduction(k[0, 0]), batch._assembled(forms.conduction, k=k[0, 0])),
        (batch.storage(k[0, 0]), batch._assembled(forms.storage, capacity=k[0, 0])),
        (batch.conductivity_change(k[0]), batch._assembled(forms.conductivity_change, drift=k[0])),
        (batch.carrying(velocity), batch._assembled(forms.carrying, velocity=everywhere)),
    ]
    for quick, slow in pairs:
        assert_same(quick.toarray(), slow.toarray())


@pytest.mark.parametrize("order", [4, 6, 8])
def test_the_rules_for_tetrahedra_are_exact_and_positive(order):
    points, weights = quadrature(skfem.ElementTetP2, order)
    assert weights.min() > 0
    for powers in (p for p in itertools.product(range(order + 1), repeat=3) if sum(p) <= order):
        dirichlet = math.prod(map(math.factorial, powers)) / math.factorial(sum(powers) + 3)
        assert weights @ np.prod(points.T**powers, axis=1) == pytest.approx(dirichlet, rel=1e-10)
