"""The resolved fin sums modes across it. Here they are summed along it instead, or term by term."""

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import i0e, i1e

from verify import Convection, Endless, FixedTemperature, Material, Model, Problem, shapes

pytestmark = pytest.mark.parametrize("is_round", [True, False], ids=["round", "flat"])


def fin(is_round, length, biot, *tip):
    """Of radius or half-thickness 1, with k = 1, from 301 K at its base into a fluid at 300 K."""
    body = shapes.pin(length, diameter=2) if is_round else shapes.fin(length, area=2, perimeter=2)
    conditions = [FixedTemperature("left", 301), Convection("side", biot, 300), *tip]
    model = Model(Problem(body, Material(1), conditions))
    solution = model.resolved(thickness=None if is_round else 2).exact
    return solution, lambda x, r: solution.temperature(*((r, x) if is_round else (x, r))) - 300


def across(is_round, z):
    """I₀ and I₁, or cosh and sinh, without their factor e^z."""
    return (i0e(z), i1e(z)) if is_round else (1 + np.exp(-2 * z), -np.expm1(-2 * z))


def pull(is_round, biot, wavenumber, r):
    """The share of a wave along the fin that the fluid imposes at r."""
    value, slope = across(is_round, wavenumber)
    inside = across(is_round, wavenumber * r)[0] * np.exp(wavenumber * (r - 1))
    return inside / (value + wavenumber * slope / biot)


@pytest.mark.parametrize(
    ("biot", "mL"), [(1e-4, 1e-4), (1e-4, 1), (1e-2, 1e3), (1, 1e-4), (1, 1), (1e4, 1e3), (1e4, 1)]
)
def test_an_insulated_tip(is_round, biot, mL):
    length = mL / np.sqrt(biot * (1 + is_round))
    solution, excess = fin(is_round, length, biot)
    waves = (np.arange(400_000) + 0.5) * np.pi / length
    for r in (0, 1 - min(length, 1) / 2):
        sizes = 2 / (waves * length) * pull(is_round, biot, waves, r)
        for x in (min(length, 1) / 100, length / mL / 2 if mL > 1 else length):
            assert excess(x, r) == pytest.approx(1 - sizes @ np.sin(waves * x), rel=0, abs=1e-11)

    def drawn(wave):
        value, slope = across(is_round, wave)
        return (2 * np.pi if is_round else 2) * slope / wave / (value + wave * slope / biot)

    last = len(waves) * np.pi / length
    tail = quad(lambda u: drawn(last * np.exp(u)) * last * np.exp(u), 0, 50, epsabs=0, epsrel=1e-12)
    rate = 2 / length * drawn(waves).sum() + 2 / np.pi * tail[0]
    assert solution.heat_rate("left") == pytest.approx(-rate, rel=1e-10, abs=0)
    assert solution.heat_rate("side") == pytest.approx(rate, rel=1e-10, abs=0)


@pytest.mark.parametrize("biot", [1e-4, 1, 1e4])
def test_the_corner_of_an_endless_fin(is_round, biot):
    excess = fin(is_round, 10, biot, Endless("right"))[1]
    np.testing.assert_allclose(excess(0, np.array([0, 1 - 1e-9, 1])), 1, rtol=0, atol=1e-10)
    for x in (1e-10, 1e-5, 0.1):

        def size(u, x=x):
            return pull(is_round, biot, u / x, 1) / u

        near = quad(lambda v: size(np.exp(v)) * np.sin(np.exp(v)) * np.exp(v), -60, 0, epsabs=1e-13)
        far = quad(size, 1, np.inf, weight="sin", wvar=1, epsabs=1e-12)
        assert excess(x, 1) == pytest.approx(1 - 2 / np.pi * (near[0] + far[0]), rel=0, abs=1e-10)


@pytest.mark.parametrize("biot", [1e-4, 1e4])
@pytest.mark.parametrize("tip", [Convection("right", 3, 300), FixedTemperature("right", 300.4)])
def test_other_tips(is_round, biot, tip):
    X, Y = (mpmath.j0, mpmath.j1) if is_round else (mpmath.cos, mpmath.sin)
    cosh, sinh, expected = mpmath.cosh, mpmath.sinh, np.zeros(2)
    for n in range(10):
        z = mpmath.findroot(
            lambda z: z * Y(z) - biot * X(z), (n * np.pi, (n + 0.9) * np.pi), "bisect", verify=False
        )
        size = 2 * Y(z) / (z * (X(z) ** 2 + Y(z) ** 2) + (not is_round) * X(z) * Y(z))
        if isinstance(tip, Convection):
            along = (z * cosh(z) + 3 * sinh(z)) / (z * cosh(2 * z) + 3 * sinh(2 * z))
        else:
            along = 1.4 * sinh(z) / sinh(2 * z)
        expected += [float(size * along * X(z * r)) for r in (0, 1)]
    found = fin(is_round, 2, biot, tip)[1](1, np.array([0, 1]))
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-11)
