import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

pytest_plugins = ["drawn_problems", "runs", "small_solvers"]


@dataclass
class Outcome:
    code: int
    out: str
    err: str
    folder: Path

    def results(self, reports="reports"):
        """The cases in results.json, by id. NaN is not JSON, and fails here."""
        text = (self.folder / reports / "results.json").read_text(encoding="utf-8")
        return {case["id"]: case for case in json.loads(text, parse_constant=pytest.fail)["cases"]}


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def no_search_for_causes(request, monkeypatch):
    """It takes seconds after each verdict, and has tests of its own."""
    if request.path.parent.name != "diagnosis":
        monkeypatch.setattr("verify.cli.reporting.add_diagnoses", lambda *given: False)


@pytest.fixture
def cli(tmp_path):
    """Runs the real command, in a scratch folder."""

    def run(*arguments, cwd=None):
        folder = Path(cwd or tmp_path)
        done = subprocess.run(
            [sys.executable, "-m", "verify", *map(str, arguments)],
            cwd=folder,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        return Outcome(done.returncode, done.stdout, done.stderr, folder)

    return run
