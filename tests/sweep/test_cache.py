import importlib.metadata
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from verify.plugin.loading import Source
from verify.result import CaseResult
from verify.run.tasks import Task
from verify.study.options import Options
from verify.sweep.cache import FOLDER, Cache
from verify.workers import inputs

RESULT = CaseResult(id="wall", verdict="fail", reason="the order is 1")
TASK = Task("wall", Source(Path("wall.py"), Path()), Options(changes={"k": 1.0}))


@pytest.fixture
def out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(inputs, "_PACKAGE", tmp_path / "verify")
    for name in ("wall.py", "verify/fem.py", "meshes/1.msh"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text("first")
    read = {name: inputs.digest(Path(name)) for name in ("wall.py", "meshes", "optional.txt")}
    Cache(tmp_path).put(TASK, RESULT, read)
    assert Cache(tmp_path).get(TASK) == RESULT
    return tmp_path


@pytest.mark.parametrize("name", ["wall.py", "verify/fem.py", "meshes/2.msh", "optional.txt"])
def test_changed_code_or_data(out, name):
    Path(name).write_text("other")
    assert Cache(out).get(TASK) is None


def test_changed_libraries(out, monkeypatch):
    more = [
        *importlib.metadata.distributions(),
        SimpleNamespace(metadata={"Name": "x", "Version": "9"}),
    ]
    with monkeypatch.context() as patch:
        patch.setattr(importlib.metadata, "distributions", lambda: more)
        assert Cache(out).get(TASK) is None


@pytest.mark.parametrize(
    "change", [{"changes": {"k": 1 + 1e-15}}, {"cells": (4, 8)}, {"solver": "x"}]
)
def test_changed_parameters_or_options(out, change):
    assert Cache(out).get(replace(TASK, options=replace(TASK.options, **change))) is None


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-9], lambda b: b"", lambda b: b.replace(b'"fail"', b'"pass"')]
)
def test_a_damaged_entry(out, damage):
    (entry,) = (out / FOLDER).iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert Cache(out).get(TASK) is None


def test_an_error_is_tried_again(out):
    other = replace(TASK, id="other")
    Cache(out).put(other, replace(RESULT, verdict="error"), {})
    assert Cache(out).get(other) is None
