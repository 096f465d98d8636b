"""Mistakes on which both sides would agree are refused if certain, and else warned of."""

# ruff: noqa: B008
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import skfem
from own_cases import verified
from scipy.interpolate import CubicSpline, PchipInterpolator, UnivariateSpline, interp1d
from skfem.models import laplace, unit_load

from verify import (
    Claim,
    Convection,
    FixedTemperature,
    HeatFlux,
    InputError,
    Inverse,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    SolverError,
    Table,
    exact,
    given,
    shapes,
)
from verify.solvers import scikit_fem

HELD = [FixedTemperature("left", 400), FixedTemperature("right", 300)]
FLUX = Quantity("q", "W/m²", lambda s: s.heat_rate("right"), integral=True)


def wall(thickness=0.1, k=2, quantities=(FLUX,)):
    problem = Problem(shapes.wall(thickness), Material(k), HELD)
    return Model(problem, None if callable(k) else exact.layered(problem), quantities)


def test_millimetres_that_reach_the_problem_are_refused():
    with pytest.raises(InputError, match=r'80 mm, and reaches .* as 80 m.*given\(0.08, "m"\)'):
        verified(lambda L=given(80, "mm"): wall(L))
    with pytest.raises(InputError, match="reaches k in 'body'"):
        verified(lambda k=given(3, "Btu/(h ft degF)"): wall(k=k))


def test_a_case_that_converts_its_own_units_passes_in_silence():
    result = verified(lambda L=given(2, "mm"): wall(L / 1000))  # k is 2 as well
    assert (result.verdict, result.notes) == ("exact", [])
    assert result.quantities["q"].numeric == pytest.approx(1e5)


def test_units_that_cannot_be_followed_are_warned_of():
    (note,) = verified(lambda L=given(80, "mm"): wall(L / 2 + 1)).notes
    assert "L is declared in 'mm'" in note


def by_numpy(T, k):
    return partial(np.interp, xp=T, fp=k)


@pytest.mark.parametrize(
    "spline", [CubicSpline, PchipInterpolator, UnivariateSpline, interp1d, by_numpy]
)
def test_a_spline_of_the_temperature_is_not_read_as_one_of_the_place(spline):
    with pytest.raises(InputError, match=r"is an interpolant.*Wrap it"):
        wall(k=spline([0, 100, 200, 400, 600], [14.2, 16.1, 17.6, 20.5, 23.4]))


def test_a_spline_of_the_place_still_serves():
    x = np.linspace(0, 0.1, 5)
    result = verified(wall(k=CubicSpline(x, 1 + 10 * x)))
    assert (result.verdict, result.notes) == ("pass", [])
    assert result.quantities["q"].numeric == pytest.approx(1000 / np.log(2), rel=1e-5)


@pytest.mark.parametrize(
    ("unit", "of"),
    [
        ("K", lambda s: s.heat_rate("right")),
        ("°C", lambda s: s.peak("body")[1]),
        ("W/m²", lambda s: s.gradient(0)),
        ("kW/m²", lambda s: -s.heat_rate("left")),
        ("°C", lambda s: s.temperature(0.05)),
    ],
)
def test_a_label_that_is_certainly_wrong_is_refused(unit, of):
    with pytest.raises(InputError, match=f"labelled '{unit}', but its value is in"):
        verified(wall(quantities=[Quantity("q", unit, of)]))


@pytest.mark.parametrize(
    ("unit", "of", "note"),
    [
        ("°C", lambda s: s.temperature(0.05) - 273.15, ""),
        ("kW/m²", lambda s: s.heat_rate("right") / 1000, ""),
        ("W", lambda s: s.heat_rate("right"), "is labelled 'W', but its value is in W/m²"),
        ("bananas", lambda s: s.heat_rate("right"), "is labelled 'bananas', but its value is"),
        ("-", lambda s: s.temperature(0.05), "is labelled '-', but its value is in K"),
        ("°C", lambda s: float(s.temperature(0.05)), "350 lies among the problem's temperatures"),
        ("°C", lambda s: s.temperature(0) - s.temperature(0.1), ""),
        ("bananas", lambda s: 2 * s.heat_rate("right"), "cannot be read"),
        ("W", lambda s: 123.0, "does not depend on its solution"),
        ("K", lambda s: 350 + 0 * s.temperature(0), "does not depend on its solution"),
    ],
)
def test_what_may_be_wrong_in_a_quantity_is_warned_of(unit, of, note):
    result = verified(wall(quantities=[Quantity("q", unit, of)]))
    assert result.verdict == "exact"
    assert [note in each for each in result.notes] == ([True] if note else [])


def test_a_claim_of_two_conditions_is_refused():
    both = Claim("It is warm and hot", lambda s: (s.temperature(0) > 300, s.temperature(0) > 900))
    with pytest.raises(InputError, match="returns two conditions"):
        verified(Setup([wall()], claims=[both]))


def test_a_setting_that_changes_nothing_is_named():
    def made(k=given(2), L=given(0.1), at=given(0.05)):
        return wall(L, quantities=[Quantity("T", "K", lambda s: s.temperature(at))])

    (note,) = verified(made, changes={"k": "1", "L": "0.2", "at": "0.01"}).notes
    assert note.startswith("Setting k changes no problem")


@pytest.mark.parametrize(
    "material",
    [
        Material(Table(T=[300, 332.99, 333, 333.01, 400], values=[1, 1, 500, 1, 1])),
        Material(lambda T: 1 + 500 * np.exp(-(((T - 333) / 0.01) ** 2))),
        Material(1, generation=lambda T: np.where(abs(T - 333) < 0.005, 1e6, 0)),
    ],
)
def test_a_spike_in_the_temperature_that_no_cell_samples(material):
    result = verified(Model(Problem(shapes.wall(0.1), material, HELD), None, [FLUX]))
    assert result.verdict == "inconclusive"
    assert "has a narrow feature near T = 33" in result.reason


def test_a_jump_in_conductivity_that_stops_the_solver_is_named():
    with pytest.raises(SolverError, match="k in 'body' jumps at T = 340 K"):
        verified(wall(1, k=Table(T=[340, 340], values=[1, 3])), elements=("P1",))


def test_a_quantity_that_stops_at_the_solution():
    problem = Problem(shapes.wall(1), Material(1, 1, 1), HELD[:1], T_initial=300, duration=1)
    moment = Quantity("t", "s", lambda s: s.when(1, T=350))
    with pytest.raises(InputError, match="is a solution: ask it for a number"):
        verified(Model(problem, exact.quench(problem), [moment]))


def test_a_table_that_ends_short_is_named():
    (note,) = verified(wall(k=Table(T=[200, 350], values=[1, 2]))).notes
    assert "runs from 200 to 350 K and the body from 300 to 400" in note


def poisson(source):
    def solver(problem, basis):
        T = np.interp(basis.doflocs[0], [0, 1], [400, 300])
        system = 2 * laplace.assemble(basis), source * unit_load.assemble(basis)
        return skfem.solve(*skfem.condense(*system, x=T, D=basis.get_dofs()))

    return solver


@pytest.mark.parametrize(
    ("solver", "verdict", "reason"),
    [
        (poisson(1000), "pass", "no exact solution, so convergence was shown, but not that"),
        (lambda problem, basis: np.zeros(basis.N), "fail", "400 K off the temperature at which"),
        (poisson(0), "fail", "the energy balance of the case's solver is out"),
        (poisson(1005), "fail", "the energy balance of the case's solver is out"),
    ],
)
def test_a_solver_of_the_cases_own_is_held_to_the_problem(solver, verdict, reason):
    problem = Problem(shapes.wall(1), Material(2, generation=1000), HELD)
    result = verified(Model(problem, None, solver=solver))
    assert result.verdict == verdict
    assert reason in result.reason


def test_a_transient_solver_that_never_moves():
    cooled = [Convection("right", 1, 300)]
    problem = Problem(shapes.wall(1), Material(1, 1, 1), cooled, T_initial=400, duration=1)
    result = verified(Model(problem, None, solver=lambda problem, basis: np.full(basis.N, 400.0)))
    assert result.verdict == "fail"
    assert "solves another problem than the case states" in result.reason


def test_heat_that_the_steps_miss_is_found_by_the_integral(monkeypatch):
    """The survey finds the pulse, and here the steps are kept from heeding it."""
    pulse = HeatFlux("left", lambda t: 1 + np.where(abs(t - 0.1005) < 1e-5, 5e4, 0))
    problem = Problem(shapes.wall(1), Material(1, 1, 1), [pulse], T_initial=0, duration=1)
    monkeypatch.setattr("verify.problem.timeline.Timeline.pieces", lambda self, n: [(1.0, n)])
    result = verified(Model(problem, None, elements=["P2"], refine_time=False))
    assert result.verdict == "inconclusive"
    assert "through 'left' (J/m²) is 2, but the finest level has 1:" in result.reason


def test_a_ladder_at_the_end_of_its_own_budget_has_found_no_fault(monkeypatch):
    monkeypatch.setitem(scikit_fem.BUDGET, 1, (40, 40))
    waves = exact.manufactured(
        "300 + sin(12*x)", shapes.wall(1), Material(1), [FixedTemperature("left")]
    )
    model = Model(waves.problem, waves, elements=["P1"])
    result = verified(model)
    assert result.verdict == "inconclusive"
    assert "has used up its levels and found no fault" in result.reason
    assert verified(model, cells=(4, 8, 16, 32)).verdict == "fail"


SQUARE = """*Node
1, 0, 0
2, 1, 0
3, 1, 1
4, 0, 1
*Element, type=DC2D4, elset=body
1, 1, 2, 3, 4
*Nset, nset=left
1, 4
*Nset, nset=right
2, 3
"""


@pytest.mark.parametrize(
    "material",
    [
        Material(lambda x: np.where(abs(x - 0.37) < 1e-5, 1e-5, 1)),
        Material(1, generation=lambda x, y: 1e10 * (np.hypot(x - 0.37, y - 0.61) < 2e-5)),
    ],
)
def test_a_feature_between_the_points_of_a_mesh_file(material, tmp_path):
    (tmp_path / "square.inp").write_text(SQUARE)
    problem = Problem(shapes.from_files(tmp_path / "square.inp"), material, HELD)
    result = verified(Model(problem, exact.formula(problem, "400 - 100*x"), elements=["Q2"]))
    assert result.verdict == "inconclusive"
    assert "has a narrow feature at x = 0.3" in result.reason


def test_the_unknown_of_an_inverse_problem_is_no_constant():
    found = Quantity("k", "W/(m K)", lambda s: s.problem.material().k)
    inverse = Inverse(lambda k: wall(k=k).problem, [1], lambda s: [s.heat_rate("right") - 2000])
    result = verified(replace(wall(quantities=[found]), inverse=inverse))
    assert (result.verdict, result.notes) == ("exact", [])
