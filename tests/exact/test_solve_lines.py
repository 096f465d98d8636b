"""exact.solve in one dimension, against mpmath, closed forms and the audit.

DRAWS=300 tries that many random problems in place of a few.
"""

import os

import mpmath as mp
import numpy as np
import pytest
from audited import broken_laws
from laplace_reference import drawn
from scipy.special import erfc

from verify import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Heater,
    HeatFlux,
    Material,
    Problem,
    Radiation,
    Table,
    exact,
    shapes,
)

UNIT = Material(1, 1, 1)
CLOSE = {"abs": 1e-11, "rel": 0}


def half_space(condition, duration, **options):
    conditions = [condition, Endless("right")]
    problem = Problem(shapes.wall(60), UNIT, conditions, T_initial=0, duration=duration, scale="°C")
    return exact.solve(problem, **options)


@pytest.mark.parametrize("seed", range(int(os.environ.get("DRAWS", "0"))) or [0, 4, 6, 9, 12, 14])
def test_random_layers_against_a_high_precision_inversion(seed):
    layers = drawn(np.random.default_rng(seed), power=seed % 3)
    problem, starts = layers.problem(), layers.surfaces
    solution = exact.solve(problem)
    points = [
        (i, starts[i] + share * L) for i, L in enumerate(layers.thickness) for share in (1e-3, 1)
    ]
    T, slope = layers.at(points)
    span = np.ptp([*T, *problem.stated_temperatures]) + 1e-3  # 300 K has only so many digits
    steepest = np.abs(slope).max() + span / sum(layers.thickness)
    for (i, x), value, gradient in zip(points, T, slope, strict=True):
        assert solution.temperature(x, region=f"L{i}") == pytest.approx(value, abs=1e-10 * span)
        assert solution.gradient(x, region=f"L{i}") == pytest.approx(gradient, abs=1e-10 * steepest)
    assert all("cut off" in law for law in broken_laws(solution))  # few are cut far enough


@pytest.mark.parametrize("shape", [shapes.wall, shapes.cylinder, shapes.sphere])
@pytest.mark.parametrize("biot", [1e-4, 1, 1e4])
@pytest.mark.parametrize("fourier", [1e-6, 0.1, 1e4])
def test_a_quench_at_many_points_is_its_series(shape, biot, fourier):
    body = shape(1.0)
    cooling = Convection(body.boundaries[-1], biot, 0)
    problem = Problem(body, UNIT, [cooling], T_initial=1, duration=fourier)
    found, series, x = exact.solve(problem), exact.quench(problem), 1 - np.linspace(0, 1, 300) ** 3
    assert found.temperature(x) == pytest.approx(series.temperature(x), **CLOSE)
    assert found.energy_gained() == pytest.approx(series.energy_gained(), rel=1e-10)
    rate = series.heat_rate(cooling.boundary)
    assert found.heat_rate(cooling.boundary) == pytest.approx(
        rate, rel=1e-10, abs=1e-11 * min(biot, 1)
    )


def test_a_table_is_a_sum_of_steps_and_ramps():
    """On a half-space, a step of flux gives 2√t ierfc, and a ramp 8 t^1.5 i³erfc."""

    def repeated_erfc(n, z):
        return (
            mp.quad(lambda u: (u - z) ** n * mp.exp(-(u**2)), [z, z + 1, mp.inf])
            * 2
            / mp.sqrt(mp.pi)
            / mp.factorial(n)
        )

    def answer(n, age, x):
        return (4 * age) ** (n / 2) * repeated_erfc(n, x / (2 * age**0.5)) if age > 0 else 0

    flux = Table(t=[0.5, 0.5, 0.5001, 0.5001, 1, 2], values=[0, 1e3, 1e3, 0, 0, 3])
    solution = half_space(HeatFlux("left", flux), 3.0)
    for t, x in [(0.50005, 0.001), (0.5001, 0), (0.5001001, 0), (1.7, 0.3), (3, 1)]:
        pulse = 1e3 * (answer(1, t - 0.5, x) - answer(1, t - 0.5001, x))
        ramp = 3 * (answer(3, t - 1, x) - answer(3, t - 2, x))
        assert solution.at(t).temperature(x) == pytest.approx(float(pulse + ramp), abs=1e-10)
    assert solution.energy_gained() == pytest.approx(0.1 + 1.5 + 3, rel=1e-11)


@pytest.mark.parametrize(
    "course",
    [
        lambda t, f=np: f.sin(40 * t + 0.3),
        lambda t, f=np: f.cos(0.001 * t),
        lambda t, f=np: f.exp(-2 * t) * f.sin(5 * t) ** 2,
        lambda t, f=np: f.exp(t) / 7,
        lambda t, f=np: (t / 2) ** 4 - t / 3,
    ],
)
def test_smooth_data_against_duhamels_integral(course):
    def pulse(age):
        return course(2 - age, mp) * mp.exp(-0.01 / age) / mp.sqrt(mp.pi * age)

    expected = mp.quad(pulse, [0, 0.001, 0.01, *np.linspace(0.1, 2, 20)])
    found = half_space(HeatFlux("left", course), 2.0).temperature(0.2)
    assert found == pytest.approx(float(expected), **CLOSE)


def test_the_periodic_state_of_a_half_space_is_a_damped_wave():
    surface = FixedTemperature("left", lambda t: 10 + 5 * np.cos(2 * t))
    wave, x = half_space(surface, 3.0, periodic=True), np.linspace(0, 9, 50)
    assert wave.temperature(x) == pytest.approx(10 + 5 * np.exp(-x) * np.cos(6 - x), **CLOSE)
    assert wave.problem.initial()(x=x) == pytest.approx(10 + 5 * np.exp(-x) * np.cos(x), **CLOSE)
    assert not broken_laws(wave)


@pytest.mark.parametrize("period", [0.003, 0.4, 50])
def test_the_periodic_state_under_on_and_off_heating(period):
    """Each mode of a slab with a held back repeats on its own."""
    flux = Table(t=[period / 4, period / 4], values=[1, 0])
    conditions = [HeatFlux("left", flux), FixedTemperature("right", 0)]
    problem = Problem(shapes.wall(1), UNIT, conditions, T_initial=0, duration=period)
    solution, roots = exact.solve(problem, periodic=True), (np.arange(2000) + 0.5) * np.pi
    rates = roots**2 * period
    modes = 2 / roots**2 * np.expm1(-rates / 4) / np.expm1(-rates) * np.cos(0.1 * roots)
    for share in (0.3, 1, 2.3):
        expected = modes @ np.exp(-rates * ((share - 0.25) % 1))
        assert solution.at(share * period).temperature(0.1) == pytest.approx(expected, **CLOSE)
    assert solution.energy_gained() == pytest.approx(0, **CLOSE)


def test_a_body_that_nothing_heats_stays_as_it_is():
    solution = exact.solve(Problem(shapes.sphere(1), UNIT, T_initial=300, duration=2))
    assert (solution.temperature(0.5), solution.energy_gained()) == (300, 0)


def test_two_half_spaces_that_touch():
    materials = {"steel": Material(16, 8, 2), "wood": Material(0.5, 1, 2)}
    body, starts = shapes.wall({"steel": 30, "wood": 30}, start=-30), {"steel": 400, "wood": 300}
    ends = [Endless("left"), Endless("right")]
    solution = exact.solve(Problem(body, materials, ends, T_initial=starts, duration=4))
    T_touch = (16 * 400 + 300) / 17
    assert solution.temperature(0.7) == pytest.approx(300 + (T_touch - 300) * erfc(0.35), rel=1e-13)


@pytest.mark.parametrize(("fourier", "G"), [(0.1, 0.050012), (10, 0.262748), (1000, 0.614432)])
def test_a_heated_bore_in_an_endless_solid(fourier, G):
    conditions = [HeatFlux("inner", 1 / (2 * np.pi)), Endless("outer")]
    problem = Problem(shapes.cylinder(1, start=1), UNIT, conditions, T_initial=0, duration=fourier)
    assert exact.solve(problem).temperature(1) == pytest.approx(G, abs=1e-6)


def layered_body(shape, **transient):
    body = shape({"core": 0.3, "shell": 0.1, "skin": 0.2})
    source = (lambda r: 9 - 50 * r**4) if "r" in body.coordinates else lambda x: 9 * x - 50 * x**3
    materials = {
        "core": Material(2, 3, 1, generation=source),
        "shell": Material(40, 1, 1),
        "skin": Material(0.5, 2, 2, generation=lambda T: 8 * (37 - T)),
    }
    joints = [Contact("core", "shell", 0.1), Heater("shell", "skin", 4)]
    h = 30 if transient else 3
    cooling = [Convection(body.boundaries[-1], h, 20, absorbed=2)]
    return Problem(body, materials, cooling, interfaces=joints, scale="°C", **transient)


@pytest.mark.parametrize("shape", [shapes.wall, shapes.cylinder, shapes.sphere])
def test_polynomial_sources_perfusion_and_every_kind_of_start_pass_the_audit(shape):
    steady = exact.solve(layered_body(shape))
    curved = (lambda x: 30 + 9 * x**3) if shape is shapes.wall else lambda r: 30 + 9 * r**2
    assert not broken_laws(steady)
    for start in (steady, curved):
        assert not broken_laws(exact.solve(layered_body(shape, T_initial=start, duration=0.05)))


@pytest.mark.parametrize("mL", [1e-4, 1, 500])
def test_a_steady_fin(mL):
    conditions = [FixedTemperature("left", 1), Convection("side", mL**2, 0)]
    solution = exact.solve(Problem(shapes.fin(1, area=1, perimeter=1), Material(1), conditions))
    assert solution.temperature(0.01) == pytest.approx(np.cosh(0.99 * mL) / np.cosh(mL), **CLOSE)
    assert solution.heat_rate("side") == pytest.approx(mL * np.tanh(mL), rel=1e-11)
    assert -solution.heat_rate("left") == pytest.approx(mL * np.tanh(mL), rel=1e-11)


@pytest.mark.parametrize("h", [1e-3, 10, 1e7])
def test_a_radiating_tube_with_k_of_T_behind_a_contact(h):
    """With k = T/100, U = T²/200. The heat Q per radian crosses every resistance in turn."""
    problem = Problem(
        shapes.cylinder({"A": 0.1, "B": 0.2}, start=0.1),
        {"A": Material(1e4), "B": Material(lambda T: T / 100)},
        [Convection("inner", h, 900), Radiation("outer", 0.8, 300)],
        interfaces=[Contact("A", "B", 0.01)],
    )

    def T(Q, r):
        at_contact = 900 - Q * (10 / mp.mpf(h) + mp.log(2) / 1e4 + mp.mpf(1) / 20)
        return mp.sqrt(at_contact**2 - 200 * Q * mp.log(r / 0.2))

    def imbalance(Q):
        return Q / 0.4 - 0.8 * STEFAN_BOLTZMANN * (T(Q, 0.4) ** 4 - 300**4)

    with mp.workdps(30):
        Q = mp.findroot(imbalance, (0, 600 / (10 / h + 1)), solver="anderson")
        expected = float(T(Q, 0.3))
    solution = exact.solve(problem)
    assert solution.temperature(0.3) == pytest.approx(expected, abs=600e-11)
    assert solution.heat_rate("outer") == pytest.approx(2 * np.pi * float(Q), rel=1e-10)


def test_k_from_a_table_is_integrated_piece_by_piece():
    """U = 100, 300 and 400 at T = 100, 200 and 250: k is 1, then rises to 3, then jumps to 2."""
    k = Table(T=[100, 200, 200], values=[1, 3, 2])
    faces = [FixedTemperature("left", 250), FixedTemperature("right", 0)]
    solution = exact.solve(Problem(shapes.wall(4), Material(k), faces, scale="°C"))
    assert solution.temperature([0.5, 1, 2.25, 3.5]) == pytest.approx([225, 200, 150, 50], abs=1e-9)
    assert solution.heat_rate("right") == pytest.approx(100, rel=1e-11)


@pytest.mark.parametrize("shape", [shapes.wall, shapes.sphere])
def test_generating_layers_under_a_law_pass_the_audit(shape):
    body = shape({"fuel": 0.01, "can": 0.002})
    fuel = Material(lambda T: 1 / (0.04 + 2e-4 * T), generation=4e7)
    law = BoundaryLaw(body.boundaries[-1], lambda T: 50 * np.abs(T - 300) ** 0.25 * (T - 300), 300)
    materials, joints = {"fuel": fuel, "can": Material(15)}, [Heater("fuel", "can", 1e4)]
    assert not broken_laws(exact.solve(Problem(body, materials, [law], interfaces=joints)))
