"""Discretisation uncertainty from one quantity on several grids, with no exact solution.

The grid convergence index (GCI) follows Celik et al., J. Fluids Eng. 130 (2008) 078001, and the
least-squares estimate Eça and Hoekstra, J. Comput. Phys. 262 (2014) 104.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from verify.arrays import Array
from verify.errors import InputError
from verify.result.grids import GridConvergence, LeastSquares
from verify.study.richardson import remaining

SAFETY_FACTOR = 1.25
CAUTIOUS_SAFETY_FACTOR = 3.0
ROUND_OFF = 1e-13  # relative to the values, where the caller knows no better


@dataclass(frozen=True)
class _Fit:
    form: str
    weighted: bool
    extrapolated: float
    finest: float
    deviation: float
    order: float


def sizes_from_counts(counts: ArrayLike, dimension: int) -> Array:
    """Cell sizes in a domain of unit measure. Only their ratios matter."""
    return np.asarray(counts, dtype=float) ** (-1 / dimension)


def grid_convergence(
    sizes: ArrayLike, values: ArrayLike, *, round_off: float = 0.0, last_digit: float = 0.0
) -> GridConvergence:
    """Judge values from three grids or more, in any order.

    Changes no larger than `round_off`, in the values' unit, count as none. `last_digit` is the
    unit of the last digit that the values were printed with.
    """
    h, phi = finest_first(sizes, values, at_least=3)
    noise = max(round_off, ROUND_OFF * float(np.abs(phi[:3]).max()))
    if last_digit > 0.01 * np.abs(phi[:3]).min() or last_digit <= noise:
        last_digit = 0.0  # agreement in one or two digits proves nothing
    if last_digit and np.ptp(phi[:3]) <= last_digit + noise:
        return _converged_as_printed(h[:3], phi[:3], last_digit)
    result = _celik(h[:3], phi[:3], noise)
    if result.convergence != "converged" and abs(phi[1] - phi[0]) < 2.5 * last_digit:
        note = "the last change is within two units of the last digit: print more digits"
        result = replace(result, notes=(*result.notes, note))
    if len(h) > 3 and result.order is not None:
        return replace(result, least_squares=least_squares(h, phi))
    return result


def finest_first(sizes: ArrayLike, values: ArrayLike, at_least: int) -> tuple[Array, Array]:
    h, phi = np.asarray(sizes, dtype=float), np.asarray(values, dtype=float)
    if h.ndim != 1 or h.shape != phi.shape:
        raise InputError(f"each grid needs one size and one value, not {h.size} and {phi.size}")
    if len(h) < at_least:
        raise InputError(f"the estimate needs at least {at_least} grids, and has {len(h)}")
    if not (np.isfinite(h).all() and (h > 0).all()):
        raise InputError("grid sizes must be positive and finite")
    if not (np.abs(phi) < 1e300).all():
        raise InputError("the values on the grids must be finite, and below 1e300")
    order = np.argsort(h)
    h, phi = h[order], phi[order]
    if (repeated := np.diff(h) <= 1e-9 * h[1:]).any():
        raise InputError(f"two grids have the same size, {h[1:][repeated][0]:g}")
    if h[0] < 1e-12 * h[-1]:
        raise InputError(f"the grid sizes {h[0]:g} and {h[-1]:g} are too far apart to compare")
    return h, phi


def _celik(h: Array, phi: Array, noise: float) -> GridConvergence:
    finest = float(phi[0])
    fine_change, coarse_change = map(float, np.diff(phi))
    if abs(fine_change) <= noise:
        return _converged(finest, abs(fine_change), abs(coarse_change), noise)

    r21, r32 = map(float, h[1:] / h[:-1])
    monotone = (fine_change > 0) == (coarse_change > 0)
    # At order zero the changes stand in this ratio, and at any positive order in a larger one.
    stagnant = math.log(r32) / math.log(r21) if monotone else 1.0
    if abs(coarse_change) <= stagnant * abs(fine_change) * (1 + 1e-9) + noise:
        note = (
            f"the value changes by {-coarse_change:z.3g} and then by {-fine_change:.3g} over "
            "the three finest grids, which no positive order explains"
        )
        return GridConvergence("divergent", finest, notes=(note,))

    order = _observed_order(abs(coarse_change / fine_change), r21, r32, monotone)
    error = remaining(fine_change, r21, order)
    return GridConvergence(
        "monotone" if monotone else "oscillatory",
        finest,
        order,
        extrapolated=finest - error,
        uncertainty=SAFETY_FACTOR * abs(error),
        notes=_cautions(order, min(r21, r32), monotone),
    )


def _converged(finest: float, fine: float, coarse: float, noise: float) -> GridConvergence:
    if coarse <= noise:
        return GridConvergence("converged", finest, None, finest, max(fine, coarse))
    note = "only the two finest grids agree, perhaps by chance: the uncertainty is the last change"
    return GridConvergence("converged", finest, None, finest, coarse, notes=(note,))


def _converged_as_printed(h: Array, phi: Array, last_digit: float) -> GridConvergence:
    """Rounding may hide a change of one unit, and at first order it would go on the furthest."""
    hidden = float(np.ptp(phi)) + last_digit
    error = remaining(hidden, float(h[-1] / h[0]), order=1)
    uncertainty = max(SAFETY_FACTOR * error, float(np.ptp(phi))) + last_digit / 2
    note = (
        "the three finest grids agree to the last printed digit: the uncertainty is what that "
        "digit could hide at first order"
    )
    finest = float(phi[0])
    return GridConvergence("converged", finest, None, finest, uncertainty, notes=(note,))


def _observed_order(change_ratio: float, r21: float, r32: float, monotone: bool) -> float:
    """The root p of |ε32/ε21| = r21^p (r32^p − s) / (r21^p − s), with s the sign of ε32/ε21.

    This is Celik's equation without its absolute value, which would give a divergent series
    a positive order. The right side rises with p, so the root can be bracketed.
    """

    if math.isclose(r21, r32, rel_tol=1e-12):  # the right side is then r^p
        return math.log(change_ratio) / math.log(r21)

    def log_factor(p: float, r: float) -> float:  # ln(1 − s r^−p)
        decay = -p * math.log(r)
        return math.log(-math.expm1(decay)) if monotone else math.log1p(math.exp(decay))

    def mismatch(p: float) -> float:
        return p * math.log(r32) + log_factor(p, r32) - log_factor(p, r21) - math.log(change_ratio)

    upper = 1.0
    while mismatch(upper) < 0:
        upper *= 2
    return float(scipy.optimize.brentq(mismatch, 1e-14, upper, xtol=1e-15))


def _cautions(order: float, smallest_ratio: float, monotone: bool) -> tuple[str, ...]:
    cautions = {
        "the values oscillate, so the order and the extrapolation are only a guide": not monotone,
        "the order is below 0.5: the grids may be too coarse, or the value singular": order < 0.5,
        "few methods have so high an order: if yours has not, the GCI is too small": order > 4.5,
        f"a refinement ratio of {smallest_ratio:.3g} is below the advised 1.3": (
            smallest_ratio < 1.295
        ),
    }
    return tuple(caution for caution, applies in cautions.items() if applies)


def least_squares(sizes: ArrayLike, values: ArrayLike) -> LeastSquares:
    """Eça and Hoekstra's uncertainty from four grids or more. It aims at 95% coverage."""
    h, phi = finest_first(sizes, values, at_least=4)
    # The fits see numbers near one, so that neither 300 K nor a micrometre costs digits.
    finest, scale = float(phi[0]), float(np.ptp(phi)) or 1.0
    fit, order = _best_fit(h / h[-1], (phi - finest) / scale)

    mean_change = 1 / (len(h) - 1)
    scatter = fit.deviation / mean_change
    error, misfit = abs(fit.finest - fit.extrapolated), abs(fit.finest)
    trusted = order is not None and 0.5 <= order < 2.1 and scatter < 1
    safety = SAFETY_FACTOR if trusted else CAUTIOUS_SAFETY_FACTOR
    if scatter < 1:
        uncertainty = safety * error + fit.deviation + misfit
    else:
        uncertainty = safety * scatter * (error + fit.deviation + misfit)
    return LeastSquares(
        fit.form,
        fit.weighted,
        order,
        extrapolated=finest + scale * fit.extrapolated,
        deviation=scale * fit.deviation,
        safety_factor=safety,
        uncertainty=scale * uncertainty,
    )


def _best_fit(h: Array, phi: Array) -> tuple[_Fit, float | None]:
    """The fit that the procedure picks, and the observed order if there is a positive one."""

    def closest(fits: list[_Fit]) -> _Fit:
        return min(fits, key=lambda fit: fit.deviation)

    powers = [_power_fit(h, phi, weighted) for weighted in (False, True)]
    powers = [fit for fit in powers if fit.order > 0]
    if credible := [fit for fit in powers if 0.5 <= fit.order <= 2]:
        return closest(credible), closest(credible).order
    order = closest(powers).order if powers else None
    forms = {"h": [h], "h^2": [h**2]}
    if order is None or order < 0.5:
        forms["h + h^2"] = [h, h**2]
    fits = [
        _Fit(form, weighted, *_linear_fit(h, phi, terms, weighted, len(terms) + 1), math.nan)
        for form, terms in forms.items()
        for weighted in (False, True)
    ]
    return closest(fits), order


def _power_fit(h: Array, phi: Array, weighted: bool) -> _Fit:
    """φ0 + αh^p. It is linear once p is given, so p is found by a scan and then polished."""

    def fit(p: float) -> tuple[float, float, float]:
        term = h**p
        return _linear_fit(h, phi, [term / term.max()], weighted, unknowns=3)

    step = 0.2
    start = min(np.arange(-4 + step / 2, 12, step), key=lambda p: fit(p)[2])
    bounds = (start - step, start + step)
    best = scipy.optimize.minimize_scalar(
        lambda p: fit(p)[2] ** 2, bounds=bounds, options={"xatol": 1e-12}
    )
    return _Fit("h^p", weighted, *fit(best.x), float(best.x))


def _linear_fit(
    h: Array, phi: Array, terms: list[Array], weighted: bool, unknowns: int
) -> tuple[float, float, float]:
    """The fit's values at h = 0 and on the finest grid, and its standard deviation."""
    weights = (1 / h) / np.mean(1 / h) if weighted else np.ones_like(h)
    basis = np.column_stack([np.ones_like(h), *terms])
    root = np.sqrt(weights)
    coefficients = np.linalg.lstsq(basis * root[:, None], phi * root)[0]
    fitted = basis @ coefficients
    variance = np.sum(weights * (phi - fitted) ** 2) / (len(h) - unknowns)
    return float(coefficients[0]), float(fitted[0]), math.sqrt(variance)
