"""`run --baseline` and `report`, and a stored run that every release has to open."""

import json
from copy import deepcopy
from pathlib import Path

import pytest

from verify.report import load_results
from verify.study.changes import changes_since

STORED = Path(__file__).with_name("format-1.json")


@pytest.fixture
def runs():
    return load_results(STORED), load_results(STORED)


def regressions(baseline, run):
    return [change.text for change in changes_since(baseline, run) if change.is_regression]


def scale_errors(study, factor):
    for level in study.levels:
        level.error *= factor


def holds(stored, loaded):
    """Whether all of the one is in the other, which may have more keys."""
    if isinstance(stored, dict):
        return all(key in loaded and holds(value, loaded[key]) for key, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(loaded) and all(map(holds, stored, loaded))
    return stored == loaded


def test_format_1_opens_whole(cli, tmp_path):
    """Never write this file again: it stands for those that users have kept."""
    outcome = cli("report", STORED)
    stored = json.loads(STORED.read_bytes())
    assert (outcome.code, outcome.err) == (1, "")
    for case in stored["cases"]:
        assert (tmp_path / "reports" / f"{case['id']}.html").exists()
    assert holds(stored, json.loads((tmp_path / "reports/results.json").read_bytes()))
    assert ".vtu" not in (tmp_path / "reports/bridging-rod.md").read_text("utf-8")  # none was kept
    assert "(maps.md)" in (tmp_path / "reports/index.md").read_text("utf-8")
    assert "Fin theory for a pin" in (tmp_path / "reports/maps.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:500], "truncated"),
        (lambda text: text.replace('"errors":[', '"errors":[1,'), "damaged map"),
    ],
)
def test_a_damaged_file_is_named(cli, tmp_path, damage, message):
    (tmp_path / "bad.json").write_text(damage(STORED.read_text("utf-8")), "utf-8")
    outcome = cli("report", "bad.json")
    assert outcome.code == 2
    assert message in outcome.err
    assert not (tmp_path / "reports").exists()


def test_the_baseline_may_be_the_folders_own_file(cli, wall, tmp_path):
    run = ("run", "wall", "--format", "md,json,junit")
    baseline = ("--baseline", "reports/results.json")
    wall()
    assert cli(*run, *baseline).code == 2
    assert cli(*run).code == 0
    same = cli(*run, *baseline)
    assert same.code == 0
    assert "nothing has changed" in same.out
    wall(on_setup="ask = lambda s: s.temperature(0) + 0.01")
    worse = cli(*run, *baseline)
    assert (worse.code, worse.results()["wall"]["verdict"]) == (1, "pass")
    said = "wall: the exact value of T_face was 350.6605918 K, and is 350.6705918"
    assert f"regression   {said}" in worse.out
    for name in ("index.md", "junit.xml", "results.json"):
        assert said in (tmp_path / "reports" / name).read_text("utf-8")
    kept = (tmp_path / "reports/results.json").read_bytes()
    assert cli("report", "reports/results.json").code == 1
    assert (tmp_path / "reports/results.json").read_bytes() == kept
    assert (tmp_path / "reports/wall.html").exists()


def test_a_narrowed_run_is_no_regression(cli):
    assert cli("run", "generating-wall", "film-heater", "--format", "json").code == 0
    narrowed = ("generating-wall", "--model", "1d", "--element", "P1", "--cells", "16,32,64,128")
    outcome = cli("run", *narrowed, "--baseline", "reports", "--format", "json")
    assert outcome.code == 0, outcome.out
    assert "not asked for in this run: film-heater" in outcome.out


def test_round_off_and_versions_alone_are_no_change(runs):
    baseline, run = runs
    run.versions["numpy"] = "99"
    for case in run.cases:
        for study in case.studies:
            scale_errors(study, 1.001)
            study.levels[-1].error += 1e-13
            study.observed_order = study.observed_order and study.observed_order - 0.01
        for quantity in case.quantities.values():
            quantity.exact *= 1 + 1e-13
    assert changes_since(baseline, run) == []


def first_quantity(case):
    return next(q for q in case.quantities.values() if q.numeric)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda c: setattr(c, "verdict", "inconclusive"), "the verdict was pass"),
        (lambda c: setattr(c, "verdict", "skipped"), "and is skipped"),
        (lambda c: scale_errors(c.studies[0], 2), "the error at h ="),
        (lambda c: setattr(c.studies[0], "observed_order", 1.5), "and is 1.50"),
        (lambda c: setattr(c.studies[0], "expected_order", 1), "the expected order"),
        (lambda c: setattr(c.studies[0], "tolerance", 0.5), "the tolerance"),
        (lambda c: c.studies.pop(), "the study is missing"),
        (lambda c: c.quantities.popitem(), "is missing"),
        (lambda c: c.claims.pop(), "the claim"),
        (lambda c: setattr(c.claims[0], "holds", False), "no longer holds"),
        (lambda c: setattr(first_quantity(c), "exact", None), "and is lost"),
    ],
)
def test_what_gets_worse_is_a_regression_and_its_undoing_is_none(runs, spoil, message):
    baseline, run = runs
    spoil(run.cases[0])
    (found,) = regressions(baseline, run)
    assert message in found
    assert regressions(run, baseline) == []


def test_a_missing_case_is_a_regression_unless_it_was_not_asked_for(runs):
    baseline, run = runs
    gone = run.cases.pop(0)
    assert regressions(baseline, run) == [f"{gone.id}: the case is missing; its verdict was pass"]
    narrowed = deepcopy(run)
    narrowed.settings["cases"] = [case.id for case in run.cases]
    assert regressions(baseline, narrowed) == []
    run.settings["tags"] = gone.tags[:1]
    assert len(regressions(baseline, run)) == 1


def test_other_parameters_leave_only_the_verdict_to_compare(runs):
    baseline, run = runs
    run.cases[0].parameters["k"].value *= 2
    scale_errors(run.cases[0].studies[0], 10)
    (change,) = changes_since(baseline, run)
    assert not change.is_regression
    assert "only the verdicts are compared" in change.text
    run.cases[0].verdict = "fail"
    assert len(regressions(baseline, run)) == 1
