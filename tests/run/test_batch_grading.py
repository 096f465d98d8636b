"""Many exports, solved by hand and graded at once."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest


def save(path, columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, delimiter=",", header=",".join(columns), comments="")


@pytest.fixture
def batch(cli, tmp_path, solvers, case_file):
    """A fin that was exported with another k and tip, and a slab with a folder for each level."""
    options = "--set", "k=80", "--variant", "convective tip"
    assert cli("export", "pin-fin", *options, "--out", "all/pin-fin").code == 0
    for n in (10, 20, 40):
        save(tmp_path / f"all/pin-fin/results/{n}.csv", solvers.fin(n, k=80, tip_h=100))
        save(tmp_path / f"all/cooling-slab/results/{n}/result.csv", solvers.slab(n, n))
    (tmp_path / "all/pin-fin/results/.DS_Store").write_bytes(b"\0")
    return lambda *more: cli("grade", "--batch", "all", "--order", 2, "--cases", case_file, *more)


def verdicts(done):
    return {id: case["verdict"] for id, case in done.results().items()}


def test_each_case_is_graded_as_it_was_exported(batch, tmp_path):
    done = batch()
    assert (done.code, verdicts(done)) == (0, {"cooling-slab": "pass", "pin-fin": "pass"})
    assert done.results()["pin-fin"]["parameters"]["k"]["value"] == 80
    tests = ElementTree.parse(tmp_path / "reports/junit.xml").iter("testcase")
    assert len(list(tests)) == 2
    assert (tmp_path / "reports/pin-fin.html").is_file()


def test_one_bad_case_loses_no_other(batch, tmp_path):
    (tmp_path / "all/pin-fin/results/20.csv").write_text("x,T\n0,nan")
    (tmp_path / "all/hump/results").mkdir(parents=True)
    (tmp_path / "all/joint").mkdir()
    (tmp_path / "all/joint/problem.json").write_text("[]")
    done = batch()
    expected = {"cooling-slab": "pass", "hump": "skipped", "joint": "error", "pin-fin": "error"}
    assert (done.code, verdicts(done)) == (1, expected)
    assert "20.csv" in done.results()["pin-fin"]["reason"]


def test_a_baseline_shows_a_grown_error_and_lost_results(batch, tmp_path, solvers):
    assert batch("--out", "good").code == 0
    assert "nothing has changed" in batch("--baseline", "good").out
    for n in (10, 20, 40):
        (tmp_path / f"all/pin-fin/results/{n}.csv").unlink()
        level = solvers.slab(n, n)
        level["T"] += 50 / n**2
        save(tmp_path / f"all/cooling-slab/results/{n}/result.csv", level)
    done = batch("--baseline", "good")
    assert (done.code, verdicts(done)) == (1, {"cooling-slab": "pass", "pin-fin": "skipped"})
    changes = " ".join(json.loads((tmp_path / "reports/results.json").read_bytes())["changes"])
    assert "the error at h" in changes
    assert "pin-fin: the verdict was pass, and is skipped" in changes


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--batch", "absent", "--order", 2], "no such folder"),
        (["--batch", ".", "--order", 2], "holds no case"),
        (["--batch", "."], "say what to judge"),
        (["--batch", ".", "pin-fin", "--order", 2], "name none"),
        (["--batch", ".", "--order", 2, "--set", "k=1"], "--set is for one case"),
        (["pin-fin", "--order", 2], "needs a case and its files"),
    ],
)
def test_bad_requests_are_refused(cli, words, said):
    done = cli("grade", *words)
    assert done.code == 2
    assert said in done.err
