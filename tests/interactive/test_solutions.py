"""What a solution tells someone who works in Python, against closed forms."""

import sys

import numpy as np
import pint
import pytest
from matplotlib.figure import Figure

from verify import (
    Contact,
    Convection,
    FixedTemperature,
    InputError,
    Material,
    Problem,
    exact,
    shapes,
    solve,
)

both = pytest.mark.parametrize("solver", [exact.solve, solve], ids=["exact", "numerical"])
# α = L = 1, so the time is the Fourier number.
SLAB = Problem(
    shapes.wall(1), Material(2, 4, 0.5), [FixedTemperature("right", 300)], T_initial=400, duration=1
)
JOINT = Problem(
    shapes.wall({"a": 0.1, "b": 0.3}),
    {"a": Material(1), "b": Material(3)},
    [FixedTemperature("left", 400), FixedTemperature("right", 300)],
    interfaces=[Contact("a", "b", 0.05)],
)  # 400 W/m² passes, and T falls from 400 to 360, jumps to 340, and falls to 300
PLATE = Problem(
    shapes.rectangle(2, 1),
    Material([[3, 0], [0, 5]]),
    [FixedTemperature("bottom", 300), FixedTemperature("top", 310)],
)


@both
def test_a_history_starts_at_zero_and_keeps_the_order_of_its_times(solver):
    times = np.array([0.5, 0, 0.05])
    zeta = np.pi * (np.arange(20_000)[:, None] + 0.5)
    decay = np.exp(-(zeta**2) * times)
    mean = 300 + 100 * np.where(times, (2 / zeta**2 * decay).sum(0), 1)
    centre = 300 + 100 * np.where(times, (2 * np.sin(zeta) / zeta * decay).sum(0), 1)
    history = solver(SLAB).at(times)
    assert history.time == pytest.approx(times)
    assert history.mean_temperature() == pytest.approx(mean, abs=1e-3)
    assert history.energy_gained() == pytest.approx(2 * (mean - 400), abs=2e-3)
    assert history.temperature([0, 0.5])[:, 0] == pytest.approx(centre, abs=1e-3)
    assert history.heat_rate("right")[1] == np.inf
    assert history.heat_flux(1)[0] == pytest.approx(400 * decay.sum(0)[0], rel=1e-4)


@both
def test_the_start_has_the_given_profile_and_the_heat_rate_of_its_law(solver):
    ball = Problem(
        shapes.sphere(0.5),
        Material(2, 1, 1),
        [Convection("outer", 10, 290)],
        T_initial={"body": 320},
        duration=0.1,
    )
    start = solver(ball).at(0)
    assert start.temperature(0.5) == 320
    assert start.heat_rate("outer") == pytest.approx(np.pi * 10 * 30)
    assert start.at(0.1).temperature(0) == pytest.approx(solver(ball).temperature(0))


@both
def test_flux_and_mean_of_layers(solver):
    wall = solver(JOINT)
    assert wall.heat_flux([0.05, 0.3]) == pytest.approx([400, 400])
    assert wall.mean_temperature("a") == pytest.approx(380)
    assert wall.mean_temperature() == pytest.approx((380 + 3 * 320) / 4)


@both
def test_the_mean_is_weighted_by_volume(solver):
    wire = solver(
        Problem(shapes.cylinder(0.1), Material(5, generation=4e4), [FixedTemperature("outer", 300)])
    )
    assert wire.mean_temperature() == pytest.approx(300 + 4e4 * 0.1**2 / (8 * 5))
    assert wire.heat_flux(0.05) == pytest.approx(4e4 * 0.05 / 2)


@both
def test_the_flux_follows_a_tensor_and_a_k_of_T(solver):
    assert solver(PLATE).heat_flux(1, 0.3) == pytest.approx([0, -50], abs=1e-6)
    hot = Problem(shapes.wall(2), Material(lambda T: T / 100), JOINT.conditions)
    flux = (400**2 - 300**2) / 200 / 2
    assert solver(hot).heat_flux([0.2, 1.7]) == pytest.approx([flux, flux], rel=1e-4)


def test_a_profile_shows_the_jump_at_a_contact():
    axes = exact.solve(JOINT).plot(Figure().subplots(), color="red")
    ((x, T),) = (line.get_data() for line in axes.lines)
    assert T[np.isclose(x, 0.1)] == pytest.approx([360, 340])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("x (m)", "T (K)")


def test_a_history_has_a_line_for_each_time_and_a_plate_a_map():
    axes = exact.solve(SLAB).at([0, 0.25]).plot(Figure().subplots())
    assert [text.get_text() for text in axes.get_legend().texts] == ["t = 0 s", "t = 0.25 s"]
    (bands,) = solve(PLATE).plot(Figure().subplots()).collections
    assert (bands.zmin, bands.zmax) == pytest.approx((300, 310))


def test_a_map_takes_colours_in_place_of_a_colour_map():
    (bands,) = solve(PLATE).plot(Figure().subplots(), colors="red").collections
    assert tuple(bands.get_facecolor()[0]) == (1, 0, 0, 1)


def test_plot_names_the_missing_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="pip install matplotlib"):
        exact.solve(JOINT).plot()


def test_a_unit_is_never_dropped():
    units, slab = pint.get_application_registry(), exact.solve(SLAB)
    with pytest.raises(InputError, match="SI units, not one in minute"):
        slab.at(units.Quantity(1, "min"))
    with pytest.raises(InputError, match="SI units, not one in millimeter"):
        slab.temperature(units.Quantity([0.5, 1], "mm"))


def test_problems_and_solutions_print_their_data():
    text = repr(exact.solve(JOINT))
    assert text.startswith("Exact solution\nProblem: wall")
    assert all(words in text for words in ("k = 3 W/(m K)", "T = 400 K", "0.05"))
    assert "0x" not in text
