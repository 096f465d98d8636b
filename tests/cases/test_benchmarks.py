"""The benchmarks, against their published values and against solutions found in other ways."""

import math
from functools import cache

import mpmath
import numpy as np
import pytest
import scipy

from verify import STEFAN_BOLTZMANN, InputError, solve
from verify.plugin.catalogue import discover
from verify.study.norms import error_norms

CASES = discover()


def model_of(id, **changes):
    return CASES[id].working().setup(changes).models[0]


def values(model, solution=None):
    return {q.name: q.of(solution or model.exact) for q in model.quantities}


def held(T):
    return lambda temperature, flux: temperature - T


def entering(inflow):
    return lambda temperature, flux: flux - inflow


def cooled(temperature, flux):
    return flux - 10 * (temperature - 100)


# k at 0 K and its slope, the source, and the inner and outer conditions.
SAND = {
    "slab-1": (12, 0, lambda r: 1200, held(100), held(0)),
    "slab-2": (5, 0.001, lambda r: 0, held(300), held(0)),
    "slab-3": (1, 0.001, lambda r: 1200, entering(0), held(0)),
    "slab-4": (1, 0, lambda r: 1200, entering(200), cooled),
    "slab-5": (1, 0, lambda r: 1200 * (1 - 0.1 * r), entering(0), held(300)),
    "tube-5": (1, 0, lambda r: 1200 * (1 - 0.1 * r), entering(0), held(300)),
    "sphere-5": (1, 0, lambda r: 1200 * (1 - 0.1 * r**2), entering(0), held(300)),
}
for body in ("tube", "sphere"):
    SAND[f"{body}-1"] = (5, 0, lambda r: 0, held(300), held(0))
    SAND[f"{body}-2"] = (5, 0.001, lambda r: 0, held(300), held(0))
    SAND[f"{body}-3"] = (1, 0.001, lambda r: 1200, held(0), held(0))
    SAND[f"{body}-4"] = (1, 0, lambda r: 1200, entering(100), cooled)


@pytest.mark.parametrize("name", SAND)
def test_sand_solutions_agree_with_collocation(name):
    k_0, k_slope, source, inner, outer = SAND[name]
    power = ["slab", "tube", "sphere"].index(name[:-2])
    start = 0.2 if power and name[-1] != "5" else 0

    def slopes(r, state):
        T, flux = state
        return np.array([-flux / (k_0 + k_slope * T), source(r) + 0 * r])

    spreading = np.diag([0.0, -power])  # the term in flux/r, which is singular in a solid body
    r = np.linspace(start, 1, 21)
    found = scipy.integrate.solve_bvp(
        (lambda r, state: slopes(r, state) + spreading @ state / r) if start else slopes,
        lambda first, last: np.array([inner(*first), outer(*last)]),
        r,
        np.zeros((2, len(r))),
        S=None if start else spreading,
        tol=1e-8,
        max_nodes=10_000,
    )
    assert found.success
    model = model_of(f"sand-{name}")
    assert model.exact.temperature(r) == pytest.approx(found.sol(r)[0], abs=1e-6)
    area = (1, 2 * np.pi, 4 * np.pi)[power]
    expected = {"T_middle": found.sol(r[10])[0], "heat_rate": area * found.sol(1)[1]}
    assert values(model) == pytest.approx(expected, rel=1e-8)


def test_slab_1_on_one_linear_cell_has_the_error_found_by_hand():
    model = model_of("sand-slab-1")
    one_cell = solve(model.problem, element="P1", cells=1)
    assert pytest.approx(50 / math.sqrt(30)) == error_norms(one_cell.samples(), model.exact).L2


@pytest.mark.parametrize(
    ("id", "changes", "published", "recomputed"),
    [
        ("nafems-t2", {"emissivity": 0.98 * 5.67e-8 / STEFAN_BOLTZMANN}, 927, "927.0076"),
        ("nafems-t3", {}, 36.6, "36.603116"),
        ("nafems-t4", {}, 18.3, "18.253757"),
    ],
)
def test_nafems_values(id, changes, published, recomputed):
    model = model_of(id, **changes)
    decimals = len(recomputed.partition(".")[2])
    assert f"{values(model)['T_probe']:.{decimals}f}" == recomputed
    assert model.quantities[0].published.value == published


@pytest.mark.parametrize("t", [0.05, 32, 3000])
@pytest.mark.parametrize("x", [0.01, 0.08, 0.0995])
def test_t3_images_agree_with_the_fourier_series(x, t):
    alpha, omega, length = 35 / (7200 * 440.5), np.pi / 40, 0.1
    kappa = np.sqrt(1j * omega / alpha)
    wave = 100 * np.exp(1j * omega * t) / np.sinh(kappa * length)
    n = np.arange(1, 2000)
    m = n * np.pi / length
    rate = alpha * m**2
    modes = -200 * (-1.0) ** n / (n * np.pi) * rate * omega / (rate**2 + omega**2)
    modes *= np.exp(-rate * t)
    T = (wave * np.sinh(kappa * x)).imag + modes @ np.sin(m * x)
    slope = (wave * kappa * np.cosh(kappa * x)).imag + modes @ (m * np.cos(m * x))
    exact = model_of("nafems-t3").exact.at(t)
    assert exact.temperature(x) == pytest.approx(T, abs=1e-11)
    assert exact.gradient(x) == pytest.approx(slope, abs=1e-8)


def test_t3_refuses_a_probe_outside_the_bar():
    with pytest.raises(InputError, match=r"depth = 0\.2 m .* length = 0\.1 m"):
        model_of("nafems-t3", depth=0.2)


@cache
def t4_eigenvalues():
    biot, start = 750 * 0.6 / 52, np.pi * np.arange(100_000)
    zeta = start + 1
    for _ in range(40):
        zeta = start + np.arctan(biot / zeta)
    return zeta


@pytest.mark.parametrize(("x", "y"), [(0, 1), (0.6, 0.2), (0.6, 1e-4), (0.5999, 1e-4)])
def test_t4_agrees_with_the_plain_series_even_beside_the_corner(x, y):
    zeta = t4_eigenvalues()
    m, echo = zeta / 0.6, (zeta - 750 * 0.6 / 52) / (zeta + 750 * 0.6 / 52)
    along = (np.exp(-m * y) + echo * np.exp(-m * (2 - y))) / (1 + echo * np.exp(-2 * m))
    terms = 400 * np.sin(zeta) / (2 * zeta + np.sin(2 * zeta)) * np.cos(m * x) * along
    exact = model_of("nafems-t4").exact
    assert exact.temperature(x, y) == pytest.approx(math.fsum(terms), abs=1e-10)


def test_t4_meets_its_held_edge_up_to_the_corner():
    T = model_of("nafems-t4").exact.temperature(0.6 - np.array([0.3, 1e-6, 1e-12, 0]), 0)
    assert pytest.approx(100, rel=1e-10) == T


ISO_1 = """
    9.7 13.4 14.7 15.1   5.3 8.6 10.3 10.8   3.2 5.6 7.0 7.5   2.0 3.6 4.7 5.0
    1.3 2.3 3.0 3.2   0.7 1.4 1.8 1.9   0.3 0.6 0.8 0.9
"""


def test_iso_1_rounds_to_all_28_values():
    model = model_of("iso-10211-1")
    x, y = np.meshgrid([0.25, 0.5, 0.75, 1], np.arange(1.75, 0, -0.25))
    T = model.exact.temperature(x, y).ravel()
    assert [f"{value:.1f}" for value in T] == ISO_1.split()
    assert list(values(model).values()) == pytest.approx(T)
    assert [str(q.published.value) for q in model.quantities] == ISO_1.split()


@pytest.mark.parametrize(("x", "y"), [(0.25, 0.25), (1, 1.75), (0.01, 1.98)])
def test_iso_1_agrees_with_the_plain_series(x, y):
    def term(n):
        m = n * mpmath.pi / 2
        return 40 / m * mpmath.sin(m * x) * mpmath.sinh(m * y) / mpmath.sinh(2 * m)

    series = float(mpmath.fsum(map(term, range(1, 1200, 2))))
    assert model_of("iso-10211-1").exact.temperature(x, y) == pytest.approx(series, abs=1e-11)


def test_iso_1_follows_the_angle_at_its_corner():
    step = 2.0**-30
    T = model_of("iso-10211-1").exact.temperature(step, 2 - 2 * step)
    assert pytest.approx(40 / np.pi * np.arctan(0.5), abs=1e-11) == T


def test_iso_2_meets_the_standard():
    temperatures = [7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3]
    standard = {"heat_rate": 9.5} | {
        f"T_{point}": T for point, T in zip("abcdefghi", temperatures, strict=True)
    }
    model = model_of("iso-10211-2")
    found = values(model, solve(model.problem, cells=16))
    assert found == pytest.approx(standard, abs=0.05)
    assert found["heat_rate"] == pytest.approx(9.49, abs=0.005)
    assert {q.name: q.published.value for q in model.quantities} == standard


def test_iso_2_takes_its_orders_from_the_worst_corner():
    # Round a perfect conductor's corner the rest is a wedge of 270°, for which λ = 2/3.
    limits = model_of("iso-10211-2", k_aluminium=1e9).singularity
    assert pytest.approx((4 / 3, 8 / 3)) == (limits.H1, limits.L2)
    # If the wood in that wedge conducts nothing, 180° lie between a held and an insulated side.
    limits = model_of("iso-10211-2", k_aluminium=1e9, k_wood=1e-12).singularity
    assert pytest.approx((1, 2), abs=1e-4) == (limits.H1, limits.L2)
