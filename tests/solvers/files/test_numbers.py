"""Heat rates, quantities, published values and histories."""

import json

import numpy as np
import pytest

from verify import shapes
from verify.solvers.files.numbers import heat_rates_beside

CELLS = (10, 20, 40)
M = np.sqrt(800)
FIN_RATE = 80 * 50 * np.pi * 0.005**2 * M * np.tanh(M * 0.05)


def with_rates(files, rates):
    for file, content in zip(files, rates, strict=True):
        text = content if isinstance(content, str) else json.dumps(content)
        file.with_suffix(".heat_rates.json").write_text(text)
    return files


@pytest.mark.parametrize(
    ("factor", "verdict"),
    [
        (lambda n: 1 + n**-2, "pass"),
        (lambda n: 1 + 0.5 / n, "pass"),  # from a one-sided gradient
        (lambda n: 1.002, "fail"),
        (lambda n: 2, "fail"),
        (lambda n: -1, "fail"),
    ],
)
def test_a_heat_rate_is_judged_beside_a_right_field(grade, tables, solvers, factor, verdict):
    rates = [{"left": -FIN_RATE * factor(n), "right": 0} for n in CELLS]
    graded = grade("pin-fin", with_rates(tables(*map(solvers.fin, CELLS)), rates), "--order", 2)
    assert (graded.L2["verdict"], graded.verdict) == ("pass", verdict)
    assert vars(graded)["heat_rate(left)"]["verdict"] == verdict
    assert graded.quantities["heat_rate"]["numeric"] == pytest.approx(FIN_RATE * factor(40))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"lft": 1}', "did you mean 'left'"),
        ('{"left": NaN}', "no finite number"),
        ('{"left": "1"}', "no finite number"),
        ('{"left": true}', "no finite number"),
        ("[1]", "a number for each boundary"),
        ("{", "not JSON"),
    ],
)
def test_bad_heat_rates_are_refused(grade, tables, solvers, content, words):
    graded = grade("pin-fin", with_rates(tables(solvers.fin(10)), [content]), "--tolerance", 1)
    assert graded.code == 2
    assert words in graded.err


def test_a_heat_rate_that_some_levels_lack_is_named(grade, tables, solvers):
    files = with_rates(tables(*map(solvers.fin, CELLS)), [{}, {"left": 1}, {"left": 1}])
    assert "'left' is not judged" in " ".join(grade("pin-fin", files, "--order", 2).notes)


def test_values_on_the_command_line(grade, tables, solvers):
    files = tables(*map(solvers.fin, CELLS))
    right = ",".join(f"{1000 * FIN_RATE * (1 + n**-2)} mW" for n in CELLS)
    assert grade("pin-fin", files, "--order", 2, "--quantity", f"heat_rate={right}").code == 0
    assert grade("pin-fin", files, "--order", 2, "--quantity", f"side={right}").code == 0
    assert grade("pin-fin", files, "--order", 2, "--quantity", f"left={right}").code == 1
    assert "3 files" in grade("pin-fin", files, "--order", 2, "--quantity", "left=1").err
    assert "heat_rate" in grade("pin-fin", files, "--order", 2, "--quantity", "heat=1,2,3").err


def three_layers(x):
    """The defaults of three-layer-wall: 80 K falls across resistances in the ratio 4 : 16 : 1."""
    faces = 100 - 80 * np.array([0, 4, 20, 21]) / 21
    return {"x": x, "T": np.interp(x, [0, 0.04, 0.08, 0.12], faces)}


def test_a_quantity_in_a_region_without_points_is_left_out(grade, tables):
    first_layer = three_layers(np.linspace(0, 0.03, 7))
    graded = grade("three-layer-wall", tables(first_layer), "--tolerance", 0.01)
    assert (graded.code, graded.verdict) == (1, "inconclusive")
    assert "covers only part of the body" in graded.reason


def jointed_layers(n):
    """The defaults of contact-wall, on n cells to a layer, with an error of second order."""
    L, generation, R_left, R_right = 0.02, 2e6, 0.02 / 20 + 2e-4, 0.02 / 40 + 5e-4
    left = (20 - 50 + generation * L * (R_right + L / 20)) / (R_left + L / 10 + R_right)
    right, s = generation * L - left, np.linspace(0, L, n + 1)
    core = 50 + left * (R_left + s / 10) - generation * s**2 / 20
    x, T = np.r_[s, L + s, 2 * L + s], np.r_[50 + left * s / 20, core, 20 + right * (L - s) / 40]
    return {"x": x, "T": T + 0.1 / n**2 * np.sin(np.pi * x / 0.06)}


def test_a_coarse_level_may_have_no_point_between_two_contacts(grade, tables):
    graded = grade("contact-wall", tables(*map(jointed_layers, (1, 2, 4, 8))), "--order", 2)
    assert graded.verdict == "pass"
    assert graded.quantities["jump_ab"]["numeric"] == pytest.approx(50 / 21, rel=1e-4)


NO_FIELD = """
import numpy as np
from verify import *

@case("unsolved")
def unsolved():
    held = [FixedTemperature(face, 300) for face in ("left", "right")]
    material = Material(2, generation=lambda x: 100 * np.pi**2 * np.sin(np.pi * x))
    middle = Quantity("T_middle", "K", lambda s: s.temperature(0.5), published=Published(350, 0.01))
    return Model(Problem(shapes.wall(1), material, held), None, [middle])
"""


def unsolved(n, height=50):
    x = np.linspace(0, 1, n + 1)
    return {"x": x, "T": 300 + height * (1 + n**-2) * np.sin(np.pi * x)}


def test_a_case_without_an_exact_field_is_graded(grade, tables, tmp_path):
    (tmp_path / "unsolved.py").write_text(NO_FIELD)
    options = "--order", 2, "--cases", tmp_path / "unsolved.py"
    fine = grade("unsolved", tables(*map(unsolved, (25, 50, 100))), *options)
    middle = fine.quantities["T_middle"]
    assert (fine.verdict, middle["basis"]) == ("pass", "extrapolated")
    assert middle["numeric"] == pytest.approx(350.005, abs=1e-4)
    assert middle["published"]["holds"]
    assert "no exact field" in " ".join(fine.notes)
    coarse = grade("unsolved", tables(*map(unsolved, (5, 10, 20))), *options)
    assert (coarse.verdict, coarse.quantities["T_middle"]["published"]["holds"]) == ("pass", False)
    assert "the benchmark needs a finer one" in " ".join(coarse.notes)
    wrong = tables(*(unsolved(n, 50.1) for n in (25, 50, 100)))
    assert grade("unsolved", wrong, *options).verdict == "fail"


TIMES = np.linspace(0, 0.1, 6)


def cooling(x, t=TIMES):
    return 300 + 50 * np.exp(-(np.pi**2) * t) * np.sin(np.pi * x)


@pytest.mark.parametrize("row", range(len(TIMES)))
def test_every_row_of_a_history_is_judged(grade, tables, row):
    T = cooling(0.3)
    options = "--tolerance", 0.01, "--probe", "300 mm"
    assert grade("cooling-slab", tables({"time": TIMES, "T": T}), *options).verdict == "pass"
    T[row] += 0.02
    assert grade("cooling-slab", tables({"time": TIMES, "T": T}), *options).verdict == "fail"


def test_probes_by_name_and_in_order(grade, tables):
    files = tables({"t [ms]": 1000 * TIMES, "near": cooling(0.1), "mid": cooling(0.5)})

    def graded(*probes):
        return grade("cooling-slab", files, "--tolerance", 0.01, *(f"--probe={p}" for p in probes))

    assert graded("0.1", "0.5").verdict == "pass"
    assert graded("0.5", "0.1").verdict == "fail"
    assert "ignored: 'near'" in graded("mid=0.5").L2["note"]
    assert "'near', 'mid'" in graded("0.5").err
    assert "did you mean 'mid'" in graded("middle=0.5").err
    assert "outside the domain" in graded("mid=2").reason
    assert "--probe" in graded().err


def test_a_table_that_says_where_its_probes_are(grade, tables):
    t, x = (a.ravel() for a in np.meshgrid(TIMES, [0.2, 0.3]))
    graded = grade(
        "cooling-slab", tables({"time": t, "x": x, "T": cooling(x, t)}), "--tolerance", 1e-6
    )
    assert graded.verdict == "pass"
    assert "2 probes at 6 times" in " ".join(graded.notes)


def test_openfoams_probes_and_comsols_sections(grade, tmp_path):
    foam = ["# Probe 0 (0.2 0.5 0)", "# Probe 1 (0.4 0.5 0)", "#  Probe 0 1", "#   Time"]
    foam += [f"{t} {cooling(0.2, t)} {cooling(0.4, t)}" for t in TIMES[1:]]
    comsol = ["% Dimension: 0", "% Length unit: cm", "% X", "20", "40"]
    for t in TIMES:
        comsol += [f"% T (degC) @ t={t}", *(str(cooling(x, t) - 273.15) for x in (0.2, 0.4))]
    for name, lines in {"T": foam, "points.txt": comsol}.items():
        (tmp_path / name).write_text("\r\n".join(lines))
        assert grade("cooling-slab", [tmp_path / name], "--tolerance", 1e-6).verdict == "pass"
        (tmp_path / name).write_text("\n".join([*lines, "0.2"]))
        assert grade("cooling-slab", [tmp_path / name], "--tolerance", 1).code == 2


@pytest.mark.parametrize(("x", "words"), [(0, "held boundaries"), (1e-4, "lost in their error")])
def test_a_probe_that_sees_nothing_is_inconclusive(grade, tables, x, words):
    files = tables({"time": TIMES, "T": cooling(x, 0 * TIMES)})
    graded = grade("cooling-slab", files, "--tolerance", 1, "--probe", x)
    assert graded.verdict == "inconclusive"
    assert words in graded.reason


@pytest.mark.parametrize(("order", "verdict"), [(1, "pass"), (2, "fail")])
def test_histories_make_a_ladder_in_time(grade, tables, order, verdict):
    def backward_euler(steps):
        decay = (1 + np.pi**2 * 0.1 / steps) ** -np.arange(steps + 1.0)
        return {"time": np.linspace(0, 0.1, steps + 1), "T": 300 + 50 * decay}

    files = tables(*map(backward_euler, (20, 40, 80)))
    graded = grade("cooling-slab", files, "--order", order, "--probe", 0.5)
    assert (graded.verdict, graded.L2["refines"]) == (verdict, "time")


def test_each_sheet_of_a_workbook_has_its_own_heat_rates(tmp_path):
    for name, rate in ("runs", 1), ("runs.xlsx#coarse", 2), ("runs.xlsx#fine", 3):
        (tmp_path / f"{name}.heat_rates.json").write_text(f'{{"left": {rate}}}')
    sheets = [tmp_path / f"runs.xlsx#{sheet}" for sheet in ("coarse", "medium", "fine")]
    found = [heat_rates_beside(sheet, shapes.wall(1)) for sheet in sheets]
    assert found == [{"left": 2}, {}, {"left": 3}]
