import importlib
import json
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from types import SimpleNamespace

import psutil
import pytest

from verify.cli import main
from verify.run.batch import SLOW_IMPORTS

WALL = '''
"""A wall with a source that fades with depth."""
import os, signal, sys, time
from pathlib import Path
import numpy as np
from verify import *
{on_import}

@case("{id}", tags=["mine"])
def wall(k=given(20, "W/(m K)"), generation=given(1e6, "W/m³")):
    m = np.pi / 0.1
    material = Material(k, generation=lambda x: generation * np.cos(m * x))
    conditions = [FixedTemperature("right", 300)]
    rise = generation / (k * m**2)
    ask = lambda s: s.temperature(0)
    {on_setup}
    problem = Problem(shapes.wall(0.05), material, conditions)
    solution = rise and exact.formula(problem, lambda x: 300 + rise * np.cos(m * x))
    return Model(problem, solution, [Quantity("T_face", "K", ask)], elements=["P2"])
'''


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd):
    """The command in this process, which saves its start-up. Its workers are real ones."""
    for slow in SLOW_IMPORTS:
        importlib.import_module(slow)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def results(reports="reports"):
        stored = json.loads((tmp_path / reports / "results.json").read_bytes())
        return {case["id"]: case for case in stored["cases"]}

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        for name, module in list(sys.modules.items()):  # as the end of a process would
            if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
                del sys.modules[name]
        out, err = capfd.readouterr()
        code = stop.value.code
        return SimpleNamespace(code=code, out=out, err=err, folder=tmp_path, results=results)

    return run


@pytest.fixture
def wall(tmp_path):
    """Writes a quick case under ./cases, with a line of mischief where it is asked for."""

    def write(id="wall", on_import="", on_setup=""):
        file = tmp_path / "cases" / f"{id.replace('-', '_')}.py"
        file.parent.mkdir(exist_ok=True)
        file.write_text(WALL.format(id=id, on_import=on_import, on_setup=on_setup), "utf-8")
        return file

    return write


@pytest.fixture
def start(tmp_path):
    """Starts a Python module in the background, and ends it with the test."""
    started = []

    def launch(module, *arguments, cwd=tmp_path):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        # A shell has its background jobs ignore Ctrl-C, and their children would inherit that.
        heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        started.append(subprocess.Popen(command, cwd=cwd, preexec_fn=heed_ctrl_c, **pipes))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def until():
    def wait(condition):
        for _ in range(2400):
            if condition():
                return
            time.sleep(0.05)
        pytest.fail("what the test waited for never happened")

    return wait


@pytest.fixture
def has_ended():
    def ended(pid):
        with suppress(psutil.NoSuchProcess):
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        return True

    return ended
