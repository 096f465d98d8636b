"""`list`, `run` and `exact`, as a user calls them."""

import csv
import json
import math
import sys
import xml.etree.ElementTree as ET

import meshio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import InputError
from verify.cli.options import parse_changes, parse_counts, parse_names

WRONG_MODEL = """
from verify import case
from verify.fem.conduction import Conduction

true = Conduction.conductivity
Conduction.conductivity = lambda *given: 1.01 * true(*given)
unused = case("unused")(lambda: None)
"""


def test_list(cli):
    listed = {case["id"]: case["tags"] for case in json.loads(cli("list", "--json").out)}
    assert {"exam", "fin"} <= set(listed["pin-fin"])
    assert len(listed) >= 65


def test_run_writes_every_report(cli):
    done = cli("run", "contact-wall", "bismuth-ball", "--model", "1d")
    assert done.code == 0, done.out
    reports, ball = done.folder / "reports", done.results()["bismuth-ball"]
    pages = [
        f"{name}.{kind}"
        for name in ("index", "contact-wall", "bismuth-ball")
        for kind in ("html", "md")
    ]
    assert all((reports / page).stat().st_size for page in pages)
    assert len(ET.parse(reports / "junit.xml").findall(".//testcase")) == 2
    assert ball["quantities"]["T_centre"]["numeric"] == pytest.approx(332.820498, rel=1e-5)
    assert ball["quantities"]["T_centre"]["key"]["status"] == "approximate"
    assert ball["quantities"]["biot_lumped"]["numeric"] is None
    assert {shortcut["name"] for shortcut in ball["shortcuts"]} == {"lumped", "one-term"}
    assert all(balance["closes"] for balance in ball["balances"])
    for study in ball["studies"]:
        sizes, steps = ([level[key] for level in study["levels"]] for key in ("h", "dt"))
        assert len(sizes) >= 4
        assert len(set(sizes)) == (len(sizes) if study["refines"] == "space" else 1)
        assert steps == sorted(steps, reverse=True)
    orders = {s["expected_order"] for s in ball["studies"] if s["refines"] == "time"}
    assert orders == {1, 2, 5}
    field = meshio.read(reports / ball["field_files"][0])
    assert field.point_data["T"].max() == pytest.approx(332.820498, rel=1e-5)


@pytest.mark.skipif(sys.platform != "linux", reason="workers inherit the fault by forking")
@pytest.mark.slow
def test_one_percent_in_the_models_conductivity_turns_the_run_red(cli, tmp_path):
    (tmp_path / "wrong.py").write_text(WRONG_MODEL)
    ids = ["three-layer-wall", "heated-plate", "pin-fin", "copper-ball", "irradiated-bar"]
    done = cli("run", *ids, "--cases", "wrong.py", "--element", "P2", "--model", "1d,2d")
    assert done.code == 1
    for id, case in done.results().items():
        assert case["verdict"] == "fail"
        assert "levels off" in case["reason"]
        assert "levels off" in (tmp_path / "reports" / f"{id}.html").read_text(encoding="utf-8")


def test_narrowing_and_units(cli):
    done = cli(
        "run",
        "plate-nodes",
        "--element",
        "p2",
        "--cells",
        "8,16,32",
        "--set",
        "width=200 mm",
        "--format",
        "json",
    )
    assert done.code == 0, done.out
    plate = done.results()["plate-nodes"]
    assert plate["parameters"]["width"]["value"] == pytest.approx(0.2)
    assert {study["element"] for study in plate["studies"]} == {"P2"}
    assert [level["dofs"] for level in plate["studies"][0]["levels"]] == [17**2, 33**2, 65**2]
    assert not (done.folder / "reports" / "index.html").exists()


@pytest.mark.parametrize("cells", ["8", "8,16"])
def test_too_few_levels_never_pass(cli, cells):
    done = cli("run", "three-layer-wall", "--model", "1d", "--cells", cells, "--format", "json")
    assert (done.code, done.results()["three-layer-wall"]["verdict"]) == (1, "inconclusive")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run pin-fn", "did you mean 'pin-fin'"),
        ("run --tag exma", "did you mean 'exam'"),
        ("run pin-fin --tag wall", "tag wall"),
        ("run pin-fin --set diametr=1", "did you mean 'diameter'"),
        ("run pin-fin --set tip=convectve", "did you mean 'convective'"),
        ("run pin-fin --set k=-1", "k = -1 W/(m K) is unphysical"),
        ("run pin-fin --set k=nan", "finite"),
        ("run pin-fin --set T_base=-300", "absolute zero"),
        ("run pin-fin --model 3d", "no model for 3d"),
        ("run pin-fin --format pdf", "format 'pdf'"),
        ("run bismuth-ball --set T_target=270", "never reached"),
        ("run warming-sphere --set probe_radius=0.02", "outside"),
        ("run three-layer-wall --set T_left=20", "nothing to verify"),
        ("run plate-nodes --cells 100000,200000,400000", "--max-unknowns"),
        ("run quenched-cube --cells 16,32,64", "a transient takes more memory"),
        ("run bismuth-ball --steps 10,100,1000000", "--max-steps"),
        ("exact pin-fin --at missing.csv", "missing.csv"),
    ],
)
def test_bad_input(cli, arguments, words):
    done = cli(*arguments.split())
    assert (done.code, done.out) == (2, "")
    assert words in done.err
    assert len(done.err.splitlines()) == 1
    assert not (done.folder / "reports").exists()


def test_exact_quantities(cli):
    found = json.loads(cli("exact", "pin-fin", "--set", "tip=infinite", "--json").out)["quantities"]
    assert found["heat_rate"] == {"exact": pytest.approx(8.885765876), "unit": "W"}


def field(cli, tmp_path, id, table, *more):
    (tmp_path / "points.csv").write_text(table, encoding="utf-8")
    done = cli("exact", id, "--at", "points.csv", *more)
    return [float(row["T"]) for row in csv.DictReader(done.out.splitlines())] or done.err


def test_exact_field(cli, tmp_path):
    in_b = 301 + 2 * 0.5 / 3 - 0.25
    assert field(cli, tmp_path, "generating-wall", "X (mm)\n-600\n500\n") == pytest.approx(
        [300.6, in_b]
    )
    assert "x = 2 lies outside" in field(cli, tmp_path, "generating-wall", "x\n2\n")


def test_exact_field_of_a_variant(cli, tmp_path):
    mL = 0.05 * math.sqrt(4 * 100 / (50 * 0.01))
    assert field(cli, tmp_path, "pin-fin", "x\n0.05\n") == pytest.approx([20 + 80 / math.cosh(mL)])
    tip = field(cli, tmp_path, "pin-fin", "x\n0.05\n", "--variant", "infinite tip")
    assert tip == pytest.approx([20 + 80 * math.exp(-mL)])


def test_a_capital_t_is_the_time_only_by_its_unit(cli, tmp_path):
    centre = field(cli, tmp_path, "droplet-quench", "R,T (ms)\n0,4000\n")
    assert centre == pytest.approx([594.9207281])
    assert "more than one time" in field(cli, tmp_path, "droplet-quench", "r,t,time\n0,1,2\n")
    (tmp_path / "points.csv").write_text("R,T\n0,1\n")
    assert "If the column T holds times" in cli("exact", "droplet-quench", "--at", "points.csv").err


@pytest.mark.parametrize(
    ("id", "table", "r"),
    [
        ("droplet-quench", "r,x,y,z\n0.005,0,0.003,0.004\n", 0.005),
        ("droplet-quench", "r,z\n0.003,0.004\n", 0.005),
        ("fuel-rod", "x,z\n0.003,0.004\n", 0.003),
    ],
)
def test_the_radius_of_a_point(cli, tmp_path, id, table, r):
    assert field(cli, tmp_path, id, table) == pytest.approx(field(cli, tmp_path, id, f"r\n{r}\n"))


def test_exact_field_in_time(cli, tmp_path):
    table = "r,t\n0,4\n0.01,4\n0.01,0\n"
    assert field(cli, tmp_path, "droplet-quench", table) == pytest.approx(
        [594.9207281, 487.7525276, 1500]
    )
    # So early, the surface is that of a half-space.
    cooled = 1200 * 2 * 6000 * math.sqrt(1e-9 / (math.pi * 60 * 3.6e6))
    (T,) = field(cli, tmp_path, "droplet-quench", "x,y,z\n0,0.006,0.008\n", "--time", "1e-9")
    assert pytest.approx(cooled, rel=1e-3) == 1500 - T


def test_exact_field_beyond_the_modelled_octant(cli, tmp_path):
    assert field(cli, tmp_path, "quenched-cube", "x,y,z\n-0.025,0.025,-0.025\n") == pytest.approx(
        [399.7828462]
    )


@settings(derandomize=True, deadline=None)
@given(st.text("0123456789,=.-e kP²", max_size=12))
def test_option_parsers_read_or_refuse(text):
    for parse, is_sound in [
        (lambda: parse_counts(text, "--cells"), lambda n: list(n) == sorted(set(n)) and min(n) > 0),
        (lambda: parse_changes([text]), lambda c: all(k and v and k in text for k, v in c.items())),
        (lambda: parse_names([text], "element", ["P1", "P2"]), lambda n: {*n} <= {"P1", "P2"}),
    ]:
        try:
            assert is_sound(parse())
        except InputError as refusal:
            assert text.strip() in str(refusal) or "unknown element" in str(refusal)
