"""Other people's cases: how they are found, started, tested and shipped."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from verify import InputError
from verify.plugin.catalogue import discover
from verify.testing import case_tests

ROOT = Path(__file__).parents[2]
WALL = '''"""A wall."""
from verify import *

@case("{id}", tags=["mine"])
def wall(k=given(2, "W/(m K)")):
    held = [FixedTemperature("left", 300), FixedTemperature("right", 300)]
    problem = Problem(shapes.wall(1), Material(k, generation=8), held)
    solution = exact.formula(
        problem, lambda x: 300 + 2 * x * (1 - x), gradient=lambda x: 2 - 4 * x
    )
    return Model(problem, solution)
'''


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path.resolve()


def wall(path, id):
    return write(path, WALL.format(id=id))


def from_the_guide(name):
    guide = (ROOT / "docs/adding-a-case.md").read_text(encoding="utf-8")
    return re.search(rf"^# {re.escape(name)}\n(.*?)^```", guide, re.MULTILINE | re.DOTALL)[1]


def install(monkeypatch, folder, module):
    """Leaves what an installer would: a distribution with an entry point, on the path."""
    write(folder / "acme-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: acme\nVersion: 1\n")
    write(folder / "acme-1.dist-info/entry_points.txt", f"[heat_verify.cases]\nacme = {module}\n")
    monkeypatch.syspath_prepend(folder)


def test_cases_are_found_in_all_four_places(tmp_path, monkeypatch):
    files = {
        "local": wall("cases/deep/local.py", "local"),
        "in-folder": wall("more/in_folder.py", "in-folder"),
        "in-file": wall("lone.py", "in-file"),
        "installed": wall("site/acme_module.py", "installed"),
        "pin-fin": ROOT / "cases/fins/pin_fin.py",
    }
    install(monkeypatch, tmp_path / "site", "acme_module")
    found = discover([Path("more"), Path("lone.py")])
    assert {id: found[id].working().file for id in files} == files
    assert not {"in-folder", "in-file"} & {*discover()}


def test_helpers_and_tests_are_passed_over_and_helpers_can_be_imported():
    for name in ("_draft.py", ".old/a.py", "test_a.py", "conftest.py"):
        write(f"cases/{name}", "raise RuntimeError")
    write("cases/_shared.py", "NAME = 'shared'")
    write("cases/a.py", "from ._shared import NAME\n" + WALL.replace('"{id}"', "NAME"))
    mine = [id for id, entry in discover().items() if entry.source.root == Path("cases").resolve()]
    assert mine == ["shared"]


def test_an_entry_point_that_names_nothing_is_a_broken_case(tmp_path, monkeypatch):
    install(monkeypatch, tmp_path / "site", "acme_missing")
    with pytest.raises(InputError, match="acme_missing, which is missing"):
        discover()["acme"].working()


def test_a_duplicate_id_names_both_files(cli):
    first, second = wall("cases/a.py", "twin"), wall("more/b.py", "twin")
    done = cli("list", "--cases", "more")
    assert done.code == 2
    assert all(text in done.err for text in ("'twin'", str(first), str(second)))


def test_a_built_in_case_cannot_be_shadowed():
    wall("cases/mine.py", "pin-fin")
    with pytest.raises(InputError, match=r"pin_fin\.py and .*mine\.py"):
        discover()


def test_the_same_file_twice_counts_once():
    file = wall("cases/a.py", "once")
    shutil.copytree("cases", "copy")
    paths = [file, Path("cases"), Path("copy/../cases/a.py"), Path("copy"), ROOT / "cases"]
    assert discover(paths).keys() == discover().keys()


@pytest.mark.parametrize(
    ("path", "cause"), [("nowhere", "no such file"), ("a.py", "holds no case")]
)
def test_a_path_without_cases_is_refused(path, cause):
    write("a.py", "x = 1")
    with pytest.raises(InputError, match=cause):
        discover([Path(path)])


def test_new_writes_a_case_that_is_found_even_if_named_like_a_test(cli):
    assert cli("new", "Test_Rig").code == 0
    assert discover()["test-rig"].working().setup().models


@pytest.mark.parametrize(
    ("name", "cause"),
    [("pin-fin", "already a case"), ("notes", "exists already"), ("my wall", "lower-case")],
)
def test_new_overwrites_nothing(cli, name, cause):
    notes = write("cases/notes.py", "# mine")
    done = cli("new", name)
    assert (done.code, cause in done.err) == (2, True)
    assert [*notes.parent.glob("*.py")] == [notes]
    assert notes.read_text() == "# mine"


def chosen(test):
    (mark,) = test.pytestmark
    return {entry.id: entry for entry in mark.args[1]}


def test_case_tests_chooses_by_path_id_and_tag():
    wall("cases/a.py", "a")
    wall("more/b.py", "b")
    assert [*chosen(case_tests("more"))] == ["b"]
    assert {*chosen(case_tests("pin-fin", Path("cases/a.py")))} == {"pin-fin", "a"}
    assert [*chosen(case_tests(tags=["mine"]))] == ["a"]
    with pytest.raises(InputError, match="pin-fin"):
        case_tests("pinfin")


def test_case_tests_fails_with_the_reason():
    wall("cases/a.py", "a")
    right, wrong = case_tests("cases"), case_tests("cases", parameters={"k": "2.002 W/mK"})
    right(chosen(right)["a"])
    with pytest.raises(pytest.fail.Exception, match=r"exact solution is at fault.*the equation"):
        wrong(chosen(wrong)["a"])


def test_case_tests_does_not_pass_over_a_broken_file():
    write("cases/a.py", "import missing_module")
    test = case_tests("cases")
    with pytest.raises(InputError, match=r"a\.py, line 1.*missing_module"):
        test(chosen(test)["a"])


def test_an_own_model_is_the_one_that_is_judged(cli):
    right = from_the_guide("cases/own_model.py")
    changes = {
        "right": ("", ""),
        "stiff": ("material.k *", "1.001 * material.k *"),
        "short": ("D=basis.get_dofs()))", "D=basis.get_dofs()))[1:]"),
    }
    for id, change in changes.items():
        write(f"cases/{id}.py", right.replace(*change).replace("own-model", id))
    done = cli("run", *changes, "--jobs", 1, "--format", "json")
    results = done.results()
    assert done.code == 1
    assert [results[id]["verdict"] for id in changes] == ["pass", "fail", "error"]
    assert all(check["holds"] for check in results["stiff"]["exact_checks"])
    assert "dofs" in results["short"]["reason"]


def run(*command, cwd=None):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
def test_a_wheel_and_a_third_party_package_in_a_fresh_environment(tmp_path):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        top_level = {name.split("/")[0] for name in archive.namelist()}
    assert {name for name in top_level if not name.endswith(".dist-info")} == {"verify"}

    write("acme/pyproject.toml", from_the_guide("pyproject.toml"))
    write("acme/acme_cases/__init__.py", "")
    write("acme/acme_cases/_shared.py", "NAME = 'acme-wall'")
    write("acme/acme_cases/a.py", "from ._shared import NAME\n" + WALL.replace('"{id}"', "NAME"))

    home = tmp_path / "environment"
    venv.create(home)
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    python, command = (Path(paths["scripts"], name) for name in ("python", "heat-verify"))
    # A folder named in a .pth file lends its packages, but not its own .pth files, so this
    # brings pip and the dependencies without the editable install of the checkout.
    write(Path(paths["purelib"], "lent.pth"), "\n".join(site.getsitepackages()))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    quick = ["--ignore-installed", "--no-compile", "--no-cache-dir"]
    run(python, "-m", "pip", "install", *offline, *quick, wheel, tmp_path / "acme")
    shutil.rmtree("acme")

    where = run(python, "-c", "import verify; print(verify.__file__)")
    assert Path(where.strip()).is_relative_to(home)
    listed = {case["id"] for case in json.loads(run(command, "list", "--json"))}
    assert listed == {*discover(), "acme-wall"}
    assert run(command, "exact", "eccentric-pipe")  # its mesh file has to be in the wheel
    run(command, "run", "acme-wall", "heated-plate", "--jobs", "1")
    results = json.loads(Path("reports/results.json").read_text(encoding="utf-8"))
    assert {case["id"]: case["verdict"] in ("pass", "exact") for case in results["cases"]} == {
        "acme-wall": True,
        "heated-plate": True,
    }
    assert "acme-wall" in Path("reports/acme-wall.html").read_text(encoding="utf-8")
