"""What the pages say, in both formats."""

import re
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from verify.report import FORMATS, render_case, render_record, render_run
from verify.report.summary import as_text
from verify.report.text import number, percent, scientific, sentence
from verify.result import CaseResult, PublishedFinding, RunResult

GITHUB = MarkdownIt("commonmark").enable(["table", "strikethrough"])
AWKWARD = '<u>x</u> *a* _b_ `c` [d](e) ![f](g) ~~h~~ | $i$ &lt; \\ "j" ]]> </script>'


class Read(HTMLParser):
    """A page as a reader gets it: its elements, its words, and the cells of its tables."""

    def __init__(self, files, name):
        super().__init__()
        self.tags, self.words, self.rows, self._open = [], "", [], None
        source = files[name].decode()
        self.feed(GITHUB.render(source) if name.endswith(".md") else source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self.rows[-1].append("")
        if tag in ("td", "th", "style", "script"):
            self._open = tag

    def handle_endtag(self, tag):
        if tag == self._open:
            self._open = None

    def handle_data(self, data):
        if self._open not in ("style", "script"):
            self.words += data
        if self._open in ("td", "th"):
            self.rows[-1][-1] += data

    def row(self, start):
        return next(row for row in self.rows if row[0].startswith(start))


@pytest.fixture(params=["html", "md"])
def kind(request):
    return request.param


def page(case, kind):
    return Read(render_case(case, [kind]), f"{case.id}.{kind}")


def test_exact_numerical_and_key_stand_side_by_side(make_case, kind):
    read = page(make_case(), kind)
    assert read.row("Quantity")[2:5] == ["Exact", "Numerical", "Key"]
    assert read.row("T_ab")[1:5] == ["°C", "830.4712", "830.4712", "835"]
    assert "differs" in read.row("T_ab")[5]
    assert "extrapolated" in read.row("plain")[2]
    assert "-2.1%" in read.row("lumped")


def test_assumed_and_changed_data_are_marked(make_case, kind):
    read = page(make_case(), kind)
    assert "changed from the given 25" in read.row("k")[3]
    assert read.row("h")[3] == "assumed"


def test_the_schematic_stands_between_statement_and_derivation(make_case, kind):
    source = render_case(make_case(), [kind])[f"wall.{kind}"].decode()
    assert source.index("Find ") < source.index("schematic.svg") < source.rindex("Derivation")


def test_a_failing_study_is_open_and_a_passing_one_folded(run, kind):
    source = render_case(run.cases[1], [kind])[f"fin.{kind}"].decode()
    folds = re.findall(r"<details( open)?><summary>.*?P1, (\w+)", source)
    assert folds == [(" open", "L2"), ("", "H1")]
    assert page(run.cases[1], kind).row("8") == ["8", "0.125", "9", "1.25e-2", "1.00"]


def test_further_variants_are_folded_unless_they_fail(make_study, kind):
    studies = [make_study(variant=v, verdict="fail" if v == "d" else "pass") for v in "abcde"]
    case = CaseResult(id="many", verdict="fail", reason="", studies=studies)
    source = render_case(case, [kind])[f"many.{kind}"].decode()
    assert re.findall(r"(?:<h3>|### )1-D, (\w)", source) == ["a", "d"]
    assert re.findall(r"<strong>1-D, (\w): refined", source) == ["b", "c", "e"]


def test_a_crash_gives_its_reason_and_no_empty_section(run, kind):
    read = page(run.cases[2], kind)
    assert "ZeroDivisionError" in read.words
    assert "in plugin.py" in read.words
    assert "h2" not in dict(read.tags)


def test_a_graded_result_lists_its_files(run, kind):
    read = page(run.cases[4], kind)
    assert "Elmer" in read.words
    assert read.row("mesh8.vtu")[1:] == ["0.125", "8", "1.25e-1"]
    assert "None" not in read.words


def test_the_index_puts_failures_first_and_names_keys_that_differ(run, kind):
    read = Read(render_run(run, [kind]), f"index.{kind}")
    order = ["Not verified", "crash", "fin", "cube", "Exams", "wall", "Other cases", "theirs"]
    cells = [row[len(row) > 1 and bool(row[1])] for row in read.rows[1:9]]
    assert [cell[: len(start)] for cell, start in zip(cells, order, strict=True)] == order
    assert "2 of 5 cases verified" in read.words
    assert "T_ab is 830.47 °C; the key prints 835" in read.words


def test_the_record_names_what_was_skipped_and_found(run):
    words = Read({"record.html": render_record(run)}, "record.html").words
    skipped, found = words.partition("What was skipped")[2].split("What was found")
    assert "It has no 1d model" in skipped
    assert all(text in found for text in ("too slow", "T_ab is 830.47, and the printed key 835"))


def test_the_record_and_the_terminal_tell_what_a_value_was_compared_with(make_case):
    case = make_case()
    case.quantities["T_ab"].published = PublishedFinding(value=830.5, tolerance=0.1, holds=True)
    read = Read({"r.html": render_record(RunResult(verdict="pass", cases=[case]))}, "r.html")
    assert read.row("T_ab")[-1] == "830.5 ± 0.1 ✓ met"
    for text in read.words, as_text(case):
        assert "≈ 2" in text
        assert "≈ marks a value that is extrapolated" in text


def test_a_regression_turns_the_index_and_junit_red(make_case, kind):
    changes = ["wall: the order fell", "rod: new"]
    run = RunResult(verdict="pass", cases=[make_case()], changes=changes, regressions=1)
    files = render_run(run, [kind, "junit"])
    words = Read(files, f"index.{kind}").words
    assert "fail 1 of 1 case verified, with 1 regression" in words
    assert "regression wall: the order fell" in words
    assert "regression rod" not in words
    assert "the order fell" in ElementTree.fromstring(files["junit.xml"]).findtext(".//failure")


def test_only_verified_cases_count_as_coverage(make_case, kind):
    failed = replace(make_case("radiation", id="slab"), verdict="fail")
    run = RunResult(verdict="fail", cases=[make_case("flux"), failed])
    read = Read(render_run(run, [kind]), f"coverage.{kind}")
    assert read.row("wall")[1:] == ["●", "●", "●", ""]
    assert read.row("slab")[1:] == ["○", "○", "", "○"]
    assert "convection (1)" in read.words
    assert "radiation (0)" in read.words


def test_the_page_of_keys_shows_how_far_off_a_key_is(run, kind):
    read = Read(render_run(run, [kind]), f"keys.{kind}")
    assert read.row("wall")[3:] == ["830.4712", "835", "831.6", "4.5"]


def test_junit_counts_cases(run):
    suite = ElementTree.fromstring(render_run(run, ["junit"])["junit.xml"])[0]
    counts = [suite.get(name) for name in ("tests", "failures", "errors", "skipped")]
    assert counts == ["5", "1", "1", "1"]
    assert "L2 in space: fail" in suite.findtext("testcase[@name='fin']/failure")


def test_junit_has_only_the_attributes_of_jenkins_xunit_schema(run):
    totals = {"name", "time", "tests", "failures", "errors"}
    allowed = {  # junit-10.xsd of the xunit plugin
        "testsuites": totals,
        "testsuite": totals | {"skipped", "timestamp"},
        "testcase": {"name", "time", "classname"},
        "system-out": set(),
    } | dict.fromkeys(["failure", "error", "skipped"], frozenset({"type", "message"}))
    run.cases[0].file = "wall.py"
    for element in ElementTree.fromstring(render_run(run, ["junit"])["junit.xml"]).iter():
        assert set(element.attrib) <= allowed[element.tag]


def test_an_empty_run_is_not_green():
    files = render_run(RunResult(verdict="error", cases=[]), FORMATS)
    assert ElementTree.fromstring(files["junit.xml"]).get("errors") == "1"
    assert "No case was run" in Read(files, "index.html").words


@pytest.mark.parametrize("name", ["wall", "index", "keys", "coverage"])
def test_users_text_stays_text(make_case, kind, name):
    def read(word):
        case = make_case(word)
        run = RunResult(verdict="pass", cases=[case], changes=[word], settings={word: word})
        return Read(render_case(case, [kind]) | render_run(run, [kind]), f"{name}.{kind}")

    plain, awkward = read("Zz"), read(AWKWARD)
    assert [t for t, _ in awkward.tags if t != "span"] == [t for t, _ in plain.tags if t != "span"]
    assert awkward.words.count(AWKWARD) == plain.words.count("Zz") > 0


@pytest.mark.parametrize("start", ["- a", "+ a", "1. a", "2) a", "# a", "> a", "===", "a\n\n    b"])
def test_text_does_not_start_a_block_in_markdown(start):
    def tags(note):
        case = CaseResult(id="a", verdict="fail", reason="", diagnoses=[note])
        return page(case, "md").tags

    assert tags(start) == tags("plain")


def test_control_characters_are_spelled_out_everywhere(make_case):
    case = make_case("a\x00\x1b[31m\ud800\uffff" + AWKWARD)
    files = render_case(case, FORMATS) | render_run(
        RunResult(verdict="pass", cases=[case]), FORMATS
    )
    for name, content in files.items():
        assert not re.search("[\x00\x1b\uffff]", content.decode()) or name == "results.json"
        if name.endswith((".svg", ".xml")):
            assert not ElementTree.fromstring(content).findall(".//{*}u")
    assert r"a\x00\x1b[31m" in Read(files, "wall.html").words


def described(text, kind):
    case = CaseResult(id="a", verdict="pass", reason="", description=text)
    return render_case(case, [kind])[f"a.{kind}"].decode()


def test_mathematics_is_typeset_in_html_and_fenced_for_github():
    text = "With $a_1 < b_1$:\n$$\\frac{x}{2} \\operatorname{erf} y$$\nand so on."
    assert described(text, "html").count("<math") == 2
    assert "<mfrac>" in described(text, "html")
    assert "With $`a_1 < b_1`$:" in described(text, "md")
    assert "\n```math\n\\frac{x}{2} \\mathop{\\mathrm{erf}} y\n```\n" in described(text, "md")


def test_a_function_is_set_apart_from_its_argument():
    spaced = "<mi>tanh</mi><mspace [^>]*><mi>ζ</mi><mi>L</mi>"
    assert re.search(spaced, described("$\\tanh \\zeta L$", "html"))


def test_a_slip_in_a_formula_shows_its_source():
    assert "<code>x^</code>" in described("So $x^$.", "html")


def test_a_description_keeps_its_structure_but_brings_no_html(kind):
    text = (
        "<u>a</u> $\\text{<u>b</u>}$ ![c](https://example.org/c.png) **d**\n\n"
        "2. e\n3. f\n\n| g | h |\n|---|---|\n| $\\vert x \\vert$ | i |"
    )
    read = Read({f"a.{kind}": described(text, kind).encode()}, f"a.{kind}")
    tags = dict(read.tags)
    assert {"u", "img"}.isdisjoint(tags)
    assert "strong" in tags
    assert tags["ol"] == {"start": "2"}
    assert read.rows[1][1] == "i"


def test_every_link_and_image_leads_to_a_file(run, kind):
    files = render_run(run, [kind])
    for case in run.cases:
        files |= render_case(case, [kind])
    tags = [tag for name in files if name.endswith(kind) for tag in Read(files, name).tags]
    targets = {a.get("href") or a["src"] for tag, a in tags if tag in ("a", "img")}
    assert {target for target in targets if target[0] != "#"} == set(files)
    assert all(len(a["alt"]) > 20 for tag, a in tags if tag == "img")


def test_json_and_junit_need_no_drawing_or_typesetting():
    script = """
import sys
from verify.report import render_case, render_record, render_run
from verify.result import CaseResult, RunResult
case, formats = CaseResult(id="a", verdict="pass", reason=""), ["json", "junit"]
files = render_case(case, formats) | render_run(RunResult(verdict="pass", cases=[case]), formats)
print(*files, *{"matplotlib", "latex2mathml", "markdown_it"} & set(sys.modules))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["junit.xml", "results.json"]


def test_numbers_and_sentences():
    values = [761.9047619, 107272.7, 4002164.5, 2.5e-7, -0.0, None, float("nan"), 9999.9]
    assert list(map(number, values)) == [
        "761.9",
        "107300",
        "4.002e6",
        "2.5e-7",
        "0",
        "–",
        "–",
        "10000",
    ]
    assert [scientific(0.0123), scientific(0), percent(0.068)] == ["1.2e-2", "0", "+6.8%"]
    assert [sentence("the order is 2"), sentence("k is 2")] == ["The order is 2.", "k is 2."]
