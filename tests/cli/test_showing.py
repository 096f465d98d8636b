"""Answers in the terminal, and the files that are kept of a run."""

import json
import re

import pytest


def ids(done):
    return [line.split()[0] for line in done.out.splitlines()]


def test_list_searches_whole_words_then_parts_then_statements(inline_cli):
    assert len(ids(inline_cli("list", "EXAM"))) == 20  # and no "example"
    assert ids(inline_cli("list", "bismu", "ball")) == ["bismuth-ball"]
    assert "bismuth-ball" in ids(inline_cli("list", "interpolated"))
    done = inline_cli("list", "unicorn")
    assert (done.code, done.err) == (2, "heat-verify: no case has the words 'unicorn'\n")


def test_show(inline_cli):
    text = inline_cli("show", "bismuth-ball").out
    assert "How long does that take" in text
    assert "Derivation" not in text
    assert re.search(r"^h +200 +W/\(m² K\) +in the bath$", text, re.MULTILINE)
    about = json.loads(inline_cli("show", "bismuth-ball", "--json").out)
    assert about["parameters"]["diameter"]["default"] == 0.2
    assert [model["model"] for model in about["models"]] == ["1d", "axisymmetric"]
    assert float(about["quantities"]["time_to_target"]["key"]) == 603.8


def test_show_keeps_the_items_of_a_list_apart(inline_cli):
    assert "\n- The right face is insulated.\n" in inline_cli("show", "X22B10T0").out


def test_a_run_of_one_case_prints_its_answers_and_opens_its_page(inline_cli, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda url: opened.append(url) or True)
    done = inline_cli("run", "bismuth-ball", "--model", "1d", "--open")
    assert re.search(r"time_to_target +590\.9224 +590\.92\d+ .* 603\.8 approximate", done.out)
    assert re.search(r"^1d +space +P2 +\d\.\d\d \(3\)", done.out, re.MULTILINE)
    assert opened == [(done.folder / "reports/bismuth-ball.html").as_uri()]


def test_a_small_baseline_is_stable_and_shows_a_regression(inline_cli, wall):
    wall()
    kept = inline_cli("run", "wall", "--save-baseline", "kept.json").folder / "kept.json"
    again = inline_cli("run", "wall", "--baseline", kept, "--save-baseline", "again.json")
    results = json.loads((again.folder / "reports/results.json").read_bytes())
    assert (again.code, results["changes"]) == (0, [])
    inline_cli("report", "reports", "--out", "other", "--save-baseline", "later.json")
    assert {kept.with_name(n).read_bytes() for n in ("again.json", "later.json")} == {
        kept.read_bytes()
    }
    assert kept.stat().st_size < 1000

    wall(on_setup="ask = lambda s: s.temperature(1e-3)")
    moved = inline_cli("run", "wall", "--baseline", kept)
    assert (moved.code, moved.results()["wall"]["verdict"]) == (1, "pass")
    assert "T_face" in (moved.folder / "reports/junit.xml").read_text("utf-8").split("<failure")[1]


def test_a_baseline_holds_too_little_for_a_record(inline_cli, wall):
    wall()
    inline_cli("run", "wall", "--save-baseline", "kept.json")
    done = inline_cli("report", "kept.json", "--record", "record.html")
    assert (done.code, "only a baseline" in done.err) == (2, True)
    assert not (done.folder / "record.html").exists()


def test_a_record_stands_alone_and_tells_who_ran_what(inline_cli, wall):
    wall()
    wall("broken", on_setup="raise ValueError('<i>no</i>')")
    done = inline_cli("run", "--tag", "mine", "--record", "record.html", "--by", "<QA> & co")
    page = (done.folder / "record.html").read_text(encoding="utf-8")
    parts = dict(re.findall(r"<h2[^>]*>(.*?)</h2>(.*?)(?=<h2|\Z)", page, re.DOTALL))
    assert all(word in parts["The run"] for word in ("&lt;QA&gt; &amp; co", "scikit-fem", "cores"))
    assert "&lt;i&gt;no" in parts["What was found"]
    assert "T_face" in parts["Results"]
    assert not re.search(r'(src|href)="(?!#|data:)', page)


@pytest.mark.parametrize(
    ("options", "lesson"),
    [
        (["--record", "record.pdf"], "ends in .html"),
        (["--record", "reports/index.html"], "would replace a file of the report"),
        (["--record", "reports/pin-fin.html"], "would replace a file of the report"),
        (["--save-baseline", "package.json"], "package.json"),
        (["--open", "--format", "md"], "needs the format html"),
    ],
)
def test_what_cannot_be_kept_is_refused_before_the_run(inline_cli, tmp_path, options, lesson):
    (tmp_path / "package.json").write_text("{}")
    done = inline_cli("run", "pin-fin", *options)
    assert (done.code, lesson in done.err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["package.json"]
