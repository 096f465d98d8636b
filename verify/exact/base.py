"""What all exact solutions share."""

import copy
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np
import scipy

from verify.arrays import Array
from verify.errors import InputError
from verify.problem.block import Block, Face
from verify.problem.data import evaluate
from verify.problem.problem import Problem
from verify.solution import Solution


class Exact(Solution):
    """A subclass gives the field in each region; heat rates and energy follow by quadrature."""

    # The gradient's relative accuracy, where it is worse than round-off.
    gradient_accuracy = 0.0

    @abstractmethod
    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]: ...

    def _field(self, points: Array, region: str | None) -> tuple[Array, Array]:
        regions = self.problem.geometry.regions
        if region or len(regions) == 1:
            return self._in_region(points, region or regions[0])
        T, gradient = np.full(points.shape[1], np.nan), np.full(points.shape, np.nan)
        owner = self.problem.geometry.region_of(points, slack=0.05)
        for index, name in enumerate(regions):
            if (here := owner == index).any():
                T[here], gradient[:, here] = self._in_region(points[:, here], name)
        return T, gradient

    def _at(self, time: float) -> Self:
        other = copy.copy(self)
        other.time, other._moments = time, {}
        return other

    def _heat_rate(self, boundary: str) -> float:
        block = self._block(f"the heat rate through '{boundary}'")
        if boundary in block.sides:
            return self._through_side(block, boundary)
        return sum(self._through_face(block, face) for face in block.faces[boundary])

    def _energy(self) -> float:
        block = self._block("the stored energy")

        def gained(points: Array, region: str) -> Any:
            start = evaluate(self.problem.initial(region), block.place(points))
            warming = self._in_region(points, region)[0] - start
            return self.problem.material(region).heat_capacity * warming * block.weight(points)

        return sum(integral(gained, block.extent(tile), r) for tile, r in block.tiles.items())

    def _through_face(self, block: Block, face: Face) -> float:
        def outflow(points: Array, region: str) -> Any:
            T, gradient = self._in_region(points, region)
            flux = self.problem.material(region).heat_flux(gradient, block.place(points, T=T))
            return face.outward * flux[face.axis] * block.weight(points)

        return integral(outflow, block.face_extent(face), block.tiles[face.tile])

    def _through_side(self, fin: Block, side: str) -> float:
        def outflow(points: Array, region: str) -> Any:
            T, law = self._in_region(points, region)[0], self.problem.condition(side)
            place = fin.place(points, t=self.time, n=0 * points)
            return law.outflow(T, 0, self.problem.absolute_zero, place) * fin.side_weight(points)

        return integral(outflow, fin.span(fin.sides[side])[None], fin.sides[side])

    def _block(self, what: str) -> Block:
        if not isinstance(self.problem.geometry, Block):
            raise InputError(f"on a mesh from a file, the exact solution has to state {what}")
        return self.problem.geometry


def integral(integrand: Callable[..., Any], extent: Array, *arguments: Any) -> float:
    """Adaptive quadrature over a box, which may be flat in some directions."""
    low, high = extent.T
    open_ = high > low

    def at(free: Array) -> Array:
        points = np.repeat(low[:, None], len(free), axis=1)
        points[open_] = free.T
        return np.broadcast_to(integrand(points, *arguments), len(free))

    if not open_.any():
        return float(at(np.empty((1, 0)))[0])
    typical = np.abs(at(np.linspace(low, high, 9)[1:-1, open_])).max() * (high - low)[open_].prod()
    found = scipy.integrate.cubature(
        at, low[open_], high[open_], rtol=1e-12, atol=1e-12 * typical, max_subdivisions=200
    )
    return float(found.estimate)


class Widened(Exact):
    """A 1-D solution, seen on the strip, ring or ball that poses the same problem."""

    def __init__(self, problem: Problem, line: Exact) -> None:
        super().__init__(problem)
        self.line, self.gradient_accuracy = line, line.gradient_accuracy

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        if self.line.problem.geometry.system == "spherical":
            distance = np.hypot(*points)
            direction = points / np.where(distance > 0, distance, 1)
        else:
            distance, direction = points[0], np.array([[1.0], [0.0]])
        stations, index = np.unique(distance, return_inverse=True)
        T, slope = self._now._in_region(stations[None], region)
        return T[index], slope[:, index] * direction

    def _heat_rate(self, boundary: str) -> float:
        return self._now.heat_rate(boundary)

    def _energy(self) -> float:
        return self._now.energy_gained()

    @property
    def _now(self) -> Exact:
        return self.line.at(self.time) if self.problem.is_transient else self.line
