"""What every geometry can tell: its coordinates, parts, size and weight."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError, unknown
from verify.problem.data import Data, evaluate, require_positive

System = Literal["planar", "cylindrical", "spherical"]

# Points this close to the body, as a share of its size, count as on it.
NEARNESS = 1e-9


@dataclass(frozen=True)
class Section:
    """A fin's cross-section. Either part may vary along the fin."""

    area: Data
    perimeter: Data

    def __post_init__(self) -> None:
        require_positive(self.area, "the fin's section area")
        require_positive(self.perimeter, "the fin's perimeter")


@checked
@dataclass(frozen=True)
class Focus:
    """Crowd the cells where `coordinate` equals `at`.

    Most of them lie within a few times `width`, which suits a boundary layer.
    A `power` above 1 also shrinks the nearest cell as (1/cells)^power, for a singularity.
    """

    coordinate: str
    at: float
    width: float
    power: float = 1

    def __post_init__(self) -> None:
        require_positive(self.width, "the width of a focus")
        require_positive(self.power, "the power of a focus")


@dataclass(frozen=True, kw_only=True, eq=False)
class Geometry(ABC):
    """A body with named regions and boundaries. Arrays of points have a row for each coordinate."""

    system: System = "planar"
    # How many such pieces make the whole body: 8 for an octant, or the depth of a 2-D section.
    copies: float = 1
    section: Section | None = None
    heat_unit: str = "W"

    @property
    @abstractmethod
    def coordinates(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def regions(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def boundaries(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def bounds(self) -> Array:
        """The least and the greatest value of each coordinate, in two columns."""

    @property
    @abstractmethod
    def measure(self) -> float:
        """The plain length, area or volume, without the weight."""

    @abstractmethod
    def in_region(self, points: Array, region: str, slack: float = NEARNESS) -> Any:
        """Which points lie in the region, or within `slack` times the body's size of it."""

    @property
    def dimension(self) -> int:
        return len(self.coordinates)

    @property
    def model(self) -> str:
        if self.dimension == 2 and self.system == "cylindrical":
            return "axisymmetric"
        return f"{self.dimension}d"

    @property
    def size(self) -> float:
        return float(np.ptp(self.bounds, axis=1).max())

    @property
    def sides(self) -> dict[str, str]:
        """A fin's lateral boundaries, each with the region that it wraps."""
        if self.section is None:
            return {}
        if len(self.regions) == 1:
            return {"side": self.regions[0]}
        return {f"{region}_side": region for region in self.regions}

    @property
    def is_curved(self) -> bool:
        """Whether straight cells would miss its shape."""
        return False

    def side_of(self, region: str) -> str | None:
        """The lateral boundary that wraps a region, if the body is a fin."""
        return next((side for side, wrapped in self.sides.items() if wrapped == region), None)

    def place(self, points: Array, **more: Any) -> dict[str, Any]:
        return dict(zip(self.coordinates, points, strict=True), **more)

    def weight(self, points: Array) -> Any:
        """What turns the plain measure into true volume, and a facet into true area."""
        if self.section:
            return self.copies * evaluate(self.section.area, self.place(points))
        if self.system == "cylindrical":
            return self.copies * 2 * np.pi * points[0]
        if self.system == "spherical":
            return self.copies * 4 * np.pi * points[0] ** 2
        return self.copies

    def side_weight(self, points: Array) -> Any:
        """What turns length along a fin into the area of its side."""
        assert self.section is not None
        return self.copies * evaluate(self.section.perimeter, self.place(points))

    def along_spine(self, distance: Array) -> Array | None:
        """The points that stand for one coordinate, in a body that resolves a 1-D one."""
        return None

    def span(self, region: str) -> Array:
        """Where a layer starts and ends, along a 1-D body or the spine of one that resolves it."""
        raise InputError("this question is for 1-D bodies, and the models that resolve them")

    def folded(self, points: Array) -> Array:
        """Points of the whole body, mirrored into the piece of it that is modelled."""
        return points

    def points(self, coordinates: Sequence[Any]) -> Array:
        """The array of points for coordinates that may be numbers or arrays."""
        try:
            points = np.array(np.broadcast_arrays(*coordinates), dtype=float)
            points = points.reshape(len(coordinates), -1)
        except (TypeError, ValueError):
            raise InputError(
                f"a point is given as {', '.join(self.coordinates)}: numbers, or arrays of one "
                "shape. A region is named as region=..., and another time with at(time)"
            ) from None
        if len(points) == self.dimension:
            return points
        if len(points) == 1 and (lifted := self.along_spine(points[0])) is not None:
            return lifted
        raise InputError(f"a point here has the coordinates {', '.join(self.coordinates)}")

    def region_of(self, points: Array, slack: float = NEARNESS) -> Any:
        """The index of the first region that holds each point, or -1."""
        found = np.full(points.shape[1], -1)
        for reach in sorted({NEARNESS, slack}):
            for index, region in enumerate(self.regions):
                lost = np.flatnonzero(found < 0)
                found[lost[self.in_region(points[:, lost], region, reach)]] = index
        return found

    def require_region(self, region: str) -> None:
        if region not in self.regions:
            raise unknown("region", region, self.regions)

    def require_boundary(self, boundary: str) -> None:
        if boundary not in self.boundaries:
            raise unknown("boundary", boundary, self.boundaries)

    def require_inside(self, points: Array, region: str | None, slack: float = NEARNESS) -> None:
        if region is None:
            inside = self.region_of(points, slack) >= 0
        else:
            self.require_region(region)
            inside = self.in_region(points, region, slack)
        if not inside.all():
            stray = self.place(points[:, np.argmin(inside)])
            where = ", ".join(f"{name} = {value:.9g}" for name, value in stray.items())
            body = f"region '{region}'" if region else "the body"
            raise InputError(f"the point {where} lies outside {body}")
