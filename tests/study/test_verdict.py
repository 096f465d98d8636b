import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.result import worst
from verify.study.trend import observed_orders
from verify.study.verdict import judge

SIZES = [1 / 2**i for i in range(6)]


def judged(errors, expected=2, tolerance=1e-3):
    return judge(SIZES[: len(errors)], errors, expected, tolerance, 1e-10)


def falling(order, start=1e-2, levels=4):
    return [start * h**order for h in SIZES[:levels]]


def test_orders_with_unequal_ratios():
    assert observed_orders([6, 3, 2], [36, 9, 4]) == [None, pytest.approx(2), pytest.approx(2)]


@pytest.mark.parametrize(
    ("order", "verdict"), [(2, "pass"), (1.91, "pass"), (1.89, "fail"), (4, "pass"), (1, "fail")]
)
def test_a_tenth_under_theory_is_the_limit(order, verdict):
    judgement = judged(falling(order))
    assert (judgement.verdict, judgement.order) == (verdict, pytest.approx(order))


@pytest.mark.parametrize(
    ("errors", "verdict", "words"),
    [
        ([1e-16, 3e-15, 0, 2e-14], "exact", "round-off"),
        (falling(2, start=1), "fail", "refine further"),
        ([4e-6, 3.1e-6, 3.01e-6, 3e-6], "fail", "levels off"),
        (falling(-2, start=1e-8), "fail", "grows"),
        ([1e-3, 8e-4, 4e-4, 1.3e-4], "inconclusive", "not asymptotic"),
        ([1e-3, 9e-4, 8e-4, 1e-5], "inconclusive", "not asymptotic"),  # one lucky pair
        ([1e-3, 2.5e-4], "inconclusive", "3 levels"),
        ([1e-16], "inconclusive", "3 levels"),
        ([], "error", "3 levels"),
        ([1e-3, math.nan, 1e-5, 1e-6], "error", "NaN"),
        ([math.inf, 1e-4, 1e-5, 1e-6], "error", "NaN"),
        ([1e-7, 2.5e-8, 6e-9, 1.5e-9, 3.9e-10, 1e-14], "pass", "order"),
        ([1e-4, 4e-6, -1e-6, -5e-7], "pass", "changes sign"),
        ([1e-4, 4e-6, -3e-5, -2e-5], "inconclusive", "not asymptotic"),
    ],
)
def test_verdicts_and_reasons(errors, verdict, words):
    judgement = judged(errors)
    assert judgement.verdict == verdict
    assert words in judgement.reason


def test_equal_sizes_give_no_order():
    assert judge([1, 1, 1], [1e-4, 1e-5, 1e-6], 2, 1e-3, 1e-10).verdict == "error"


def test_nothing_and_skipped_never_pass():
    assert worst([]) == worst(["skipped"]) == "error"
    assert worst(["exact", "pass", "inconclusive"]) == "inconclusive"


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(), max_size=6))
def test_a_pass_is_within_tolerance(errors):
    if judged(errors).verdict in ("pass", "exact"):
        assert len(errors) >= 3
        assert all(map(math.isfinite, errors))
        assert abs(errors[-1]) <= 1e-3


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-8, 1e-2), st.floats(3, 1e4), st.sampled_from([-1, 1]))
def test_a_bias_above_the_finest_error_never_passes(start, times, sign):
    errors = falling(2, start, levels=5)
    assert judged([e + sign * (times * errors[-2] + 1e-9) for e in errors]).verdict != "pass"


def with_orders(*orders, start=1e-3):
    errors = [start]
    for order in orders:
        errors.append(errors[-1] / 2**order)
    return errors


@pytest.mark.parametrize(
    ("orders", "verdict"),
    [
        ((0.83, 0.89, 0.94), "fail"),
        ((1.3, 1.15, 1.07), "fail"),
        ((1.0, 1.3, 1.41), "fail"),  # h^1.5 (1 − a h)
        ((1.0, 1.3, 1.6), "inconclusive"),
        ((1.95, 1.8, 1.4), "inconclusive"),  # a lasting error begins to show
        ((1.56, 1.78, 1.89), "pass"),  # h² (1 − a h)
    ],
)
def test_where_the_orders_are_heading_decides(orders, verdict):
    assert judged(with_orders(*orders)).verdict == verdict


def test_a_logarithm_passes_only_where_theory_allows_it():
    errors = [1e-3 * h**2 * (1 - math.log(h)) for h in SIZES]
    assert judge(SIZES, errors, 2, 1e-3, 1e-10, allows_logarithm=True).verdict == "pass"
    assert judge(SIZES, errors, 2, 1e-3, 1e-10).verdict != "pass"
    slow = falling(1.7, levels=6)
    assert judge(SIZES, slow, 2, 1e-3, 1e-10, allows_logarithm=True).verdict == "fail"


@pytest.mark.parametrize(("order", "least", "most"), [(2, 0.97, 1), (1.3, 0, 0), (1, 0, 0)])
def test_scatter_lets_the_right_order_pass_and_no_lower_one(order, least, most):
    generator = random.Random(1)
    verdicts = []
    for _ in range(300):
        errors = [error * math.exp(generator.gauss(0, 0.1)) for error in falling(order)]
        verdicts.append(judge(SIZES[:4], errors, 2, 1e-2, 1e-10, scatter=0.1).verdict)
    assert least <= verdicts.count("pass") / 300 <= most
    assert order < 2 or "fail" not in verdicts
