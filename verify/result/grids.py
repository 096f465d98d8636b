"""The outcome of a grid study that has no exact solution."""

from dataclasses import dataclass
from typing import Literal

Convergence = Literal["monotone", "oscillatory", "divergent", "converged"]


@dataclass(frozen=True)
class LeastSquares:
    """Eça and Hoekstra's estimate. The uncertainty is the finest value's, in its unit."""

    fit: str
    weighted: bool
    order: float | None  # of the power law, even if another fit was chosen
    extrapolated: float
    deviation: float
    safety_factor: float
    uncertainty: float


@dataclass(frozen=True)
class GridConvergence:
    """What the three finest grids show. The uncertainty is the GCI in the value's own unit."""

    convergence: Convergence
    finest: float
    order: float | None = None
    extrapolated: float | None = None
    uncertainty: float | None = None
    least_squares: LeastSquares | None = None
    notes: tuple[str, ...] = ()
    # Of an error norm only: the orders from each grid to the next finer, and of a fit to all.
    orders: tuple[float | None, ...] = ()
    fitted_order: float | None = None

    @property
    def gci_fine(self) -> float | None:
        """The uncertainty as a fraction of the finest value, which must not be zero."""
        if self.uncertainty is None or self.finest == 0 or self.orders:
            return None
        return self.uncertainty / abs(self.finest)


@dataclass(frozen=True)
class Series:
    """One quantity, from the coarsest grid to the finest."""

    name: str
    header: str
    unit: str | None
    values: tuple[float, ...]
    found: GridConvergence


@dataclass(frozen=True)
class GridStudy:
    file: str
    size: str  # the header of the column that tells the grids apart
    dimension: int | None  # where that column is a count
    stated: tuple[float, ...]  # its values, from the coarsest grid to the finest
    sizes: tuple[float, ...]
    series: tuple[Series, ...]
    left_out: dict[str, str]  # by header, with the reason
