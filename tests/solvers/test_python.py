import re
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from verify import (
    Contact,
    Convection,
    FixedTemperature,
    InputError,
    Material,
    Model,
    Problem,
    Setup,
    case,
    exact,
    shapes,
)
from verify.run.verification import verify_case
from verify.solvers.loading import load_solver
from verify.study.options import Options

ROOT = Path(__file__).parents[2]
DOCS = (ROOT / "docs/solvers.md").read_text(encoding="utf-8")
EXAMPLE = f"{ROOT}/examples/finite_differences.py:EnergyBalance"


@pytest.fixture(autouse=True)
def own_import_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def wall(duration=None):
    solution = exact.manufactured(
        "300 + 20*sin(2*x)" + ("*exp(-t)" if duration else ""),
        shapes.wall(1),
        Material(lambda x: 1 + x, 1, 1),
        [FixedTemperature("left"), Convection("right", 3, 290)],
        duration=duration,
    )
    return Model(solution.problem, solution)


def verdict_on(solver, *models, **options):
    return verify_case(case("made")(lambda: Setup(models)), Options(**options), solver).result


def of_L2(result):
    return [study for study in result.studies if study.measure == "L2"]


def made_solver(solve, **members):
    usual = {"elements": ["P1"], "location": "nodes", "space_order": 2, "time_order": None}
    return SimpleNamespace(name="made", solve=solve, **usual | members)


def with_error(model, error, **members):
    """A stand-in whose error is a known function of h and dt."""

    def solve(problem, mesh, steps):
        T = model.exact.temperature(mesh.points[:, 0])
        return T + error(1 / len(mesh.cells), 1 / max(steps, 1))

    return made_solver(solve, **members)


def test_the_example_is_of_second_order():
    result = verdict_on(load_solver(EXAMPLE), wall())
    assert (result.verdict, result.solver) == ("pass", "nodal energy balance")
    assert result.studies[0].observed_order == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize(
    ("error", "order", "verdict", "said"),
    [
        (lambda h, dt: h, 1, "pass", ""),
        (lambda h, dt: h, 2, "fail", "settles at 1.00"),
        (lambda h, dt: h**2, 3, "fail", "settles at 2.00"),
        (lambda h, dt: 10 * h**2 + 1e-3, 2, "fail", "levels off"),
        (lambda h, dt: np.nan, 2, "error", "NaN"),
    ],
)
def test_space_is_judged_at_the_solvers_own_order(error, order, verdict, said):
    result = verdict_on(with_error(wall(), error, space_order=order), wall())
    assert result.verdict == verdict
    assert said in result.reason


@pytest.mark.parametrize(("claimed", "verdict"), [(1, "pass"), (2, "fail")])
def test_a_large_error_in_space_cannot_hide_the_order_in_time(claimed, verdict):
    model = wall(duration=1)
    solver = with_error(model, lambda h, dt: 5 * h**2 + 1e-4 * dt, time_order=claimed)
    in_space, in_time = of_L2(verdict_on(solver, model))
    assert (in_space.verdict, in_time.verdict) == ("pass", verdict)
    assert (in_time.expected_order, in_time.observed_order) == (claimed, pytest.approx(1, abs=1e-3))


def test_chosen_levels_are_the_ones_solved():
    model = wall(duration=1)
    solver = with_error(model, lambda h, dt: h**2 + dt**2, time_order=2)
    in_space, in_time = of_L2(verdict_on(solver, model, cells=(10, 20, 40), steps=(6, 12, 24)))
    assert [level.cells for level in in_space.levels] == [10, 20, 40]
    assert [level.steps for level in in_time.levels] == [6, 12, 24]


def test_a_node_on_a_contact_is_not_judged():
    problem = Problem(
        shapes.wall({"A": 1, "B": 1}),
        Material(1),
        [FixedTemperature("left", 330), FixedTemperature("right", 300)],
        interfaces=[Contact("A", "B", 1)],
    )
    solver = made_solver(lambda p, mesh, s: 330 - 10 * (mesh.points + (mesh.points > 1))[:, 0])
    assert verdict_on(solver, Model(problem, exact.layered(problem))).verdict == "exact"


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (wall(duration=1), "steady problems only"),
        (wall().in_2d(), "2d: it solves plane walls only"),
        (Model(wall().problem), "no exact field"),
    ],
)
def test_what_cannot_be_posed_is_skipped(model, said):
    result = verdict_on(load_solver(EXAMPLE), model)
    assert (result.verdict, result.studies) == ("skipped", [])
    assert said in result.reason


def test_a_pass_names_the_models_that_it_leaves_out():
    result = verdict_on(load_solver(EXAMPLE), wall(), wall().in_2d())
    assert result.verdict == "pass"
    assert result.reason.endswith("Skipped: 2d: it solves plane walls only")


@pytest.mark.parametrize(
    ("solve", "said"),
    [
        (lambda *given: 1 / 0, r"test_python.py, line \d+: ZeroDivisionError"),
        (lambda *given: sys.exit(0), r"sys.exit\(0\)"),
        (lambda *given: None, "not a number for each of the 5 nodes"),
        (lambda *given: np.zeros(4), r"shape \(4,\)"),
        (lambda *given: np.ma.masked_all(5), "NaN"),
    ],
)
def test_a_broken_solver_is_an_error_with_its_cause(solve, said):
    result = verdict_on(made_solver(solve), wall())
    assert result.verdict == "error"
    assert re.search(said, result.reason)


def test_moving_the_mesh_does_not_move_the_reference():
    def solve(problem, mesh, steps):
        mesh.points[:] *= 1e-14
        return np.full(len(mesh.points), 300.0)

    assert verdict_on(made_solver(solve), wall()).verdict == "fail"


@pytest.mark.parametrize(
    ("name", "source", "said"),
    [
        ("fenics", "", "unknown solver 'fenics'"),
        ("absent.py:A", "", "does not exist"),
        ("absent_module:A", "", "No module named 'absent_module'"),
        ("mine.py:Min", "class Mine:\n  solve = print", "did you mean 'Mine'"),
        ("mine.py:Mine", "class Mine:\n  name = 'a'", "lacks `elements`"),
        ("mine.py:Mine", "class Mine:\n  name = 'a'\n  elements = 'P1'", "must be a list"),
        ("mine.py:Mine", "\n1/0", "mine.py, line 2: ZeroDivisionError"),
    ],
)
def test_a_solver_that_cannot_be_loaded_is_bad_input(tmp_path, monkeypatch, name, source, said):
    (tmp_path / "mine.py").write_text(source)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=said):
        load_solver(name)


def test_a_missing_extra_names_its_install_command(monkeypatch):
    for module in ("fipy.adapter", "fipy.equation"):
        monkeypatch.delitem(sys.modules, f"verify.solvers.{module}", raising=False)
    monkeypatch.setitem(sys.modules, "fipy", None)
    with pytest.raises(InputError, match="pip install fipy"):
        load_solver("fipy")


def test_the_documented_solver_and_command(cli, tmp_path):
    (tmp_path / "mine.py").write_text(re.search(r"```python\n(.*?)```", DOCS, re.DOTALL)[1])
    command = re.search(r"^\$ heat-verify (run .*mine.*)", DOCS, re.MULTILINE)[1]
    done = cli(*shlex.split(command), "--jobs", "1")
    assert done.code == 0, done.out + done.err
    verdicts = {id: case["verdict"] for id, case in done.results().items()}
    assert verdicts == {"three-layer-wall": "exact", "pin-fin": "skipped"}
