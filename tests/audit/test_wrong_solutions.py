"""Each kind of wrong solution is named by the law that it breaks, and by no other."""

from dataclasses import replace

import numpy as np
import pytest

from verify import (
    Contact,
    Endless,
    FixedTemperature,
    Heater,
    HeatFlux,
    Material,
    Model,
    Problem,
    exact,
    shapes,
)
from verify.audit import exact_checks

HELD = [FixedTemperature("left", 5), FixedTemperature("right", 15)]
WALL = Problem(shapes.wall(1), Material(2), HELD)
COOLING = Problem(
    shapes.wall(1),
    Material(1, 1, 1),
    [FixedTemperature("left", 300), FixedTemperature("right", 300)],
    T_initial=lambda x: 300 + np.sin(np.pi * x),
    duration=0.1,
)
EQUATION, START = "the equation in 'body'", "the initial condition in 'body'"
LEFT, RIGHT = "the condition on 'left'", "the condition on 'right'"


def broken(problem, temperature, **stated):
    checks = exact_checks(Model(problem, exact.formula(problem, temperature, **stated)))
    return [check.what for check in checks if not check.holds]


def mode(x, t, number=1):
    return np.sin(number * np.pi * x) * np.exp(-((number * np.pi) ** 2) * t)


def test_a_wall_held_at_5_whose_solution_gives_minus_6807():
    model = Model(WALL, exact.formula(WALL, lambda x: -6807 + 6822 * x), label="pinned")
    (fault,) = (check for check in exact_checks(model) if not check.holds)
    assert (fault.model, fault.variant, fault.what) == ("1d", "pinned", LEFT)
    assert fault.residual > 0.1 > fault.tolerance


def test_without_an_exact_solution_there_is_nothing_to_check():
    assert exact_checks(Model(WALL)) == []


def test_the_equation():
    assert broken(WALL, lambda x: 5 + 10 * x) == []
    assert broken(WALL, lambda x: 5 + 10 * x + 1e-4 * x * (1 - x)) == [EQUATION]


def test_a_plane_profile_in_a_tube():
    held = [FixedTemperature("inner", 5), FixedTemperature("outer", 15)]
    tube = Problem(shapes.cylinder(1, start=1), Material(2), held)
    assert broken(tube, lambda r: 10 * r - 5) == [EQUATION]


def test_an_unlisted_boundary_is_insulated():
    problem = Problem(shapes.wall(1), Material(2), HELD[:1])
    assert broken(problem, lambda x: 5 + x) == [f"{RIGHT}, which is insulated"]


def test_a_flux_of_the_wrong_sign():
    problem = Problem(shapes.wall(1), Material(2), [HELD[0], HeatFlux("right", 20)])
    assert broken(problem, lambda x: 5 + 10 * x) == []
    assert broken(problem, lambda x: 5 - 10 * x) == [RIGHT]


@pytest.mark.parametrize(
    ("shape", "temperature"),
    [(shapes.cylinder, lambda r: 5 - np.log(r)), (shapes.sphere, lambda r: 4 + 1 / r)],
)
def test_a_source_hidden_at_the_centre(shape, temperature):
    (fault,) = broken(Problem(shape(1), Material(2), [FixedTemperature("outer", 5)]), temperature)
    assert "axis" in fault


@pytest.mark.parametrize(("depth", "faults"), [(4, 1), (10, 0)])
def test_an_endless_body_cut_off_too_soon(depth, faults):
    conditions = [FixedTemperature("left", 400), Endless("right")]
    problem = Problem(shapes.wall(depth), Material(1, 1, 1), conditions, T_initial=300, duration=1)
    found = broken(problem, "300 + 100*erfc(x/(2*sqrt(t)))")
    assert found == [f"{RIGHT}, where the body is cut off"] * faults


@pytest.mark.parametrize(
    ("interfaces", "second", "fault"),
    [
        ([], lambda x: 10 + 5 * (x - 1) + 1e-3 * (2 - x), None),
        ([], lambda x: 10.001 + 5 * (x - 1), "continuity of temperature"),
        ([Contact("A", "B", 0.01)], lambda x: 5 + 5 * x, "contact resistance"),
        ([Contact("A", "B", 0.01)], lambda x: 4.9 + 5 * x, "contact resistance"),
        ([Heater("A", "B", 1)], lambda x: 5 + 5 * x, "heat balance"),
    ],
)
def test_interfaces(interfaces, second, fault):
    conditions = [HELD[0], FixedTemperature("right", second(2))]
    problem = Problem(shapes.wall({"A": 1, "B": 1}), Material(2), conditions, interfaces=interfaces)
    faults = [fault] if fault else ["heat balance", "continuity of temperature"]
    found = broken(problem, {"A": lambda x: 5 + 5 * x, "B": second})
    assert found == [f"the {fault} between 'A' and 'B'" for fault in faults]


def test_the_initial_condition():
    assert broken(COOLING, lambda x, t: 300 + mode(x, t)) == []
    assert broken(COOLING, lambda x, t: 300 + 1.001 * mode(x, t)) == [START]
    assert broken(COOLING, lambda x, t: 300 + mode(x, t + 1e-4)) == [START]
    assert broken(COOLING, lambda x, t: 300 + mode(x, t) + 1e-3 * mode(x, t, 30)) == [START]


def test_a_solution_that_is_right_at_the_end_alone():
    assert EQUATION in broken(COOLING, lambda x, t: 300 + mode(x, t) * (1 + (t - 0.1) ** 3))


@pytest.mark.parametrize(("terms", "faults"), [(1, [START]), (40, [])])
def test_a_series_of_fixed_length(terms, faults):
    def temperature(x, t):
        return 300 + sum(4 / (n * np.pi) * mode(x, t, n) for n in range(1, 2 * terms, 2))

    problem = Problem(
        COOLING.geometry, COOLING.materials, COOLING.conditions, T_initial=301, duration=0.1
    )
    assert broken(problem, temperature) == faults


def test_a_stated_gradient():
    found = broken(WALL, lambda x: 5 + 10 * x, gradient=lambda x: 10.01)
    assert found == ["the match of its gradient to its temperature in 'body'"]


@pytest.mark.parametrize("rate", [20.02, -20, np.nan])
def test_a_stated_heat_rate(rate):
    found = broken(WALL, lambda x: 5 + 10 * x, heat_rates={"left": rate, "right": -20})
    assert found == ["the match of its heat rate through 'left' to its temperature"]


@pytest.mark.parametrize(("factor", "faults"), [(1, 0), (1.001, 1)])
def test_a_stated_energy(factor, faults):
    found = broken(
        COOLING,
        lambda x, t: 300 + mode(x, t),
        energy_gained=lambda t: factor * 2 / np.pi * np.expm1(-(np.pi**2) * t),
    )
    assert found == ["the match of its stored energy to its temperature"] * faults


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("beyond", [-1, 0.999])
def test_nan_does_not_hold(bad, beyond):
    solution = exact.formula(
        WALL, lambda x: np.where(x > beyond, bad, 5 + 10 * x), gradient=lambda x: 10
    )
    faults = {c.what: c.residual for c in exact_checks(Model(WALL, solution)) if not c.holds}
    assert faults[RIGHT] is None
    assert faults["the match of its gradient to its temperature in 'body'"] is None


def test_noise_is_no_excuse():
    def single_precision(x):
        return (5 + 10 * x).astype(np.float32).astype(float)

    assert broken(WALL, single_precision, gradient=lambda x: 10.1)


@pytest.mark.parametrize("width", [1, 1e-2, 1e-4])
@pytest.mark.parametrize(("factor", "holds"), [(1, True), (1.001, False)])
def test_a_gradient_found_by_differences(width, factor, holds):
    material = Material(factor, generation=lambda x: -np.exp(-x / width) / width**2)
    conditions = [HeatFlux("left", 1 / width), FixedTemperature("right", 300 + np.exp(-1 / width))]
    problem = Problem(shapes.wall(1), material, conditions)
    solution = exact.formula(problem, lambda x: 300 + np.exp(-np.asarray(x) / width))
    assert solution.gradient_accuracy > 0
    assert all(check.holds for check in exact_checks(Model(problem, solution))) == holds


@pytest.mark.parametrize(("power", "holds"), [(2 / 3, True), (2 / 3 * 1.001, False)])
def test_a_singular_corner(power, holds):
    def temperature(x, y):
        angle = np.arctan2(x - y, -x - y) - 5 * np.pi / 4
        return 300 + np.hypot(x, y) ** power * np.sin(power * (-angle - np.pi / 2))

    body = shapes.tiled(
        {"x": (-1, 0, 1), "y": (-1, 0, 1)},
        region=lambda x, y: None if x > 0 and y > 0 else "body",
        boundary=lambda x, y: "notch" if x * y == 0 else "far",
    )
    conditions = [FixedTemperature("notch", 300), FixedTemperature("far", temperature)]
    found = broken(Problem(body, Material(1), conditions), temperature)
    assert found == ([] if holds else ["the condition on 'notch'"])


@pytest.mark.parametrize("edge", np.linspace(0.05, 0.95, 7))
def test_a_source_that_stops_inside_a_region(edge):
    def temperature(x):
        return 5 + np.where(x < edge, edge - edge**2 / 2 - x**2 / 2, edge * (1 - x))

    for strength, faults in [(1, []), (1.001, [EQUATION])]:
        material = Material(1, generation=lambda x, strength=strength: strength * (x < edge))
        problem = Problem(shapes.wall(1), material, [FixedTemperature("right", 5)])
        assert broken(problem, temperature, gradient=lambda x: -np.minimum(x, edge)) == faults


@pytest.mark.parametrize(("speed", "faults"), [(1, []), (1.001, [EQUATION])])
def test_a_transient_that_is_long_over_at_the_end(speed, faults):
    late = replace(COOLING, duration=1e3)
    assert broken(late, lambda x, t: 300 + mode(x, speed * t)) == faults
