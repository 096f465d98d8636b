"""A pass says which parameters it could not have seen."""

import numpy as np


def tube(cells):
    r = np.linspace(0.2, 1, cells + 1)
    return {"r": r, "T": 300 * np.log(r) / np.log(0.2) + np.sin(r) / cells**2}


def unseen(graded):
    assert graded.code == 0
    return " ".join(note.split(":")[0] for note in graded.notes if "says nothing" in note)


def test_k_between_held_faces_shows_only_in_a_heat_rate(grade, tables):
    files = tables(*map(tube, (8, 16, 32)))
    assert unseen(grade("sand-tube-1", files, "--order", 2)) == "This pass says nothing about k"
    rates = ",".join([str(2 * np.pi * 5 * 300 / np.log(5))] * 3)
    assert not unseen(grade("sand-tube-1", files, "--order", 2, "--quantity", f"outer={rates}"))


def test_k_shows_behind_a_manufactured_source(grade, tables, solvers):
    assert not unseen(grade("hump", tables(*map(solvers.hump, (8, 16, 32))), "--order", 2))


def test_a_loose_tolerance_hides_more_but_not_what_the_problem_lacks(grade, tables, solvers):
    files = tables(solvers.fin(40))
    assert not unseen(grade("pin-fin", files, "--tolerance", 0.01))
    said = unseen(grade("pin-fin", files, "--tolerance", 20))
    assert said == "This pass says nothing about diameter, k or h"  # the tip has no T_tip


def test_our_own_model_has_no_such_note(cli):
    done = cli("run", "sand-tube-1", "--model", "1d", "--format", "json")
    assert done.code == 0
    assert "says nothing" not in done.out
