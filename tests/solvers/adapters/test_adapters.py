"""Each shipped adapter passes on the right problem, and fails on a wrong one."""

import json
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest

from verify import InputError
from verify.export.exporting import export_job
from verify.files.results import read_result
from verify.plugin.catalogue import discover
from verify.run.verification import verify_case
from verify.solvers import CannotPose
from verify.solvers.loading import ADAPTERS, _python_with, load_solver
from verify.study.options import Options

CODES = ["calculix", "fenicsx", "ngsolve", "openfoam"]
# Runs an adapter on a conductivity that is 2% too high.
SPOILER = """
import json, pathlib, runpy, sys
problem = json.loads(pathlib.Path("problem.json").read_bytes())
k = problem["regions"]["body"]["data"]["k"]
k["value"] *= 1.02
k["expression"] = repr(k["value"])
pathlib.Path("problem.json").write_text(json.dumps(problem))
with open("data.py", "a") as data:
    data.write(f"k_body = lambda x: {k['expression']}")
sys.path.insert(0, str(pathlib.Path(sys.argv[1]).parent))
runpy.run_path(sys.argv[1], run_name="__main__")
"""


def installed(code, elements=()):
    try:
        return load_solver(code, elements)
    except InputError as error:
        pytest.skip(str(error))


def case_of(id):
    return discover()[id].working()


def posed(folder, id, element, cells, steps=0, model=0):
    case = case_of(id)
    chosen = case.setup({}).models[model]
    folder.mkdir(exist_ok=True)
    export_job(case, {}, chosen, (element, cells, steps), folder)
    return chosen


def error_of(program, folder, id, *level):
    """The root mean square, which leaves out the two nodes at a contact."""
    model = posed(folder, id, *level)
    program.run(folder, 120)
    result = read_result(folder / "result.msh", None, None)
    points = result.positions[:, : model.problem.geometry.dimension]
    _, rows, copies = np.unique(points, axis=0, return_index=True, return_counts=True)
    rows = rows[copies == 1]
    errors = result.values[rows] - model.exact.temperature(*points[rows].T)
    return np.sqrt(np.mean(errors**2))


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("is_spoilt", [False, True])
def test_a_fin_passes_unless_its_conductivity_is_wrong(tmp_path, code, is_spoilt):
    program = installed(code)
    if is_spoilt:
        program = replace(program, words=[program.words[0], "-c", SPOILER, program.words[1]])
    options = Options(out=str(tmp_path), cells=(32, 64, 128), formats=("json",))
    result = verify_case(case_of("annular-fin"), options, program).result
    assert result.verdict in (["fail"] if is_spoilt else ["pass"]), result.reason


@pytest.mark.parametrize("code", CODES)
def test_a_nonlinear_transient_with_changing_data_has_order_2(tmp_path, code):
    program, id = installed(code), "manufactured-radiating-wall"
    coarse, fine = (error_of(program, tmp_path / str(n), id, "P1", n, n // 2) for n in (8, 16))
    assert np.log2(coarse / fine) > 1.8


@pytest.mark.parametrize("code", ["calculix", "fenicsx", "ngsolve"])
def test_quadratic_elements_follow_a_curve(tmp_path, code):
    program, id = installed(code, ["P2"]), "circular-inclusion"
    coarse, fine = (error_of(program, tmp_path / str(n), id, "P2", n) for n in (1, 2))
    assert program.space_order == 3
    assert np.log2(coarse / fine) > 2.8


@pytest.mark.parametrize("code", ["calculix", "fenicsx", "ngsolve"])
def test_heat_rates_across_a_contact_and_a_heater(tmp_path, code):
    model = posed(tmp_path, "heated-vessel", "P1", 32)
    installed(code).run(tmp_path, 120)
    rates = json.loads((tmp_path / "heat_rates.json").read_bytes())
    exact = {name: model.exact.heat_rate(name) for name in ("inner", "outer")}
    assert rates == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(
    ("code", "id", "level", "reason"),
    [
        ("calculix", "boiling-sphere", ("P1", 4, 4), "user subroutine for a boundary law"),
        ("calculix", "manufactured-skew-conductivity", ("Q1", 2), "symmetric conductivity"),
        ("calculix", "sand-slab-5", ("P2", 4), "one generation for a cell"),
        ("openfoam", "anisotropic-plate", ("Q1", 2), "scalar conductivity"),
        ("openfoam", "two-layer-slab", ("P1", 4, 4), "ρc must be uniform"),
    ],
)
def test_what_a_code_lacks_is_skipped_with_the_reason(tmp_path, code, id, level, reason):
    posed(tmp_path, id, *level)
    with pytest.raises(CannotPose, match=reason):
        installed(code).run(tmp_path, 120)


def test_a_copy_runs_without_heat_verify(tmp_path):
    program = installed("calculix")
    for name in ("job.py", "run_calculix.py"):
        shutil.copy(ADAPTERS / name, tmp_path)
    (tmp_path / "verify.py").write_text("raise ImportError")
    posed(tmp_path / "job", "three-layer-wall", "P1", 4)
    copy = replace(program, words=[sys.executable, str(tmp_path / "run_calculix.py")])
    copy.run(tmp_path / "job", 120)
    assert (tmp_path / "job/result.msh").is_file()


def test_fenicsx_compiles_nothing_for_other_numbers(tmp_path):
    program = installed("fenicsx")
    environment = {**program.environment, "XDG_CACHE_HOME": str(tmp_path / "cache")}
    case, compiled = case_of("sand-slab-4"), []
    for factor in (1, 2):
        changes = {"k": factor * case.values({})["k"]}
        (folder := tmp_path / str(factor)).mkdir()
        export_job(case, changes, case.setup(changes).models[0], ("P1", 4 * factor, 0), folder)
        replace(program, environment=environment).run(folder, 120)
        compiled.append(sorted((tmp_path / "cache").rglob("*.so")))
    assert compiled[0] == compiled[1] != []


@pytest.mark.parametrize(
    ("code", "hint"),
    [("calculix", "apt-get install calculix-ccx"), ("openfoam", "apt-get install openfoam")],
)
def test_a_missing_program_gets_one_line(cli, monkeypatch, tmp_path, code, hint):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = cli("run", "pin-fin", "--solver", code)
    assert done.code == 2
    assert hint in done.err
    assert done.err.count("\n") == 1


def test_a_missing_module_gets_a_hint():
    with pytest.raises(InputError, match="no Python on the PATH has no_such_code: install it"):
        _python_with("no_such_code", "install it")
