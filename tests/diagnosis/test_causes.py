"""Structural mistakes, each as a closed form or a small solver that shares no code with the suite."""

import json

import numpy as np
import pytest

CELLS = (8, 16, 32)
SOLVER = '''
import numpy as np

class Fin:
    """Finite differences for a pin fin, whose tip is cooled whatever the problem says."""
    name, elements, location, space_order, time_order = "fin", ("P1",), "nodes", 2, None

    def solve(self, problem, mesh, steps):
        order = np.argsort(mesh.points[:, 0])
        dx = np.diff(mesh.points[order, 0])
        ends = np.eye(len(dx), len(dx) + 1, 1) - np.eye(len(dx), len(dx) + 1)
        matrix = 50 * ends.T / dx @ ends + np.diag(4e4 * np.abs(ends.T) @ dx / 2)
        matrix[-1, -1] += 100
        matrix[0] = np.eye(len(matrix))[0]
        return 20 + np.linalg.solve(matrix, 80 * matrix[0])[np.argsort(order)]
'''


def centres(start, end, cells):
    return start + (end - start) * (np.arange(cells) + 0.5) / cells


def ladder(tables, T, start, end):
    """A closed form, with an error of second order as a mesh would leave it."""
    levels = [centres(start, end, n) for n in CELLS]
    return tables(*({"x": x, "T": T(x) + np.cos(3 * x / end) / len(x) ** 2} for x in levels))


def with_rates(files, **rates):
    for file in files:
        file.with_suffix(".heat_rates.json").write_text(json.dumps(rates))
    return files


def pipe(r):
    return 400 - 100 * np.log2(r)


def cause(graded):
    (sentence,) = [said for said in graded.diagnoses if "fits" in said or "the error is " in said]
    return sentence


def test_a_cylinder_for_a_sphere_blames_no_parameter(grade, tables):
    files = ladder(tables, lambda r: 300 * np.log(r) / np.log(0.2), 0.2, 1)
    said = cause(grade("sand-sphere-1", files, "--order", 2))
    assert said == "the error is consistent with the factor r in place of r², as in a cylinder"


def test_contacts_that_are_left_out(grade, tables):
    def T(x):
        heated = np.clip(x - 0.02, 0, 0.02)
        resistance = np.interp(x, [0, 0.02, 0.04, 0.06], np.cumsum([0, 1e-3, 2e-3, 5e-4]))
        return resistance, 2e6 * (heated**2 / 20 + 0.02 * np.maximum(x - 0.04, 0) / 40)

    inflow = (30 - T(0.06)[1]) / T(0.06)[0]
    files = ladder(tables, lambda x: 50 - inflow * T(x)[0] - T(x)[1], 0, 0.06)
    said = cause(grade("contact-wall", files, "--order", 2))
    assert said.endswith("perfect (contact_ab = 0 and contact_bc = 0)")
    assert "equally" not in said


def test_a_mistake_that_no_hypothesis_describes(grade, tables):
    files = ladder(tables, lambda r: pipe(r) + np.sin(2 * np.pi * r), 1, 2)
    said = cause(grade("pipe", files, "--order", 2))
    assert said.startswith("none of the causes that were tried fits; the error is largest")


def test_two_mistakes_are_not_taken_for_a_third(grade, tables):
    files = ladder(tables, lambda r: 400 - 95 * (r - 1), 1, 2)  # no r, and a wrong outer face
    assert cause(grade("pipe", files, "--order", 2)).startswith("none of the causes")


def test_backward_euler_is_named_with_its_steps(grade, tables, solvers):
    files = tables(*(solvers.slab(n, n, implicitness=1) for n in (16, 32, 64)))
    steps = ",".join(str(0.1 / n) for n in (16, 32, 64))
    said = cause(grade("cooling-slab", files, "--order", 2, "--dt", steps))
    assert "first order in time, like backward Euler with about 64 steps" in said


def test_first_order_shows_on_one_mesh(grade, tables, solvers):
    files = tables(*(solvers.slab(8, n, implicitness=1) for n in (16, 32, 64)))
    steps = ",".join(str(0.1 / n) for n in (16, 32, 64))
    assert (
        "first order in time" in grade("cooling-slab", files, "--order", 2, "--dt", steps).diagnosis
    )


def test_too_few_sweeps(grade, tables):
    def jacobi(n):
        T = np.append(100.0, np.zeros(n))
        for _ in range(600):
            T[1:-1] = (T[2:] + T[:-2] + 100 / n**2) / 2
        return {"x": np.linspace(0, 1, n + 1), "T": T}

    said = cause(grade("sand-slab-1", tables(*map(jacobi, CELLS)), "--order", 2))
    assert "a linear solver that stopped before it converged" in said


def test_one_coarse_level_blames_nothing(grade, tables, solvers):
    graded = grade("cooling-slab", tables(solvers.slab(8, 100)), "--tolerance", 1e-3)
    assert graded.verdict == "fail"
    assert "consistent with" not in graded.diagnosis


@pytest.mark.parametrize(
    ("factor", "words"),
    [(-1, "the wrong sign"), (0.5 / np.pi, "without the factor 2π"), (1.5, "factor = 1.5, not 1")],
)
def test_wrong_heat_rates_beside_right_temperatures(grade, tables, factor, words):
    rate = factor * 200 * np.pi / np.log(2)
    files = with_rates(ladder(tables, pipe, 1, 2), inner=-rate, outer=rate)
    said = cause(grade("pipe", files, "--order", 2))
    assert said.startswith("the temperatures pass, and")
    assert words in said


def test_a_solver_in_python_is_not_told_of_options_for_files(cli, tmp_path):
    (tmp_path / "fin.py").write_text(SOLVER, encoding="utf-8")
    done = cli("run", "pin-fin", "--solver", "fin.py:Fin", "--model", "1d", "--format", "json")
    assert "the variant 'convective tip'" in done.out
    assert "--variant" not in done.out
