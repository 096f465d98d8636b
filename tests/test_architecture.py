"""The layers keep to themselves, which is what makes the two sides independent."""

import ast
from pathlib import Path

import pytest

import verify

ROOT = Path(verify.__file__).parent


def imports(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("layer", "forbidden"),
    [
        ("fem", ("verify.exact", "verify.plugin", "verify.faults")),
        ("mesh", ("verify.exact", "verify.fem", "skfem")),
        ("study", ("verify.fem", "skfem")),
        ("report", ("verify.fem", "verify.exact", "verify.run")),
    ],
)
def test_layers(layer, forbidden):
    used = set(imports(ROOT / layer))
    assert used
    assert not [name for name in used if name.startswith(forbidden)]


def test_cases_import_only_public_names():
    used = {name for name in imports(ROOT.parent / "cases") if name.startswith("verify")}
    assert used
    assert used <= {f"verify.{name}" for name in verify.__all__}
