"""The series against its Laplace transform, inverted by mpmath, and against the half-space."""

from functools import cache

import mpmath
import numpy as np
import pytest
from scipy.special import erf, erfcx

from verify import Convection, FixedTemperature, InputError, Material, Problem, exact, shapes

LINES = [shapes.wall, shapes.cylinder, shapes.sphere]
AREAS = [1, 2 * np.pi, 4 * np.pi]


def cooled(face, biot):
    return FixedTemperature(face, 300) if biot == np.inf else Convection(face, biot, 300)


def quenched(body, biots, fourier):
    """From 301 K towards 300 K, with k = ρc = 1."""
    conditions = [cooled(face, biot) for face, biot in biots.items()]
    return exact.quench(
        Problem(body, Material(1, 1, 1), conditions, T_initial=301, duration=fourier)
    )


@cache
def regular(power, z):
    """The solution of ∇²u = u that is 1 at the centre, and its slope."""
    if power == 0 or z == 0:
        return mpmath.cosh(z), mpmath.sinh(z)
    if power == 1:
        return mpmath.besseli(0, z), mpmath.besseli(1, z)
    return mpmath.sinh(z) / z, (mpmath.cosh(z) - mpmath.sinh(z) / z) / z


def inverted(power, biot, fourier, what, rho=1):
    def transform(s):
        q = mpmath.sqrt(s)
        (inside, slope), (surface, surface_slope) = regular(power, q * rho), regular(power, q)
        drop = {"drop": inside, "flux": q * slope, "loss": (power + 1) * slope / q}[what]
        return drop / (s * (surface + q * surface_slope / biot))

    with mpmath.workdps(15):
        return float(mpmath.invertlaplace(transform, fourier, method="talbot", degree=24))


@pytest.mark.parametrize("power", range(3))
@pytest.mark.parametrize("biot", [1e-4, 1, 1e4, np.inf])
@pytest.mark.parametrize("fourier", [1e-10, 1e-5, 2e-5, 0.005, 0.2, 1e3])
def test_slab_cylinder_and_sphere(power, biot, fourier):
    body = LINES[power](1)
    face = body.boundaries[-1]
    solution = quenched(body, {face: biot}, fourier)
    for rho in {0, max(1 - np.sqrt(fourier), 0.5), 1}:
        drop = inverted(power, biot, fourier, "drop", rho)
        assert solution.temperature(rho) == pytest.approx(301 - drop, rel=0, abs=1e-11)
    flux, loss = (inverted(power, biot, fourier, what) for what in ("flux", "loss"))
    assert solution.gradient(0) == 0
    assert solution.gradient(1) == pytest.approx(-flux, rel=1e-10, abs=1e-15)
    assert solution.heat_rate(face) == pytest.approx(AREAS[power] * flux, rel=1e-10, abs=1e-15)
    volume = AREAS[power] / (power + 1)
    assert solution.energy_gained() == pytest.approx(-volume * loss, rel=1e-10, abs=0)


@pytest.mark.parametrize("biot", [1e-4, 1e4, np.inf])
@pytest.mark.parametrize("fourier", [1e-10, 1e-4])
def test_an_early_slab_is_a_half_space(biot, fourier):
    depth = np.linspace(0, 16 * np.sqrt(fourier), 33)
    eta = depth / (2 * np.sqrt(fourier))
    expected = 300 + erf(eta) + np.exp(-(eta**2)) * erfcx(eta + biot * np.sqrt(fourier))
    slab = quenched(shapes.wall(2), {"left": biot, "right": biot}, fourier)
    for x in (depth, 2 - depth):
        np.testing.assert_allclose(slab.temperature(x), expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("fourier", [1e-10, 0.05, 1e3])
@pytest.mark.parametrize(
    ("body", "powers", "biots"),
    [
        (shapes.box(1, 1, 1), (0, 0, 0), {"right": 1e-4, "top": 1e4, "front": np.inf}),
        (shapes.box(1, 1, 1), (0, 0, 0), {"right": 1e-4, "top": 2e-4, "front": 1e-3}),
        (shapes.rod(1, 1), (1, 0), {"outer": 1e4, "top": 1}),
        (shapes.rod(1, 1), (1, 0), {"outer": 1e-4, "top": 1e-4}),
    ],
)
def test_a_box_and_a_rod_are_products(body, powers, biots, fourier):
    solution = quenched(body, biots, fourier)

    def factors(what, rho=1):
        pairs = zip(powers, biots.values(), strict=True)
        return np.array([inverted(power, biot, fourier, what, rho) for power, biot in pairs])

    for rho in (0, max(1 - np.sqrt(fourier), 0.5)):
        expected = 300 + np.prod(1 - factors("drop", rho))
        assert solution.temperature(*[rho] * len(powers)) == pytest.approx(expected, 0, 1e-11)
    loss, volume = factors("loss"), np.pi if powers[0] else 1
    lost = -np.expm1(np.log1p(-np.minimum(loss, 1 - 1e-16)).sum())
    assert solution.energy_gained() == pytest.approx(-volume * lost, rel=1e-10, abs=0)
    rate = AREAS[powers[0]] * factors("flux")[0] * np.prod(1 - loss[1:])
    assert solution.heat_rate(next(iter(biots))) == pytest.approx(rate, rel=1e-10, abs=1e-14)


def test_the_shortcuts_of_a_sphere_with_a_biot_number_of_one():
    solution = quenched(shapes.sphere(1), {"outer": 1}, 0.001)
    first_term = 4 / np.pi * np.exp(-(np.pi**2) / 4 * 0.001)
    assert solution.one_term().temperature(0) == pytest.approx(300 + first_term, 0, 1e-12)
    assert solution.lumped().temperature(0) == pytest.approx(300 + np.exp(-0.003), 0, 1e-12)


@pytest.mark.parametrize(
    ("body", "biots", "cause"),
    [
        (shapes.wall({"A": 1, "B": 1}), {"left": 1}, "one plain body"),
        (shapes.wall(1), {"left": 1, "right": 2}, "opposite faces alike"),
        (shapes.cylinder(1, start=1), {"outer": 1}, "solid body"),
        (shapes.wall(1), {}, "surroundings"),
    ],
)
def test_refusals(body, biots, cause):
    with pytest.raises(InputError, match=cause):
        quenched(body, biots, 1)
