"""Files and requests that must not pass, however small their errors."""

import numpy as np
import pytest


def fin(x):
    m = np.sqrt(800)
    return {"x": x, "T": 20 + 80 * np.cosh(m * (0.05 - x)) / np.cosh(m * 0.05)}


def hump(x, y):
    x, y = np.ravel(x), np.ravel(y)
    return {"x": x, "y": y, "T": 300 + 40 * np.cos(np.pi * x / 2) * np.cos(np.pi * y / 2)}


@pytest.mark.parametrize(
    ("picked", "options", "words"),
    [
        ([0, 1, 2], [], "say what to judge"),
        ([0], ["--order", 2], "single file"),
        ([0], ["--order", 2, "--tolerance", 1], "single file"),
        ([0, 1, 1], ["--order", 2], "given twice"),
        ([0, 1, 3], ["--order", 2], "same mesh size"),
        ([0, 1, 2], ["--order", "nan"], "--order"),
        ([0, 1, 2], ["--order", 0.05], "too low"),
        ([0], ["--tolerance", "inf"], "--tolerance"),
        ([0], ["--tolerance", -1], "--tolerance"),
        ([0], ["--tolerance", 1, "--time", 0], "initial state"),
        ([0, 1], ["--tolerance", 1, "--dt", "1"], "1 sizes for 2 files"),
        ([0], ["--tolerance", 1, "--dt", "1"], "steady"),
        ([0], ["--tolerance", 1, "--variant", "fixd tip"], "did you mean 'fixed tip'"),
        ([0], ["--tolerance", 1, "--model", "3d"], "no 3d model"),
        ([0], ["--tolerance", 1, "--model", "axisymmetric"], "needs r, z"),
        ([0], ["--tolerance", 1, "--length-unit", "kg"], "kg"),
    ],
)
def test_bad_requests_are_refused(grade, tables, solvers, picked, options, words):
    files = tables(*map(solvers.fin, (10, 20, 40, 20)))
    graded = grade("pin-fin", [files[i] for i in picked], *options)
    assert graded.code == 2
    assert words in graded.err


def test_two_levels_show_no_order(grade, tables, solvers):
    graded = grade("pin-fin", tables(solvers.fin(20), solvers.fin(40)), "--order", 2)
    assert (graded.code, graded.verdict) == (1, "inconclusive")


@pytest.mark.parametrize("text", ["", "x,T\n", "x,T\n0,100\n0.02,nan\n0.05,56\n"])
def test_an_empty_or_nan_field_is_refused(grade, tmp_path, text):
    (tmp_path / "field.csv").write_text(text)
    graded = grade("pin-fin", [tmp_path / "field.csv"], "--tolerance", 1e3)
    assert graded.code == 2
    assert "field.csv" in graded.err


def test_a_case_without_an_exact_field_is_refused(grade, tables, solvers):
    assert "no exact field" in grade("no-field", tables(solvers.hump(4)), "--tolerance", 1).err


LINE = np.linspace(0, 1, 41)
RIM = np.r_[LINE, LINE, 0 * LINE, 0 * LINE + 1], np.r_[0 * LINE, 0 * LINE + 1, LINE, LINE]


@pytest.mark.parametrize(
    ("case", "columns"),
    [
        ("pin-fin", fin(0.05 * LINE[:33])),
        ("pin-fin", fin(0.05 * np.r_[LINE[:12], LINE[30:]])),
        ("pin-fin", fin(np.array([0.0]))),
        ("pin-fin", fin(np.array([0.025]))),
        ("pipe", {"r": [1, 2], "T": [400, 300]}),
        ("joint", {"x": LINE, "T": 400 - 25 * LINE}),
        ("hump", hump(LINE, 0 * LINE + 0.5)),
        ("hump", hump(LINE, LINE)),
        ("hump", hump(*RIM)),
        ("hump", hump(*np.meshgrid(LINE, LINE[:21]))),
    ],
)
def test_right_values_on_part_of_the_body_are_inconclusive(grade, tables, case, columns):
    graded = grade(case, tables(columns), "--tolerance", 1e-6)
    assert graded.max["levels"][0]["value"] < 1e-9
    assert (graded.code, graded.verdict) == (1, "inconclusive")
    assert "only part of the body" in graded.reason or "only on held" in graded.reason


@pytest.mark.parametrize(
    ("case", "columns"),
    [
        ("pin-fin", fin(0.05 * LINE**3)),
        ("pin-fin", fin(0.05 * (np.arange(4) + 0.5) / 4)),
        ("pin-fin", fin(0.05 * np.random.default_rng(1).random(300))),
        ("hump", hump(*np.meshgrid(LINE, (np.arange(3) + 0.5) / 3))),
        ("hump", hump(*np.meshgrid(LINE**2, LINE**2))),
        ("hump", hump(*np.random.default_rng(1).random((2, 2000)))),
    ],
)
def test_graded_stretched_and_scattered_points_cover_the_body(grade, tables, case, columns):
    assert grade(case, tables(columns), "--tolerance", 1e-6).verdict == "pass"


def test_the_initial_state_does_not_pass(grade, tables):
    start = {"x": LINE, "T": 300 + 50 * np.sin(np.pi * LINE)}
    graded = grade("cooling-slab", tables(start), "--tolerance", 40)
    assert graded.verdict == "fail"
    assert "initial state" in graded.reason
    assert "initial state" in grade("cooling-slab", tables(start | {"t": 0}), "--tolerance", 1).err


def test_a_record_is_compared_at_its_own_time(grade, tables):
    T = 300 + 50 * np.exp(-(np.pi**2) * 0.05) * np.sin(np.pi * LINE)
    files = tables({"x": LINE, "time [ms]": 50, "T": T})
    assert "t = 0.05 s" in grade("cooling-slab", files, "--tolerance", 1e-9).reason
    assert grade("cooling-slab", files, "--tolerance", 1e-9, "--time", 0.05).code == 0
    assert "no record" in grade("cooling-slab", files, "--tolerance", 1, "--time", 0.1).err
    assert grade("cooling-slab", tables({"x": LINE, "T": T}), "--tolerance", 1).verdict == "fail"


def test_the_right_order_with_a_huge_error_fails(grade, tables):
    levels = [fin(np.linspace(0, 0.05, n + 1)) for n in (8, 16, 32)]
    files = tables(*(v | {"T": v["T"] + 2e4 / (len(v["x"]) - 1) ** 2} for v in levels))
    graded = grade("pin-fin", files, "--order", 2)
    assert graded.L2["observed_order"] == pytest.approx(2)
    assert graded.verdict == "fail"


def test_one_wrong_point_fails_in_the_max_norm(grade, tables, solvers):
    levels = [solvers.hump(n) for n in (4, 8, 16, 32)]
    for level in levels:
        level["T"][-1] += 0.05
    graded = grade("hump", tables(*levels), "--order", 1.5)
    assert (graded.L2["verdict"], graded.code) == ("pass", 1)


def test_refining_one_direction_does_not_double_the_order(grade, tables):
    levels = [hump(*np.meshgrid(np.linspace(0, 1, n + 1), LINE[::5])) for n in (16, 32, 64)]
    files = tables(*(v | {"T": v["T"] + 9 / len(v["x"])} for v in levels))
    graded = grade("hump", files, "--order", 2)
    assert graded.verdict == "fail"
    assert graded.L2["observed_order"] == pytest.approx(1, abs=0.05)


def test_printed_digits_set_the_round_off(grade, tables):
    levels = [fin(np.linspace(0, 0.05, n + 1)) for n in (7, 14, 28)]
    files = tables(*levels, digits=6)
    assert grade("pin-fin", files, "--order", 2).verdict == "exact"
    assert grade("pin-fin", files, "--tolerance", 1e-7).verdict == "inconclusive"
    shifted = tables(*(v | {"T": v["T"] + 0.005} for v in levels), digits=6)
    assert grade("pin-fin", shifted, "--order", 2).verdict == "fail"


def test_too_few_digits_are_not_exact(grade, tables):
    stations = [np.linspace(-1, 1, n + 1) for n in (8, 16, 32)]
    levels = [{"x": x, "T": 301 + 2 * x / 3 - np.maximum(x, 0) ** 2} for x in stations]
    graded = grade("generating-wall", tables(*levels, digits=5), "--order", 2)
    assert graded.verdict == "inconclusive"
    assert "more digits" in graded.reason
