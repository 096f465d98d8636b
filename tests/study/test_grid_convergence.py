import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from verify.errors import InputError
from verify.study.gci import grid_convergence, least_squares, sizes_from_counts

H = np.array([1, 1.5, 2, 3, 4])


@pytest.mark.parametrize(
    ("cells", "values", "convergence", "order", "extrapolated", "percent"),
    [
        # Celik et al. (2008), Table 1
        ([18000, 8000, 4500], [6.063, 5.972, 5.863], "monotone", 1.533969, 6.1685, 2.174987),
        ([18000, 4500, 980], [10.788, 10.725, 10.605], "monotone", 0.751901, 10.8801, 1.067204),
        ([18000, 4500, 980], [6.0042, 5.9624, 6.0909], "oscillatory", 1.507692, 6.0269, 0.472038),
        # NASA's grid-convergence tutorial
        ([16, 4, 1], [0.9705, 0.96854, 0.96178], "monotone", 1.786170, 0.9713, 0.103083),
    ],
)
def test_published_values(cells, values, convergence, order, extrapolated, percent):
    result = grid_convergence(sizes_from_counts(cells, 2), values)
    assert result.convergence == convergence
    assert result.order == pytest.approx(order, abs=1e-6)
    assert result.extrapolated == pytest.approx(extrapolated, abs=5e-5)
    assert 100 * result.gci_fine == pytest.approx(percent, abs=1e-6)


ratios = st.floats(1.1, 4)


@settings(derandomize=True, deadline=None)
@given(ratios, ratios, st.floats(0.2, 5), st.permutations(range(3)))
def test_power_laws_with_any_ratios(r21, r32, order, shuffle):
    h = np.array([1, r21, r21 * r32])[shuffle]
    result = grid_convergence(h, 300 + h**order)
    assert (result.order, result.extrapolated) == pytest.approx((order, 300))
    for diverging in (h**-order, np.log(h)):
        result = grid_convergence(h, diverging)
        assert (result.convergence, result.order, result.uncertainty) == ("divergent", None, None)


@pytest.mark.parametrize(
    "values", [[1.1, 1.2, 1.3], [1, 2, 1], [5, 1, 2], [2, 1, 1], [16, 4, 1, 0]]
)
def test_a_series_that_does_not_settle_has_no_uncertainty(values):
    result = grid_convergence(2.0 ** np.arange(len(values)), values)
    assert (result.convergence, result.gci_fine, result.least_squares) == ("divergent", None, None)


def test_converged():
    assert grid_convergence([1, 2, 4], [0.1 + 0.2, 0.3, 0.3]).convergence == "converged"
    assert grid_convergence([1, 2, 4], [1e-9, 0, 0], round_off=1e-8).convergence == "converged"
    assert grid_convergence([1, 2, 4], [5, 5, 7]).uncertainty == 2


def test_a_value_of_zero_has_only_an_absolute_uncertainty():
    result = grid_convergence([1, 2, 4], [0, 3, 15])
    assert (result.gci_fine, result.uncertainty) == (None, pytest.approx(1.25))


@pytest.mark.parametrize(
    ("sizes", "values", "cause"),
    [
        ([1, 2], [1, 2], "at least 3"),
        ([1, 2, 2], [1, 2, 3], "same size"),
        ([0, 1, 2], [1, 2, 3], "positive"),
        ([1, 2, 4], [1, np.nan, 3], "finite"),
    ],
)
def test_refusals(sizes, values, cause):
    with pytest.raises(InputError, match=cause):
        grid_convergence(sizes, values)


@pytest.mark.parametrize("order", [0.7, 1.5, 2])
def test_least_squares_recovers_a_power_law(order):
    fit = least_squares(1e-6 * H, 300 + 0.01 * H**order)
    assert (fit.order, fit.uncertainty) == pytest.approx((order, 0.0125), rel=1e-5)


@pytest.mark.parametrize(("order", "form"), [(3, "h^2"), (0.2, "h + h^2"), (-1, "h + h^2")])
def test_least_squares_distrusts_other_orders(order, form):
    fit = least_squares(H, H**order)
    assert (fit.fit, fit.safety_factor) == (form, 3)


def test_least_squares_agrees_with_a_general_fitter():
    values = 2 + 0.1 * H**1.4 + np.array([1, -2, 1.5, 1, -1]) * 1e-3
    fit = least_squares(H, values)
    weights = 5 / H / sum(1 / H) if fit.weighted else np.ones(5)
    (limit, a, p), _ = curve_fit(lambda h, c, a, p: c + a * h**p, H, values, sigma=weights**-0.5)
    misfit = values - limit - a * H**p
    sigma = np.sqrt(weights @ misfit**2 / 2)
    assert fit.uncertainty == pytest.approx(1.25 * a + sigma + abs(misfit[0]), rel=1e-5)


def test_least_squares_covers_the_error_of_noisy_series():
    rng = np.random.default_rng(0)
    series = [H ** rng.uniform(0.8, 3) + rng.normal(0, 0.03, 5) for _ in range(40)]
    assert sum(least_squares(H, values).uncertainty > abs(values[0]) for values in series) >= 38
