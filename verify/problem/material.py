"""What a region is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.checking import checked
from verify.errors import InputError
from verify.problem.data import (
    Data,
    Place,
    arguments,
    evaluate,
    require_number,
    require_positive,
)


@checked
@dataclass(frozen=True)
class Material:
    """Conductivity `k` in W/(m K), one value or the rows of a tensor; `generation` in W/m³."""

    k: Data | Sequence[Sequence[Data]]
    density: float | None = None
    specific_heat: float | None = None
    generation: Data = 0

    def __post_init__(self) -> None:
        if self.is_isotropic:
            require_positive(self.k, "the conductivity k")
        else:
            self._require_physical_tensor()
        for name in ("density", "specific_heat"):
            if getattr(self, name) is not None:
                require_positive(getattr(self, name), name)
        require_number(self.generation, "generation")

    @property
    def is_isotropic(self) -> bool:
        return not isinstance(self.k, list | tuple | np.ndarray)

    @property
    def k_rows(self) -> list[list[Any]]:
        return np.array(self.k, dtype=object, ndmin=2).tolist()

    @property
    def k_arguments(self) -> set[str]:
        return {name for row in self.k_rows for entry in row for name in arguments(entry)}

    @property
    def heat_capacity(self) -> float:
        """ρc, in J/(m³ K)."""
        if self.density is None or self.specific_heat is None:
            raise InputError("a transient needs the density and specific_heat of every material")
        return self.density * self.specific_heat

    def conductivity(self, place: Place, shape: tuple[int, ...]) -> Array:
        """k at points of the given shape. A tensor has two more axes, in front."""
        if not isinstance(self.k, Sequence | np.ndarray):
            return np.broadcast_to(evaluate(self.k, place), shape)
        rows = [[np.broadcast_to(evaluate(k, place), shape) for k in row] for row in self.k]
        return np.array(rows, dtype=float)

    def heat_flux(self, gradient: Array, place: Place) -> Array:
        """Fourier's law: −k ∇T."""
        return -conducted(self.conductivity(place, gradient.shape[1:]), gradient)

    def _require_physical_tensor(self) -> None:
        rows = self.k_rows
        if any(len(row) != len(rows) for row in rows):
            raise InputError("a conductivity tensor must be square")
        for row in rows:
            for entry in row:
                require_number(entry, "each entry of the conductivity tensor")
        if not self.k_arguments:
            tensor = np.array(rows, dtype=float)
            if np.linalg.eigvalsh(tensor + tensor.T).min() <= 0:
                raise InputError(f"the conductivity tensor {rows} is not positive definite")


def conducted(k: Array, gradient: Array) -> Array:
    """The product k ∇T, for a scalar or a tensor k."""
    if k.ndim < gradient.ndim:
        return k * gradient
    return np.asarray(np.einsum("ij...,j...->i...", k, gradient))
