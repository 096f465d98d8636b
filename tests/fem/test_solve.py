"""solve() controls its own error, when() finds the first crossing, and a solution starts another."""

import numpy as np
import pytest

from verify import (
    BoundaryLaw,
    Convection,
    FixedTemperature,
    HeatFlux,
    InputError,
    Material,
    Problem,
    SolverError,
    Table,
    exact,
    shapes,
    solve,
)
from verify.fem import control

STEEL = Material(15, 8000, 500)


def test_a_flash_puts_in_its_heat():
    flash = HeatFlux("left", lambda t: np.where(t < 0.001, 2e7, 0.0))
    plate = Problem(shapes.wall(0.002), STEEL, [flash], T_initial=300, duration=0.3)
    solution, n = solve(plate), np.arange(1, 200)
    assert solution.energy_gained() == pytest.approx(2e4, rel=1e-9)
    rates = 15 / 4e6 * (n * np.pi / 0.002) ** 2
    for time in (0.3, 0.002):  # Parker's series, for a pulse of finite length
        modes = np.exp(-rates * (time - 0.001)) * -np.expm1(-rates * 0.001) / (rates * 0.001)
        rise = 2.5 * (1 + 2 * modes.sum())
        assert solution.at(time).temperature(0) - 300 == pytest.approx(rise, rel=1e-5)


def cycled(periods):
    """It starts in its periodic state, which is T = Re(cosh(m x) exp(i t))."""
    m = np.sqrt(1j)
    face = FixedTemperature("right", lambda t: (np.cosh(m) * np.exp(1j * t)).real)
    start, end = lambda x: np.cosh(m * x).real, 2 * np.pi * periods + 1
    return Problem(shapes.wall(1), Material(1, 1, 1), [face], T_initial=start, duration=end)


def test_many_periods():
    assert solve(cycled(8), cells=16).temperature(0) == pytest.approx(np.cos(1), abs=1e-6)


def test_too_many_periods_raise(monkeypatch):
    monkeypatch.setattr(control, "MOST_STEPS", 200)
    with pytest.raises(SolverError, match="steps leave an error of about"):
        solve(cycled(32), cells=4)


def test_a_mesh_that_is_not_enough_is_warned_of(monkeypatch):
    monkeypatch.setitem(control.MOST_UNKNOWNS, 2, 1000)
    held = [FixedTemperature("left", 0), FixedTemperature("top", 100)]
    with pytest.warns(UserWarning, match="leaves an error of about"):
        solve(Problem(shapes.rectangle(1, 1), Material(1), held))


@pytest.mark.parametrize("level", [0.3, 0.99999])
def test_the_first_crossing_of_a_hump(level):
    """With u = exp(−t), the temperature at x = 0 is 4 (u − u⁴)/3 over that of its peak."""
    peak = 4 ** (-1 / 3) - 4 ** (-4 / 3)

    def T(x, t):
        return (np.cos(x) * np.exp(-t) - np.cos(2 * x) * np.exp(-4 * t)) / peak

    slab = Problem(shapes.wall(np.pi), Material(1, 1, 1), T_initial=lambda x: T(x, 0), duration=9)
    roots = np.roots([-1, 0, 0, 1, -level * peak])
    first = -np.log(roots[abs(roots.imag) < 1e-12].real.max())
    assert exact.formula(slab, T).when(0, T=level).time == pytest.approx(first, rel=1e-9)
    assert solve(slab).when(0, T=level).time == pytest.approx(first, rel=1e-4)
    with pytest.raises(InputError, match=r"never reaches 1\.001"):
        exact.formula(slab, T).when(0, T=1.001)


def ball(start, duration, radius=0.02, **more):
    cooled = [Convection("outer", 1000, 26.85 if more else 300)]
    return Problem(shapes.sphere(radius), STEEL, cooled, T_initial=start, duration=duration, **more)


@pytest.mark.parametrize("solver", [exact.quench, solve])
def test_two_stages_make_one_quench(solver):
    whole, first = exact.quench(ball(900, 40)).temperature(0), solver(ball(900, 15))
    assert solve(ball(first, 25)).temperature(0) == pytest.approx(whole, abs=1e-3)
    in_celsius = solve(ball(first, 25, scale="°C"))
    assert in_celsius.temperature(0) == pytest.approx(whole - 273.15, abs=1e-3)
    with pytest.raises(InputError, match="does not cover this one"):
        ball(first, 25, radius=0.03)


def test_long_steps_over_a_boiling_curve():
    """The curve goes on below 100, so that a step that overshoots is brought back."""
    curve = Table(T=[70, 130, 220, 600], values=[-1e6, 1e6, 2e4, 9e4])
    boiling = [BoundaryLaw("right", curve, 100)]
    lump = Problem(shapes.wall(0.003), Material(1e6, 4e6, 1), boiling, T_initial=300, duration=60)
    assert solve(lump, cells=2, steps=16).temperature(0) == pytest.approx(100, abs=0.01)


def test_a_spike_of_conductivity_that_no_mesh_samples_is_warned_of(monkeypatch):
    monkeypatch.setitem(control.MOST_UNKNOWNS, 1, 300)
    held = [FixedTemperature("left", 400), FixedTemperature("right", 300)]
    k = Table(T=[332.9999, 333, 333.0001], values=[1, 500, 1])
    with pytest.warns(UserWarning, match="narrow feature near T = 333"):
        solve(Problem(shapes.wall(1), Material(k), held))
