"""Layers and fins against the textbook's forms, worked in mpmath, where nothing can overflow."""

import mpmath
import numpy as np
import pytest

from verify import (
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Heater,
    HeatFlux,
    InputError,
    Material,
    Model,
    Problem,
    SolverError,
    exact,
    shapes,
)
from verify.exact.symbolic import as_data, as_expression
from verify.problem.data import evaluate

LINES = [shapes.wall, shapes.cylinder, shapes.sphere]


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(50):
        yield


@pytest.mark.parametrize("mL", [1e-4, 0.999, 1.001, 30, 1e3])
@pytest.mark.parametrize("tip", ["insulated", "cooled", "held", "endless"])
@pytest.mark.parametrize("generation", [0, 7])
def test_a_fin(mL, tip, generation):
    tips = {
        "insulated": [],
        "cooled": [Convection("right", 3, 300)],
        "held": [FixedTemperature("right", 320)],
        "endless": [Endless("right")],
    }
    conditions = [FixedTemperature("left", 400), Convection("side", mL**2, 300), *tips[tip]]
    body = shapes.fin(1, area=1, perimeter=1)
    solution = exact.layered(Problem(body, Material(1, generation=generation), conditions))

    m, cosh, sinh = mpmath.mpf(mL), mpmath.cosh, mpmath.sinh
    far = generation / m**2
    base = 100 - far

    def excess(x):
        if tip == "endless":
            return far + base * mpmath.exp(-m * x)
        if tip == "held":
            return far + (base * sinh(m * (1 - x)) + (20 - far) * sinh(m * x)) / sinh(m)
        b = 3 / m if tip == "cooled" else 0
        shape = base * (cosh(m * (1 - x)) + b * sinh(m * (1 - x))) - b * far * sinh(m * x)
        return far + shape / (cosh(m) + b * sinh(m))

    x = [0, 1e-3, 0.5, 0.999, 1]
    expected = np.array([float(excess(mpmath.mpf(at))) for at in x])
    span = np.ptp([0, *expected])
    np.testing.assert_allclose(solution.temperature(x), 300 + expected, rtol=0, atol=1e-10 * span)
    left, right = mpmath.diff(excess, 0), -mpmath.diff(excess, 1)
    assert solution.heat_rate("left") == pytest.approx(float(left), rel=1e-10, abs=0)
    side = float(generation - left - right)
    assert solution.heat_rate("side") == pytest.approx(side, rel=1e-10, abs=0)


@pytest.mark.parametrize("power", range(3))
@pytest.mark.parametrize("biot", [1e-4, 1e4, np.inf])
@pytest.mark.parametrize(("start", "thin"), [(0, 0.5), (0, 1e-7), (1e-6, 0.5), (100, 1e-3)])
def test_layers_with_generation_a_contact_and_a_heater(power, biot, start, thin):
    """With nothing entering on the inside, the heat through each radius is known outright."""
    body = LINES[power]({"A": 1, "B": thin, "C": 0.25}, start=start)
    k, source = {"A": 3, "B": 400, "C": 0.5}, {"A": 20, "B": 0, "C": -4}
    face = body.boundaries[-1]
    problem = Problem(
        body,
        {name: Material(k[name], generation=source[name]) for name in k},
        [FixedTemperature(face, 300) if biot == np.inf else Convection(face, biot, 300)],
        interfaces=[Contact("A", "B", 0.1), Heater("B", "C", 5)],
    )
    solution = exact.layered(problem)
    r = [mpmath.mpf(x) for x in body.axes[body.coordinates[0]]]

    def flux(i, x):
        def made(j, end):
            return source["ABC"[j]] * (end ** (power + 1) - r[j] ** (power + 1)) / (power + 1)

        within = sum(made(j, r[j + 1]) for j in range(i)) + made(i, x)
        return (within + 5 * r[2] ** power * (i == 2)) / x**power

    def drop(i, x):
        with mpmath.workdps(20):
            stops = [x, *(s for s in (1e-4, 1e-2) if x < s), r[i + 1]]
            return mpmath.quad(lambda s: flux(i, s), stops) / k["ABC"[i]]

    expected, T = {}, flux(2, r[3]) / biot
    for i in (2, 1, 0):
        T += 0.1 * flux(0, r[1]) * (i == 0)
        expected |= {("ABC"[i], x): T + drop(i, x) for x in (r[i], (r[i] + r[i + 1]) / 2)}
        T = expected["ABC"[i], r[i]]
    span = float(max(expected.values()))
    for (region, x), rise in expected.items():
        found = solution.temperature(float(x), region=region)
        assert found == pytest.approx(300 + float(rise), rel=0, abs=1e-10 * span)
    rate = [1, 2 * np.pi, 4 * np.pi][power] * r[3] ** power * flux(2, r[3])
    assert solution.heat_rate(face) == pytest.approx(float(rate), rel=1e-10)


@pytest.mark.parametrize("h", [1e-4, 1e4])
def test_resistances_in_series(h):
    conditions = [Convection("inner", h, 400), Convection("outer", 1 / h, 300)]
    solution = exact.layered(Problem(shapes.cylinder(2, start=1), Material(5), conditions))
    resistance = (1 / h + np.log(3) / 5 + h / 3) / (2 * np.pi)
    assert solution.heat_rate("outer") == pytest.approx(100 / resistance, rel=1e-11)
    assert solution.heat_rate("inner") == pytest.approx(-100 / resistance, rel=1e-11)


def test_the_closed_form_is_an_expression():
    problem = Problem(shapes.sphere(1), Material(1, generation=6), [FixedTemperature("outer", 300)])
    ball = Model(problem, exact.layered(problem)).in_2d().exact
    traced = as_data(as_expression(ball._closed_form("body")))
    assert evaluate(traced, {"r": 0.3, "z": 0.4}) == pytest.approx(301 - 0.5**2, rel=1e-14)


def test_refusals():
    pin = shapes.pin({"A": 1, "B": 1}, diameter=0.1)
    with pytest.raises(InputError, match="cannot take Endless on 'B_side'"):
        exact.layered(Problem(pin, Material(1), [Endless("B_side")]))
    shell = [FixedTemperature("inner", 400), Endless("outer")]
    with pytest.raises(InputError, match="only a cooled fin"):
        exact.layered(Problem(shapes.sphere(1, start=1), Material(1, generation=5), shell))
    with pytest.raises(SolverError, match="singular"):
        exact.layered(Problem(shapes.wall(1), Material(1), [HeatFlux("left", 1)]))
    with pytest.raises(InputError, match="k to be a plain number"):
        exact.layered(Problem(shapes.wall(1), Material(lambda T: T), [HeatFlux("left", 1)]))
