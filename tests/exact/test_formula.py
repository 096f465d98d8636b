"""Formulas and manufactured solutions, against derivatives and integrals by hand or by mpmath."""

import mpmath
import numpy as np
import pytest
import sympy
from scipy.special import erfc

from verify import (
    Convection,
    FixedTemperature,
    InputError,
    Material,
    Problem,
    Radiation,
    exact,
    shapes,
)
from verify.problem.data import evaluate

ROD = Problem(shapes.rod(1, 2), Material(3, 2, 5), T_initial=300, duration=0.5)


@pytest.mark.parametrize(
    ("temperature", "accuracy"),
    [
        (lambda r, z, t: 300 + t * np.cos(r) * np.exp(z), 1e-11),
        ("300 + t*cos(r)*exp(z)", 1e-11),
        (sympy.sympify("300 + t*cos(r)*exp(z)"), 1e-11),
        (lambda r, z, t: 300 + t * np.cos(np.asarray(r)) * np.exp(z), 1e-7),
    ],
    ids=["function", "text", "expression", "untraceable"],
)
def test_what_follows_from_a_formula(temperature, accuracy):
    solution = exact.formula(ROD, temperature)
    r, z = np.array([0, 0.4, 1]), np.array([0, 2, 1])
    slopes = [-np.sin(r) * np.exp(z) / 2, np.cos(r) * np.exp(z) / 2]
    np.testing.assert_allclose(solution.gradient(r, z), slopes, rtol=0, atol=accuracy)
    disc, length = 2 * np.pi * (np.sin(1) + np.cos(1) - 1), np.expm1(2)
    assert solution.heat_rate("bottom") == pytest.approx(1.5 * disc, rel=accuracy)
    assert solution.heat_rate("outer") == pytest.approx(3 * np.pi * np.sin(1) * length, accuracy)
    assert solution.at(0.25).energy_gained() == pytest.approx(2.5 * disc * length, rel=1e-11)


@pytest.mark.parametrize("fourier", [1e-10, 1e-7, 1e-3])
def test_the_energy_in_a_thin_layer(fourier):
    problem = Problem(shapes.wall(1), Material(1, 1, 1), T_initial=300, duration=fourier)
    solution = exact.formula(problem, lambda x, t: 300 + 50 * erfc(x / (2 * np.sqrt(t))))
    assert solution.energy_gained() == pytest.approx(100 * np.sqrt(fourier / np.pi), 1e-9, 0)


@pytest.mark.parametrize("mL", [1e-4, 1e3, 1e5])
def test_the_heat_from_a_long_fin(mL):
    body = shapes.fin(1, area=1, perimeter=1)
    problem = Problem(body, Material(1), [Convection("side", mL**2, 300)])
    solution = exact.formula(problem, lambda x: 300 + 50 * np.exp(-mL * x))
    assert solution.heat_rate("side") == pytest.approx(-50 * mL * np.expm1(-mL), 1e-10, 0)


@pytest.mark.parametrize("width", [1, 1e-3, 1e-5])
def test_differences_follow_a_thin_layer(width):
    problem = Problem(shapes.wall(1), Material(1))
    solution = exact.formula(problem, lambda x: 300 + 50 * np.exp(-np.asarray(x) / width))
    x = width * np.array([0, 0.1, 1])
    expected = -50 / width * np.exp(-x / width)
    np.testing.assert_allclose(solution.gradient(x), expected, rtol=solution.gradient_accuracy)


@pytest.mark.parametrize("power", range(3))
def test_a_manufactured_source_and_radiating_face(power):
    body = [shapes.wall, shapes.cylinder, shapes.sphere][power](1)
    (axis,), face = body.coordinates, body.boundaries[-1]
    problem = exact.manufactured(
        f"100 + 40*cos({axis})*exp(-t)",
        body,
        Material(lambda T: 2 + T / 50, 3, 5),
        [Radiation(face, 0.7, 20, h=4)],
        duration=1,
        scale="°C",
    ).problem

    def T(x, t=0.5):
        return 100 + 40 * mpmath.cos(x) * mpmath.exp(-t)

    def flux(x):
        return -(2 + T(x) / 50) * mpmath.diff(T, x)

    for x in (1e-9, 0.6):
        spreading = mpmath.diff(flux, x) + power * flux(x) / x
        source = 15 * mpmath.diff(lambda t, x=x: T(x, t), 0.5) + spreading
        found = evaluate(problem.materials.generation, {axis: x, "t": 0.5})
        assert found == pytest.approx(float(source), rel=1e-11)
    black = 5.670374419e-8 * ((T(1) + 273.15) ** 4 - 293.15**4)
    absorbed = evaluate(problem.condition(face).absorbed, {axis: 1, "t": 0.5, "n": [1]})
    assert absorbed == pytest.approx(float(0.7 * black + 4 * (T(1) - 20) - flux(1)), rel=1e-11)
    assert evaluate(problem.T_initial, {axis: 0}) == 140


def test_a_manufactured_tensor():
    material, held = Material([[4, 1], [2, 3]]), [FixedTemperature("left")]
    problem = exact.manufactured("300 + x*y + y**2", shapes.rectangle(1, 1), material, held).problem
    place = {"x": 1, "y": 0.5, "n": [1, 0]}
    assert evaluate(problem.materials.generation, place) == -(1 + 2 + 3 * 2)
    assert evaluate(problem.condition("right").inflow, place) == 4 * 0.5 + 1 * 2
    assert evaluate(problem.condition("left").T, {"x": 0, "y": 0.5}) == 300.25


def test_a_manufactured_fin():
    body = shapes.fin(1, area=lambda x: 1 + x, perimeter=3)
    made = exact.manufactured("300 + x**2", body, Material(2), [Convection("side", 5, 300)])
    source = (-2 * (2 + 4 * 0.5) + 5 * 3 * 0.25) / 1.5
    assert evaluate(made.problem.materials.generation, {"x": 0.5}) == pytest.approx(source, 1e-14)


@pytest.mark.parametrize(
    ("temperature", "cause"),
    [("300 + y", "holds 'y'"), ("300 +", "not an expression"), (lambda x: x, "asks for 'x'")],
)
def test_refusals(temperature, cause):
    with pytest.raises(InputError, match=cause):
        exact.formula(ROD, temperature)
