"""The conduction model against values worked out by hand."""

import numpy as np
import pytest

from verify import (
    BoundaryLaw,
    Contact,
    Convection,
    FixedTemperature,
    Heater,
    HeatFlux,
    InputError,
    Material,
    Problem,
    Radiation,
    SolverError,
    exact,
    shapes,
    solve,
)
from verify.fem.schemes import SCHEMES
from verify.problem.widen import widened
from verify.study.norms import error_norms

ELEMENTS = ["P1", "P2", "Q1", "Q2"]


def test_the_error_norm_is_not_understated():
    # One linear cell misses the parabola 50 x (1 − x) altogether.
    ends = [FixedTemperature("left", 100), FixedTemperature("right", 0)]
    slab = Problem(shapes.wall(1), Material(12, generation=1200), ends)
    norms = error_norms(solve(slab, element="P1", cells=1).samples(), exact.layered(slab))
    assert pytest.approx((50 / np.sqrt(30), 50 / np.sqrt(3))) == (norms.L2, norms.H1)


@pytest.mark.parametrize("element", ["P2", "Q2"])
def test_the_r_weight_is_on_the_axial_term_too(element):
    def T(r, z):
        return 300 + r**2 - 2 * z**2

    rod = Problem(shapes.rod(1, 1), Material(3), [FixedTemperature(f, T) for f in ("outer", "top")])
    solution = solve(rod, element=element, cells=3)
    assert solution.temperature(0.31, 0.47) == pytest.approx(T(0.31, 0.47), abs=1e-11)
    assert solution.heat_rate("outer") == pytest.approx(-3 * 2 * 2 * np.pi)  # a shared corner
    assert solution.heat_rate("top") == pytest.approx(3 * 4 * np.pi)


@pytest.mark.parametrize("element", ELEMENTS)
def test_a_thin_wall_far_from_the_axis(element):
    pipe = Problem(
        shapes.cylinder(0.003, start=0.5),
        Material(15),
        [FixedTemperature("inner", 400), Convection("outer", 20, 300)],
    )
    resistance = np.log(0.503 / 0.5) / 15 + 1 / (20 * 0.503)
    found = solve(widened(pipe), element=element, cells=32).heat_rate("outer")
    assert found == pytest.approx(2 * np.pi * 100 / resistance, rel=1e-9)


@pytest.mark.parametrize("element", ELEMENTS)
def test_a_contact_jumps_and_a_heater_splits(element):
    wall = Problem(
        shapes.wall({"A": 1, "B": 1, "C": 1}),
        Material(1),
        [FixedTemperature("left", 0)],
        interfaces=[Contact("B", "A", 2), Heater("B", "C", 5)],
    )
    solution = solve(widened(wall), element=element, cells=2)
    assert solution.temperature(1, region="A") == pytest.approx(5)
    assert solution.temperature(1, region="B") == pytest.approx(15)
    assert solution.temperature(3) == pytest.approx(20)


def test_300_kelvin_and_a_small_biot_number_cost_no_digits():
    wall = Problem(shapes.wall(1), Material(1e4, generation=1e-3), [Convection("right", 1, 300)])
    solution = solve(wall, cells=2048)
    assert solution.state.rise.max() == pytest.approx(1e-3 * (1 + 0.5e-4), rel=1e-12)


def test_radiation_takes_absolute_temperatures():
    glow = 0.5 * 5.670374419e-8 * (500**4 - 300**4)
    conditions = [HeatFlux("left", glow), Radiation("right", 0.5, 26.85)]
    wall = Problem(shapes.wall(0.1), Material(10), conditions, scale="°C")
    assert solve(wall, cells=4).temperature(0.1) == pytest.approx(226.85, abs=1e-9)


def test_k_of_T_follows_kirchhoffs_transform():
    ends = [FixedTemperature("left", 100), FixedTemperature("right", 700)]
    solution = solve(Problem(shapes.wall(1), Material(lambda T: T), ends))
    assert solution.temperature(0.5) == pytest.approx(500, rel=1e-9)


@pytest.mark.parametrize("name", SCHEMES)
def test_each_table_has_its_order_and_is_l_stable(name):
    scheme = SCHEMES[name]

    def growth(z):
        stages = len(scheme.table)
        return np.linalg.solve(np.eye(stages) - z * scheme.table, np.ones(stages))[-1]

    coarse, fine = (abs(growth(-z) - np.exp(-z)) for z in (0.06, 0.03))
    assert np.log2(coarse / fine) == pytest.approx(scheme.order + 1, abs=0.1)
    assert abs(growth(-1e9)) < 1e-8


def test_a_transient_stores_what_it_is_given():
    ball = Problem(
        shapes.sphere(1),
        Material(1, 2, 3, generation=lambda t: 6 * t),
        [HeatFlux("outer", 5)],
        T_initial=300,
        duration=2,
    )
    solution = solve(ball, cells=4, steps=4)
    assert solution.energy_gained() == pytest.approx(12 * 4 / 3 * np.pi + 10 * 4 * np.pi)
    assert solution.at(1).energy_gained() == pytest.approx(3 * 4 / 3 * np.pi + 5 * 4 * np.pi)
    assert solution.accounts().imbalance < 1e-12


@pytest.mark.parametrize("duration", [0.3, 5])
def test_the_time_to_a_target_does_not_depend_on_the_duration(duration):
    block = Problem(
        shapes.wall(1), Material(1, 1, 1, generation=10), T_initial=300, duration=duration
    )
    assert solve(block, cells=2).when(0.5, T=312.5).time == pytest.approx(1.25)


def test_probes_on_edges_and_just_outside():
    plate = Problem(
        shapes.rectangle(1, 1),
        Material(1),
        [FixedTemperature("left", 0), FixedTemperature("right", 10)],
    )
    solution = solve(plate, element="P1", cells=3)
    assert solution.temperature([1 + 1e-13, 0.5, 0], [0.2, 1, 0]) == pytest.approx([10, 5, 0])
    with pytest.raises(InputError, match=r"x = 1.01, y = 0.5 lies outside"):
        solution.temperature(1.01, 0.5)


def test_a_singular_problem_is_named():
    with pytest.raises(SolverError, match="singular"):
        solve(Problem(shapes.wall(1), Material(1), [HeatFlux("left", 1)]))


def test_a_problem_without_a_solution_is_named():
    saturating = BoundaryLaw("right", lambda T: np.tanh((T - 300) / 50), 300)
    with pytest.raises(SolverError, match=r"Newton|singular"):
        solve(Problem(shapes.wall(1), Material(1), [HeatFlux("left", 2), saturating]), cells=4)
