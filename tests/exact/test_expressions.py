"""Text is read as mathematics alone, and a NumPy formula is differentiated as it is written."""

import math

import numpy as np
import pytest
from scipy import special

from verify import FixedTemperature, InputError, Material, Problem, exact, shapes
from verify.exact import dual

WALL = Problem(shapes.wall(0.8), Material(1), [FixedTemperature("left", 300)])


@pytest.mark.parametrize(
    "text",
    [
        "__import__('pathlib').Path('ran').touch()",
        "open('ran', 'w').close() or x",
        "sympify(\"open('ran', 'w')\")",
        "sin(\"open('ran', 'w')\")",
        "x.__class__",
        "[x for x in (1, 2)]",
        "(lambda: x)()",
        "x +",
    ],
)
def test_python_is_not_run(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="is not an expression"):
        exact.formula(WALL, text)
    with pytest.raises(InputError, match="is not an expression"):
        exact.manufactured(text, WALL.geometry, Material(1))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2 + 1/3 - 2*pi", -0.25 + 1 / 3 - 2 * math.pi),
        ("erfc(x) * E**x / sqrt(2)", math.erfc(0.5) * math.exp(0.5) / math.sqrt(2)),
        ("Piecewise((x, x < 0.2), (2*x, True))", 1),
        ("besselj(0, 2*x)", 0.7651976865579666),
    ],
)
def test_mathematics_is_read(text, value):
    assert exact.formula(WALL, text).temperature(0.5) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize("T", [lambda x: np.exp(1000 * (x - 0.8)), "exp(1000*(x - 0.8))"])
def test_what_is_finite_as_written_stays_finite(T):
    assert exact.formula(WALL, T).gradient(0.799) == pytest.approx(1000 / math.e)
    source = exact.manufactured(T, WALL.geometry, Material(1)).problem.material().generation
    assert source(x=0.799) == pytest.approx(-1e6 / math.e)


def test_a_long_series_has_its_exact_slope():
    terms = range(1, 401)
    series = exact.formula(WALL, lambda x: sum(np.sin(n * x) / n for n in terms))
    assert series.gradient_accuracy == 0
    dirichlet = math.sin(400.5 * 0.3) / (2 * math.sin(0.15)) - 0.5
    assert series.gradient(0.3) == pytest.approx(dirichlet, rel=1e-11)


@pytest.mark.parametrize("name", [*dual._DERIVATIVES, *dual._PARTIALS])
def test_each_rule_against_a_difference(name):
    function = getattr(special, name, None) or getattr(np, name)

    def T(x):
        return function(x) if name in dual._DERIVATIVES else function(1 + x, 0.3 + x**2)

    solution = exact.formula(WALL, T)
    assert solution.gradient_accuracy == 0
    assert solution.gradient(0.4) == pytest.approx((T(0.40001) - T(0.39999)) / 2e-5, rel=1e-7)
