"""A hypothesis that runs away costs neither the verdict nor the other findings."""

import sys

import numpy as np
import pytest

from verify.cli import main
from verify.diagnosis import search
from verify.workers.pool import Allowance, Lost

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and limits on memory")

CASE = """
import os
import numpy as np
from verify import *

@case("treacherous")
def treacherous(spins=given(1.0), gorges=given(1.0), dies=given(1.0), T_hot=given(400.0, "K")):
    while spins != 1:
        pass
    if gorges != 1:
        np.empty(10**10)
    if dies != 1:
        os._exit(3)
    held = [FixedTemperature("left", T_hot), FixedTemperature("right", 300)]
    problem = Problem(shapes.wall(1), Material(1), held)
    return Model(problem, exact.layered(problem))
"""


def test_runaway_parameters_are_given_up_one_by_one(tmp_path, tables, capsys, monkeypatch):
    monkeypatch.setattr(search, "SECONDS_EACH", 1)
    (tmp_path / "case.py").write_text(CASE, encoding="utf-8")
    files = tables(*({"x": (x := np.linspace(0, 1, n)), "T": 410 - 110 * x} for n in (9, 17, 33)))
    options = ["--order", 2, "--cases", tmp_path / "case.py", "--out", tmp_path / "reports"]
    with pytest.raises(SystemExit) as ending:
        main(["grade", "treacherous", *map(str, [*files, *options])])
    said = capsys.readouterr().out
    assert ending.value.code == 1
    assert "T_hot = 410, not 400 K" in said
    assert "for lack of time or memory: spins, gorges and dies" in said


def test_an_allowance_that_is_spent_runs_nothing_more():
    allowance = Allowance(each=0.1, total=0.05)
    assert isinstance(allowance.run(lambda: sum(range(10**12))), Lost)
    assert isinstance(allowance.run(lambda: 1), Lost)
