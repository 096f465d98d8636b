"""Grid studies as people keep them. T is 350 + 1000 h², and the errors are 25 h²."""

import json
import re
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from markdown_it import MarkdownIt
from small_files import workbook

from verify.cli.gci import gci
from verify.errors import InputError

H, CELLS, T = (0.04, 0.02, 0.01), (100, 400, 1600), (351.6, 350.4, 350.1)


@pytest.fixture
def run(tmp_path):
    def run(table, *options):
        if isinstance(table, dict):
            rows = [table, *zip(*table.values(), strict=True)]
            table = "".join(",".join(map(str, row)) + "\n" for row in rows)
        path = tmp_path / "grids.csv"
        path.write_bytes(table.encode() if isinstance(table, str) else table)
        done = CliRunner().invoke(gci, [str(path), *map(str, options)], catch_exceptions=False)
        if "--json" in options:
            vars(done).update(json.loads(done.stdout))
        return done

    return run


@pytest.mark.parametrize(
    ("header", "values"),
    [
        *((name, H) for name in ["element_size_m", "Mesh size (h)", "h_max", "Δx", "timeStep"]),
        *((name, (4, 2, 1)) for name in ["element size", "Mesh size (mm)", "Elements [mm]"]),
        *((name, CELLS) for name in ["Grid Points", "n_elements", "numCells", "# DoFs", "ne"]),
        ("No. of elements", CELLS),
        ("Control volumes", CELLS),
        ("Base size (mm)", (4, 2, 1)),
    ],
)
def test_a_size_has_many_names(run, header, values):
    done = run({"level": (0, 1, 2), header: values, "T": T}, "--json", "--dimension", 2)
    found = done.quantities["T"]
    assert done.size_is_count == (values == CELLS)
    assert (found["order"], found["extrapolated"]) == pytest.approx((2, 350))


@pytest.mark.parametrize(
    ("header", "values", "options"),
    [
        ("Mesh size", CELLS, []),
        ("Mesh size", CELLS, ["--dimension", 2]),
        ("res", CELLS, ["--size", "res"]),
        ("seed", (4, 2, 1), ["--size", "seed", "--dimension", 2]),
        ("seed", H, ["--size", "seed", "--dimension", 2]),
        ("Netzweite", (40, 20, 10), ["--size", "Netzweite", "--dimension", 2]),
        ("resolution", H, ["--size", "resolution"]),
    ],
)
def test_a_size_is_never_guessed_for_a_count(run, header, values, options):
    table = {header: values, "q": (100, 110, 130)}
    with pytest.raises(InputError, match="may be a size or a count"):
        run(table, *options)
    name = "cells" if values == CELLS else "h"
    done = run(table, "--json", "--dimension", 2, "--columns", f"{name}={header}")
    assert (done.exit_code, done.quantities["q"]["finest"]) == (1, 130)


@pytest.mark.parametrize(
    ("header", "values", "dimension"),
    [
        ("h", ("1/4", "1/8", "1/16"), 2),
        ("Grid", ("10x5", "20 × 10", "40x20"), 2),
        ("Mesh", ("10x1", "20x1", "40x1"), 1),
        ("cells/mm", (0.5, 1, 2), 1),
        ("cells per mm", (0.5, 1, 2), 1),
        ("Cells (M)", (0.1, 0.8, 6.4), 3),
    ],
)
def test_grids_as_papers_state_them(run, header, values, dimension):
    found = run({header: values, "T": T}, "--json", "--dimension", dimension).quantities["T"]
    assert (found["order"], found["extrapolated"]) == pytest.approx((2, 350))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"Nx": (10, 20, 40)}, "along one side: give --dimension 1"),
        ({"N": (10, 20, 40), "DOFs": (121, 441, 1681)}, "along one side.*--size 'DOFs'"),
        ({"Grid": ("10x1", "20x1", "40x1")}, "--dimension in which they are refined"),
        ({"cells (m)": (0.1, 0.4, 1.6)}, "may be a size or a count"),
    ],
)
def test_what_may_not_be_the_total_of_a_plane_mesh_is_refused(run, columns, cause):
    with pytest.raises(InputError, match=cause):
        run(columns | {"T": T}, "--dimension", 2)


@pytest.mark.parametrize("header", ["Mcells", "kDOF", "Zellen (Mio)", "L/h", "D*/dx"])
def test_a_count_that_is_not_whole_is_not_taken_for_a_size(run, header):
    with pytest.raises(InputError, match="may be a size or a count"):
        run({header: (0.25, 1, 4), "q": (100, 110, 130)}, "--size", header)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"h": H, "Q": ("10 W", "20 W", "50 W")}, "'10 W' is not a number .a unit belongs"),
        ({"h": H, "share": ("10%", "20%", "50%")}, "'10%' is not a number"),
        ({"h": ("4 mm", "2 mm", "1 mm")}, "'4 mm' is not a number .a unit belongs"),
        ({"h": ("2^-2", "2^-3", "2^-4")}, "line 2, column 'h': '2.-2' is not a number"),
    ],
)
def test_numbers_that_cannot_be_read_do_not_pass_for_labels(run, columns, cause):
    with pytest.raises(InputError, match=cause):
        run(columns | {"T": T})


def test_millions_of_cells_are_a_count_once_that_is_said(run):
    table = {"cells (m)": (0.1, 0.4, 1.6), "T": T}
    done = run(table, "--json", "--dimension", 2, "--columns", "cells=cells")
    assert done.quantities["T"]["order"] == pytest.approx(2)


@pytest.mark.parametrize("header", ["||u-uh||", "|T − Th|_H1", "e_max", "P1 L2", "MAE"])
def test_an_error_has_many_names(run, header):
    found = run({"h": H, header: (0.04, 0.01, 0.0025)}, "--json").quantities[header]
    assert found["orders"] == pytest.approx([2, 2])


@pytest.mark.parametrize(
    ("header", "values", "reason"),
    [
        ("cycle", (0, 1, 2), "a label"),
        ("k", (1, 2, 3), "a label"),
        ("ndof", (121, 441, 1681), "another measure"),
        ("CPU time (s)", (0.2, 0.1, 7.9), "a cost"),
        ("Time (s)", (0.2, 1.1, 7.9), "a cost"),
        ("Time taken (s)", (0.2, 1.1, 7.9), "a cost"),
        ("File size (MB)", (1, 4, 16), "a cost"),
        ("Faces", (220, 840, 3280), "another measure"),
        ("Q", ("", "", ""), "empty"),
        ("Newton iterations", (3, 4, 6), "a cost"),
        ("Memory (MB)", (10, 30, 110), "a cost"),
        ("max y+", (4, 2, 3), "a property"),
        ("Relative error", ("-", 0.34, 0.09), "a rate"),
        ("ratio", ("", 4, 4), "a rate"),
        ("EOC", (0, 2, 2), "a rate"),
        ("% change", ("-", "0.34%", "0.09%"), "a rate"),
        ("T difference (K)", ("n/a", 1.2, 0.3), "a rate"),
        ("p", ("", "", 2), "a rate"),
    ],
)
def test_bookkeeping_is_left_out_and_said_to_be(run, header, values, reason):
    done = run({header: values, "h": H, "T": T}, "--json")
    assert (done.exit_code, list(done.quantities)) == (0, ["T"])
    assert [why[: len(reason)] for why in done.left_out.values()] == [reason]


@pytest.mark.parametrize(
    "header", ["heat rate", "Rate (W)", "change (K)", "freezing time (s)", "h_mean", "NT", "q"]
)
def test_a_result_that_diverges_is_not_taken_for_bookkeeping(run, header):
    done = run({"cells": CELLS, header: (101, 102, 103), "T": T}, "--json", "--dimension", 2)
    assert (done.exit_code, done.quantities.keys() - {"T"}) == (1, {header.split(" (")[0]})


def test_a_time_that_settles_is_a_result(run):
    assert run({"h": H, "time (s)": T}, "--json").quantities["time"]["order"] == pytest.approx(2)


@pytest.mark.parametrize("header", ["heat rate (W)", "L2 error", "q"])
def test_a_result_with_a_gap_is_refused(run, header):
    with pytest.raises(InputError, match=r"line 4.*empty.*--quantity"):
        run({"h": H, "T": T, header: (5, 4, "")})


@pytest.mark.parametrize(
    "table",
    [
        "n cells     L2      H1\n0 16 4e-2 - - .4 -\n1 64 1e-2 4 2 .2 1\n2 256 2.5e-3 4 2 .1 1\n",
        "cells L2 rate H1 rate\n16 4e-2 .4\n64 1e-2 2 .2 1\n256 2.5e-3 2 .1 1\n",
        "cells,L2,H1,rate\n16,4e-2,.4\n64,1e-2,.2,1\n256,2.5e-3,.1,1\n",
        "cells,L2,,H1,\n,error,rate,error,rate\n16,4e-2,,.4,\n64,1e-2,2,.2,1\n256,2.5e-3,2,.1,1\n",
        "   L2   H1\ncells error rate error rate\n16 4e-2 - .4 -\n64 1e-2 2 .2 1\n256 25e-4 2 .1 1\n",
        workbook(a=[["cells", "L2", "H1"], [16, 0.04, 0.4], [64, 0.01, 0.2], [256, 0.0025, 0.1]]),
    ],
    ids=["deal.II", "spaces", "commas", "merged", "aligned", "workbook"],
)
def test_tables_of_errors(run, table):
    found = run(table, "--json", "--dimension", 2).quantities
    orders = {name[:2]: each["orders"] for name, each in found.items()}
    assert orders == {"L2": pytest.approx([2, 2]), "H1": pytest.approx([1, 1])}
    assert [each["extrapolated"] for each in found.values()] == [0, 0]


@pytest.mark.parametrize(
    ("errors", "convergence"),
    [
        ((9e-4, 7.5e-4, 3e-4), "monotone"),
        ((1, 1 / 16, 1 / 64), "monotone"),
        ((-0.04, 0.01, -0.0025), "monotone"),
        ((0.01, 0.02, 0.002), "oscillatory"),
        ((0, 0, 0), "converged"),
        ((0.026, 0.014, 0.011), "divergent"),  # at second order, but to 0.01
        ((0.04, 0.01, 0.01), "divergent"),
        ((0.01, 0.02, 0.019), "divergent"),
        ((1, 0.99, 0.9), "divergent"),
        ((1e-3, 2e-3, 4e-3), "divergent"),
    ],
)
def test_an_error_must_go_to_zero(run, errors, convergence):
    done = run({"h": H, "max error": errors}, "--json")
    assert done.quantities["max error"]["convergence"] == convergence
    assert done.exit_code == (convergence == "divergent")


def test_a_norm_that_settles_may_be_an_error_or_a_result(run):
    with pytest.raises(InputError, match=r"settles near 350.*'value=L2 norm'"):
        run({"h": H, "L2 norm": T})
    assert run({"h": H, "L2 norm": T}, "--columns", "value=L2 norm").exit_code == 0
    assert run({"h": H, "L2 norm": T}, "--columns", "error=L2 norm").exit_code == 1


@pytest.mark.parametrize("form", [".3f", ".4e", ".5g"])
@pytest.mark.parametrize("sizes", [(0.12, 0.11, 0.1), (0.04, 0.02, 0.01)])
def test_agreement_to_the_last_digit_is_convergence(run, form, sizes):
    values = [f"{61.4372 - 0.31 * h**2:{form}}" for h in sizes]
    found = run({"h": sizes, "T": values}, "--json").quantities["T"]
    assert found["convergence"] == "converged"
    assert abs(found["finest"] - 61.4372) < found["uncertainty"] < 0.02


@pytest.mark.parametrize(
    "values", [("61.4330", "61.4330", "61.4340"), (61.432, 61.433, 61.434), (1, 1, 2)]
)
def test_the_last_digit_excuses_no_more_than_itself(run, values):
    assert run({"h": H, "T": values}).exit_code == 1


def test_the_page_has_celiks_table_and_keeps_text_as_text(run, tmp_path):
    name = "<b>L_1</b> & 5% (m)"
    table = {"cells": (18000, 8000, 4500), name: (6.063, 5.972, 5.863), "L2": (1, 2.25, 4)}
    assert run(table, "--dimension", 2, "--out", tmp_path / "out").exit_code == 0
    text = (tmp_path / "out/gci.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| ([^|]+) \| ([^|]+) \|$", text, re.MULTILINE))
    # Celik et al. (2008), Table 1: 1.5, 1.333, 1.53, 6.1685, 1.5%, 1.7% and 2.2%.
    printed = [float(value.strip("%")) for value in list(rows.values())[1:9]]
    assert printed == pytest.approx([1.5, 1.333, 6.063, 1.53, 6.1685, 1.5, 1.7, 2.2], rel=0.015)
    assert "| 18000 | 6.063 | 1 | 2.000 |" in text
    assert r"cells & $<$b$>$L\_1$<$/b$>$ \& 5\% (m) & L2 & order \\" in text
    for page in (MarkdownIt().render(text), (tmp_path / "out/gci.html").read_text("utf-8")):
        assert "<b>L" not in page
    figures = sorted((tmp_path / "out/figures/gci").glob("*.svg"))
    words = [" ".join(ElementTree.parse(figure).getroot().itertext()) for figure in figures]
    assert ["order 1.53" in words[0], "slope 2.00" in words[1]] == [True, True]
