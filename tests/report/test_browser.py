"""The HTML, opened from a file in headless Chromium."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import quote

import pytest

from verify.illustration.schematic import sketch
from verify.plugin.catalogue import discover
from verify.report import publish, render_case, render_run
from verify.report.figures.canvas import Canvas
from verify.report.figures.schematic import schematic_image
from verify.run.verification import verify_case
from verify.study.options import Options

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--allow-file-access-from-files",
    "--enable-logging=stderr",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
pytestmark = pytest.mark.skipif(BROWSER is None, reason="Chromium is not on the PATH")
FILTERS = [
    ({"tag": "exam"}, ["fin", "wall"]),
    ({"verdict": "pass"}, ["wall", "theirs"]),
    ({"verdict": "pass", "tag": "exam"}, ["wall"]),
    ({"text": "PLUGIN zero"}, ["crash"]),
    ({"text": "no such words"}, []),
    ({}, ["crash", "fin", "cube", "wall", "theirs"]),
]


def probed(folder, pages):
    """What the probe finds, and every other message on the console."""
    probe = Path(shutil.copy(Path(__file__).with_name("probe.html"), folder))
    query = quote(json.dumps({"pages": pages, "filters": [choices for choices, _ in FILTERS]}))
    return logged(folder, f"{probe.as_uri()}?{query}")


def logged(folder, url):
    command = [BROWSER, *FLAGS, f"--user-data-dir={folder / 'profile'}", "--dump-dom"]
    done = subprocess.run([*command, url], capture_output=True, timeout=120)
    log = done.stderr.decode(errors="replace")
    found = re.search(r"FOUND (.*) END", log)
    assert found, log
    return json.loads(found[1]), re.findall(r":CONSOLE(?!.*FOUND).*", log)


def test_the_pages_work_offline_on_a_phone(tmp_path, run):
    files = render_run(run, ["html"])
    for case in run.cases:
        files |= render_case(case, ["html"])
    publish(tmp_path, files)
    found, messages = probed(tmp_path, [name for name in files if name.endswith(".html")])

    def every(what):
        return [item for page in found["pages"] for item in page[what]]

    assert messages == []
    assert [url for url in every("requests") if not url.startswith("file:")] == []
    assert sum(width > 0 for width in every("images")) == sum(n.endswith(".svg") for n in files)
    assert {(page["lostAnchors"], page["overflow"]) for page in found["pages"]} == {(0, 0)}
    assert min(every("fractions")) > 0  # the numerator stands above the denominator
    assert found["shown"] == [shown for _, shown in FILTERS]


def overlaps(folder, figures):
    """As the browser measures them, in the font that it has."""
    body = "".join(f'<div title="{name}">{svg}</div>' for name, svg in figures.items())
    script = Path(__file__).with_name("overlaps.js").read_text(encoding="utf-8")
    page = folder / "figures.html"
    page.write_text(f'<meta charset="utf-8">{body}<script>{script}</script>', encoding="utf-8")
    return logged(folder, page.as_uri())[0]


def test_no_text_of_a_figure_overlaps_another(tmp_path):
    crowded = Canvas()
    crowded.text(0, "one")
    crowded.text(8 + 3j, "two")
    figures = {"crowded": crowded.image("", "").svg}
    for id in "bismuth-ball", "quenched-cube":
        files = render_case(verify_case(discover()[id].working(), Options()).result, ["html"])
        figures |= {name: svg.decode() for name, svg in files.items() if name.endswith(".svg")}
    assert overlaps(tmp_path, figures) == ["crowded: 'two' runs into 'one'"]


@pytest.mark.slow
def test_nor_in_any_schematic_of_the_catalogue(tmp_path):
    problems = {id: entry.working().setup().models[0].problem for id, entry in discover().items()}
    figures = {id: schematic_image(sketch(problem)).svg for id, problem in problems.items()}
    assert overlaps(tmp_path, figures) == []
