"""A correct code passes, and each planted mistake fails with its own diagnosis."""

import numpy as np
import pytest

from verify import Convection, FixedTemperature, Material, Model, Problem, exact, shapes
from verify.diagnosis.causes import sentences
from verify.diagnosis.evidence import Record
from verify.diagnosis.search import Search
from verify.study.points import Sampled

CELLS = (40, 10, 80, 20)


def test_a_correct_code_passes_with_its_levels_in_any_order(cli, tables, solvers):
    levels = [solvers.fin(n) for n in CELLS]
    done = cli("grade", "pin-fin", *tables(*levels), "--order", 2, "--tolerance", 0.01)
    assert done.code == 0, done.out + done.err
    result = done.results()["pin-fin"]
    mean, largest = result["studies"]
    assert (result["verdict"], mean["measure"], largest["measure"]) == ("pass", "L2", "max")
    assert mean["observed_order"] == pytest.approx(2, abs=0.01)
    assert [level["h"] for level in mean["levels"]] == pytest.approx(0.05 / np.sort(CELLS))
    x, T, m = levels[2]["x"], levels[2]["T"], np.sqrt(800)
    error = np.abs(T - 20 - 80 * np.cosh(m * (0.05 - x)) / np.cosh(m * 0.05)).max()
    assert largest["levels"][-1]["value"] == pytest.approx(error, rel=1e-6)
    assert f"{error:.3g} °C" in done.out
    assert "Numerical less exact" in (done.folder / "reports/pin-fin.html").read_text("utf-8")
    assert {"index.html", "index.md", "pin-fin.md", "junit.xml"} <= {
        path.name for path in (done.folder / "reports").iterdir()
    }


@pytest.mark.parametrize("cells", [CELLS, (4, 8, 16)])
@pytest.mark.parametrize("k", [50.5, 49.5, 100])
def test_a_wrong_conductivity_is_named_with_its_equals(grade, tables, solvers, k, cells):
    graded = grade("pin-fin", tables(*(solvers.fin(n, k=k) for n in cells)), "--order", 2)
    assert graded.verdict == "fail"
    assert f"k = {k:g}, not 50 W/(m K)" in graded.diagnosis
    assert "h = " in graded.diagnosis  # only h/k enters
    assert "T_base" not in graded.diagnosis
    assert "T_ambient" not in graded.diagnosis
    if cells == CELLS:
        assert "levels off" in graded.diagnosis


@pytest.mark.slow
def test_a_wrong_conductivity_is_found_behind_a_manufactured_source(grade, tables, solvers):
    sizes = (8, 16, 32)
    good = grade("hump", tables(*map(solvers.hump, sizes)), "--order", 2)
    assert (good.verdict, good.diagnoses) == ("pass", [])
    assert max(good.fields[0]["error"]) == pytest.approx(good.max["levels"][-1]["value"], rel=0.01)
    bad = grade("hump", tables(*(solvers.hump(n, k=3.03) for n in sizes)), "--order", 2)
    assert bad.code == 1
    assert "conductivity's factor = 1.01, not 1" in bad.diagnosis


@pytest.mark.parametrize(("k", "n", "words"), [(3.003, 4, "not for zero"), (3.009, 2, "leaps")])
@pytest.mark.slow
def test_a_wrong_conductivity_that_cancels_the_mesh_error(grade, tables, solvers, k, n, words):
    graded = grade("hump", tables(*(solvers.hump(n * i, k=k) for i in (1, 2, 4))), "--order", 2)
    assert graded.L2["observed_order"] > 2
    assert graded.verdict == "inconclusive"
    assert words in graded.reason


def test_a_first_order_boundary_is_named(grade, tables, solvers):
    files = tables(*(solvers.fin(n, first_order_tip=True) for n in CELLS))
    graded = grade("pin-fin", files, "--order", 2)
    assert graded.verdict == "fail"
    assert "the boundary 'right'" in graded.diagnosis
    assert "the order is low" in graded.diagnosis
    assert "consistent with" not in graded.diagnosis
    assert grade("pin-fin", files, "--order", 1).verdict == "pass"


def test_an_error_at_an_interface_is_named(grade, tables):
    x = np.linspace(-1, 1, 41)
    T = 301 + 2 * x / 3 - np.maximum(x, 0) ** 2 + 0.1 * np.exp(-20 * np.abs(x))
    graded = grade("generating-wall", tables({"x": x, "T": T}), "--tolerance", 0.01)
    assert "the interface 'A|B'" in graded.diagnosis


@pytest.mark.parametrize("told", [[], ["--dt", ",".join(str(0.1 / n) for n in CELLS)]])
@pytest.mark.parametrize(("extra", "words"), [(1, "step too many"), (-1, "step too few")])
def test_a_miscounted_step_is_named(grade, tables, solvers, told, extra, words):
    good = tables(*(solvers.slab(n, n) for n in CELLS))
    assert grade("cooling-slab", good, "--order", 2, *told).verdict == "pass"
    bad = tables(*(solvers.slab(n, n, extra_steps=extra) for n in CELLS))
    graded = grade("cooling-slab", bad, "--order", 2, *told)
    assert graded.verdict == "fail"
    assert words in graded.diagnosis


def test_a_step_too_many_of_one_length_at_every_level(grade, tables, solvers):
    files = tables(*(solvers.slab(n, 100, extra_steps=1) for n in CELLS))
    graded = grade("cooling-slab", files, "--order", 2)
    assert graded.verdict == "fail"
    assert "t = 0.101, not 0.1 s" in graded.diagnosis
    assert "k = 2.02, not 2" in graded.diagnosis
    assert "step too many, if the finest level takes about 100 steps" in graded.diagnosis


def test_a_step_too_many_that_the_files_own_up_to(grade, tables, solvers):
    files = tables(*(solvers.slab(n, n, extra_steps=1) | {"t": 0.1 + 0.1 / n} for n in CELLS))
    graded = grade("cooling-slab", files, "--order", 2, "--tolerance", 100)
    assert graded.verdict == "fail"
    assert "ends at t = 0.10125 s, not at 0.1 s" in graded.reason
    assert "step too many" in graded.diagnosis


@pytest.mark.parametrize(
    ("slope", "offset", "words", "unit"),
    [(1, 273.15, "constant offset of +273.15", "K"), (1.8, 32, "°F", "F")],
)
def test_another_temperature_scale(grade, tables, solvers, slope, offset, words, unit):
    levels = [solvers.fin(n) for n in CELLS]
    files = tables(*(level | {"T": slope * level["T"] + offset} for level in levels))
    assert words in grade("pin-fin", files, "--order", 2).diagnosis
    assert grade("pin-fin", files, "--order", 2, "--temperature-unit", unit).verdict == "pass"


def test_millimetres_lie_outside_the_domain(grade, tables, solvers):
    level = solvers.fin(40)
    files = tables(level | {"x": 1000 * level["x"]})
    graded = grade("pin-fin", files, "--tolerance", 1)
    assert graded.verdict == "fail"
    assert "outside the domain" in graded.diagnosis
    assert "--length-unit mm" in graded.diagnosis
    assert grade("pin-fin", files, "--tolerance", 0.01, "--length-unit", "mm").code == 0


def test_another_variant_fails_until_it_is_asked_for(grade, tables, solvers):
    files = tables(*(solvers.fin(n, tip_h=100) for n in CELLS))
    assert "variant 'convective tip'" in grade("pin-fin", files, "--order", 2).diagnosis
    assert grade("pin-fin", files, "--order", 2, "--variant", "convective tip").code == 0
    assert grade("pin-fin", files, "--order", 2, "--set", "tip=convective").code == 0


def test_diagnosis_needs_only_arrays(solvers):
    conditions = [FixedTemperature("left", 100), Convection("side", 100, 20)]
    problem = Problem(shapes.pin(0.05, diameter=0.01), Material(50), conditions, scale="°C")
    levels = [
        Sampled(points=fin["x"][None], temperature=fin["T"], weights=np.ones(n + 1), size=1 / n)
        for n in (10, 20, 40)
        for fin in [solvers.fin(n, k=51)]
    ]
    search = Search(Model(problem, exact.layered(problem)))
    assert "factor = 1.02, not 1" in sentences(search, Record(levels=levels, order=2))[0]
