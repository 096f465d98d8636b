"""The examples in the manual work as they are printed, and the reference is complete."""

import inspect
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[1] / "docs"


def blocks(page, *languages):
    text = (DOCS / page).read_text(encoding="utf-8")
    found = re.findall(r"^```(\w*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    return [code for language, code in found if language in languages]


@pytest.fixture
def project(tmp_path):
    """A folder with each file of the guide, which names it in its first line."""
    for code in blocks("adding-a-case.md", "python", "text"):
        file = tmp_path / re.match(r"[#*]+ (\S+)\n", code)[1]
        file.parent.mkdir(exist_ok=True)
        file.write_text(code, encoding="utf-8")
    return tmp_path


def test_every_case_of_the_guide_passes_under_its_own_tests(project):
    command = [sys.executable, "-m", "pytest", "-q", "-rp", "-W", "error", "test_cases.py"]
    done = subprocess.run(command, cwd=project, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stdout
    ids = re.findall(r'@case\("(.*?)"', "".join(blocks("adding-a-case.md", "python")))
    passed = re.findall(r"^PASSED test_cases.py::(.*)", done.stdout, re.MULTILINE)
    assert {*passed} == {"test_thin_wire[heated-wire]", *(f"test_case[{id}]" for id in ids)}


@pytest.mark.slow
def test_the_commands_of_the_guide(project, cli):
    for line in "".join(blocks("adding-a-case.md", "console")).splitlines():
        done = cli(*shlex.split(line.removeprefix("$ heat-verify ")), cwd=project)
        assert done.code == 0, done.out + done.err
    assert "heated-wire" in (project / "reports/index.html").read_text(encoding="utf-8")
    page = (project / "reports/heated-wire.md").read_text(encoding="utf-8")
    assert "A wire that carries a current" in page


def test_the_first_tasks_end_in_the_results_that_they_show(inline_cli, tmp_path):
    (tmp_path / "cases").mkdir()
    (tmp_path / "grids.csv").write_text(*blocks("start.md", "csv"), encoding="utf-8")
    for code in blocks("start.md", "python"):
        (tmp_path / code.split()[1]).write_text(code, encoding="utf-8")
    for step in "".join(blocks("start.md", "console")).split("$ ")[1:]:
        command, *shown = step.splitlines()
        program, *words = shlex.split(command)
        if program == "python":
            subprocess.run([sys.executable, *words], check=True)
            continue
        done = inline_cli(*words)
        assert done.code == 0, command
        assert [line for line in shown if line not in done.out] == []


SCRIPTS = [
    code
    for page in ("api.md", "data.md", "exact.md", "physics.md")
    for code in blocks(page, "python")
]


@pytest.mark.parametrize("code", SCRIPTS, ids=lambda code: code.split()[-1])
def test_a_script_prints_what_its_last_line_says(code, capsys):
    exec(code, {})
    assert {*capsys.readouterr().out.splitlines()} == {code.splitlines()[-1].removeprefix("# ")}


def reference():
    """Each name in the first column of a table, by its owner, with the arguments shown."""
    rows = re.findall(
        r"^\| `([\w.]+)(?:\((.*?)\))?` \|", (DOCS / "api.md").read_text("utf-8"), re.MULTILINE
    )
    owners, names = {}, {}
    for name, arguments in rows:
        if name.endswith("."):
            owner = name if name.startswith("verify") else f"verify.{name}"
            names = owners.setdefault(owner.removesuffix("."), {})
        else:
            names[name] = arguments
    return owners


def signature(thing):
    """Without annotations, and with an ellipsis for a default that cannot be typed."""
    plain = (str, int, float, bool, tuple, type(None), type)
    parameters = [
        p.replace(annotation=p.empty, default=p.default if type(p.default) in plain else ...)
        for p in inspect.signature(thing).parameters.values()
        if p.name != "self"
    ]
    return str(inspect.Signature(parameters))[1:-1].replace("Ellipsis", "…").replace("'", '"')


@pytest.mark.parametrize("module", ["verify", "verify.shapes", "verify.exact", "verify.testing"])
def test_the_reference_has_every_public_name(module):
    assert {*reference()[module]} == {*pkgutil.resolve_name(module).__all__} - {"exact", "shapes"}


@pytest.mark.parametrize("owner", reference())
def test_the_reference_shows_the_real_arguments(owner):
    for name, shown in reference()[owner].items():
        thing = getattr(pkgutil.resolve_name(owner), name)
        if callable(thing) and not name.endswith("Error"):
            assert shown == signature(thing), name
