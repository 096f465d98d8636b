"""A program of the user's own, driven through its folders."""

import json
import shlex
import sys

import pytest

# Linear elements for a plane wall of one material, steady or by backward Euler.
SOLVER = """
import json, pathlib, sys
problem = json.loads(pathlib.Path("problem.json").read_text())
{first}
if problem["model"] != "1d" or len(problem["regions"]) > 1:
    print("Reading the mesh", "it solves one layer only", sep="\\n", file=sys.stderr)
    sys.exit(77)
data = {{}}
exec(pathlib.Path("data.py").read_text(encoding="utf-8"), data)
lines = pathlib.Path("mesh.msh").read_text().split("$Nodes\\n")[1].split("$End")[0].splitlines()
x = sorted(float(line.split()[1]) for line in lines[1:])
body = problem["regions"]["body"]["data"]
k, steps = {factor} * body["k"]["value"], problem["steps"]
storage = steps and body["density"]["value"] * body["specific_heat"]["value"] * steps / problem["time"]
T = [data[body["T_initial"]["function"]](p, 0) if steps else 0 for p in x]
last = len(x) - 1
for step in range(steps or 1):
    links = [0, *(k / (b - a) for a, b in zip(x, x[1:])), 0]
    widths = [(x[min(i + 1, last)] - x[max(i - 1, 0)]) / 2 for i in range(last + 1)]
    source = [data[body["generation"]["function"]](*[p, 0][: 1 + bool(steps)]) for p in x]
    gains = [w * (q + storage * old) for w, q, old in zip(widths, source, T)]
    held = {{0: "left", last: "right"}}
    held = {{i: problem["boundaries"][name]["data"].get("T_held") for i, name in held.items()}}
    slopes, offsets = [0], [0]
    for i in range(last + 1):
        pivot = links[i] + links[i + 1] + storage * widths[i] - links[i] * slopes[-1]
        slopes.append(0 if held.get(i) else links[i + 1] / pivot)
        offsets.append(held[i]["value"] if held.get(i) else (gains[i] + links[i] * offsets[-1]) / pivot)
    for i in reversed(range(last + 1)):
        T[i] = offsets[i + 1] + slopes[i + 1] * T[min(i + 1, last)]
rows = [f"{{p}},{{value}}" for p, value in zip(x, T)]
pathlib.Path("result.csv").write_text("\\n".join(["x,T", *rows[:: -1 if steps % 16 else 1]]))
if not steps:
    out = links[last] * (T[last - 1] - T[last]) + gains[last]
    pathlib.Path("heat_rates.json").write_text(json.dumps({{"right": {sign} * out}}))
{last}
"""


@pytest.fixture
def run(inline_cli, wall, tmp_path, case_file):
    wall("mine")

    def run(*options, case="mine", first="", last="", factor=1, sign=1):
        (tmp_path / "my code").mkdir(exist_ok=True)
        script = SOLVER.format(first=first, last=last, factor=factor, sign=sign)
        (tmp_path / "my code/solve.py").write_text(script)
        command = shlex.join([sys.executable, "my code/solve.py", "problem.json"])
        options = "--cases", case_file, "--order", 2, "--cells", "8,16,32,64", *options
        done = inline_cli("run", case, "--solver-command", command, "--format", "json", *options)
        vars(done).update(done.results()[case])
        return done

    return run


def test_a_right_program_passes_and_leaves_no_folder(run, tmp_path):
    (tmp_path / "problem.json").write_text("the user's own")
    done = run(first="assert sys.argv[1] == 'problem.json'")
    assert (done.code, done.verdict) == (0, "pass"), done.out
    assert [study["measure"] for study in done.studies] == ["L2", "max", "heat_rate(right)"]
    assert not list((tmp_path / "reports").glob("jobs/*"))


def test_a_wrong_program_fails_and_its_folders_stay_without_the_answer(run, tmp_path):
    done = run(factor=1.01)
    assert (done.code, done.verdict) == (1, "fail")
    (home,) = (tmp_path / "reports/jobs").iterdir()
    assert home.name in done.out
    job = home / "1d-64-cells"
    assert {"mesh.msh", "problem.md", "result.csv", "stderr.log"} <= {p.name for p in job.iterdir()}
    problem = json.loads((job / "problem.json").read_text(encoding="utf-8"))
    assert (problem["steps"], problem["exact"]) == (0, None)
    assert problem["quantities"]["T_face"]["exact"] is None
    assert "exact" not in (job / "data.py").read_text(encoding="utf-8")


def test_a_heat_rate_of_the_wrong_sign_fails(run):
    done = run(sign=-1)
    assert done.verdict == "fail"
    assert done.reason.startswith("heat_rate(right)")


def test_ladders_in_space_and_in_time(run):
    done = run("--time-order", 1, "--steps", "8,16,32,64", case="cooling-slab")
    assert done.verdict == "pass", done.out
    in_space, _, in_time = done.studies
    assert [level["steps"] for level in in_space["levels"]] == [8, 32, 128, 512]
    assert in_time["observed_order"] == pytest.approx(1, abs=0.05)
    assert run("--time-order", 2, "--steps", "8,16,32,64", case="cooling-slab").verdict == "fail"
    assert "--time-order" in run(case="cooling-slab").reason


def test_status_77_skips_with_the_last_line(run):
    done = run(case="joint")
    assert (done.code, done.verdict, done.reason) == (1, "skipped", "1d: it solves one layer only")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"first": "print('singular matrix'); sys.exit(3)"}, "status 3\nsingular matrix"),
        ({"first": "import os; os.abort()"}, "killed by signal 6"),
        ({"first": "sys.exit(0)"}, "left none"),
        ({"last": "pathlib.Path('result.vtu').touch()"}, "left result.csv and result.vtu"),
        ({"last": "pathlib.Path('result.csv').write_text('x,T\\n0,nan')"}, "result.csv"),
        (
            {"last": "pathlib.Path('result.csv').write_text('x,T\\n0,1\\n50,1')"},
            "outside the domain",
        ),
        ({"last": "pathlib.Path('heat_rates.json').write_text('{')"}, "not JSON"),
    ],
)
def test_a_program_that_breaks_down_is_an_error_with_its_folder(run, changes, words):
    done = run(**changes)
    assert done.verdict == "error"
    assert words in done.reason
    assert "1d-8-cells" in done.reason


def test_a_program_that_hangs_is_stopped_with_its_children(run, tmp_path, until, has_ended):
    child = "import subprocess; child = subprocess.Popen(['sleep', '600'])"
    done = run("--timeout", 4, first=f"{child}; print(child.pid, flush=True); child.wait()")
    assert done.verdict == "error"
    assert "--timeout" in done.reason
    (log,) = tmp_path.glob("reports/jobs/*/*/stdout.log")
    until(lambda: has_ended(int(log.read_text())))


def test_a_result_that_covers_part_of_the_body_does_not_pass(run):
    half = "pathlib.Path('result.csv').write_text('\\n'.join(['x,T', *rows[: last // 2]]))"
    assert run(last=half).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--solver-command", "no-such-program", "--order", 2], "was not found"),
        (["--solver-command", "'open", "--order", 2], "cannot be split"),
        (["--solver-command", " ", "--order", 2], "needs a command"),
        (["--solver-command", "true"], "needs --order"),
        (["--solver-command", "true", "--order", "nan"], "from 1 up"),
        (["--solver-command", "true", "--order", 2, "--solver", "fipy"], "not both"),
        (["--time-order", 2], "goes with --solver-command"),
    ],
)
def test_bad_requests_are_refused(inline_cli, options, words):
    done = inline_cli("run", "pin-fin", *options)
    assert done.code == 2
    assert words in done.err
