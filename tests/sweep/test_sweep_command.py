"""The `sweep` command, from its first point to its last, and again."""

import csv
import math
import signal

import pytest

SWEEP = ("sweep", "wall", "--over", "k=10,20", "--format", "json", "--jobs", 1)


def rows(folder):
    with (folder / "sweep.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_grid_gives_a_table_results_and_a_page_that_can_be_rendered_again(cli, wall, tmp_path):
    wall()
    outcome = cli(
        "sweep", "wall", "--over", "k=10,0.04 kW/m/K", "--over", "generation=1e5:1e7:3:log"
    )
    assert (outcome.code, len(outcome.results())) == (0, 6)
    table = rows(tmp_path / "reports")
    grid = [(k, generation) for k in (10, 40) for generation in (1e5, 1e6, 1e7)]
    assert [(float(row["k"]), float(row["generation"])) for row in table] == grid
    for row, (k, generation) in zip(table, grid, strict=True):
        expected = 300 + 4 * generation * 0.05**2 / (math.pi**2 * k)
        assert row["verdict"] == "pass"
        assert float(row["T_face"]) == pytest.approx(expected, rel=1e-12)
        assert float(row["T_face_numeric"]) == pytest.approx(expected, rel=1e-6)
    assert cli("report", "reports/results.json", "--out", "again").code == 0
    assert outcome.results("again") == outcome.results()
    for name in ("sweep.csv", "index.html", "figures/index/plot-1.svg"):
        assert (tmp_path / "again" / name).read_bytes() == (
            tmp_path / "reports" / name
        ).read_bytes()
    refused = cli("run", "wall", "--baseline", "reports/results.json")
    assert refused.code == 2
    assert "is from `sweep`" in refused.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--over", "k=1,-2"], "k = -2 W/(m K) is unphysical"),
        (["--over", "k=1,7,9"], "at k = 7 W/(m K): wall: too conductive"),
        (["--over", "k=1,2", "--set", "k=3"], "both --set and --over"),
        (["--over", "k=1:2:40", "--over", "generation=1:2:40"], "1,600 points"),
    ],
)
def test_bad_points_are_named_before_anything_is_written(cli, wall, arguments, message):
    wall(on_setup="if k > 5: raise InputError('too conductive')")
    outcome = cli("sweep", "wall", *arguments)
    assert outcome.code == 2
    assert message in outcome.err
    assert not (outcome.folder / "reports").exists()


def test_a_point_that_crashes_costs_no_other(cli, wall, tmp_path):
    wall(on_setup="if k == 10: os._exit(9)")
    outcome = cli(*SWEEP[:4])
    assert outcome.code == 1
    assert [row["verdict"] for row in rows(tmp_path / "reports")] == ["error", "pass"]
    assert "k = 10 W/(m K): wall.py: its process" in (tmp_path / "reports/index.md").read_text(
        "utf-8"
    )


def test_a_strangers_table_is_kept(cli, wall, tmp_path):
    wall()
    (tmp_path / "sweep.csv").write_text("mine")
    assert cli(*SWEEP, "--out", ".").code == 2
    assert (tmp_path / "sweep.csv").read_text() == "mine"


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes(cli, wall, start, until, tmp_path, how):
    waits = "k == 20 and os.path.exists('reports/.sweep-cache') and os.path.exists('hold')"
    wall(on_setup=f"if {waits}: Path('hold').unlink(); time.sleep(3600)")
    (hold := tmp_path / "hold").touch()
    process = start("verify", *SWEEP)
    until(lambda: not hold.exists())
    process.send_signal(how)
    process.communicate()
    assert not (tmp_path / "reports/sweep.csv").exists()
    outcome = cli(*SWEEP)
    assert "1 of 2 points are reused" in outcome.out
    assert "k = 10" not in outcome.out
    assert [row["verdict"] for row in rows(tmp_path / "reports")] == ["pass", "pass"]


def test_no_point_outlives_a_change_in_what_it_read(cli, wall, tmp_path):
    """Each file adds to the quantity, so a stale point would show."""
    wall(
        on_import="from ._helper import A; sys.path.insert(0, 'lib'); from far import C",
        on_setup="ask = lambda s: s.temperature(0) + A + C + float(Path('late.txt').read_text())",
    )
    (tmp_path / "lib").mkdir()
    files = {
        "cases/_helper.py": "from pathlib import Path; A = {} + float(Path('early.txt').read_text())",
        "early.txt": "{}",
        "late.txt": "{}",
        "lib/far.py": "C = {}",
    }

    def swept():
        outcome = cli("sweep", "wall", "--over", "k=20", "--format", "json")
        return float(rows(tmp_path / "reports")[0]["T_face"]), "reused" in outcome.out

    for name, text in files.items():
        (tmp_path / name).write_text(text.format(0))
    value, _ = swept()
    (tmp_path / "unrelated.txt").write_text("1")
    assert swept() == (value, True)
    for name, text in files.items():
        (tmp_path / name).write_text(text.format(10))
        assert swept() == (pytest.approx(value := value + 10), False), name
