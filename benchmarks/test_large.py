"""A million unknowns: beside NGSolve, and beside a tenth as many."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
LADDER = "-m verify run plate-nodes --model 2d --element P2 --cells 64,128,256,512 --format json"
H1_ERROR = 7.2584e-7  # at the finest level, on which the two codes must agree


@pytest.mark.benchmark(group="ladder")
def test_ladder(benchmark, python, figures, tmp_path):
    done = benchmark.pedantic(python, LADDER.split(), rounds=3)
    (case,) = json.loads((tmp_path / "reports/results.json").read_text(encoding="utf-8"))["cases"]
    finest = next(study for study in case["studies"] if study["measure"] == "H1")["levels"][-1]
    assert (finest["dofs"], finest["error"]) == (1025**2, pytest.approx(H1_ERROR, rel=1e-4))
    figures["ladder, s"], figures["ladder, MiB"] = benchmark.stats["median"], done.peak_mib


@pytest.mark.benchmark(group="ladder")
def test_ladder_in_ngsolve(benchmark, python, figures):
    done = benchmark.pedantic(python, [HERE / "ngsolve_ladder.py"], rounds=3)
    finest = json.loads(done.out)[-1]
    assert (finest["dofs"], finest["H1"]) == (1025**2, pytest.approx(H1_ERROR, rel=1e-4))
    figures["NGSolve ladder, s"] = benchmark.stats["median"]
    figures["NGSolve ladder, MiB"] = done.peak_mib


@pytest.mark.benchmark(group="scaling")
@pytest.mark.parametrize("cells", [162, 512])
def test_scaling(benchmark, python, figures, cells):
    """Without the time and the memory of starting Python, which would flatter the ratio."""
    runs = []
    benchmark.pedantic(lambda: runs.append(python(HERE / "one_level.py", str(cells))), rounds=3)
    found = sorted((json.loads(run.out) for run in runs), key=lambda run: run["seconds"])[1]
    assert found["dofs"] == (2 * cells + 1) ** 2
    figures[f"{found['dofs']:,} unknowns, s"] = found["seconds"]
    figures[f"{found['dofs']:,} unknowns, MiB"] = found["MiB"]
