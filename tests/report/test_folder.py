"""Publishing, and stored results."""

import errno
import json
import math
import os
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

from verify.errors import InputError
from verify.report import FORMATS, load_results, mark_unfinished, publish, render_case, render_run
from verify.result import CaseResult, RunResult

ALONE = RunResult(verdict="pass", cases=[CaseResult(id="wall", verdict="pass", reason="anew")])


def rendered(run, formats=FORMATS):
    pages = {name: text for case in run.cases for name, text in render_case(case, formats).items()}
    return render_run(run, formats) | pages


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def folder(tmp_path, run):
    publish(tmp_path / "report", rendered(run))
    return tmp_path / "report"


def fail_at(monkeypatch, method, call, error):
    real, calls = getattr(Path, method), iter(range(1, 1000))

    def failing(*arguments):
        if next(calls) == call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(Path, method, failing)


def test_what_is_published_is_all_that_is_there(folder, run):
    assert contents(folder) == rendered(run)


def test_an_unfinished_run_withdraws_the_verdicts_and_keeps_the_results(folder, run):
    for _ in range(2):
        mark_unfinished(folder)
    for name in ("index.html", "index.md", "keys.html", "coverage.md"):
        assert "unfinished" in (folder / name).read_text()
    assert ElementTree.parse(folder / "junit.xml").getroot().get("errors") == "1"
    with pytest.raises(InputError, match=r"did not finish.*results\.previous\.json"):
        load_results(folder / "results.json")
    assert load_results(folder / "results.json", or_previous=True) == run


def test_a_full_disk_at_the_start_leaves_no_old_verdict(folder, monkeypatch):
    fail_at(monkeypatch, "write_bytes", 1, OSError(errno.ENOSPC, "No space left on device"))
    with pytest.raises(InputError, match="No space left"):
        mark_unfinished(folder)
    assert {"index.html", "index.md", "junit.xml", "results.json"}.isdisjoint(contents(folder))


def test_a_full_disk_at_the_end_changes_nothing(folder, monkeypatch):
    mark_unfinished(folder)
    before = contents(folder)
    fail_at(monkeypatch, "write_bytes", 9, OSError(errno.ENOSPC, "No space left on device"))
    with pytest.raises(InputError, match="No space left"):
        publish(folder, rendered(ALONE))
    assert contents(folder) == before


@pytest.mark.parametrize("moves", range(1, 8))
def test_no_summary_appears_before_the_pages(folder, monkeypatch, moves):
    mark_unfinished(folder)
    fail_at(monkeypatch, "replace", moves, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        publish(folder, rendered(ALONE))
    assert {"index.html", "index.md", "junit.xml", "results.json"}.isdisjoint(contents(folder))


def test_one_case_leaves_the_others_and_clears_its_own_old_files(folder):
    (folder / "figures/wall/mine.svg").write_text("<svg/>")
    before = contents(folder)
    mark_unfinished(folder)
    publish(folder, rendered(ALONE, ["html"]))
    after = contents(folder)
    assert all(after[name] == before[name] for name in before if "fin" in name)
    assert [name for name in after if name.startswith("figures/wall")] == ["figures/wall/mine.svg"]
    assert {"wall.md", "index.md", "junit.xml", "results.json"}.isdisjoint(after)
    assert after["results.previous.json"] == before["results.json"]


def test_rendering_the_folders_own_results_again_keeps_them(folder, run):
    publish(folder, rendered(load_results(folder / "results.json"), ["md"]))
    assert load_results(folder / "results.json") == run


@pytest.mark.parametrize("name", ["index.html", "index.md", "wall.md", "junit.xml", "results.json"])
def test_a_strangers_file_is_neither_replaced_nor_removed(tmp_path, name):
    (tmp_path / name).write_text('{"mine": 1}')
    mark_unfinished(tmp_path)
    with pytest.raises(InputError, match=f"{name} was not written by heat-verify"):
        publish(tmp_path, rendered(ALONE))
    assert contents(tmp_path) == {name: b'{"mine": 1}'}
    publish(tmp_path, rendered(ALONE, ["junit" if name == "results.json" else "json"]))
    assert (tmp_path / name).read_text() == '{"mine": 1}'


def test_a_strangers_index_is_refused_before_the_run(tmp_path):
    (tmp_path / "index.md").write_text("# My notes")
    with pytest.raises(InputError, match=r"index\.md"):
        mark_unfinished(tmp_path, FORMATS)


def test_results_that_were_reformatted_are_still_ours(folder):
    path = folder / "results.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()), indent=2, sort_keys=True))
    publish(folder, rendered(ALONE))
    assert load_results(path) == ALONE


def test_the_remains_of_a_killed_run_are_cleared(folder):
    stage = folder / ".heat-verify-staging-old"
    stage.mkdir()
    os.utime(stage, (0, 0))
    mark_unfinished(folder)
    assert not stage.exists()


@pytest.mark.parametrize("inside", ["file", "file/folder"])
def test_an_unwritable_folder_is_bad_input(tmp_path, inside):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write the report"):
        mark_unfinished(tmp_path / inside)
    with pytest.raises(InputError, match="cannot write the report"):
        publish(tmp_path / inside, {})


def test_nothing_is_written_outside_the_folder(tmp_path):
    with pytest.raises(InputError, match="outside"):
        publish(tmp_path / "report", {"../a.vtu": b""})


def test_results_open_whole(folder, run):
    assert load_results(folder / "results.json") == run


def test_nan_is_null_and_opens_again(tmp_path, make_case):
    case = make_case()
    case.studies[0].levels[0].error = math.nan
    case.balances[0] = replace(case.balances[0], stored=math.inf, generated=np.float64(3))
    case.balances[0].outflows["plain"] = math.nan
    case.plots[0].series[0].y[0] = case.fields[0].temperature[0] = math.nan
    case.parameters["k"].value = math.nan
    publish(tmp_path, rendered(RunResult(verdict="error", cases=[case])))
    stored = json.loads((tmp_path / "results.json").read_text(), parse_constant=pytest.fail)
    assert stored["cases"][0]["balances"][0]["stored"] is None
    (again,) = load_results(tmp_path / "results.json").cases
    assert again.studies[0].levels[0].error is None
    assert math.isnan(again.balances[0].stored)
    assert not any(b"nan" in text for text in render_case(again, ["md"]).values())


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[: len(text) // 2], "is truncated"),
        (lambda text: b"", "is empty"),
        (lambda text: b"x,T\n0,1", "not valid JSON"),
        (lambda text: b"[1, 2]", "not a results file"),
        (lambda text: text.replace(b'"format":1', b'"format":2'), "format 2, newer"),
        (lambda text: text.replace(b'"fail"', b'"fine"'), r"'fine'.*cases\[1\]"),
        (lambda text: text.replace(b'"id":"fin"', b'"id":"../fin"'), "cannot be a case's id"),
        (lambda text: text.replace(b'"id":"fin"', b'"id":"wall"'), "'wall' twice"),
    ],
)
def test_a_bad_results_file_names_its_fault(tmp_path, run, spoil, cause):
    (tmp_path / "old.json").write_bytes(spoil(render_run(run, ["json"])["results.json"]))
    with pytest.raises(InputError, match=rf"old\.json .*{cause}"):
        load_results(tmp_path / "old.json")


def test_a_missing_results_file_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        load_results(tmp_path / "results.json")


def field(tmp_path, **arrays):
    """A VTU file as meshio writes it."""
    cells = {"region": [[0]]} if "T" in arrays else {}
    meshio.Mesh([[0.0, 0, 0], [1, 0, 0]], [("line", [[0, 1]])], arrays, cells).write(
        tmp_path / "a.vtu"
    )
    return (tmp_path / "a.vtu").read_bytes()


@pytest.mark.parametrize("arrays", [None, {"u": [1.0, 2]}, {"T": [1.0, 2]}])
def test_a_strangers_field_is_never_replaced(tmp_path, arrays):
    theirs = field(tmp_path, **arrays) if arrays else b"mine"
    path = tmp_path / "report/fields/wall.vtu"
    path.parent.mkdir(parents=True)
    path.write_bytes(theirs)
    with pytest.raises(InputError, match=r"wall\.vtu was not written by heat-verify"):
        publish(tmp_path / "report", {"fields/wall.vtu": field(tmp_path, T=[3.0, 4])})
    assert path.read_bytes() == theirs


def test_our_own_fields_are_replaced_whichever_release_wrote_them(tmp_path):
    path = tmp_path / "report/fields/wall.vtu"
    path.parent.mkdir(parents=True)
    path.write_bytes(field(tmp_path, T=[1.0, 2]))
    page = tmp_path / "report/wall.md"
    page.write_text("<!-- Written by heat-verify -->\n[wall.vtu](fields/wall.vtu)")
    for values in ([3.0, 4], [5.0, 6]):
        publish(tmp_path / "report", {"fields/wall.vtu": field(tmp_path, T=values)})
        assert meshio.read(path).point_data["T"].tolist() == values
        page.unlink(missing_ok=True)
