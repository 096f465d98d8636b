"""The survey finds where data breaks, and finds nothing in smooth data."""

import numpy as np
import pytest
from own_cases import seeds

from verify import HeatFlux, Material, Problem, Table, exact, shapes
from verify.problem.features import features
from verify.problem.scan import JUMP, KINK
from verify.problem.timeline import timeline


def heated(inflow, duration=1.0):
    heating = [HeatFlux("left", inflow)]
    return Problem(shapes.wall(1), Material(1, 1, 1), heating, T_initial=0, duration=duration)


@seeds(6)
def test_a_pulse_of_a_hundred_thousandth_on_a_wave(seed):
    rng = np.random.default_rng(seed)
    duration = 10 ** rng.uniform(-3, 7)
    start, height = rng.uniform(0, 0.99) * duration, 10 ** rng.uniform(-3, 6)
    end, kink = start + 1e-5 * duration, rng.uniform(0.1, 0.9) * duration

    def inflow(t):
        return (
            np.sin(9 * t / duration) + abs(t - kink) / duration + height * (start < t) * (t < end)
        )

    found = features(heated(inflow, duration)).along("t")
    jumps = [f.at for f in found if f.smoothness == JUMP]
    assert jumps == pytest.approx([start, end], rel=1e-12)
    assert [f.at for f in found if f.smoothness == KINK] == pytest.approx([kink], rel=1e-7)


def test_a_function_that_takes_one_time_at_once():
    assert timeline(heated(lambda t: 5.0 if 0.25 < t < 0.2501 else 0.0)).cuts == [0.25, 0.2501]


@pytest.mark.parametrize(
    "inflow", [lambda t: np.sin(7 * t), lambda t: 300 + 1e-9 * t, lambda t: np.exp(-5 * t) + t**3]
)
def test_smooth_data_has_no_breaks(inflow):
    assert timeline(heated(inflow)).cuts == []


@seeds(1)
def test_a_small_block_in_a_box(seed):
    """The function builds an array of its own, so only samples can find the block."""
    low = np.random.default_rng(seed).uniform(0, 0.95, 3)

    def generation(x, y, z):
        points = np.array(np.broadcast_arrays(x, y, z)).T
        return ((low < points) & (points < low + 0.03)).all(axis=-1).T

    found = features(Problem(shapes.box(1, 1, 1), Material(1, generation=generation)))
    for axis, edge in zip("xyz", low, strict=True):
        assert found.cuts(axis, 0, 1) == pytest.approx([edge, edge + 0.03])
    assert not found.slanted


def test_a_round_patch_has_slanted_edges():
    disc = Material(1, generation=lambda x, y: np.hypot(x - 0.4, y - 0.6) < 0.01)
    edges = features(Problem(shapes.rectangle(1, 1), disc)).slanted
    assert [e.at for e in edges if e.axis == "x"] == pytest.approx([0.39, 0.41], abs=2e-3)


PULSES = [
    lambda s, low, high: (low < s) & (s < high),
    lambda s, low, high: np.where(abs(s - (low + high) / 2) <= (high - low) / 2, 1.0, 0.0),
    lambda s, low, high: Table(t=[low, low, high, high], values=[0, 1, 1, 0])(s),
]


@seeds(3)
def test_a_brief_pulse_on_a_small_spot(seed):
    rng, pulse = np.random.default_rng(seed), PULSES[seed % len(PULSES)]
    starts, widths = rng.uniform(0, 0.99, 2), 10 ** rng.uniform(-4.9, -3, 2)
    spot, moment = np.transpose([starts, starts + widths])
    heating = [HeatFlux("top", lambda x, t: np.sin(x + t) + pulse(x, *spot) * pulse(t, *moment))]
    plate = Problem(shapes.rectangle(1, 1), Material(1, 1, 1), heating, T_initial=0, duration=1)
    assert features(plate).cuts("x", 0, 1) == pytest.approx(spot, rel=1e-9)
    assert features(plate).cuts("t", 0, 1) == pytest.approx(moment, rel=1e-9)


@seeds(1)
def test_a_grain_in_a_box(seed):
    a, b, c = centre = np.random.default_rng(seed).uniform(0.1, 0.9, 3)
    grain = Material(
        1, generation=lambda x, y, z: (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 < 1e-6
    )
    found = features(Problem(shapes.box(1, 1, 1), grain))
    for axis, middle in zip("xyz", centre, strict=True):
        assert found.cuts(axis, 0, 1) == pytest.approx([middle - 1e-3, middle + 1e-3], abs=2e-5)
    assert found.slanted


def test_a_small_bump_in_an_expression():
    bump = "exp(-((x - 0.4)**2 + (y - 0.7)**2) / 1e-6)"
    plate = exact.manufactured(bump, shapes.rectangle(1, 1), Material(1)).problem
    for axis, centre in ("x", 0.4), ("y", 0.7):
        assert min(abs(np.array(features(plate).cuts(axis, 0, 1)) - centre)) < 3e-3
