"""The corners of a body at which the temperature is not smooth, found from the exact field."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from verify.arrays import Array
from verify.plugin.model import Model
from verify.problem.block import Block
from verify.solution import Solution
from verify.study.scales import Scales

DEGREE = 3  # of the polynomial that is fitted. A smooth field misses it by the size to the fourth
SMOOTH = 3.3  # a corner with this exponent or more is not singular
NEAR, NEARER = 1 / 16, 1 / 128  # of a tile's least side


@dataclass(frozen=True)
class Corner:
    """The temperature varies there as r^exponent, perhaps with a logarithm. 0 is a jump."""

    point: tuple[float, ...]  # empty if it is not known
    exponent: float

    def __str__(self) -> str:
        where = ", ".join(f"{x:.6g}" for x in self.point)
        laws = {0.0: "jumps", 1.0: "varies as r ln r", 2.0: "varies as r² ln r"}
        how = laws.get(self.exponent, f"varies as r^{self.exponent:g}")
        if not where:
            return f"a singular corner where T {how}"
        return f"the singular corner at ({where}), where T {how}"

    @property
    def L2(self) -> float:
        """The most that even meshes allow. A sharp corner spoils the field far from it too."""
        if not self.exponent:
            return 1
        return self.exponent + min(self.exponent, 1)


@lru_cache(maxsize=16)
def singular_corners(model: Model) -> list[Corner]:
    """The sharpest first. Without an exact field on a body of tiles, the case has to tell."""
    body = model.problem.geometry
    if body.dimension == 1:
        return []
    if model.exact is None or not isinstance(body, Block):
        return list(_declared(model))
    scales = Scales(model.exact)
    noise = 3 * scales.round_off * scales.temperature_range
    exponents: dict[tuple[float, ...], float] = {}
    for tile, region in body.tiles.items():
        extent = body.extent(tile)
        for ends in product((0, 1), repeat=body.dimension):
            point = extent[range(body.dimension), ends]
            inward = (1 - 2 * np.array(ends)) * np.ptp(extent, axis=1).min()
            near, nearer = (_misfit(model.exact, region, point, s * inward) for s in (NEAR, NEARER))
            if nearer > noise:
                exponent = float(np.log(near / nearer) / np.log(NEAR / NEARER))
                key = tuple(map(float, point))
                exponents[key] = min(exponent, exponents.get(key, np.inf))
    corners = [Corner(point, _rounded(e)) for point, e in exponents.items() if e < SMOOTH]
    return sorted(corners, key=lambda corner: corner.exponent)


def _misfit(exact: Solution, region: str, corner: Array, diagonal: Array) -> float:
    """How far the field in a small box is from any polynomial."""
    dimension, count = len(corner), 2 * DEGREE
    shares = (np.indices([count] * dimension).reshape(dimension, -1) + 0.5) / count
    with np.errstate(all="ignore"):
        T = exact._field(corner[:, None] + diagonal[:, None] * shares, region)[0]
    if not np.isfinite(T).all():
        return 0.0
    powers = [p for p in product(range(DEGREE + 1), repeat=dimension) if sum(p) <= DEGREE]
    basis = np.linalg.qr(np.prod(shares.T[:, None] ** np.array(powers), axis=2))[0]
    T = T - T.mean()
    return float(np.std(T - basis @ (basis.T @ T)))


def _rounded(exponent: float) -> float:
    """The next term of the field leaves the measured exponent a little off."""
    nearest = max(round(exponent), 0)
    return nearest if abs(exponent - nearest) < 0.2 else round(exponent, 2)


def _declared(model: Model) -> Iterator[Corner]:
    """A case's singularity holds on its own meshes, whose grading multiplies the order."""
    grading = max((f.power for f in getattr(model.problem.geometry, "focus", ())), default=1)
    if model.singularity:
        yield Corner((), round(float(model.singularity.H1 / grading), 2))
    elif grading > 1:
        yield Corner((), 1)
