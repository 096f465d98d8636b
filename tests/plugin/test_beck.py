"""Names in Beck's notation, against a table and closed forms."""

import json
import re
import shlex
from math import erfc, exp, log, pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy import special

from verify import InputError
from verify.plugin.catalogue import discover, find, select


def model_of(name, **changes):
    return find({}, name).working().setup(changes).models[0]


def values(name, **changes):
    model = model_of(name, **changes)
    return {q.name: q.of(model.exact) for q in model.quantities}


def held_slab(x, time):
    """From 1, with both faces at 0."""
    n = pi * np.arange(1, 60, 2)
    return float(np.sum(4 / n * np.sin(n * x) * np.exp(-(n**2) * time)))


@pytest.mark.parametrize(
    ("time", "row"),
    [
        (0.01, [0.1128379167, 0.0000143524, 0.0000000000]),
        (0.1, [0.3568262460, 0.0593108937, 0.0078852929]),
        (0.5, [0.8318759529, 0.4583333335, 0.3347907135]),
        (1, [1.3333228520, 0.9583333333, 0.8333438146]),
    ],
)
def test_the_slab_under_a_flux(time, row):
    expected = dict(zip(["T_left", "T_middle", "T_right"], row, strict=True), energy=time)
    assert values("X22B10T0", time=time) == pytest.approx(expected, abs=1e-10)


ROOTS, N = special.jn_zeros(0, 30), np.arange(1, 30)
COOLING_ROD = np.sum(2 * np.exp(-0.1 * ROOTS**2) / (ROOTS * special.j1(ROOTS)))
COOLING_BALL = -2 * np.sum((-1.0) ** N * np.exp(-0.1 * (N * pi) ** 2))
ETA = 0.5 / (2 * sqrt(0.1))


@pytest.mark.parametrize(
    ("name", "changes", "quantity", "expected"),
    [
        ("X12B10G1", {}, "T_right", 1.5),
        ("X12B10G1", {"left": -2, "source": 4}, "T_middle", -0.5),
        ("X11B00G2", {}, "T_middle", (0.5 - 0.5**3) / 6),
        ("X11B00G3", {}, "T_middle", (0.5 - 0.5**4) / 12),
        ("X11B00G3", {"source_0": 8, "source_2": 0}, "T_middle", 1),
        ("X33B10", {"biot_left": 2, "biot_right": 4}, "heat_right", 1 / (0.5 + 1 + 0.25)),
        ("X12B01", {}, "T_right", 1),
        ("Y21B10", {}, "T_left", 1),
        ("X11B00T1", {}, "T_middle", held_slab(0.5, 0.1)),
        ("X11B01T2", {}, "T_middle", 0.5),
        ("X22B00T3", {"time": 10}, "T_left", 1 / 3),
        ("X22B20T0", {"time": 2}, "energy", 2),
        ("X22B03T0", {"time": 3, "right_0": 1}, "energy", 12),
        ("X10B1T0", {}, "T_probe", erfc(ETA)),
        ("X01B1T0", {"probe": 1}, "T_probe", erfc(2 * ETA)),
        ("X20B1T0", {}, "T_left", 2 * sqrt(0.1 / pi)),
        ("X30B1T0", {"biot_left": 3}, "T_left", 1 - exp(0.9) * erfc(sqrt(0.9))),
        ("X00T3", {}, "T_probe", 0.25 + 0.2),
        ("R01B0T1", {}, "T_centre", COOLING_ROD),
        ("R02B1T0", {"time": 3}, "T_outer", 6.25),
        ("R03B0G1", {"biot_outer": 2}, "T_centre", 0.5),
        ("R01B0G3", {}, "T_centre", 1 / 16),
        ("R13", {"inner_radius": 0.2}, "heat_outer", 2 * pi / (log(5) + 1)),
        ("RS11", {}, "T_middle", 1 / 3),
        ("RS01B0T1", {}, "T_centre", COOLING_BALL),
        ("RS10B1T0", {}, "T_probe", erfc(ETA) / 1.5),
        ("X11Y11B1000", {}, "T_middle", 1 / 4),
        ("X11Y11Z11B000001", {}, "T_middle", 1 / 6),
        ("X11Y11B0000T1", {"length_y": 2}, "T_middle", held_slab(0.5, 0.1) * held_slab(0.5, 0.025)),
        ("X10Y10B00T1", {}, "T_probe", (1 - erfc(ETA)) ** 2),
        ("X11Y10B001", {}, "T_probe", 2 / pi * np.arctan(1 / np.sinh(pi / 2))),
        ("R01Z11B000T1", {}, "T_centre", COOLING_ROD * held_slab(0.5, 0.1)),
        ("R02Z12B001", {"length_z": 3}, "T_top", 3),
    ],
)
def test_closed_forms(name, changes, quantity, expected):
    assert values(name, **changes)[quantity] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("x22b10t0", "X22B10G0T0"),
        ("R03B1T0", "R03B01T0"),
        ("X20B1T0", "X20B10T0"),
        ("X22T0", "X22B10T0"),
        ("X11G1", "X11B00G1"),
        ("X13T1", "X13B00T1"),
        ("X21B10Y13B01", "X21Y13B1001"),
    ],
)
def test_two_spellings_of_one_problem(name, other):
    assert values(name) == values(other)


def test_nothing_that_depends_on_the_cut_is_asked():
    assert {*values("X10B1G1T0")} == {"T_left", "T_probe", "heat_left"}
    assert not [name for name in values("X13Y20B001T1") if not name.startswith("T_")]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("X42B10T0", "kind 4"),
        ("R05B1T0", "kind 5"),
        ("X22B60T0", "digit 6 after B"),
        ("X11B00G7", "digit 7 after G"),
        ("X11B00T4", "digit 4 after T"),
        ("X22B-0T0", "a dash"),
        ("X1C11B10T0", "C, for an interface"),
        ("X11B1", "one digit for each boundary"),
        ("R01Z10B101", "one digit for each boundary"),
        ("R01B11", "an end of kind 0"),
        ("X11B20", "needs a T part"),
        ("X11B10Y11", "after the last dimension"),
        ("X11T0G1", "then G and T"),
        ("X11X11", "XX makes no body"),
        ("RS01Z11", "RSZ makes no body"),
        ("R01B0T2", "not a polynomial in r²"),
        ("X11Y11B0000G2", "generation in 'body' depends on x"),
        ("X22B10", "nothing fixes its steady temperature"),
        ("xylophone", "unknown case"),
    ],
)
def test_a_refusal_names_its_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        model_of(name)


def test_a_bore_must_lie_inside():
    with pytest.raises(InputError, match="inner_radius = 1 must be less"):
        model_of("R11", inner_radius=1)


def test_the_statement_says_what_was_assumed():
    assert "no B part" in find({}, "R13").working().description
    statement = find({}, "X13B20T0").working().description
    assert "held at `left_0` + `left_1` t" in statement
    assert "no B part" not in statement


def test_a_name_counts_once_in_any_letter_case():
    assert [e.id for e in select({}, ["X22B10T0", "x22b10t0"], ["transient"])] == ["x22b10t0"]


def test_a_file_keeps_an_id_that_is_also_a_name(tmp_path):
    (tmp_path / "mine.py").write_text("from verify import case\n@case('x11')\ndef mine(): ...\n")
    assert find(discover([tmp_path]), "X11").source.file.name == "mine.py"


def test_the_field_at_points_and_a_time(cli, tmp_path):
    (tmp_path / "points.csv").write_text("x\n0\n1\n")
    done = cli("exact", "X22B10T0", "--at", "points.csv", "--time", "0.5", "--json")
    assert json.loads(done.out)["T"] == pytest.approx([0.8318759529, 0.3347907135], abs=1e-10)
    assert "The right face is insulated" in done.err


def test_a_steady_name_takes_no_time(cli):
    done = cli("exact", "X11B10", "--time", "1")
    assert done.code == 2
    assert "has no T part" in done.err


def test_the_manual_shows_what_is_printed(cli):
    page = (Path(__file__).parents[2] / "docs/beck.md").read_text(encoding="utf-8")
    command, shown = re.search(r"\$ heat-verify (.*?)\n(.*?)```", page, re.DOTALL).groups()
    done = cli(*shlex.split(command))
    assert (done.code, done.err + done.out) == (0, shown)


def test_a_worker_makes_the_case_again(cli):
    done = cli("run", "R13B10G1", "--set", "biot_outer=3", "--jobs", "1")
    result = done.results()["r13b10g1"]
    assert (done.code, result["verdict"]) == (0, "pass")
    assert result["parameters"]["biot_outer"]["value"] == 3


@pytest.mark.parametrize(("source", "code"), [(1, 0), (1.01, 1)])
def test_results_are_graded_against_a_name(cli, tmp_path, source, code):
    files = [f"{cells}.csv" for cells in (4, 8, 16, 32)]
    for file in files:
        x = np.linspace(0, 1, int(Path(file).stem) + 1)
        T = 1 + source * (x - x**2 / 2) + 0.1 * x[1] ** 2 * np.sin(x)
        np.savetxt(tmp_path / file, np.c_[x, T], delimiter=",", header="x,T", comments="")
    assert cli("grade", "X12B10G1", *files, "--order", "2").code == code
