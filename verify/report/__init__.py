"""One result, rendered as HTML, Markdown, JSON and JUnit. Computes nothing.

Rendering is pure, and gives each file's content by its path. Only `folder` touches the disk.
"""

from collections.abc import Collection
from dataclasses import replace
from html import escape

from verify.report.baseline import dump_baseline
from verify.report.folder import mark_unfinished, publish
from verify.report.formats import FORMATS, PAGE_FORMATS, render_page
from verify.report.html import to_html
from verify.report.junit import junit
from verify.report.page import Page
from verify.report.store import dump_results, load_results
from verify.report.sweep_table import TABLE, sweep_table
from verify.result import CaseResult, RunResult
from verify.result.grids import GridStudy

__all__ = [
    "FORMATS",
    "dump_baseline",
    "load_results",
    "mark_unfinished",
    "publish",
    "render_case",
    "render_grids",
    "render_in_a_frame",
    "render_record",
    "render_run",
]


def render_case(case: CaseResult, formats: Collection[str], created: str = "") -> dict[str, bytes]:
    """A case's pages and figures. `created` dates them, since they may outlive the run's index."""
    if PAGE_FORMATS.isdisjoint(formats):
        return {}
    from verify.report.pages.case import case_page

    return render_page(case_page(case, created), formats)


def render_run(run: RunResult, formats: Collection[str]) -> dict[str, bytes]:
    """The files that speak for a whole run or sweep."""
    files: dict[str, bytes] = {}
    if not PAGE_FORMATS.isdisjoint(formats):
        for page in _summaries(run):
            files |= render_page(page, formats)
    if "junit" in formats:
        files["junit.xml"] = junit(run)
    if "json" in formats:
        files["results.json"] = dump_results(run)
    if run.sweep:
        files[TABLE] = sweep_table(run.sweep, run)
    return files


def render_record(run: RunResult) -> bytes:
    """The whole run, as one HTML file."""
    from verify.report.pages.record import record_page

    return to_html(replace(record_page(run), stands_alone=True)).encode()


def render_in_a_frame(case: CaseResult) -> str:
    """A case's page for a notebook. The frame keeps the two style sheets apart."""
    from verify.report.pages.case import case_page

    page = to_html(replace(case_page(case), stands_alone=True, footer=""))
    style = "width: 100%; height: 48rem; border: 0"
    return f'<iframe title="{escape(case.id)}" style="{style}" srcdoc="{escape(page)}"></iframe>'


def render_grids(study: GridStudy) -> dict[str, bytes]:
    """The page of a grid study, and its figures."""
    from verify.report.pages.grids import grids_page

    return render_page(grids_page(study), PAGE_FORMATS)


def _summaries(run: RunResult) -> list[Page]:
    from verify.report.pages.coverage import coverage_page
    from verify.report.pages.index import index_page
    from verify.report.pages.keys import keys_page
    from verify.report.pages.sweep import maps_page, sweep_page

    if run.sweep:
        return [sweep_page(run.sweep, run)]
    pages = [keys_page(run), coverage_page(run), index_page(run)]
    if run.maps:
        pages.append(maps_page(run))
    return pages
