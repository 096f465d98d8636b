"""Small solvers that share no code with heat-verify, with mistakes that can be switched on."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

from verify.cli import main

CASES = """
import numpy as np
from verify import *

@case("cooling-slab")
def cooling_slab(k=given(2.0, "W/(m K)"), density=given(4.0, "kg/m³")):
    held = [FixedTemperature("left", 300), FixedTemperature("right", 300)]
    problem = Problem(
        shapes.wall(1), Material(k, density, 0.5), held,
        T_initial=lambda x: 300 + 50 * np.sin(np.pi * x), duration=0.1,
    )
    def wave(t):
        return 50 * np.exp(-np.pi**2 * k / (0.5 * density) * t)
    return Model(problem, exact.formula(
        problem,
        lambda x, t: 300 + wave(t) * np.sin(np.pi * x),
        gradient=lambda x, t: np.pi * wave(t) * np.cos(np.pi * x),
    ))

def square(k, body):
    def hump(x, y):
        return 40 * np.cos(np.pi * x / 2) * np.cos(np.pi * y / 2)
    material = Material(k, generation=lambda x, y: k * np.pi**2 / 2 * hump(x, y))
    problem = Problem(body, material, [FixedTemperature(b, 300) for b in ("right", "top")])
    return Model(problem, exact.formula(
        problem,
        lambda x, y: 300 + hump(x, y),
        gradient=lambda x, y: [np.pi / 2 * hump(x + 1, y), np.pi / 2 * hump(x, y + 1)],
    ))

@case("hump")
def hump(k=given(3.0, "W/(m K)")):
    return square(k, shapes.mirrored(shapes.rectangle(1, 1), "x", "y"))

@case("hot-edge")
def hot_edge():
    def T(x, y):
        return 300 + 200 / np.pi * np.arctan2(y, x)
    held = {"bottom": 300, "left": 400, "right": T, "top": T}
    conditions = [FixedTemperature(*pair) for pair in held.items()]
    problem = Problem(shapes.rectangle(1, 1), Material(1), conditions)
    return Model(problem, exact.formula(problem, T, gradient=lambda x, y: [0 * x, 0 * y]))

@case("no-field")
def no_field():
    return Model(square(1, shapes.rectangle(1, 1)).problem)

@case("pipe")
def pipe():
    held = [FixedTemperature("inner", 400), FixedTemperature("outer", 300)]
    problem = Problem(shapes.cylinder(1, start=1), Material(1), held)
    line = Model(problem, exact.layered(problem))
    return Setup([line, line.in_2d()])

@case("joint")
def joint():
    held = [FixedTemperature("left", 400), FixedTemperature("right", 300)]
    body = shapes.wall({"A": 1, "B": 1})
    problem = Problem(body, Material(1), held, interfaces=[Contact("A", "B", 2)])
    return Model(problem, exact.layered(problem))
"""


def second_difference(n):
    return np.eye(n, k=1) + np.eye(n, k=-1) - 2 * np.eye(n)


def fin(n, *, k=50, first_order_tip=False, tip_h=0):
    """Finite differences at the nodes, for the defaults of pin-fin."""
    x, dx = np.linspace(0, 0.05, n + 1), 0.05 / n
    matrix = second_difference(n + 1) - 4 * 100 / (k * 0.01) * dx**2 * np.eye(n + 1)
    matrix[0, :2] = 1, 0
    matrix[-1, -2:] += 1, -2 * dx * tip_h / k
    if first_order_tip:
        matrix[-1, -2:] = -1, 1
    return {"x": x, "T": 20 + np.linalg.solve(matrix, 80 * np.eye(n + 1)[0])}


def slab(n, steps, *, k=2, extra_steps=0, implicitness=0.5):
    """Finite volumes and the θ-method, for cooling-slab."""
    x, rate = (np.arange(n) + 0.5) / n, second_difference(n)
    rate[0, 0] = rate[-1, -1] = -3
    rate *= k / 2 * n**2 * 0.1 / steps
    step = np.linalg.solve(np.eye(n) - implicitness * rate, np.eye(n) + (1 - implicitness) * rate)
    rise = np.linalg.matrix_power(step, steps + extra_steps) @ (50 * np.sin(np.pi * x))
    return {"x": x, "T": 300 + rise}


def hump(n, *, k=3):
    """Finite volumes on the quarter of the square, with the source that k = 3 needs."""
    line = second_difference(n)
    line[0, 0], line[-1, -1] = -1, -3
    x, y = (np.indices((n, n)).reshape(2, -1) + 0.5) / n
    matrix = -k * n**2 * (np.kron(line, np.eye(n)) + np.kron(np.eye(n), line))
    source = 60 * np.pi**2 * np.cos(np.pi * x / 2) * np.cos(np.pi * y / 2)
    return {"x": x, "y": y, "T": 300 + np.linalg.solve(matrix, source)}


@pytest.fixture
def solvers():
    return SimpleNamespace(fin=fin, slab=slab, hump=hump)


@pytest.fixture
def tables(tmp_path):
    """Writes each mapping of columns as a CSV file."""

    def write(*levels, digits=17):
        paths = [tmp_path / f"level{i}.csv" for i in range(len(levels))]
        for path, columns in zip(paths, levels, strict=True):
            rows = np.column_stack(np.broadcast_arrays(*columns.values()))
            np.savetxt(path, rows, f"%.{digits}g", ",", header=",".join(columns), comments="")
        return paths

    return write


@pytest.fixture(scope="session")
def case_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("plugins") / "graded.py"
    path.write_text(CASES, encoding="utf-8")
    return path


@pytest.fixture
def grade(tmp_path, case_file, capsys):
    """Runs the command in this process. Gives its status, its message and the case's result."""

    def run(case, files, *options):
        out = tmp_path / "reports"
        (out / "results.json").unlink(missing_ok=True)
        arguments = [*files, *options, "--cases", case_file, "--out", out, "--format", "json"]
        with pytest.raises(SystemExit) as ending:
            main(["grade", case, *map(str, arguments)])
        outcome = SimpleNamespace(code=ending.value.code, err=capsys.readouterr().err)
        if outcome.code != 2:
            [result] = json.loads((out / "results.json").read_text(encoding="utf-8"))["cases"]
            vars(outcome).update(result, diagnosis="\n".join(result["diagnoses"]))
            vars(outcome).update({study["measure"]: study for study in result["studies"]})
        return outcome

    return run
