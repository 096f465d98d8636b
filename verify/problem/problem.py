"""A complete conduction problem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

import numpy as np

from verify.checking import checked
from verify.errors import InputError, unknown
from verify.problem.conditions import (
    Condition,
    Contact,
    FixedTemperature,
    Gap,
    Heater,
    Insulated,
    Interface,
    LumpedMass,
    Periodic,
)
from verify.problem.data import Data, Datum, arguments, require_number, require_positive
from verify.problem.fitting import check_conditions, check_interfaces, check_motion
from verify.problem.gaps import layer_in
from verify.problem.geometry import Geometry
from verify.problem.material import Material
from verify.problem.notes import in_words
from verify.problem.vetting import vet
from verify.units import ABSOLUTE_ZERO, usual_spelling

UNITS = {
    "h": "W/(m² K)",
    "capacity": "J/(m² K)",
    "emissivity": "",
    "inflow": "W/m²",
    "flux": "W/m²",
    "absorbed": "W/m²",
}


@runtime_checkable
class Solved(Protocol):
    """A solution, which may be the initial state of another problem."""

    def _as_initial(self, problem: "Problem", region: str) -> Data: ...


@checked
@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """ρc (∂T/∂t + velocity · ∇T) = ∇·(k ∇T) + generation. It is steady without a `duration`, in s.

    `materials` and `T_initial` are one for the whole body, or one for each named region.
    `scale` is the unit of every temperature: "K" or "°C". With a `velocity`, in m/s along each
    coordinate, the material moves through the body's fixed outline.
    """

    geometry: Geometry
    materials: Material | Mapping[str, Material]
    conditions: Sequence[Condition] = ()
    _: KW_ONLY
    interfaces: Sequence[Interface] = ()
    T_initial: Data | Solved | Mapping[str, Data | Solved] | None = None
    duration: float | None = None
    scale: str = "K"
    velocity: float | Sequence[float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "scale", usual_spelling(self.scale))
        if not isinstance(self.conditions, Sequence):
            raise InputError("a problem's conditions are a list, even if there is only one")
        if self.scale not in ABSOLUTE_ZERO:
            raise unknown("temperature scale", self.scale, ABSOLUTE_ZERO)
        self._check_materials()
        check_conditions(self.geometry, self.conditions)
        check_interfaces(self.geometry, self.interfaces)
        self._check_velocity()
        self._check_time()
        for datum in self._all_data():
            vet(datum, self.geometry, self.scale, self.stated_temperatures, self.duration)
        for T in self.stated_temperatures:
            require_number(T, f"a temperature in {self.scale}", least=self.absolute_zero)

    def __repr__(self) -> str:
        return in_words(self)

    @checked
    def material(self, region: str | None = None) -> Material:
        """A region's material; the first region's by default."""
        if isinstance(self.materials, Material):
            return self.materials
        if region and region not in self.materials:
            raise unknown("region", region, self.materials)
        return self.materials[region or self.geometry.regions[0]]

    @checked
    def initial(self, region: str | None = None) -> Data:
        start: Any = self.T_initial
        if start is None:
            raise InputError("a steady problem has no initial temperature")
        return start[region or self.geometry.regions[0]] if isinstance(start, Mapping) else start

    @checked
    def condition(self, boundary: str) -> Condition:
        self.geometry.require_boundary(boundary)
        for condition in self.conditions:
            if isinstance(condition, Periodic) and condition.other == boundary:
                return Periodic(boundary, condition.boundary)
            if condition.boundary == boundary and not isinstance(condition, LumpedMass):
                return condition
        return Insulated(boundary)

    @checked
    def interface(self, first: str, second: str) -> Interface:
        """Where there are two, it is the Contact or the Gap, and not the Heater beside it."""
        stated = [i for i in self.interfaces if {i.first, i.second} == {first, second}]
        for interface in stated:
            if not isinstance(interface, Heater):
                return interface
        return stated[0] if stated else Interface(first, second)

    @property
    def contacts(self) -> list[Contact]:
        """Those with a resistance, across which the temperature jumps."""
        return [i for i in self.interfaces if isinstance(i, Contact) and i.resistance]

    @property
    def gaps(self) -> list[Gap]:
        return [i for i in self.interfaces if isinstance(i, Gap)]

    @cached_property
    def _cuts(self) -> list[Interface]:
        """The interfaces that have a temperature on each side."""
        return [*self.contacts, *(gap for gap in self.gaps if not layer_in(self.geometry, gap))]

    @property
    def masses(self) -> list[LumpedMass]:
        return [c for c in self.conditions if isinstance(c, LumpedMass)]

    @property
    def periodic(self) -> list[Periodic]:
        return [c for c in self.conditions if isinstance(c, Periodic)]

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """The names of its physics beyond plain conduction. A solver has to know each of them."""
        materials = [self.material(region) for region in self.geometry.regions]
        is_varying = any(callable(m.density) or callable(m.specific_heat) for m in materials)
        paired = [self.interface(heater.first, heater.second) for heater in self.heaters]
        present = {
            "varying heat capacity": is_varying and self._stores_heat,
            "melting": any(material.melting for material in materials),
            "varying contact": any(callable(contact.resistance) for contact in self.contacts),
            "gap": self.gaps,
            "heater at a contact": not all(isinstance(each, Heater) for each in paired),
            "velocity": self.velocity,
            "lumped mass": self.masses and self.is_transient,
            "periodic": self.periodic,
        }
        return tuple(name for name, is_present in present.items() if is_present)

    @property
    def heaters(self) -> list[Heater]:
        return [i for i in self.interfaces if isinstance(i, Heater)]

    @property
    def held(self) -> list[FixedTemperature]:
        return [c for c in self.conditions if isinstance(c, FixedTemperature)]

    @property
    def absolute_zero(self) -> float:
        return ABSOLUTE_ZERO[self.scale]

    @property
    def is_transient(self) -> bool:
        return self.duration is not None

    @property
    def _stores_heat(self) -> bool:
        return self.is_transient or bool(self.velocity)

    @cached_property
    def is_linear(self) -> bool:
        if self.gaps or "melting" in self.needs:
            return False
        return all(c.is_linear for c in self.conditions) and not self.depends_on("T")

    def depends_on(self, name: str) -> bool:
        """Whether any data is a function of `name`, such as "t" or "T"."""
        return name in self._arguments

    @cached_property
    def _arguments(self) -> set[str]:
        return {name for datum in self._all_data() for name in arguments(datum.data)}

    @property
    def stated_temperatures(self) -> list[float]:
        """Every temperature that is given as a plain number."""
        stated = [c.data.get(name) for c in self.conditions for name in ("T", "T_ambient")]
        if self.is_transient:
            stated += [self.initial(region) for region in self.geometry.regions]
            stated += [mass.T_initial for mass in self.masses]
        return [float(T) for T in stated if T is not None and not callable(T)]

    def _all_data(self) -> Iterator[Datum]:
        body = self.geometry
        for region in body.regions:
            material, here = self.material(region), (region,)
            for row in material.k_rows:
                yield from (Datum("k", k, "W/(m K)", ("T",), here) for k in row)
            yield Datum("generation", material.generation, "W/m³", ("t", "T"), here)
            if self._stores_heat and callable(material.density):
                yield Datum("density", material.density, "kg/m³", ("T",), here)
            if self._stores_heat and callable(material.specific_heat):
                yield Datum("specific_heat", material.specific_heat, "J/(kg K)", ("T",), here)
            if self.is_transient:
                yield Datum("T_initial", self.initial(region), self.scale, (), here)
            if body.section:
                yield Datum("area", body.section.area, "m²", (), here)
                yield Datum("perimeter", body.section.perimeter, "m", (), here)
        for condition in self.conditions:
            boundary = condition.boundary
            wrapped = (body.sides[boundary],) if boundary in body.sides else ()
            for name, data in condition.data.items():
                allowed = {"T": ("t",), "flux": ("t", "n", "T")}.get(name, ("t", "n"))
                yield Datum(name, data, UNITS.get(name, self.scale), allowed, wrapped, boundary)
        for heater in self.heaters:
            yield Datum("flux", heater.flux, "W/m²", ("t",), (heater.first, heater.second))
        for contact in self.contacts:
            if callable(contact.resistance):
                pair = (contact.first, contact.second)
                yield Datum("resistance", contact.resistance, "m² K/W", ("T",), pair)

    def _start_from_solutions(self) -> None:
        starts: dict[str, Any] = {region: self.initial(region) for region in self.geometry.regions}
        if solved := {r: start for r, start in starts.items() if isinstance(start, Solved)}:
            starts |= {region: start._as_initial(self, region) for region, start in solved.items()}
            object.__setattr__(self, "T_initial", starts)

    def _require_each_region(self, given: object, what: str) -> None:
        if isinstance(given, Mapping):
            for region in given:
                self.geometry.require_region(region)
            for region in self.geometry.regions:
                if region not in given:
                    raise InputError(f"region '{region}' has no {what}")

    def _check_materials(self) -> None:
        self._require_each_region(self.materials, "material")
        for region in self.geometry.regions:
            material, size = self.material(region), self.geometry.dimension
            if not material.is_isotropic and len(material.k_rows) != size:
                raise InputError(f"the conductivity tensor in '{region}' must be {size} × {size}")
            if material.melting:
                what = f"the melting temperature in {self.scale}"
                require_number(material.melting.T, what, least=self.absolute_zero)

    def _check_velocity(self) -> None:
        speeds = () if self.velocity is None else tuple(np.ravel(self.velocity).tolist())
        object.__setattr__(self, "velocity", speeds if any(speeds) else None)
        if self.velocity:
            materials = {region: self.material(region) for region in self.geometry.regions}
            check_motion(self.geometry, materials, speeds)

    def _check_time(self) -> None:
        if (self.duration is None) != (self.T_initial is None):
            raise InputError("a transient needs both T_initial and a duration")
        if self.is_transient:
            require_positive(self.duration, "the duration")
            self._require_each_region(self.T_initial, "initial temperature")
            self._start_from_solutions()
            for region in self.geometry.regions:
                require_number(self.initial(region), "T_initial")
                self._check_storage(region)

    def _check_storage(self, region: str) -> None:
        material = self.material(region)
        if material.density is None or material.specific_heat is None:
            raise InputError("a transient needs the density and specific_heat of every material")
        melting = material.melting
        if melting and melting.T == melting.T_end == self.initial(region) and not melting.starts:
            raise InputError(
                f"'{region}' starts at its melting temperature, so say in which phase: "
                'Melting(..., starts="solid") or starts="liquid"'
            )
