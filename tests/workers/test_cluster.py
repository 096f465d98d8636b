"""A real Dask scheduler with two workers, on the loopback interface."""

import json
import pickle
import socket
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil
import pytest

from verify.errors import InputError
from verify.plugin.loading import Source
from verify.run.tasks import Task
from verify.study.options import Options
from verify.workers import cluster
from verify.workers.inputs import versions

pytest.importorskip("distributed")

SQUARE = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "rim"
2 2 "body"
$EndPhysicalNames
$Nodes
5
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 0.5 0.5 0
$EndNodes
$Elements
8
1 1 2 1 1 1 2
2 1 2 1 1 2 3
3 1 2 1 1 3 4
4 1 2 1 1 4 1
5 2 2 2 2 1 2 5
6 2 2 2 2 2 3 5
7 2 2 2 2 3 4 5
8 2 2 2 2 4 1 5
$EndElements
"""
PLATE = """
from pathlib import Path
from verify import *
from ._field import T

@case("plate", tags=["mine"])
def plate(k=given(2.0)):
    with open({log!r}, "a") as log: print(__file__, file=log)
    body = shapes.from_files(Path(__file__).parent.parent / "meshes" / "square.msh")
    problem = Problem(body, Material(k), [FixedTemperature("rim", T)])
    return Model(problem, exact.formula(problem, T), elements=["P1"])
"""
FIELD = """
import numpy as np
from pathlib import Path
SIZE = float(Path("size.txt").read_text())
def T(x, y): return 300 + SIZE * np.exp(x) * np.sin(y)
"""


@pytest.fixture
def dask(start, until, tmp_path_factory):
    """The scheduler's address, and the workers' processes. They work in a folder of their own."""
    home = tmp_path_factory.mktemp("cluster")
    quiet = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    card = home / "scheduler.json"
    start("distributed.cli.dask_scheduler", *quiet, "--port", 0, "--scheduler-file", card, cwd=home)
    until(lambda: card.exists() and card.read_text().strip().endswith("}"))
    address = json.loads(card.read_text())["address"]
    single = ("--no-nanny", "--nthreads", 1, "--local-directory", home)
    workers = [
        start("distributed.cli.dask_worker", address, *quiet, *single, cwd=home) for _ in range(2)
    ]
    return address, workers


def timeless(results):
    return {id: case | {"seconds": 0} for id, case in results.items()}


@pytest.mark.slow
def test_a_cluster_gives_the_local_results_even_as_a_worker_dies(
    cli, wall, start, until, has_ended, dask, tmp_path
):
    address, workers = dask
    remote, log = ("--scheduler", address), tmp_path / "log"
    wall("dies", on_setup="ask = lambda s: os.kill(os.getpid(), signal.SIGKILL)")
    (tmp_path / "cases/plate.py").write_text(PLATE.format(log=str(log)))
    (tmp_path / "cases/_field.py").write_text(FIELD)
    (tmp_path / "size.txt").write_text("10")
    (tmp_path / "meshes").mkdir()
    (tmp_path / "meshes/square.msh").write_text(SQUARE)
    run = ("run", "plate", "dies", "film-heater", "--format", "json")
    there, here = cli(*run, *remote, "--out", "there"), cli(*run)
    assert (there.code, there.err) == (1, "")
    assert [case["verdict"] for case in there.results("there").values()][:2] == ["pass", "error"]
    assert timeless(there.results("there")) == timeless(here.results())
    assert any(not Path(file).is_relative_to(tmp_path) for file in log.read_text().split("\n")[:-1])

    # A user's own verify.py, where the workers were started, must not stand in for the package.
    Path(psutil.Process(workers[0].pid).cwd(), "verify.py").write_text("raise SystemExit(3)")
    wall("hangs", on_setup="ask = lambda s: time.sleep(3600)")
    hung = cli("run", "hangs", *remote, "--timeout", 2, "--format", "json")
    assert "within 2 s (--timeout)" in hung.results()["hangs"]["reason"]

    # The first point that reaches a worker names that worker, and waits to be killed with it.
    trap, victim = tmp_path / "trap", tmp_path / "victim"
    trap.touch()
    wall(
        on_import=f"""
def spring(trap=Path({str(trap)!r})):
    import psutil
    if not __file__.startswith({str(tmp_path)!r}) and trap.exists():
        try: trap.rename(mine := trap.with_suffix(".sprung"))
        except OSError: return
        mine.write_text(f"{{os.getpid()}} {{psutil.Process().parent().ppid()}}")
        mine.rename({str(victim)!r})
        time.sleep(3600)
""",
        on_setup="spring()",
    )
    sweep = ("sweep", "wall", "--over", "k=1,2,3", "--format", "json")
    process = start("verify", *sweep, *remote, "--out", "swept")
    until(victim.exists)
    task, worker = map(int, victim.read_text().split())
    next(process for process in workers if process.pid == worker).kill()
    _, err = process.communicate()
    assert (process.returncode, err) == (0, "")
    until(lambda: has_ended(task))
    assert timeless(here.results("swept")) == timeless(cli(*sweep).results())
    assert len(here.results("swept")) == 3

    assert "3 of 3 points are reused" in cli(*sweep, "--out", "swept").out


def test_a_worker_with_other_versions_is_not_trusted(tmp_path):
    task = Task("wall", Source(tmp_path / "wall.py", tmp_path), Options())
    parcel = cluster.Parcel(Task.run, task, 60, tmp_path, [], versions() | {"numpy": "1.0"})
    outcome = pickle.loads(cluster._unpack_and_work(parcel, {}))
    assert f"numpy {np.__version__} where this machine has 1.0" in outcome.cause


def test_an_unreachable_scheduler_is_bad_input(cli):
    with closing(socket.socket()) as closed:  # bound, so that nobody else listens there
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        outcome = cli("run", "pin-fin", "--scheduler", address)
    assert (outcome.code, len(outcome.err.splitlines())) == (2, 1)
    assert f"cannot reach the scheduler at {address}" in outcome.err
    assert not (outcome.folder / "reports").exists()


def test_an_empty_address_starts_no_cluster():
    with pytest.raises(InputError, match="takes an address"):
        cluster.require_usable("")


def test_a_missing_extra_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install distributed"):
        cluster.require_usable("")
