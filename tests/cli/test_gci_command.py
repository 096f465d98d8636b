import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from verify.cli.gci import gci
from verify.errors import InputError


@pytest.fixture
def run(tmp_path):
    def run(table, *options):
        path = tmp_path / "grids.csv"
        path.write_text(table, encoding="utf-8")
        return CliRunner().invoke(gci, [str(path), *options], catch_exceptions=False)

    return run


def test_celik_from_a_european_spreadsheet(run):
    table = "Step\n\nGrid;Cells;L (m);by\n3;4500;5,863;A\n1;18000;6,063;B\n2;8000;5,972;C\n"
    result = run(table, "--dimension", "2", "--json")
    document = json.loads(result.stdout)
    assert result.exit_code == 0
    assert document["left_out"] == {"Grid": "a label", "by": "text"}
    assert document["quantities"]["L"]["order"] == pytest.approx(1.533969)
    assert document["quantities"]["L"]["gci_fine"] == pytest.approx(0.02174987)


def test_one_divergent_quantity_exits_1(run):
    table = "h,good,bad\n1,1,16\n2,4,4\n4,16,1\n8,64,0\n"
    result = run(table, "--json")
    good, bad = json.loads(result.stdout)["quantities"].values()
    assert result.exit_code == 1
    assert good["least_squares"]["uncertainty"] == pytest.approx(1.25)
    assert (bad["convergence"], bad["gci_fine"], bad["extrapolated"]) == ("divergent", None, None)
    assert "no uncertainty" in run(table).stdout
    assert run(table, "--quantity", "good").exit_code == 0


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("h,dt,q\n1,1,1\n1,2,4\n1,4,16\n", []),
        ("h,cells,q\n1,64,1\n2,16,4\n4,4,16\n", []),
        ("h,cells,q\n1,64,1\n2,16,4\n4,4,16\n", ["--dimension", "2"]),
        ("N,h (W/m2K),q\n4,1,1\n2,4,4\n1,16,16\n", ["--dimension", "1"]),
        ("spacing,q\n1,1\n2,4\n4,16\n", ["--size", "spacing"]),
    ],
)
def test_finding_the_size(run, table, options):
    quantities = json.loads(run(table, "--json", *options).stdout)["quantities"]
    assert quantities["q"]["order"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("cells,q\n1,1\n2,2\n4,3\n", "--dimension"),
        ("a,q\n1,1\n2,2\n4,3\n", "no size column"),
        ("h\n1\n2\n4\n", "no column of results"),
        ("h,q\n1,1\n2,2\n", "at least 3 grids"),
        ("h,q\n1,1\n2,2\n2,3\n", "line 4.*repeats line 3"),
        ("h,q\n0,1\n2,2\n4,3\n", "line 2.*positive"),
        ("h,q\n1,1\n2,nan\n4,3\n", "line 3.*finite"),
        ("h,p,q\n1,1,1.5 K\n2,4,2.5 K\n4,16,6.5 K\n", "line 2.*'1.5 K' is not a number"),
        ("h,q,q\n1,1,1\n2,2,2\n4,3,3\n", "both called 'q'"),
        ("h,dt,q\n1,4,1\n2,1,2\n4,2,3\n", "--size"),
    ],
)
def test_refusals(run, table, cause):
    with pytest.raises(InputError, match=cause):
        run(table)


def test_the_manual_shows_what_the_command_prints(run):
    page = (Path(__file__).parents[2] / "docs" / "gci.md").read_text(encoding="utf-8")
    table, session = re.findall(r"```(?:csv|console)\n(.*?)```", page, re.DOTALL)
    command, output = session.split("\n", 1)
    assert run(table, *command.split()[4:]).stdout == output
