"""What all exact solutions share."""

import copy
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.exact.heat_content import heat_since_start
from verify.exact.quadrature import ACCURACY, integral
from verify.problem.block import Block, Face
from verify.problem.data import Data
from verify.problem.features import features
from verify.problem.problem import Problem
from verify.problem.widen import in_r_z
from verify.solution import Solution


def require_plain(problem: Problem, what: str) -> None:
    if problem.needs:
        raise InputError(f"{what} is for plain conduction, and not for: {', '.join(problem.needs)}")


class Exact(Solution):
    """A subclass gives the field in each region; heat rates and energy follow by quadrature."""

    # The gradient's relative accuracy, where it is worse than round-off.
    gradient_accuracy = 0.0
    _kind = "Exact solution"

    @abstractmethod
    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]: ...

    def _closed_form(self, region: str) -> Data | None:
        """The temperature as one function of the coordinates and `t`, unless it is a series."""
        return None

    def _method(self) -> str:
        """How it was found, in Markdown, unless the case derives it."""
        return ""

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
        other.time = time
        return other

    def _heat_rate(self, boundary: str) -> float:
        block = self._block(f"the heat rate through '{boundary}'")
        if boundary in block.sides:
            return self._through_side(block, boundary)
        return sum(self._through_face(block, face) for face in block.faces[boundary])

    def _energy(self) -> float:
        block = self._block("the stored energy")

        def gained(points: Array, region: str) -> Any:
            T = self._in_region(points, region)[0]
            return heat_since_start(self.problem, region, points, T) * block.weight(points)

        return sum(self._integral(gained, block.extent(t), r) for t, r in block.tiles.items())

    def _mean_temperature(self, regions: tuple[str, ...]) -> float:
        block = self.problem.geometry
        if not isinstance(block, Block):
            raise InputError("on a mesh from a file, an exact solution gives no mean temperature")

        def weight(points: Array, region: str) -> Any:
            return block.weight(points)

        def weighted(points: Array, region: str) -> Any:
            return self._in_region(points, region)[0] * block.weight(points)

        tiles = [
            (block.extent(t), region) for t, region in block.tiles.items() if region in regions
        ]
        total, volume = (
            sum(self._integral(f, *tile) for tile in tiles) for f in (weighted, weight)
        )
        return total / volume

    def _through_face(self, block: Block, face: Face) -> float:
        def outflow(points: Array, region: str) -> Any:
            T, gradient = self._in_region(points, region)
            flux = self.problem.material(region).heat_flux(gradient, block.place(points, T=T))
            weight = block.weight(points)  # at a fin's sharp tip it is 0, and the slope may be 0/0
            return face.outward * np.where(weight > 0, flux[face.axis], 0) * weight

        accuracy = max(self.gradient_accuracy, ACCURACY)
        return self._integral(outflow, block.face_extent(face), block.tiles[face.tile], accuracy)

    def _through_side(self, fin: Block, side: str) -> float:
        def outflow(points: Array, region: str) -> Any:
            T, law = self._in_region(points, region)[0], self.problem.condition(side)
            place = fin.place(points, t=self.time, n=0 * points)
            return law.outflow(T, 0, self.problem.absolute_zero, place) * fin.side_weight(points)

        return self._integral(outflow, fin.span(fin.sides[side])[None], fin.sides[side])

    def _integral(
        self, integrand: Callable[..., Any], extent: Array, region: str, accuracy: float = ACCURACY
    ) -> float:
        pieces = features(self.problem).pieces(extent)
        return sum(integral(integrand, piece, region, accuracy=accuracy) for piece in pieces)

    def _block(self, what: str) -> Block:
        if not isinstance(self.problem.geometry, Block):
            raise InputError(f"on a mesh from a file, the exact solution has to state {what}")
        return self.problem.geometry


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

    def _closed_form(self, region: str) -> Data | None:
        along_line = self.line._closed_form(region)
        is_sphere = self.line.problem.geometry.system == "spherical"
        return in_r_z(along_line) if is_sphere else along_line

    def _method(self) -> str:
        return self.line._method()

    def _heat_rate(self, boundary: str) -> float:
        return self._now.heat_rate(boundary)

    def _energy(self) -> float:
        return self._now.energy_gained()

    def _mean_temperature(self, regions: tuple[str, ...]) -> float:
        return self._now._mean_temperature(regions)

    @property
    def _now(self) -> Exact:
        return self.line.at(self.time) if self.problem.is_transient else self.line
