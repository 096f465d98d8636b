"""The table of a standard's values."""

from verify.report.conformity import conformities
from verify.result import CaseResult, PublishedFinding, QuantityValue, RunResult


def required(numeric, value, **more):
    published = PublishedFinding(value=value, tolerance=5, holds=True, **more)
    return QuantityValue(
        unit="°C", about="", basis="exact", exact=numeric, numeric=numeric, published=published
    )


def test_a_value_is_held_to_the_published_one_even_where_that_is_wrong():
    case = CaseResult(id="din-cc-3", verdict="pass", reason="", tags=["fire"])
    case.quantities = {"a": required(341, 340.5), "b": required(722.8, 717.1, recomputed=722.8)}
    case.unanswered = {"c": required(None, 881.6)}
    sfpe, din = conformities(RunResult(verdict="pass", cases=[case]), "fire")
    assert din.tally == "1 of 3 values met, 1 missed, 1 not given"
    assert "5.7 from that, which is beyond its limit" in din.requirements[1].finding
    assert din.remarks[0] == "Not in this run: din-cc-1."
    assert "cases 3, 4, 5, 10" in sfpe.remarks[-1]


def test_the_table_of_a_run(cli):
    done = cli("run", "din-cc-1", "fds-pipe", "--tag", "fire")
    assert done.code == 0
    page = (done.folder / "reports/index.md").read_text(encoding="utf-8")
    for text in done.out + done.err, page:
        for phrase in ("7 of 7 values met", "295.301", "our own", "example 2", "no certification"):
            assert phrase in text


def test_other_parameters_meet_nothing(cli):
    done = cli("run", "din-cc-1", "--tag", "fire", "--set", "h=1.0001", "--format", "json")
    assert "values met" in done.out + done.err
    assert "7 of 7" not in done.out + done.err
    assert "ran with other parameters" in done.out + done.err


def test_another_solver_is_refined_until_it_meets_the_values(cli):
    done = cli("run", "sfpe-6", "sfpe-13", "--tag", "fire", "--solver", "fipy", "--format", "json")
    assert "6 of 24 values met, 18 not given" in done.out + done.err
    assert "varying heat capacity" in done.results()["sfpe-13"]["reason"]
