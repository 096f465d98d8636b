"""What a region is made of."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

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

CAPACITY = ("density", "specific_heat")  # the data whose product is ρc


@checked
@dataclass(frozen=True)
class Melting:
    """The solid melts at `T`, or evenly between `T` and `T_liquid`, and takes `latent_heat` J/kg.

    `starts` tells the phase of a body that starts exactly at its one melting temperature.
    """

    T: float
    latent_heat: float
    T_liquid: float | None = None
    _: KW_ONLY
    starts: Literal["solid", "liquid"] | None = None

    def __post_init__(self) -> None:
        require_number(self.T, "the melting temperature")
        require_positive(self.latent_heat, "latent_heat")
        require_number(self.T_end, "the temperature T_liquid", least=self.T)

    @property
    def T_end(self) -> float:
        """Above it, all is liquid."""
        return self.T if self.T_liquid is None else self.T_liquid

    def liquid_fraction(self, T: Any) -> Array:
        if self.T_end > self.T:
            return np.asarray(np.clip((T - self.T) / (self.T_end - self.T), 0, 1))
        at_melting_point = 1.0 if self.starts == "liquid" else 0.0
        return np.asarray(np.heaviside(T - self.T, at_melting_point), dtype=float)


@checked
@dataclass(frozen=True)
class Material:
    """Conductivity `k` in W/(m K), one value or the rows of a tensor; `generation` in W/m³."""

    k: Data | Sequence[Sequence[Data]]
    density: Data | None = None
    specific_heat: Data | None = None
    generation: Data = 0
    _: KW_ONLY
    melting: Melting | None = None

    def __post_init__(self) -> None:
        if self.is_isotropic:
            require_positive(self.k, "the conductivity k")
        else:
            self._require_physical_tensor()
        for name in CAPACITY:
            if getattr(self, name) is not None:
                require_positive(getattr(self, name), name)
        require_number(self.generation, "generation")

    @property
    def is_isotropic(self) -> bool:
        return not isinstance(self.k, list | tuple | np.ndarray)

    @property
    def k_rows(self) -> list[list[Any]]:
        return np.array(self.k, dtype=object, ndmin=2).tolist()

    @cached_property
    def k_arguments(self) -> set[str]:
        return {name for row in self.k_rows for entry in row for name in arguments(entry)}

    @property
    def heat_capacity(self) -> float:
        """ρc, in J/(m³ K)."""
        if names := self.capacity_arguments:
            raise InputError(
                f"this needs a constant ρc, but it depends on {', '.join(sorted(names))}"
            )
        return float(self.capacity_at({}))

    @cached_property
    def capacity_arguments(self) -> set[str]:
        return {*arguments(self.density), *arguments(self.specific_heat)}

    def capacity_at(self, place: Place) -> Any:
        """ρc, without any latent heat."""
        if self.density is None or self.specific_heat is None:
            raise InputError("a transient needs the density and specific_heat of every material")
        return evaluate(self.density, place) * evaluate(self.specific_heat, place)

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
