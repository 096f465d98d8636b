"""junit.xml: a test for each case, so that CI counts what the index counts."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify.report.text import SIGNATURE, printable
from verify.result import PASSING, CaseResult, RunResult

_OUTCOMES = {"fail": "failure", "inconclusive": "failure", "error": "error", "skipped": "skipped"}


def junit(run: RunResult) -> bytes:
    cases = [*run.cases, *_troubles_of_the_run(run)]
    counts = Counter(_OUTCOMES.get(case.verdict) for case in cases)
    totals = {
        "name": "heat-verify",
        "tests": str(len(cases)),
        "failures": str(counts["failure"]),
        "errors": str(counts["error"]),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }
    root = Element("testsuites", totals)
    # Jenkins' xunit schema allows these on the suite only.
    suite = SubElement(root, "testsuite", totals, skipped=str(counts["skipped"]))
    if run.created:
        suite.set("timestamp", printable(run.created))
    suite.extend(map(_test, cases))
    indent(root)
    body = tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="utf-8"?>\n{SIGNATURE}\n{body}\n'.encode()


def _troubles_of_the_run(run: RunResult) -> list[CaseResult]:
    """A run can be red although none of its cases is."""
    if run.regressions:
        reason = f"regressions since the baseline: {run.regressions}"
        worse = run.changes[: run.regressions]
        return [CaseResult(id="baseline", verdict="fail", reason=reason, diagnoses=worse)]
    if all(case.verdict == "skipped" for case in run.cases):
        return [CaseResult(id="run", verdict="error", reason="no case was verified")]
    return []


def _test(case: CaseResult) -> Element:
    test = Element("testcase", classname="heat-verify", name=printable(case.id))
    test.set("time", f"{case.seconds:.3f}")
    if outcome := _OUTCOMES.get(case.verdict):
        note = SubElement(test, outcome, type=case.verdict, message=printable(case.reason))
        note.text = printable("\n".join(_details(case)))
    else:
        SubElement(test, "system-out").text = printable(f"{case.verdict}: {case.reason}")
    return test


def _details(case: CaseResult) -> list[str]:
    studies = [
        f"{' '.join(filter(None, [s.model, s.variant, s.element, s.scheme]))}, "
        f"{s.measure} in {s.refines}: {s.verdict}: {s.reason}"
        for s in case.studies
        if s.verdict not in PASSING
    ]
    claims = [f"does not hold: {claim.text}" for claim in case.claims if not claim.holds]
    return [case.reason, *case.diagnoses, *studies, *claims]
