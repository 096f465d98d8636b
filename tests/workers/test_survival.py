"""Whatever a case does, the others finish, and no report lies about it."""

import errno
import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from verify.workers import pool

JSON = ("--format", "json")
MISCHIEF = {
    "raises": ("1 / 0", "ZeroDivisionError"),
    "exits": ("sys.exit(0)", "sys.exit(0)"),
    "interrupts": ("raise KeyboardInterrupt", "KeyboardInterrupt"),
    "quits": ("os._exit(0)", "ended early, with status 0"),
    "dies": ("os.kill(os.getpid(), signal.SIGKILL)", "killed by SIGKILL"),
}
# Says who it is, and then waits for good.
HANG = "Path('p').write_text(str(os.getpid())); Path('p').rename('pid'); time.sleep(3600)"


@pytest.mark.parametrize("when", ["on_import", "on_setup"])
def test_a_broken_plugin_is_an_error_with_its_file_and_cause(cli, wall, when):
    wall()
    for id, (line, _) in MISCHIEF.items():
        wall(id, **{when: line})
    outcome = cli("run", "--tag", "mine", "--format", "json,md")
    results = outcome.results()
    assert (outcome.code, results["wall"]["verdict"]) == (1, "pass")
    for id, (_, cause) in MISCHIEF.items():
        assert results[id]["verdict"] == "error"
        assert f"{id}.py" in results[id]["reason"]
        assert cause in results[id]["reason"]
        assert (outcome.folder / "reports" / f"{id}.md").exists()
    assert "Traceback" not in outcome.err


@pytest.mark.parametrize("when", ["on_import", "on_setup"])
def test_a_plugin_that_hangs_is_stopped(cli, wall, has_ended, when):
    wall("hangs", **{when: HANG})
    outcome = cli("run", "hangs", "--timeout", "2", *JSON)
    assert outcome.code == 1
    assert "hangs.py" in (reason := outcome.results()["hangs"]["reason"])
    assert "within 2 s (--timeout)" in reason
    assert has_ended(int((outcome.folder / "pid").read_text()))


def test_a_task_that_hangs_does_not_hold_up_the_others():
    outcomes = dict(pool.isolated([signal.pause, lambda: 42], jobs=1, timeout=1))
    assert outcomes == {0: pool.Lost("it did not finish within 1 s (--timeout)"), 1: 42}


def test_a_crash_is_seen_although_a_child_holds_the_pipe():
    def crash():
        if os.fork():
            os._exit(3)
        signal.pause()

    assert list(pool.isolated([crash], 1, 3600)) == [
        (0, pool.Lost("its process ended early, with status 3"))
    ]


def test_nan_and_problems_without_a_solution_are_named(cli, wall):
    wall()
    wall("nan-quantity", on_setup="ask = lambda s: np.nan")
    wall("nan-exact", on_setup="rise = np.nan")
    wall("nan-data", on_setup="material = Material(k, generation=lambda x: np.nan * x)")
    wall("singular", on_setup="conditions, rise = [HeatFlux('right', 5.0)], None")
    runaway = "Material(k, generation=lambda T: 1e7 * (1 + (T - 300) ** 2))"
    wall("runaway", on_setup=f"material, rise = {runaway}, None")
    file = wall("no-default")
    file.write_text(file.read_text("utf-8").replace("def wall(", "def wall(h, "), "utf-8")
    outcome = cli("run", "--tag", "mine", *JSON)
    results = outcome.results()
    assert (outcome.code, results.pop("wall")["verdict"]) == (1, "pass")
    causes = {"singular": "singular", "runaway": "Newton", "no-default": "needs a default"}
    assert len(results) == 6
    for id, result in results.items():
        assert result["verdict"] == "error"
        assert causes.get(id, "NaN") in result["reason"], id


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_worker_and_no_current_report(
    cli, wall, start, until, has_ended, tmp_path, how
):
    wall()
    assert cli("run", "wall", "--format", "md,json,junit").code == 0
    wall(on_setup=HANG)
    wall("other")
    process = start("verify", "run", "wall", "other")
    until((tmp_path / "pid").exists)
    process.send_signal(how)
    _, err = process.communicate()
    until(lambda: has_ended(int((tmp_path / "pid").read_text())))
    if how == signal.SIGINT:
        assert (process.returncode, err.strip()) == (130, "heat-verify: interrupted")
    reports = tmp_path / "reports"
    assert not (reports / "results.json").exists()
    assert "unfinished" in (reports / "index.md").read_text("utf-8")
    assert 'errors="1"' in (reports / "junit.xml").read_text("utf-8")
    assert json.loads((reports / "results.previous.json").read_bytes())["verdict"] == "pass"


@pytest.mark.parametrize("command", [("run", "wall"), ("sweep", "wall", "--over", "k=1,2")])
def test_a_full_disk_is_named_and_leaves_no_current_report(
    cli, wall, tmp_path, monkeypatch, command
):
    wall()
    assert cli(*command, "--format", "md,json").code == 0
    wall(on_import="# edited")
    write = Path.write_bytes

    def write_until_full(path, content):
        if b"T_face" in content:  # the notices still fit, and the results do not
            write(path, content[: len(content) // 2])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_until_full)
    outcome = cli(*command, "--format", "md,json")
    assert outcome.code == 2
    assert "No space left" in outcome.err
    assert "unfinished" in (tmp_path / "reports/index.md").read_text("utf-8")
    assert not [*tmp_path.glob("reports/results.json"), *tmp_path.glob("reports/sweep.csv")]


def test_a_run_keeps_other_pages_and_refuses_a_strangers_file(cli, wall, tmp_path):
    wall(), wall("other")
    for id in ("wall", "other"):
        assert cli("run", id, "--format", "md").code == 0
    assert (tmp_path / "reports/wall.md").exists()
    (tmp_path / "reports/index.md").write_text("my notes")
    outcome = cli("run", "wall", "--format", "md")
    assert (outcome.code, outcome.out) == (2, "")
    assert (tmp_path / "reports/index.md").read_text() == "my notes"


@pytest.mark.slow
def test_neither_jobs_nor_the_start_method_changes_a_result(cli, wall, monkeypatch):
    wall()
    wall("other")
    arguments = ["run", "wall", "other", *JSON]
    runs = [cli(*arguments, "--jobs", jobs).results() for jobs in (1, 2)]
    monkeypatch.setattr(pool, "START_METHOD", "spawn")
    runs.append(cli(*arguments).results())
    first, *others = ([case | {"seconds": 0} for case in run.values()] for run in runs)
    assert [case["verdict"] for case in first] == ["pass", "pass"]
    assert others == [first, first]


def test_blas_has_one_thread_even_if_it_is_loaded_late(start, wall, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    threads = "{p['num_threads'] for p in threadpoolctl.threadpool_info()}"
    wall(on_setup=f"import scipy.linalg, threadpoolctl; assert {threads} == {{1}}")
    assert start("verify", "run", "wall", *JSON).wait() == 0


@pytest.mark.parametrize("ci", ["", "true"])
def test_a_terminal_gets_a_bar_and_ci_gets_plain_lines(wall, tmp_path, ci):
    wall(on_setup="os.write(1, b'chatter')")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "verify", "run", "wall", *JSON]
    environment = os.environ | {"CI": ci, "TERM": "xterm"}
    subprocess.run(
        command, cwd=tmp_path, env=environment, stdout=terminal, stderr=subprocess.DEVNULL
    )
    os.close(terminal)
    shown = os.read(screen, 1 << 16)
    os.close(screen)
    assert b"wall: " in shown
    assert b"chatter" not in shown
    assert (b"0/1" in shown, b"\x1b" in shown) == (not ci, not ci)


def test_a_wrong_solver_is_refused_before_anything_is_written(cli):
    outcome = cli("run", "pin-fin", "--solver", "fipi")
    assert (outcome.code, len(outcome.err.splitlines())) == (2, 1)
    assert "fipi" in outcome.err
    assert not (outcome.folder / "reports").exists()
