"""`load_case` and `run_case`, and the notebook that shows them."""

import html
import math
from pathlib import Path

import nbformat
import pint
import pytest
from nbclient import NotebookClient

from verify import (
    Convection,
    FixedTemperature,
    InputError,
    Material,
    Model,
    Problem,
    Table,
    exact,
    given,
    load_case,
    run_case,
    shapes,
)

NOTEBOOK = Path(__file__).parents[2] / "examples" / "exam_problem.ipynb"


def hot_pin(length: float = given(0.1, "m"), T_base: float = given(400, "K")):
    """A pin <b>in air</b>."""
    conditions = [FixedTemperature("left", T_base), Convection("side", 25, 300)]
    return Problem(shapes.pin(length, diameter=0.005), Material(200), conditions)


def test_a_parameter_comes_in_any_unit_and_is_not_rounded():
    units = pint.UnitRegistry()
    units.formatter.default_format = ".1f~P"
    for length in 0.03175, "31.75 mm", 1.25 * units.inch:
        (model,) = load_case(hot_pin, length=length, T_base=units.Quantity(260.33, "degF")).models
        assert model.exact.temperature(0.03175) == pytest.approx(300 + 100 / math.cosh(0.3175))


@pytest.mark.parametrize(
    ("case", "parameters", "lesson"),
    [
        ("pinfin", {}, "did you mean 'pin-fin'"),
        ("pin-fin", {"lenght": 1}, "did you mean 'length'"),
        ("pin-fin", {"length": "3 kg"}, "wrong dimension"),
        ("pin-fin", {"length": True}, "expected a number"),
        (3, {}, "by its id or its function"),
    ],
)
def test_a_mistake_is_named(case, parameters, lesson):
    with pytest.raises(InputError, match=lesson):
        run_case(case, **parameters)


def test_a_result_prints_converts_and_displays(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = run_case(hot_pin, length="5 cm")
    assert (report.verdict, bool(report)) == ("pass", True)
    (tip,) = (row for row in report.table() if row["quantity"] == "T_right")
    assert [tip["exact"], tip["numerical"]] == pytest.approx([300 + 100 / math.cosh(0.5)] * 2)
    assert "388.6819" in repr(report)
    page = html.unescape(report._repr_html_())
    assert "388.6819" in page
    assert "<b>in air" not in page
    assert 'src="figures' not in page  # a notebook has no such folder
    assert list(tmp_path.iterdir()) == []


def test_a_result_prints_its_warnings():
    def beyond_its_table():
        wall = Material(Table(T=[300, 350], values=[10, 10]))
        ends = [FixedTemperature("left", 300), FixedTemperature("right", 400)]
        return Problem(shapes.wall(1), wall, ends)

    assert "Beyond its ends a Table is constant" in repr(run_case(beyond_its_table))


def test_a_result_that_fails_is_false():
    def wrong():
        return Model(hot_pin(0.1, 400), exact.formula(hot_pin(0.1, 400), lambda x: 400 - 300 * x))

    assert not run_case(wrong)


def test_a_setup_prints_its_models():
    assert "models[1]: Model axisymmetric, with an exact" in repr(load_case("bismuth-ball"))


def test_the_notebook_works_the_exam_problem():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert "590.9 s" in "".join(output.get("text", "") for output in outputs)
    assert {"image/png", "text/html"} <= {kind for o in outputs for kind in o.get("data", ())}
