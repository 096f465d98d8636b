"""Each right solution holds, and stops holding if any one parameter is out by 0.1%."""

import inspect
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import erfc, i0, i1

from verify import (
    BoundaryLaw,
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Heater,
    Material,
    Model,
    Problem,
    Radiation,
    exact,
    shapes,
)
from verify.audit import exact_checks


def solved(problem, by):
    return Model(problem, by(problem))


def layers(shape, start=0.01, width=0.02, k=3.0, source=4e5, R=2e-3, film=3e3, h=200.0, T=350.0):
    materials = {"A": Material(k, generation=source), "B": Material(7), "C": Material(1)}
    problem = Problem(
        shape({"A": width, "B": 0.01, "C": 0.005}, start=start),
        materials,
        [FixedTemperature(shape(1, start=1).boundaries[0], T), cooled(shape, h)],
        interfaces=[Contact("B", "A", R), Heater("B", "C", film)],
    )
    return solved(problem, exact.layered)


def cooled(shape, h):
    return Convection(shape(1).boundaries[-1], h, 290)


def quenched(shape, size=0.02, k=5.0, density=4e3, c=500.0, h=400.0, T_initial=500.0, time=30):
    problem = Problem(
        shape(size), Material(k, density, c), [cooled(shape, h)], T_initial=T_initial, duration=time
    )
    return solved(problem, exact.quench)


def pin(diameter=0.01, length=0.1, k=50.0, h=60.0, T_ambient=300.0, T_base=400.0):
    conditions = [
        FixedTemperature("left", T_base),
        Convection("side", h, T_ambient),
        Convection("right", h, T_ambient),
    ]
    problem = Problem(shapes.pin(length, diameter=diameter), Material(k), conditions)
    return solved(problem, exact.layered)


def wedge(k=40.0, h=90.0, slope=0.05):
    """A triangular fin, whose sharp tip at x = 0 has no area."""
    body = shapes.fin(0.05, area=lambda x: slope * x, perimeter=2)
    problem = Problem(
        body, Material(k), [FixedTemperature("right", 400), Convection("side", h, 300)]
    )
    b = 2 * h / (k * slope)
    size = 100 / i0(2 * np.sqrt(b * 0.05))
    solution = exact.formula(
        problem,
        lambda x: 300 + size * i0(2 * np.sqrt(b * x)),
        gradient=lambda x: size * i1(2 * np.sqrt(b * x)) * np.sqrt(b / x),
    )
    return Model(problem, solution)


def half_space(k=2.0, density=2e3, T_surface=80.0, T_initial=20.0):
    problem = Problem(
        shapes.wall(0.15),
        Material(k, density, 1000),
        [FixedTemperature("left", T_surface), Endless("right")],
        T_initial=T_initial,
        duration=100,
        scale="°C",
    )
    spread = 4 * k / (density * 1000)
    step = T_surface - T_initial
    return Model(
        problem,
        exact.formula(problem, lambda x, t: T_initial + step * erfc(x / (spread * t) ** 0.5)),
    )


def nonlinear(k=10.0, beta=0.004, emissivity=0.8, T_ambient=200.0, G=0.05, c=500.0):
    material = Material(lambda T, z: k * (1 + beta * T + z), 3000, c)
    conditions = [
        Radiation("outer", emissivity, T_ambient, h=10),
        BoundaryLaw("top", lambda T: G * (T - 20) ** 2, 20),
    ]
    field = "400 + 90*cos(20*r)*exp(9*z - t/300)"
    return made(field, shapes.rod(0.05, 0.1), material, conditions, duration=200, scale="°C")


def tensor(k_xx=4.0, k_xy=1.5, k_yx=0.5, k_zz=2.0, h=6.0):
    material = Material([[k_xx, k_xy, 0], [k_yx, 3, 0.2], [0, 0.2, k_zz]])
    field = "300 + 20*sin(2*x + y)*exp(z)"
    return made(field, shapes.box(1, 0.5, 0.7), material, [Convection("top", h, 280)])


FIRST_MADE = {}


def made(field, body, material, conditions, **options):
    """The sources are derived once, for the defaults, so that no other values suit them."""
    if field not in FIRST_MADE:
        FIRST_MADE[field] = exact.manufactured(field, body, material, conditions, **options)
    solution = FIRST_MADE[field]
    derived = {condition.boundary: condition for condition in solution.problem.conditions}
    derived |= {c.boundary: replace(c, absorbed=derived[c.boundary].absorbed) for c in conditions}
    material = replace(material, generation=solution.problem.materials.generation)
    problem = replace(solution.problem, materials=material, conditions=list(derived.values()))
    return Model(problem, solution)


def variant(pose, *arguments, view=lambda model: model, **fixed):
    """The pose, and the parameters whose defaults are floats."""
    defaults = {n: p.default for n, p in inspect.signature(pose).parameters.items()} | fixed
    varied = {name: value for name, value in defaults.items() if isinstance(value, float)}
    return lambda **changes: view(pose(*arguments, **fixed | changes)), varied


SHAPES = (shapes.wall, shapes.cylinder, shapes.sphere)
POSES = {
    **{f"layered {shape.__name__}": variant(layers, shape) for shape in SHAPES},
    **{f"quenched {shape.__name__}": variant(quenched, shape) for shape in SHAPES},
    "strip": variant(layers, shapes.wall, view=Model.in_2d),
    "hollow ball": variant(layers, shapes.sphere, view=Model.in_2d),
    "Bi 1e-4": variant(quenched, shapes.wall, h=0.025, time=1_000_000),
    "Fo 1e-8": variant(quenched, shapes.wall, h=2.5e6, time=1e-6),
    "pin": variant(pin),
    "mL 1e3": variant(pin, length=50),
    "resolved pin": variant(pin, view=Model.resolved),
    "wedge": variant(wedge),
    "half-space": variant(half_space),
    "nonlinear": variant(nonlinear),
    "tensor": variant(tensor),
}
del POSES["Fo 1e-8"][1]["time"]  # one solution serves every duration


def broken(model):
    return [check.what for check in exact_checks(model) if not check.holds]


@pytest.mark.parametrize("name", POSES)
@pytest.mark.slow
def test_only_the_right_parameters_hold(name):
    pose, parameters = POSES[name]
    right = pose()
    assert len(exact_checks(right)) >= 5
    assert broken(right) == []
    missed = [
        parameter
        for parameter, value in parameters.items()
        if not broken(Model(pose(**{parameter: 0.999 * value}).problem, right.exact))
    ]
    assert missed == []


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("biot", [1e-4, 1, 1e4])
@pytest.mark.parametrize("fourier", [1e-10, 1e-3, 1e3])
def test_no_false_alarm_in_an_extreme_quench(shape, biot, fourier):
    assert broken(quenched(shape, size=1, k=1, density=1, c=1, h=biot, time=fourier)) == []


@pytest.mark.parametrize("length", [5e-6, 5e-3, 50])
@pytest.mark.parametrize("h", [1, 60, 1e8])
def test_no_false_alarm_in_an_extreme_fin(length, h):
    model = pin(length=length, h=h)
    assert broken(model) + broken(model.resolved()) == []


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "extreme",
    [{"width": 1e-8}, {"width": 1e-5, "start": 50}, {"start": 1e-7}, {"k": 1e6}, {"h": 1e8}],
    ids=str,
)
def test_no_false_alarm_in_extreme_layers(shape, extreme):
    model = layers(shape, **extreme)
    assert broken(model) + broken(model.in_2d()) == []


def test_a_range_that_is_tiny_beside_300_kelvin():
    right = quenched(shapes.sphere, T_initial=290.001)
    assert broken(right) == []
    wrong = quenched(shapes.sphere, T_initial=290.001, c=500.5)
    assert broken(Model(right.problem, wrong.exact)) == [
        "the equation in 'body'",
        "the match of its stored energy to its temperature",
    ]
