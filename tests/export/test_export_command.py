import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from verify import InputError, Material, Model, Problem, shapes
from verify.cli import main

ROOT = Path(__file__).parents[2]
DOCS = (ROOT / "docs/export.md").read_text(encoding="utf-8")
WALL = Model(Problem(shapes.wall(1), Material(1)))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_documented_command_and_code(cli, monkeypatch, capsys):
    command = re.search(r"^\$ heat-verify (export .*)", DOCS, re.MULTILINE)[1]
    done = cli(*shlex.split(command))
    assert done.code == 0
    assert done.out in DOCS
    monkeypatch.chdir(done.folder)
    exec(re.search(r"```python\n(.*?)```", DOCS, re.DOTALL)[1], {})
    assert capsys.readouterr().out == "20.0\n370.0\n"


def test_a_variant_and_its_changes_reach_the_grade_command(tmp_path):
    asked = ["--model", "axisymmetric", "--variant", "fixed tip", "--set", "k=100", "--cells", "2"]
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["export", "pin-fin", *asked, "--out", str(tmp_path)])
    stated = json.loads((tmp_path / "problem.json").read_bytes())
    assert stated["regions"]["body"]["data"]["k"]["value"] == 100
    assert stated["grade"].endswith("--variant 'fixed tip, resolved' --set k=100")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--model", "3d"], "no 3d model"),
        (["--model", "1d", "--element", "Q2"], "1d takes P1, P2"),
        (["--variant", "fixed top"], "did you mean 'fixed tip'"),
        (["--cells", "4,99999999999"], "--max-unknowns raises it"),
        (["--cells", "64", "--max-unknowns", "10"], "above the limit of 10"),
        (["--set", "k=-1"], "positive"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, capsys, arguments, said):
    with pytest.raises(SystemExit, match=r"^2$"):
        main(["export", "pin-fin", *arguments, "--out", str(tmp_path / "out")])
    assert said in capsys.readouterr().err
    assert not contents(tmp_path)


def test_a_new_export_clears_the_old_ladder_and_nothing_else(export, tmp_path):
    export(WALL, cells=(2, 4, 8))
    for name in ("mesh-004.msh", "mesh-064.msh", "notes.txt"):
        (tmp_path / name).write_text("mine")
    export(WALL, cells=(8, 16))
    found = contents(tmp_path)
    assert "mesh-002.msh" not in found
    assert found["mesh-004.msh"] == found["mesh-064.msh"] == found["notes.txt"] == b"mine"


@pytest.mark.parametrize("exported_before", [False, True])
@pytest.mark.parametrize(
    "name", ["data.c", "problem.json", "mesh-004.msh", ".heat-verify-export.json"]
)
def test_a_foreign_or_edited_file_stops_the_export(export, tmp_path, name, exported_before):
    if exported_before:
        export(WALL, cells=(4, 8))
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name} was not written by heat-verify"):
        export(WALL)
    assert contents(tmp_path) == before


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize(("factor", "status", "verdict"), [("1", 0, "pass"), ("1.01", 1, "fail")])
@pytest.mark.slow
def test_calculix_passes_unless_its_conductivity_is_wrong(tmp_path, factor, status, verdict):
    example = [sys.executable, ROOT / "examples/calculix/run.py", "--k-factor", factor]
    done = subprocess.run([*example, "--out", tmp_path], capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    (case,) = json.loads((tmp_path / "results.json").read_bytes())["cases"]
    assert case["verdict"] == verdict
