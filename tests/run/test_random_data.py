"""Random pulses, patches and tables: a pass has the right numbers, and a forgotten one fails.

The expected values come from series, Green's functions and Kirchhoff's transform, summed here.
DRAWS=10 in the environment makes ten times as many draws.
"""

import numpy as np
import pytest
from own_cases import DRAWS, seeds, verified
from scipy.integrate import quad
from scipy.optimize import brentq

from verify import (
    FixedTemperature,
    HeatFlux,
    Material,
    Model,
    Problem,
    Quantity,
    Table,
    exact,
    shapes,
)
from verify.result import PASSING

IS_LONG = DRAWS > 1  # the ladders in time cost most, so a short run climbs few of them
NODES, WEIGHTS = np.polynomial.legendre.leggauss(200)
# Each is nothing outside the interval from -1 to 1, or as good as nothing.
SHAPES = [
    lambda u: np.where(abs(u) < 1, 1.0, 0.0),
    lambda u: np.maximum(1 - abs(u), 0),
    lambda u: np.exp(-30 * u**2),
    lambda u: np.where(abs(u) < 1, np.cos(np.pi / 2 * u), 0.0),
    lambda u: np.where((u >= -1) & (u <= 1), 2 + u, 0.0),
]


class Bump:
    """Of unit integral, somewhere between 0 and 1."""

    def __init__(self, rng, shape, narrowest=1.2e-5, widest=0.1):
        self.half = np.exp(rng.uniform(np.log(narrowest), np.log(widest))) / 2
        self.centre, self.shape = rng.uniform(0.1, 0.85), SHAPES[shape % len(SHAPES)]
        u = np.append(NODES - 1, NODES + 1) / 2
        masses = np.tile(WEIGHTS, 2) * self.shape(u) * self.half / 2
        self.height = 1 / masses.sum()
        self.points, self.masses = self.centre + self.half * u, masses / masses.sum()

    def __call__(self, s):
        return self.height * self.shape((s - self.centre) / self.half)

    def mean_of(self, function):
        return function(self.points) @ self.masses


def passed_value(result, name):
    assert result.verdict in PASSING, result.reason
    return result.quantities[name].numeric


@seeds(2)
def test_a_pulse_on_a_slab(seed):
    rng = np.random.default_rng(seed)
    pulse, duration, fourier = Bump(rng, seed), 10 ** rng.uniform(-2, 4), rng.uniform(0.3, 1)
    flash = HeatFlux("left", lambda t: 50 * pulse(t / duration) / fourier)
    slab = Material(1, duration / fourier, 1)
    problem = Problem(
        shapes.wall(1), slab, [flash, FixedTemperature("right", 0)], T_initial=0, duration=duration
    )
    face = Quantity("T", "K", lambda s: s.temperature(0))
    in_time = seed == 0 or IS_LONG
    result = verified(Model(problem, None, [face], elements=["P2"], refine_time=in_time))
    rates = fourier * ((np.arange(200) + 0.5) * np.pi) ** 2
    expected = 100 * pulse.mean_of(lambda t: np.exp(-np.outer(rates, 1 - t))).sum()
    assert passed_value(result, "T") == pytest.approx(expected, rel=2e-5)


def heated_wall(rng, shape):
    heater = Bump(rng, shape)
    ends = [FixedTemperature("left", 300), FixedTemperature("right", 400)]
    return heater, Problem(shapes.wall(1), Material(1, generation=lambda x: 100 * heater(x)), ends)


@seeds(5)
def test_a_heater_in_a_wall(seed):
    heater, problem = heated_wall(np.random.default_rng(seed), seed)
    out = Quantity("q", "W/m²", lambda s: s.heat_rate("left"), integral=True)
    result = verified(
        Model(problem, None, [out, Quantity("T", "K", lambda s: s.temperature(0.95))])
    )
    centre = heater.mean_of(lambda x: x)
    assert passed_value(result, "q") == pytest.approx(100 + 100 * (1 - centre), rel=1e-5)
    assert passed_value(result, "T") == pytest.approx(395 + 5 * centre, abs=1e-3)


@seeds(5)
def test_a_formula_that_forgets_the_heater(seed):
    _, problem = heated_wall(np.random.default_rng(100 + seed), seed)
    result = verified(Model(problem, exact.formula(problem, lambda x: 300 + 100 * x)))
    assert result.verdict == "fail"
    assert "the exact solution is at fault: it does not satisfy the equation" in result.reason


@seeds(3)
def test_a_formula_that_forgets_a_pulse_long_gone(seed):
    """By the end the two sides agree, so only the audit during the pulse can tell."""
    pulse = Bump(np.random.default_rng(200 + seed), seed, widest=1e-3)
    ends = [FixedTemperature("left", 300), FixedTemperature("right", lambda t: 400 + pulse(t))]
    problem = Problem(
        shapes.wall(1), Material(100, 1, 1), ends, T_initial=lambda x: 300 + 100 * x, duration=1
    )
    line = exact.formula(problem, lambda x: 300 + 100 * x)
    result = verified(Model(problem, line, elements=["P1"], refine_time=False))
    assert result.verdict == "fail"
    assert "does not satisfy the condition on 'right'" in result.reason


@seeds(1)
def test_a_patch_in_a_plate(seed):
    rng = np.random.default_rng(seed)
    across, up = Bump(rng, seed, 0.01), Bump(rng, seed, 0.01)
    plate = Material(1, generation=lambda x, y: 100 * across(x) * up(y))
    ends = [FixedTemperature("left", 300), FixedTemperature("right", 400)]
    out = Quantity("q", "W/m", lambda s: s.heat_rate("left"), integral=True)
    result = verified(
        Model(Problem(shapes.rectangle(1, 1), plate, ends), None, [out], elements=["Q2"])
    )
    expected = 100 + 100 * (1 - across.mean_of(lambda x: x))
    assert passed_value(result, "q") == pytest.approx(expected, rel=1e-5)


@seeds(2)
def test_a_table_of_conductivity(seed):
    rng = np.random.default_rng(seed)
    T = np.sort(rng.uniform(250, 650, rng.integers(3, 12)))
    k = np.exp(rng.uniform(0, 1.5, len(T)))
    data = Table(T=T, values=k) if seed % 2 else lambda T, known=T: np.interp(T, known, k)
    ends = [FixedTemperature("left", 300), FixedTemperature("right", 600)]
    asked = [
        Quantity("q", "W/m²", lambda s: s.heat_rate("left"), integral=True),
        Quantity("T", "K", lambda s: s.temperature(0.3)),
    ]
    result = verified(Model(Problem(shapes.wall(1), Material(data), ends), None, asked))

    def kirchhoff(top):
        return quad(np.interp, 300, top, (T, k), points=T[(T > 300) & (top > T)])[0]

    at_probe = brentq(lambda T: kirchhoff(T) - 0.3 * kirchhoff(600), 300, 600)
    assert passed_value(result, "q") == pytest.approx(kirchhoff(600), rel=1e-5)
    assert passed_value(result, "T") == pytest.approx(at_probe, abs=300e-5)


@seeds(1)
def test_a_table_of_heating_with_jumps(seed):
    rng = np.random.default_rng(seed)
    times = np.repeat(np.sort(rng.uniform(0, 0.95, 4)), rng.integers(1, 3, 4))
    power = rng.uniform(0, 100, len(times))
    slab = Material(1, 1, 1, generation=Table(t=times, values=power))
    problem = Problem(shapes.wall(1), slab, [FixedTemperature("right", 0)], T_initial=0, duration=1)
    face = Quantity("T", "K", lambda s: s.temperature(0))
    result = verified(Model(problem, None, [face], elements=["P2"], refine_time=IS_LONG))
    roots = (np.arange(2000) + 0.5) * np.pi

    def response(t):
        modes = 2 * np.sin(roots) / roots * np.exp(-(roots**2) * (1 - t))
        return np.interp(t, times, power) * (modes.sum() if t < 0.999 else 1)

    expected = quad(response, 0, 1, points=np.unique(times))[0]
    assert passed_value(result, "T") == pytest.approx(expected, rel=1e-5)
