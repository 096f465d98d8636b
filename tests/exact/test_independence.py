"""Exact solutions and their audit must not lean on the model that they judge."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import verify

PACKAGE = Path(verify.__file__).parent
FILES = sorted(file for name in ("exact", "audit") for file in (PACKAGE / name).rglob("*.py"))
FORBIDDEN = ("skfem.", "verify.fem.", "verify.solving.", "verify.solve.")

WITHOUT_FINITE_ELEMENTS = """
import sys
sys.modules["skfem"] = sys.modules["verify.fem"] = None
from verify import *
from verify.audit import exact_checks
from verify.meshing.family import MeshFamily
from verify.problem.meshed import Meshed

square = MeshFamily(Problem(shapes.rectangle(1, 1), Material(1))).grid(2, "P1")
made = exact.manufactured("300 + sin(x*y)", Meshed(grids=(square,)), Material(1))
ball = Problem(
    shapes.sphere(1), Material(1, 1, 1), [Convection("outer", 1, 300)], T_initial=400, duration=1
)
cooled = [FixedTemperature("left", 400), Convection("side", 1, 300)]
pin = Problem(shapes.pin(1, diameter=1), Material(1), cooled)
fin = Model(pin, exact.layered(pin))
models = [Model(made.problem, made), Model(ball, exact.quench(ball)).in_2d(), fin, fin.resolved()]
print([{check.holds for check in exact_checks(model)} for model in models])
"""


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_no_import_even_inside_a_function(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "a relative import would escape this test"
            within = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                assert not f"{within}{alias.name}.".startswith(FORBIDDEN)


def test_all_works_where_finite_elements_cannot_be_imported():
    command = [sys.executable, "-c", WITHOUT_FINITE_ELEMENTS]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.stdout.strip() == str([{True}] * 4), done.stderr
