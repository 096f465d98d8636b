"""Whole processes as benchmarks, and a summary of the figures."""

import os
import subprocess
import sys
from dataclasses import dataclass

import pytest

FIGURES = {}


@dataclass
class Finished:
    out: str
    peak_mib: float


@pytest.fixture
def figures():
    return FIGURES


@pytest.fixture
def python(tmp_path):
    """Runs Python to its end. The peak memory is that of its largest process."""

    def run(*arguments):
        with (tmp_path / "out").open("w+") as out:
            process = subprocess.Popen([sys.executable, *arguments], cwd=tmp_path, stdout=out)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            out.seek(0)
            printed = out.read()
        assert process.returncode == 0, printed
        return Finished(printed, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))

    return run


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for name, value in FIGURES.items():
        terminalreporter.line(f"{name}: {value:.4g}")
