"""What happens at boundaries and interfaces.

Heat leaving the solid counts as positive outflow. Temperatures are on the problem's scale.
A boundary without a condition is insulated.
"""

from dataclasses import dataclass, field
from typing import Any

from verify.checking import checked
from verify.errors import InputError
from verify.problem.data import Data, Place, evaluate, require_number, require_positive

STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m² K⁴)


def to_be_derived() -> float:
    """Stands for the data that a manufactured solution will supply."""
    raise InputError("a boundary condition lacks its value, and no manufactured solution gave one")


@dataclass(frozen=True)
class Condition:
    """A law for the heat flux out of one named boundary."""

    boundary: str

    def __post_init__(self) -> None:
        for name, value in self.data.items():
            least = 0 if name in ("h", "emissivity") else float("-inf")
            require_number(value, f"{name} on '{self.boundary}'", least=least)

    @property
    def data(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "boundary"}

    @property
    def is_linear(self) -> bool:
        return True

    def outflow(self, rise: Any, reference: float, absolute_zero: float, place: Place) -> Any:
        """The flux out, W/m², where the temperature is `reference` + `rise`.

        The two stay apart, so that a small difference from 300 K keeps its digits.
        """
        return 0 * rise


@checked
@dataclass(frozen=True)
class Insulated(Condition):
    """No heat crosses the boundary. With `symmetry`, it is drawn as a plane of symmetry."""

    symmetry: bool = field(default=False, kw_only=True)

    @property
    def data(self) -> dict[str, Any]:
        return {}


@checked
@dataclass(frozen=True)
class Endless(Condition):
    """The body goes on for ever, and is cut off here, too far away to matter."""


@checked
@dataclass(frozen=True)
class FixedTemperature(Condition):
    """The boundary is held at `T`."""

    T: Data = to_be_derived


@checked
@dataclass(frozen=True)
class HeatFlux(Condition):
    """`inflow` W/m² enters the solid."""

    inflow: Data = to_be_derived

    def outflow(self, rise: Any, reference: float, absolute_zero: float, place: Place) -> Any:
        return 0 * rise - evaluate(self.inflow, place)


@checked
@dataclass(frozen=True)
class Convection(Condition):
    """h (T − T_ambient) leaves, while `absorbed` W/m² enters."""

    h: Data
    T_ambient: Data
    absorbed: Data = 0

    def outflow(self, rise: Any, reference: float, absolute_zero: float, place: Place) -> Any:
        excess = rise - (evaluate(self.T_ambient, place) - reference)
        return evaluate(self.h, place) * excess - evaluate(self.absorbed, place)


@checked
@dataclass(frozen=True)
class Radiation(Condition):
    """ε σ (T⁴ − T_ambient⁴) + h (T − T_ambient) leaves, while `absorbed` W/m² enters."""

    emissivity: Data
    T_ambient: Data
    h: Data = 0
    absorbed: Data = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.emissivity) and self.emissivity > 1:
            raise InputError(f"emissivity on '{self.boundary}' is {self.emissivity:g}, above 1")

    @property
    def is_linear(self) -> bool:
        return False

    def outflow(self, rise: Any, reference: float, absolute_zero: float, place: Place) -> Any:
        T_ambient = evaluate(self.T_ambient, place)
        surface, far = reference - absolute_zero + rise, T_ambient - absolute_zero
        # Factored, since the difference of two fourth powers would lose digits.
        h_black = STEFAN_BOLTZMANN * (surface + far) * (surface**2 + far**2)
        h_total = evaluate(self.emissivity, place) * h_black + evaluate(self.h, place)
        return h_total * (rise - (T_ambient - reference)) - evaluate(self.absorbed, place)


@checked
@dataclass(frozen=True)
class BoundaryLaw(Condition):
    """`flux`, any function of `T`, leaves towards surroundings at `T_ambient`; `absorbed` enters."""

    flux: Data
    T_ambient: Data
    absorbed: Data = 0

    @property
    def is_linear(self) -> bool:
        return False

    def outflow(self, rise: Any, reference: float, absolute_zero: float, place: Place) -> Any:
        leaving = evaluate(self.flux, {**place, "T": reference + rise})
        return 0 * rise + leaving - evaluate(self.absorbed, place)


@checked
@dataclass(frozen=True)
class LumpedMass(Condition):
    """A mass of `capacity` J/(m² K) is at the temperature of the boundary that it sits on.

    The boundary may have one other condition, which then acts on the mass. The mass starts at
    `T_initial`, or else as the solid does.
    """

    capacity: float
    T_initial: float | None = None

    def __post_init__(self) -> None:
        require_positive(self.capacity, f"the capacity of the mass on '{self.boundary}'")

    @property
    def data(self) -> dict[str, Any]:
        return {}


@checked
@dataclass(frozen=True)
class Periodic(Condition):
    """The body repeats: what leaves through `boundary` enters through `other`, at the same T."""

    other: str

    @property
    def data(self) -> dict[str, Any]:
        return {}


@dataclass(frozen=True)
class Interface:
    """Where two named regions meet. Without a condition, the contact is perfect."""

    first: str
    second: str

    @property
    def name(self) -> str:
        return f"{self.first}|{self.second}"


@checked
@dataclass(frozen=True)
class Contact(Interface):
    """The temperature falls by `resistance` (m² K/W) times the flux across.

    It may depend on the place, and on `T`, which is then the mean of the two faces.
    """

    resistance: Data

    def __post_init__(self) -> None:
        require_number(self.resistance, f"the contact resistance at {self.name}", least=0)


@checked
@dataclass(frozen=True)
class Gap(Interface):
    """The facing surfaces of two regions are grey, and radiate to each other.

    If the regions touch, a vacuum of no width parts them. If one layer lies between them, it is
    transparent, and also conducts by its own k.
    """

    first_emissivity: float
    second_emissivity: float

    def __post_init__(self) -> None:
        for emissivity in (self.first_emissivity, self.second_emissivity):
            require_positive(emissivity, f"an emissivity in the gap {self.name}")
            if emissivity > 1:
                raise InputError(f"an emissivity in the gap {self.name} is {emissivity:g}, above 1")


@checked
@dataclass(frozen=True)
class Heater(Interface):
    """A film releases `flux` W/m² between the regions: beside a Contact or a Gap, on the first."""

    flux: Data

    def __post_init__(self) -> None:
        require_number(self.flux, f"the heater flux at {self.name}")
