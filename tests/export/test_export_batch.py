import json

import numpy as np
import pytest

from verify import Contact, Material, Model, Problem
from verify.cli import main
from verify.mesh.grid import Grid
from verify.problem.meshed import Meshed

BROKEN = """
from verify import case

@case("broken", tags=["mine"])
def broken():
    raise ValueError("no model")
"""


def exported(*words):
    with pytest.raises(SystemExit) as stop:
        main(["export", *map(str, words)])
    return stop.value.code


def stated(folder):
    return json.loads((folder / "problem.json").read_bytes())


def test_each_case_has_a_folder_for_its_results(tmp_path):
    out = tmp_path / "batch"
    assert exported("pin-fin", "sand-slab-1", "--set", "k=100", "--out", out) == 0
    text = (out / "pin-fin/problem.md").read_text(encoding="utf-8")
    assert f"`{out}/pin-fin/results/`" in text
    assert f"heat-verify grade --batch {out} --order P" in text
    assert "NAME.heat_rates.json" in text
    for id in ("pin-fin", "sand-slab-1"):
        problem = stated(out / id)
        assert problem["parameters"]["k"]["value"] == 100
        (out / id / "results/notes.md").write_text("mine")
    assert exported("pin-fin", "sand-slab-1", "--out", out) == 0
    assert (out / "pin-fin/results/notes.md").read_text() == "mine"


def test_a_change_goes_to_the_cases_that_have_the_parameter(tmp_path, capsys):
    cases = ["pin-fin", "circular-inclusion", "--cells", "1", "--out", tmp_path]
    assert exported(*cases, "--set", "k_matrix=3") == 0
    assert stated(tmp_path / "circular-inclusion")["parameters"]["k_matrix"]["value"] == 3
    assert exported(*cases, "--set", "k_matrics=3") == 2
    assert "did you mean 'k_matrix'" in capsys.readouterr().err


def test_a_tag_makes_folders_even_for_one_case(tmp_path):
    assert exported("--tag", "singular", "--cells", "2", "--out", tmp_path) == 0
    assert (tmp_path / "reentrant-corner/results").is_dir()


def test_a_bad_case_does_not_lose_the_others(tmp_path, capsys):
    (tmp_path / "broken.py").write_text(BROKEN)
    words = ["--cases", tmp_path / "broken.py", "--out", tmp_path / "out"]
    assert exported("broken", "pin-fin", *words) == 1
    assert "broken was not exported" in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["pin-fin"]
    assert exported("--tag", "mine", *words) == 2


def test_no_case_is_bad_usage(tmp_path):
    assert exported("--out", tmp_path) == 2


def test_a_singular_corner_is_stated(tmp_path):
    assert exported("nafems-t4", "--cells", "2", "--out", tmp_path) == 0
    problem = stated(tmp_path)
    assert problem["corners"][0]["point"] == [0.6, 0]
    assert problem["singularity"]["L2"] == 2
    assert "singular corner at (0.6, 0)" in (tmp_path / "problem.md").read_text(encoding="utf-8")


def test_a_model_with_quantities_alone_can_be_graded(tmp_path):
    assert exported("iso-10211-2", "--cells", "2", "--out", tmp_path) == 0
    assert stated(tmp_path)["grade"].startswith("heat-verify grade iso-10211-2")


def test_an_inner_curve_is_an_interface(tmp_path):
    assert exported("circular-inclusion", "--cells", "1", "--out", tmp_path) == 0
    problem = stated(tmp_path)
    assert list(problem["boundaries"]) == ["rim"]
    curve = problem["interfaces"]["interface"]
    assert (curve["kind"], curve["lies_on"]) == ("perfect", ["inclusion|matrix"])


def two_squares(regions, curves, interfaces=()):
    points = np.array([(x, y) for y in (0.0, 1.0) for x in (0.0, 1.0, 2.0)])
    cells = np.array([[0, 1, 4, 3], [1, 2, 5, 4]])
    boundaries = {name: np.array(facets) for name, facets in curves.items()}
    grid = Grid("quad", points, cells, {n: np.array(r) for n, r in regions.items()}, boundaries)
    materials = dict.fromkeys(regions, Material(1))
    return Model(Problem(Meshed(grids=(grid,)), materials, interfaces=interfaces))


def test_a_curve_inside_one_region_is_set_apart_from_its_outer_part(export):
    problem = export(two_squares({"body": [0, 1]}, {"bend": [[0, 1], [1, 4]]}), cells=(1, 2))
    assert problem["boundaries"]["bend"]["bounds"] == {"x": [0, 1], "y": [0, 0]}
    assert problem["interfaces"]["bend_inside"]["regions"] == ["body", "body"]


def test_a_curve_on_a_contact_is_not_called_perfect(export):
    model = two_squares({"A": [0], "B": [1]}, {"seam": [[1, 4]]}, [Contact("A", "B", 0.1)])
    kinds = {name: i["kind"] for name, i in export(model, cells=(1,))["interfaces"].items()}
    assert kinds == {"A|B": "contact", "seam": "alias"}
