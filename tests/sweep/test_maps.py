"""The maps, against series that are summed here."""

import csv
import json
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

from verify.report.sweep_table import sweep_table
from verify.result import CaseResult, ParameterValue, QuantityValue, RunResult, Sweep, SweepAxis
from verify.sweep.atlas import maps_of

maps = cache(lambda body: maps_of(body, []))


def cells(data, stride=7):
    grid = product(data.x.values, data.y.values)
    return list(zip(grid, data.errors, data.margins, strict=True))[::stride]


def roots(equation, ends):
    return np.array([brentq(equation, a + 1e-9, b - 1e-9) for a, b in ends])


def terms(body, biot, fourier):
    """Of one factor's series, at 17 points from the centre outwards. Its own Bi is hR/k."""
    rho, ends = np.linspace(0, 1, 17)[:, None], [(n * np.pi, (n + 1) * np.pi) for n in range(30)]
    if body == "sphere":
        z = roots(lambda z: (1 - biot) * np.sin(z) - z * np.cos(z), ends)
        shape = 4 * (np.sin(z) - z * np.cos(z)) / (2 * z - np.sin(2 * z)) * np.sinc(z * rho / np.pi)
    else:
        z = roots(lambda z: z * np.sin(z) - biot * np.cos(z), ends)
        shape = 4 * np.sin(z) / (2 * z + np.sin(2 * z)) * np.cos(z * rho)
    return shape * np.exp(-(z**2) * fourier)


@pytest.mark.parametrize(("body", "factors"), [("sphere", 1), ("cube", 3)])
def test_lumped_and_one_term(body, factors):
    for lumped, one_term in zip(*map(cells, maps(body)), strict=True):
        biot, fourier = lumped[0]
        series = terms(body, 3 * biot, fourier)
        full, first = series.sum(axis=1) ** factors, series[:, 0] ** factors
        uniform = np.exp(-9 * biot * fourier)  # hAt/ρcV, with V/A = 1/3
        assert lumped[1] == pytest.approx(abs(uniform - full).max(), abs=1e-8)
        assert one_term[1] == pytest.approx(abs(first - full).max(), abs=1e-8)
        assert lumped[2] == pytest.approx(np.log10(0.1 / biot), abs=1e-8)
        assert one_term[2] == pytest.approx(np.log10(fourier / 0.2), abs=1e-8)


def test_fin_theory():
    zeros = [0, *jn_zeros(0, 400)]
    for (biot, slenderness), error, margin in cells(*maps("pin"), stride=13):
        z = roots(lambda z, b=biot: z * j1(z) - b * j0(z), pairwise(zeros))
        full = np.sum(4 * biot**2 * np.tanh(2 * slenderness * z) / (z * (z**2 + biot**2)))
        m = np.sqrt(2 * biot)
        assert error == pytest.approx(m * np.tanh(2 * slenderness * m) / full - 1, rel=1e-3)
        assert margin == pytest.approx(np.log10(0.1 / biot), abs=1e-8)


def test_a_run_marks_its_exam(cli):
    outcome = cli("run", "copper-ball", "--model", "1d", "--element", "P2", "--format", "md,json")
    stored = json.loads((outcome.folder / "reports/results.json").read_bytes())["maps"]
    fourier = outcome.results()["copper-ball"]["quantities"]["fourier"]["exact"]
    mark = {"label": "copper-ball", "x": 200 * 0.1 / (3 * 400), "y": fourier}
    assert [data["marks"] for data in stored] == [[pytest.approx(mark)]] * 2
    assert "copper-ball" in (outcome.folder / "reports/figures/maps/map-1-1.svg").read_text("utf-8")


@pytest.mark.slow
def test_a_sweep_of_two_parameters_is_mapped(cli):
    over = ("--over", "h=30,10", "--over", "k=5,15", "--model", "1d", "--element", "P2")
    outcome = cli("sweep", "bismuth-ball", *over, "--steps", "8,16,32", "--format", "md,json")
    stored = json.loads((outcome.folder / "reports/results.json").read_bytes())["maps"]
    lumped = next(data for data in stored if data["title"] == "lumped: error in T_centre")
    grid = list(product((30, 10), (5, 15)))
    assert lumped["margins"] == pytest.approx([np.log10(3 * k / h) for h, k in grid])
    for (h, k), error in zip(grid, lumped["errors"], strict=True):
        z = roots(lambda z, b=0.1 * h / k: (1 - b) * np.sin(z) - z * np.cos(z), [(0, np.pi)])[0]
        assert error == pytest.approx(20 * (z / np.sin(z) - 1) / 220, rel=1e-6)  # one term, late
    drawn = (outcome.folder / "reports/figures/index/map-1.svg").read_text("utf-8")
    assert "limit of Bi" in drawn


def test_the_table_keeps_names_apart_and_text_inert():
    case = CaseResult(
        id="a.1",
        verdict="pass",
        reason="=1+1",
        parameters={"k": ParameterValue(value=2, unit="")},
        quantities={"k": QuantityValue(unit="", basis="formula", exact=3, numeric=None)},
    )
    sweep = Sweep(case="a", axes=[SweepAxis(name="verdict", values=["x"])])
    text = sweep_table(sweep, RunResult(verdict="pass", cases=[case])).decode()
    assert list(csv.reader(text.splitlines())) == [
        ["verdict_", "verdict", "k", "k_", "point", "reason"],
        ["x", "pass", "3", "2.0", "a.1", "'=1+1"],
    ]
