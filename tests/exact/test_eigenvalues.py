import mpmath
import numpy as np
import pytest

from verify import InputError, exact

SYSTEMS = ["planar", "cylindrical", "spherical"]


def equation(system, biot, z):
    """The textbook equation, cleared of its denominators."""
    if system == "planar":
        flux, value = z * mpmath.sin(z), mpmath.cos(z)
    elif system == "cylindrical":
        flux, value = z * mpmath.besselj(1, z), mpmath.besselj(0, z)
    else:
        flux, value = mpmath.sin(z) - z * mpmath.cos(z), mpmath.sin(z)
    return flux / biot - value


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("biot", [1e-12, 1e-4, 0.3, 1, 1e4, 1e12, np.inf])
def test_each_is_a_root_and_none_is_missed(system, biot):
    roots = exact.eigenvalues(system, biot, 600)
    with mpmath.workdps(40):
        for root in map(mpmath.mpf, roots[[0, 1, 2, 17, 599]]):
            below, above = (equation(system, biot, root * (1 + d)) for d in (-1e-14, 1e-14))
            assert below * above < 0
    n = np.arange(1, 601)
    assert ((n - 1) * np.pi * (1 - 1e-15) <= roots).all()
    assert (roots <= n * np.pi * (1 + 1e-15)).all()
    assert (np.diff(roots) > 2).all()


def test_the_answer_is_the_callers_own():
    exact.eigenvalues("spherical", 1, 3)[:] = 0
    assert exact.eigenvalues("spherical", 1, 3) == pytest.approx(np.pi * np.array([0.5, 1.5, 2.5]))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("planar", 0, 1), "Biot"),
        (("planar", np.nan, 1), "Biot"),
        (("round", 1, 1), "coordinate system"),
        (("planar", 1, -1), "count"),
        (("planar", 1, 2.5), "count"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(InputError, match=cause):
        exact.eigenvalues(*arguments)
