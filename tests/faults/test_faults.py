import json
import re
from pathlib import Path

import pytest

from verify.faults.matrix import matrix_of
from verify.faults.trial import FAULTS
from verify.fem.conduction import Conduction
from verify.plugin.catalogue import discover
from verify.result.faults import Trial


def test_there_are_forty_different_faults():
    assert len({fault.name for fault in FAULTS}) == len(FAULTS) >= 40


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_a_fault_leaves_no_trace(fault):
    before = dict(vars(Conduction))
    with fault.plant():
        pass
    assert dict(vars(Conduction)) == before


def test_the_smallest_set_is_not_the_greedy_one():
    trials = [
        Trial("wide", caught=list("bcde")),
        Trial("left", caught=list("abc")),
        Trial("right", caught=list("def")),
    ]
    assert matrix_of(list("abcdef"), trials).smallest_set == ["left", "right"]


def test_a_case_that_fails_anyway_catches_nothing():
    matrix = matrix_of(["a"], [Trial("broken", alarm="it fails", caught=["a"])])
    assert (matrix.escaped, matrix.alarms) == (["a"], {"broken": "it fails"})


def test_a_fault_that_escapes_exits_1(cli):
    names = ["conductivity: 0.1% high", "contact resistance ignored"]
    done = cli("faults", "film-heater", "--json", *(f"--fault={name}" for name in names))
    assert done.code == 1
    found = {fault["name"]: fault["caught_by"] for fault in json.loads(done.out)["faults"]}
    assert found == {names[0]: ["film-heater"], names[1]: []}
    assert "Escaped" in (done.folder / "reports" / "faults.html").read_text(encoding="utf-8")


def test_the_manual_lists_every_fault_and_the_smoke_cases():
    page = (Path(__file__).parents[2] / "docs" / "faults.md").read_text(encoding="utf-8")
    rows = [line.split("|") for line in page.splitlines() if line.startswith("| ")][1:]
    assert [row[1].strip() for row in rows if "●" in "".join(row)] == [f.name for f in FAULTS]
    smoke = {id for id, entry in discover().items() if "smoke" in entry.tags}
    assert smoke == set(re.findall(r"\b[A-Z] `([a-z-]+)`", page))
