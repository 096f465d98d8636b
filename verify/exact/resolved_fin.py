"""A fin whose temperature varies across it: a Bessel series if round, a cosine series if flat.

Each transverse mode X(ζρ) behaves along the fin as a 1-D fin with m = ζ/R.
"""

import numpy as np

from verify.arrays import Array, Indices
from verify.exact.base import Exact
from verify.exact.layered import exchange
from verify.exact.modes import E_FOLDINGS, Expansion, contour
from verify.exact.quadrature import integral
from verify.problem.block import Block
from verify.problem.conditions import Convection, Endless, FixedTemperature, Insulated
from verify.problem.data import constant
from verify.problem.problem import Problem

FARTHEST = 1e14  # at a corner itself the integrand falls only as Bi/ζ
CHUNK = 2048  # points at a time


def has_series(problem: Problem) -> bool:
    """Whether the modes separate: one region, a held base, and one fluid all round."""
    if len(problem.geometry.regions) > 1 or problem.is_transient or problem.material().generation:
        return False
    if problem.needs:
        return False
    side, tip = problem.condition("side"), problem.condition("right")
    if not isinstance(side, Convection) or side.absorbed or not side.h:
        return False
    if not isinstance(problem.condition("left"), FixedTemperature):
        return False
    if isinstance(tip, Convection):
        return tip.T_ambient == side.T_ambient and tip.absorbed == 0
    return isinstance(tip, Insulated | Endless | FixedTemperature)


class ResolvedFin(Exact):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        assert isinstance(problem.geometry, Block)
        self.body = body = problem.geometry
        self.along = 1 if body.system == "cylindrical" else 0
        self.half, self.length = np.ptp(body.bounds, axis=1)[[1 - self.along, self.along]]
        self.k = constant(problem.material().k, "k")
        h, self.T_ambient, _ = exchange(problem, "side")
        self.biot = h * self.half / self.k
        self.tip = problem.condition("right")

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        x = points[self.along] - self.body.bounds[self.along, 0]
        rho = points[1 - self.along] / self.half
        to_end = np.minimum(x, self.length - x) if isinstance(self.tip, FixedTemperature) else x
        to_corner = max((to_end / self.half + 1 - rho).min(initial=1), 1 / FARTHEST)
        modes = self._modes(E_FOLDINGS / to_corner)
        (rhos, row), (xs, column) = (np.unique(c, return_inverse=True) for c in (rho, x))
        (X, X_slope), (F, F_slope) = modes.profiles(rhos), self._lengthwise(modes.zeta, xs)
        theta = _paired(X, F, row, column)
        slopes = [_paired(X, F_slope, row, column), _paired(X_slope, F, row, column) / self.half]
        return self.T_ambient + theta, np.array(slopes[::-1] if self.along else slopes)

    def _heat_rate(self, boundary: str) -> float:
        modes = self._modes(FARTHEST)
        slopes = self._lengthwise(modes.zeta, np.array([0, self.length]))[1]
        area = integral(self.body.weight, self.body.face_extent(self.body.faces["left"][0]))
        base, tip = -self.k * area * (slopes @ modes.means).real
        return float({"left": -base, "right": tip, "side": base - tip}[boundary])

    def _modes(self, reach: float) -> Expansion:
        return contour(self.body.system, self.biot, reach, np.pi / 4)

    def _lengthwise(self, zeta: Array, x: Array) -> tuple[Array, Array]:
        """Each mode's excess temperature along the fin, and its slope."""
        m = zeta / self.half

        def from_held_end(end: str, distance: Array, echo: Array | float) -> tuple[Array, Array]:
            excess = constant(self.problem.condition(end).data["T"], "T") - self.T_ambient
            size = excess / (1 + echo * np.exp(-2 * m * self.length))
            direct = size * _decayed(distance, m)
            reflected = size * echo * _decayed(2 * self.length - distance, m)
            return direct + reflected, m * (reflected - direct)

        theta, slope = from_held_end("left", x, self._echo(m))
        if isinstance(self.tip, FixedTemperature):
            from_tip, tip_slope = from_held_end("right", self.length - x, -1)
            return theta + from_tip, slope - tip_slope
        return theta, slope

    def _echo(self, m: Array) -> Array | float:
        """How much of a decaying wave the tip sends back."""
        if isinstance(self.tip, FixedTemperature | Endless):
            return -1 if isinstance(self.tip, FixedTemperature) else 0
        h = exchange(self.problem, "right")[0]
        return (m * self.k - h) / (m * self.k + h)


def _decayed(distance: Array, m: Array) -> Array:
    """e^(−m distance), with 0 for the many modes that have died out beside the slowest."""
    is_alive = np.outer(distance, m.real - m.real.min()) < 2 * E_FOLDINGS
    exponents = -np.outer(distance, m)
    return np.asarray(np.exp(exponents, out=np.zeros_like(exponents), where=is_alive))


def _paired(first: Array, second: Array, rows: Indices, columns: Indices) -> Array:
    """The real part of first[rows] · second[columns], point by point."""
    left, right = np.hstack([first.real, -first.imag]), np.hstack([second.real, second.imag])
    if len(left) * len(right) < 40 * len(rows):  # nearly a lattice, so one product is quicker
        return np.asarray((left @ right.T)[rows, columns])
    chunks = [slice(start, start + CHUNK) for start in range(0, len(rows), CHUNK)]
    return np.concatenate([np.vecdot(left[rows[c]], right[columns[c]]) for c in chunks])
