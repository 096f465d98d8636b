"""Large ladders: beside NGSolve, and beside a tenth as many unknowns."""

import json
import time
from pathlib import Path
from statistics import median

import pytest

HERE = Path(__file__).parent
ROUNDS = 3
LADDERS = {
    "plate": "plate-nodes --model 2d --element P2 --cells 64,128,256,512",
    "brick": "manufactured-brick --element P2 --cells 6,12,24,48",
    "billet": "short-cylinder --element Q2 --cells 32,64,128,256",
}


def ladder(words):
    return ["-m", "verify", "run", *words.split(), "--format", "json"]


def timed(python, arguments):
    start = time.perf_counter()
    done = python(*arguments)
    return time.perf_counter() - start, done


@pytest.mark.parametrize("name", LADDERS)
def test_beside_ngsolve(python, figures, tmp_path, name):
    """The two take turns, so that a change in the machine's speed falls on both."""
    commands = {"heat-verify": ladder(LADDERS[name]), "NGSolve": [HERE / f"ngsolve_{name}.py"]}
    rounds = [[timed(python, command) for command in commands.values()] for _ in range(ROUNDS)]
    for code, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        figures[f"{name}, {code}, s"] = median(seconds for seconds, _ in runs)
        figures[f"{name}, {code}, MiB"] = median(done.peak_mib for _, done in runs)
    figures[f"{name}, ratio"] = median(ours[0] / theirs[0] for ours, theirs in rounds)

    (case,) = json.loads((tmp_path / "reports/results.json").read_text(encoding="utf-8"))["cases"]
    finest = next(study for study in case["studies"] if study["measure"] == "H1")["levels"][-1]
    theirs = json.loads(rounds[-1][1][1].out)[-1]
    assert finest["dofs"] == theirs["dofs"]
    if name == "plate":
        assert finest["error"] == pytest.approx(theirs["H1"], rel=1e-4)
    elif name == "brick":  # its refinement cuts the boxes into other tetrahedra
        assert theirs["L2"] < 1e-5
    else:
        assert case["quantities"]["T_centre"]["numeric"] == pytest.approx(theirs["T_centre"], 1e-8)


def test_a_transient_in_3d(python, figures):
    seconds, done = timed(python, ladder("quenched-cube --element Q2 --cells 4,8,16,32"))
    figures["cube, s"], figures["cube, MiB"] = seconds, done.peak_mib


@pytest.mark.parametrize(
    ("id", "element", "cells"),
    [
        ("plate-nodes", "P2", (162, 512)),
        ("manufactured-brick", "P2", (22, 48)),
        ("short-cylinder", "Q2", (81, 256)),
        ("short-cylinder", "P2", (81, 256)),
        ("manufactured-axisymmetric", "Q2", (81, 256)),
        ("manufactured-axisymmetric", "P2", (81, 256)),
        ("quenched-cube", "Q2", (14, 31)),
    ],
)
def test_scaling(python, figures, id, element, cells):
    """Without the time of starting Python, which would flatter the ratio."""
    rounds = [
        [json.loads(python(HERE / "one_level.py", id, element, str(n)).out) for n in cells]
        for _ in range(ROUNDS)
    ]
    small, large = rounds[0]
    figures[f"{id}, {element}: {small['dofs']:,} to {large['dofs']:,} unknowns, times the time"] = (
        median(large["seconds"] / small["seconds"] for small, large in rounds)
    )
    assert large["dofs"] / small["dofs"] == pytest.approx(10, rel=0.05)
